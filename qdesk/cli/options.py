"""Command options made from a settings class."""

import argparse
import dataclasses
from typing import Any

from qdesk.core.errors import InputError
from qdesk.core.settings import Option, Steps, options_of, spell, variant_name


def add_settings(parser: argparse._ActionsContainer, defaults: Any) -> None:
    """Add an option for each field of the settings object `defaults`."""
    for each in options_of(defaults.__class__):
        default = getattr(defaults, each.name)
        if each.is_group:
            add_settings(parser, default)
        elif each.flag not in parser._option_string_actions:  # Variants may share an option.
            _add_option(parser, each, default)
            for variant in (each.variants or {}).values():
                add_settings(parser, variant())


def read_settings(arguments: argparse.Namespace, defaults: Any) -> Any:
    """`defaults`, changed by the options that were given."""
    changes = {}
    for each in options_of(defaults.__class__):
        value, given = getattr(defaults, each.name), getattr(arguments, each.flag, None)
        if each.variants:
            value = value if given is None else each.variants[given]()
            _refuse_foreign_options(arguments, each, value)
        if each.is_group or each.variants:
            changes[each.name] = read_settings(arguments, value)
        elif given is not None:
            text = ",".join(given) if each.repeats else given
            changes[each.name] = given if each.type is bool else each.parse(text)
    return dataclasses.replace(defaults, **changes)


def _add_option(parser: argparse._ActionsContainer, each: Option, default: Any) -> None:
    details: dict[str, Any] = {"dest": each.flag, "default": None, "required": each.required}
    text = each.help
    if each.type is bool:
        details["action"] = argparse.BooleanOptionalAction if default else "store_true"
    else:
        details["action"] = "append" if each.repeats else "store"
        if choices := list(each.variants or each.choices):
            details["choices"] = choices
        else:
            details["metavar"] = "FIRST:LAST:STEP" if each.type is Steps else (each.unit.upper() or "VALUE")
        shown = variant_name(each, default) if each.variants else spell(default) or each.unset
        text += "" if each.required else f" Default: {shown}."
    parser.add_argument(each.flag, help=text.replace("%", "%%"), **details)


def _refuse_foreign_options(arguments: argparse.Namespace, choice: Option, chosen: Any) -> None:
    own = {each.flag for each in options_of(chosen.__class__)}
    for variant in (choice.variants or {}).values():
        for each in options_of(variant):
            if each.flag not in own and getattr(arguments, each.flag, None) is not None:
                raise InputError(
                    f"{each.flag} does not apply to {choice.flag} {variant_name(choice, chosen)}."
                )
