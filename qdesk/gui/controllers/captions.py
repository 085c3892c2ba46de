"""What a picture says of itself: its well or survey, its result, the method and the band."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from qdesk.core.settings import Option, options_of, spell, variant_name
from qdesk.gui.views.columns import choice_label
from qdesk.gui.views.form_fields import applies
from qdesk.model.items import Item
from qdesk.model.ownership import owner_of
from qdesk.model.project import Project
from qdesk.model.recipes import workflow_of
from qdesk.workflows.kinds import heading_of


def title_of(project: Project, item: Item, page: str = "") -> str:
    owner = owner_of(project, item) or item
    names = dict.fromkeys(filter(None, (owner.name, item.name, page)))
    return " · ".join(names)


def method_and_band(item: Item) -> str:
    if item.basis is None or item.value is None:
        return ""
    used = settings_used(item)
    words = [f"Method: {used['--method'][1]}"] if "--method" in used else []
    if band := _measured_band(item):
        words.append(f"Band: {band}")
    elif "--band" in used and used["--band"][1] != used["--band"][0].unset:
        words.append(f"Band: {used['--band'][1]}")
    return ". ".join(words)


def settings_used(item: Item, data: Mapping[str, Any] | None = None) -> dict[str, tuple[Option, str]]:
    """By flag, each setting that the value was computed with, in words; an automatic one as it came out."""
    assert item.basis is not None
    chosen, used = workflow_of(item).chosen(item.value), {}
    for each, value in _applying(item.basis.recipe.settings, data):
        if (flag := each.flag) in chosen and value in (None, (), "auto"):
            used[flag] = each, f"{_in_words(each, chosen[flag])} (automatic)"
        else:
            used[flag] = each, _in_words(each, variant_name(each, value) if each.variants else value)
    return used


def _applying(settings: Any, data: Mapping[str, Any] | None) -> Iterator[tuple[Option, Any]]:
    for each in options_of(settings.__class__):
        if applies(each.applies, settings, data):
            value = getattr(settings, each.name)
            yield from () if each.is_group else [(each, value)]
            yield from _applying(value, data) if each.is_group or each.variants else ()


def _in_words(option: Option, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str) and (option.variants or option.choices):
        return (option.choice_labels or {}).get(value, choice_label(value))
    parts = value if isinstance(value, tuple) else (value,)
    separator = " to " if option.type == tuple[float, float] else ", "
    text = separator.join(f"{each:.5g}" if isinstance(each, float) else spell(each) for each in parts)
    return f"{text} {option.unit}".strip() if text else option.unset


def _measured_band(item: Item) -> str:
    table = heading_of(item.value)
    if table is not None and len(table) and table.has("f_low_hz", "f_high_hz"):
        low_hz, high_hz = table.numbers("f_low_hz"), table.numbers("f_high_hz")
    else:
        low_hz, high_hz = np.reshape(
            workflow_of(item).chosen(item.value).get("--band") or (np.nan, np.nan), (2, 1)
        )
    known = np.isfinite(low_hz + high_hz)
    return f"{low_hz[known].min():.0f} to {high_hz[known].max():.0f} Hz" if known.any() else ""
