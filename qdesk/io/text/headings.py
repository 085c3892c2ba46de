"""What a column's heading means, from the table in the resources."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from qdesk.io.log_roles import role_of
from qdesk.io.text.numbers import is_number
from qdesk.io.text.splitting import SPACES, WIDE_GAPS, split
from qdesk.io.units import find_unit, is_unit, resource_table, split_heading

# A spreadsheet's #N/A or #VALUE! in the first column starts no comment.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+!)|!|%|//)")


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
def meanings(heading: str) -> tuple[Meaning, ...]:
    """The standard columns that the heading could name. “Top” could name two; “Top (ms)” only one."""
    stem, unit = split_heading(heading)
    if stem.lower() == "z" and find_unit(unit, "time"):
        stem = "twt"
    elif stem.lower() in ("time", "t") and unit.lower() in ("owt", "twt"):
        stem, unit = unit, ""
    word = re.sub(r"[\W_]", "", stem.lower())
    found = [Meaning(rank, name, word, unit) for rank, name in _names_of_word().get(word, ())]
    fitting = [each for each in found if (kind := dimension_of(each.name)) and find_unit(unit, kind)]
    return tuple(fitting or found)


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
    return bool(meanings(" ".join(words))) and not any(word.startswith(("(", "[")) for word in words[:-1])


@cache
def _names_of_word() -> dict[str, list[tuple[int, str]]]:
    found: dict[str, list[tuple[int, str]]] = {}
    for name, column in resource_table("columns").items():
        for rank, word in enumerate(column["headings"].split()):
            found.setdefault(word, []).append((rank, name))
    return found
