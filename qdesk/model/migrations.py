"""Brings the JSON of a project saved in an earlier format up to the present one."""

import re
from collections.abc import Callable
from typing import Any

from qdesk.core.messages import Weight

_OPTION_IN_TEXT = re.compile(r" \((--[\w-]+(?:(?:,| or| and) --[\w-]+)*)\)|(?<![^\s(])(--[a-z][a-z-]*)")


def migrated(plain: Any, saved_format: int) -> Any:
    for step in _STEPS[saved_format - 1 :]:
        _visit(plain, step)
    return plain


def _visit(plain: Any, step: Callable[[str, dict[str, Any]], None]) -> None:
    """Call `step` with the tag and the fields of each stored object, which it changes in place."""
    if isinstance(plain, dict) and "dict" not in plain and "class" in plain:
        step(plain["class"], plain["fields"])
    if isinstance(plain, dict):
        plain = [*plain.get("fields", {}).values(), *plain.get("dict", {}).values()]
    for member in plain if isinstance(plain, list) else ():
        _visit(member, step)


def _from_format_1(tag: str, fields: dict[str, Any]) -> None:
    if tag == "project":
        fields["knows_owners"] = False
    if tag == "vsp-measurement":
        fields["snr"] = fields.pop("clarity")
    if "warnings" in fields:
        fields["warnings"] = [_message_of(text) for text in fields["warnings"]]


def _message_of(text: str) -> dict[str, Any]:
    """Format 1 kept a warning as the command line printed it."""
    first, *rest = _OPTION_IN_TEXT.split(text)
    parts = [first]
    for flag, override, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        parts += [{"flag": flag} if flag else {"override": override}, after]
    return {"message": parts, "weight": int(Weight.CAUTION), "remedy": None}


_STEPS = (_from_format_1,)
