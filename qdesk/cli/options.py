"""Command options made from a settings class."""

import argparse
from typing import Any

from qdesk.core.settings import Steps, spell, variant_name
from qdesk.workflows.job import offered, settings_from


def add_settings(parser: argparse._ActionsContainer, defaults: Any) -> None:
    """Add an option for each field of the settings object `defaults`. What is typed is kept by its flag."""
    for flag, (each, default) in offered(defaults).items():
        details: dict[str, Any] = {"dest": flag, "default": None, "required": each.required}
        text = str(each.help)
        if each.type is bool:
            details["action"] = argparse.BooleanOptionalAction if default else "store_true"
        else:
            details["action"] = "append" if each.repeats else "store"
            if choices := list(each.variants or each.choices):
                details["choices"] = choices
            else:
                details["metavar"] = (
                    "FIRST:LAST:STEP" if each.type is Steps else (each.unit.upper() or "VALUE")
                )
            shown = variant_name(each, default) if each.variants else spell(default) or each.unset
            text += "" if each.required else f" Default: {shown}."
        if flag not in parser._option_string_actions:
            parser.add_argument(flag, help=text.replace("%", "%%"), **details)


def read_settings(arguments: argparse.Namespace, defaults: Any) -> Any:
    return settings_from(defaults, vars(arguments))
