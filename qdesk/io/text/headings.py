"""What a column's heading means, from the table in the resources."""

import re
from functools import cache, lru_cache
from itertools import permutations
from typing import NamedTuple

from qdesk.io.log_roles import role_of
from qdesk.io.text.numbers import is_number
from qdesk.io.text.splitting import SPACES, WIDE_GAPS, split
from qdesk.io.units import find_unit, is_unit, resource_table, split_heading

# A spreadsheet's #N/A or #VALUE! in the first column starts no comment.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+!)|!|%|//)")
_LOOSE_RANK = 60
_QUALIFIERS = frozenset(
    re.findall(
        r"\w+",
        "angle below borehole checkshot coord coordinate corrected corr datum depth df final formation from "
        "geophone gl gn grid ground hole kb level local mag magnetic map md measured no north number "
        "observed "
        "of offset p path pick picked raw rec receiver rkb rt srd station survey time tn tool true utm value "
        "vertical wave well",
    )
)


class Meaning(NamedTuple):
    rank: int
    """Lower for a heading that means it more surely."""
    name: str
    word: str
    unit: str


def standard_names() -> list[str]:
    return [name for name in resource_table("columns") if name != "z"]


def dimension_of(name: str) -> str:
    return resource_table("columns")[name].get("dimension", "")


@lru_cache(maxsize=4096)
def meanings(heading: str, loosely: bool = True) -> tuple[Meaning, ...]:
    """The standard columns that the heading could name. “Top” could name two; “Top (ms)” only one."""
    stem, unit = split_heading(heading)
    if stem.lower() == "z" and find_unit(unit, "time"):
        stem = "twt"
    # What is in brackets and is no unit may be the very point, as in “Time (OWT)”.
    found = _matches(f"{stem} {unit}", "", loosely) if unit and not is_unit(unit) else []
    found = found or _matches(stem, unit, loosely)
    # A thickness in milliseconds is no length, and “VS (ft)” is no velocity.
    clash = (
        ("length",) if find_unit(unit, "time") else ("time", "velocity") if find_unit(unit, "length") else ()
    )
    found = [each for each in found if dimension_of(each.name) not in clash]
    fitting = [each for each in found if (kind := dimension_of(each.name)) and find_unit(unit, kind)]
    return tuple(
        fitting
        or [each for each in found if each.rank < _LOOSE_RANK or not is_unit(unit) or each.name == "z"]
    )


def _matches(stem: str, unit: str, loosely: bool) -> list[Meaning]:
    """By all its letters, or else by the most of its words that leave only qualifiers out."""
    whole = re.sub(r"[\W_]", "", stem.lower())
    if whole in _names_of_word() or not loosely:
        return [Meaning(rank, name, whole, unit) for rank, name in _names_of_word().get(whole, ())]
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", stem).lower())
    for count in range(min(len(words), 4) if len(words) <= 7 else 0, 0, -1):
        found = [
            Meaning(_LOOSE_RANK + rank, name, word, unit)
            for kept in permutations(words, count)
            if (word := "".join(kept)) in _names_of_word() and set(words) - set(kept) <= _QUALIFIERS
            for rank, name in _names_of_word()[word]
            if dimension_of(name) or name in ("cdp", "inline", "crossline", "q", "z")
        ]
        if found:
            # Of “Time OWT”, the word that says more.
            best = min(found, key=lambda each: each.word in _QUALIFIERS).word
            return [each for each in found if each.word == best]
    return []


def is_known(heading: str) -> bool:
    return bool(meanings(heading) or role_of(split_heading(heading)[0]))


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def uncommented(line: str) -> str:
    return line.strip(" ").lstrip("#!%/ ") if is_comment(line) else line


def split_headings(line: str, separator: str, width: int) -> list[str]:
    """The headings in a line, with units and the words of one heading joined where spaces separate."""
    line = uncommented(line)
    if separator not in (SPACES, WIDE_GAPS):
        cells = split(line, separator)
        if len(cells) > 1:
            return cells
    words = split(line, SPACES)
    if len(words) == width and not any(word.startswith(("(", "[")) for word in words[1:]):
        return words
    if len(by_gaps := split(line, WIDE_GAPS)) == width:
        return by_gaps
    headings: list[str] = []
    while words:
        count = next((n for n in (4, 3, 2) if n <= len(words) and _is_one_heading(words[:n])), 1)
        if headings and count == 1 and (words[0].startswith(("(", "[")) or is_unit(words[0])):
            headings[-1] += f" {words[0]}"
        else:
            headings.append(" ".join(words[:count]))
        words = words[count:]
    return headings


def known_count(line: str) -> int:
    """How much the line looks like headings, before its separator is known."""
    words = [word for word in re.split(r'[\s,;|"]+', uncommented(line)[:2000]) if word]
    known = sum(map(is_known, words))
    prose = sum(not is_known(word) and not is_unit(word) for word in words)
    return known if known >= 2 or prose <= 1 else 0 if any(map(is_number, words)) else min(known, 1)


def _is_one_heading(words: list[str]) -> bool:
    return bool(meanings(" ".join(words), loosely=False)) and not any(
        word.startswith(("(", "[")) for word in words[:-1]
    )


@cache
def _names_of_word() -> dict[str, list[tuple[int, str]]]:
    found: dict[str, list[tuple[int, str]]] = {}
    for name, column in resource_table("columns").items():
        for rank, word in enumerate(column["headings"].split()):
            found.setdefault(word, []).append((rank, name))
    return found
