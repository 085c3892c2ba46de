"""What a text header says in words that the binary headers leave out."""

import re

from qdesk.core.messages import Message, Override, Weight
from qdesk.io.notes import Notes
from qdesk.io.overrides import METRES_PER_FOOT, ReadOverrides

_SAYS_FEET = re.compile(r"\bfeet\b|(?<![a-z])ft\b", re.IGNORECASE)
_SAYS_DEPTH = re.compile(
    r"(domain|z[ -]?axis|vertical axis)\W{1,20}depth|depth[ -](domain|volume|cube|stack|section|image|conver)"
    r"|\bin depth\b(?! of)"
    r"|(sample (interval|rate)|depth (step|interval)|\bdz)\W{0,20}[\d.]+ ?(m|ft|feet|met(er|re)s)\b(?!/)"
    r"|\b(z|vertical|sample) units?\W{1,20}(m|ft|feet|met(er|re)s)\b",
    re.IGNORECASE,
)
_SAYS_MIGRATED_IN_DEPTH = re.compile(r"\b\w?(psdm|presdm)\b|depth[ -]migrat", re.IGNORECASE)
_SAYS_TIME = re.compile(
    r"\b(in|to)[ -](two.way )?(time|twt)\b|time[ -]domain|domain\W{1,20}time", re.IGNORECASE
)
_GAUGE_LENGTH = re.compile(
    r"gauge[ _]?(?:length|len)\W{0,20}?(?:\(?m\)?\W{1,20}?)?(\d+\.?\d*) *(f(?:ee)?t)?", re.IGNORECASE
)


def metres_per_unit(code: int, cards: list[str], overrides: ReadOverrides, notes: Notes) -> float:
    """`code` is the binary header's unit of length."""
    size_m = overrides.metres_per_unit or (METRES_PER_FOOT if code == 2 else 1.0)
    notes.guess("depth_unit", f"Lengths in the headers are in {'metres' if size_m == 1 else 'feet'}.")
    if not overrides.depth_unit and code not in (1, 2) and _SAYS_FEET.search(" ".join(cards)):
        notes.warn(
            "depth_unit",
            Message(
                "The binary header gives no unit of length, so metres are assumed, but the text header "
                "mentions feet. For feet, give ",
                Override("--depth-unit"),
                " ft.",
            ),
        )
    return size_m


def warn_of_depth(cards: list[str], notes: Notes) -> None:
    text = " ".join(" ".join(cards).split())
    found = _SAYS_DEPTH.search(text) or (not _SAYS_TIME.search(text) and _SAYS_MIGRATED_IN_DEPTH.search(text))
    if found:
        notes.warn(
            "domain",
            Message(
                f"The text header speaks of depth (“{found[0]}”), but the samples are read as times. For a "
                "depth volume, give ",
                Override("--domain"),
                " depth.",
                weight=Weight.SERIOUS,
            ),
        )


def gauge_length_m(cards: list[str], notes: Notes) -> float | None:
    found = next(filter(None, map(_GAUGE_LENGTH.search, cards)), None)
    if not found or not 0 < (length_m := float(found[1]) * (METRES_PER_FOOT if found[2] else 1)) <= 200:
        return None
    notes.guess("", f"The text header gives a gauge length of {length_m:g} m.")
    return length_m
