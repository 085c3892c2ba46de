"""The fields of a settings object and of the groups within it, each known by its path."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from qdesk.core.errors import InputError
from qdesk.core.settings import Applies, Option, options_of

FieldPath = tuple[str, ...]


def fields_of(
    settings: Any, path: FieldPath = (), holder: Option | None = None
) -> list[tuple[FieldPath, Option]]:
    """A field of a group takes the group's section, unless it names its own."""
    found = []
    for each in options_of(settings.__class__):
        if not each.in_form:
            continue
        if holder:
            section, advanced = each.section or holder.section, each.advanced or holder.advanced
            each = dataclasses.replace(each, section=section, advanced=advanced)
        if not each.is_group:
            found.append(((*path, each.name), each))
        if each.is_group or each.variants:
            found += fields_of(getattr(settings, each.name), (*path, each.name), each)
    return found


def applies(test: Applies, settings: Any, data: Mapping[str, Any] | None) -> bool:
    """With an input missing or unreadable, a test of its data cannot be made, and the field is shown."""
    try:
        return test(settings, data or {})
    except (KeyError, AttributeError, InputError):
        return True


def field_applies(settings: Any, path: FieldPath, data: Mapping[str, Any] | None) -> bool:
    each = next(each for each in options_of(settings.__class__) if each.name == path[0])
    holds = applies(each.applies, settings, data)
    return holds and (len(path) == 1 or field_applies(getattr(settings, path[0]), path[1:], data))


def is_changed(settings: Any, path: FieldPath) -> bool:
    if len(path) > 1:
        return is_changed(getattr(settings, path[0]), path[1:])
    defaults = {field.name: field.default for field in dataclasses.fields(settings)}
    return getattr(settings, path[0]) != defaults[path[0]]


def value_at(settings: Any, path: FieldPath) -> Any:
    return value_at(getattr(settings, path[0]), path[1:]) if path else settings


def with_value_at(settings: Any, path: FieldPath, value: Any) -> Any:
    if not path:
        return value
    return dataclasses.replace(
        settings, **{path[0]: with_value_at(getattr(settings, path[0]), path[1:], value)}
    )
