"""Turns a message that the command line shares into the window's words."""

import re

from qdesk.core.settings import options_of
from qdesk.io.overrides import ReadOverrides

_READING_LABELS = {each.flag: each.label for each in options_of(ReadOverrides)}
_IN_BRACKETS = re.compile(r" \(--[\w-]+((,| or| and) --[\w-]+)*\)")
_BARE = re.compile(r"(?<![^\s(])(--[a-z-]+)( MS\b)?")
_WHERE_READING_IS_SET = "To change how a file is read, select it and choose File → Check how it is read."


def without_flags(sentence: str) -> str:
    """A message names a setting and then its command option, in brackets. The window needs only the name.

    An option of reading stands bare, and becomes its label in the import preview.
    """
    return _BARE.sub(_label_of, _IN_BRACKETS.sub("", sentence))


def with_directions(message: str) -> str:
    """As `without_flags`, and it says where to find the options of reading that it names."""
    names_reading = any(flag in _READING_LABELS for flag, _ in _BARE.findall(message))
    return without_flags(message) + (f"\n\n{_WHERE_READING_IS_SET}" if names_reading else "")


def _label_of(found: re.Match[str]) -> str:
    return f"“{_READING_LABELS[found[1]]}”" if found[1] in _READING_LABELS else found[0]
