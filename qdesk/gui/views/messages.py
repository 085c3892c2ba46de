"""Turns a message that the command line shares into the window's words."""

from qdesk.core.messages import Message, Override
from qdesk.core.settings import options_of
from qdesk.gui.views.units import in_user_units
from qdesk.io.overrides import ReadOverrides

_READING_LABELS = {each.flag: each.label for each in options_of(ReadOverrides)}
_WHERE_READING_IS_SET = "To change how a file is read, select it and choose File → Check how it is read."


def without_flags(sentence: str) -> str:
    """The window needs only a setting's name. An option of reading becomes its label."""
    plain = Message(sentence).without_options(lambda option: f"“{_READING_LABELS.get(option, option)}”")
    return in_user_units(plain)


def with_directions(sentence: str) -> str:
    """As `without_flags`, and it says where to find the options of reading that it names."""
    names_reading = any(isinstance(part, Override) for part in Message(sentence).parts)
    return without_flags(sentence) + (f"\n\n{_WHERE_READING_IS_SET}" if names_reading else "")
