"""The exports of interpretation systems, rewritten as a line of headings and plain rows."""

import re
from itertools import pairwise

from qdesk.core.errors import InputError
from qdesk.io.notes import Notes
from qdesk.io.text.numbers import is_number, is_value
from qdesk.io.text.splitting import SPACES, split

_CHARISMA = re.compile(
    r"\s*in-?line\s*[:-]?\s*(\S+)\s+(?:x-?|cross-?)line\s*[:-]?\s*(\S+)\s+(.*\S)", re.IGNORECASE
)
_NUMBERED_HEADING = re.compile(r"#\s*(?:(\d{1,4})\s*:|field\s*:\s*(\d{1,4})\s)\s*(.*\S)", re.IGNORECASE)
_IESX_PROFILE = re.compile(r"(?:EOD)?\s*PROFILE\s.*\bTYPE\s", re.IGNORECASE)
_IESX_LINE = re.compile(r"\s([IX])\s+(\d+)(\s|$)", re.IGNORECASE)
_OPEN_QUOTE = re.compile(r'(^|[,;\t])"([^"]|"")*$')
_IRAP_BREAK = re.compile(r"\s*(999([.,]0*)?\s+){2}999([.,]0*)?\s*")


def as_plain_lines(lines: list[str], notes: Notes) -> tuple[list[str], list[str]]:
    """The headings, if the dialect has its own way to give them, and the lines, each in its old place."""
    start = [line[:500] for line in lines[:300]]
    if any(_IESX_PROFILE.match(line) for line in start):
        notes.guess("", "It is an IESX export.")
        return _iesx(lines)
    if sum(bool((row := _CHARISMA.match(line)) and is_number(row[1])) for line in start) > 0:
        notes.guess("", "It is a Charisma export.")
        return _charisma(lines)
    marks = [line.strip(" \t,;").upper() for line in start]
    if "BEGIN HEADER" in marks and "END HEADER" in marks:
        notes.guess("", "It is a Petrel export.")
        begin, end = marks.index("BEGIN HEADER"), marks.index("END HEADER")
        headings = [line.split(",")[-1].strip() for line in lines[begin + 1 : end] if line.strip()]
        return headings, [""] * (end + 1) + lines[end + 1 :]
    if headings := _numbered_headings(start) or _quoted_headings(start):
        return _with_horizon_name(headings, start), lines
    lines = _with_quotes_closed(lines)
    return [], ["" if "999" in line and _IRAP_BREAK.fullmatch(line) else line for line in lines]


def _numbered_headings(start: list[str]) -> list[str]:
    """A line for each column: OpendTect's “# 3: Z”, or EarthVision's “# Field: 3 z meters”."""
    numbered = [found for line in start if (found := _NUMBERED_HEADING.match(line))]
    if len(numbered) < 2 or [int(each[1] or each[2]) for each in numbered] != list(
        range(1, len(numbered) + 1)
    ):
        return []
    return [each[3].strip('"\t,; ') for each in numbered]


def _quoted_headings(start: list[str]) -> list[str]:
    """OpendTect's one line of headings, where they leave out the name that starts each row."""
    headings = re.findall(r'"([^"]*)"', start[0]) if re.match(r'#\s*"', start[0]) else []
    return headings if _with_horizon_name(headings, start) != headings else []


def _with_horizon_name(headings: list[str], start: list[str]) -> list[str]:
    row = next((split(line, SPACES) for line in start if line.strip() and not line.startswith("#")), [])
    return (
        ["horizon", *headings]
        if headings and len(row) == len(headings) + 1 and not is_value(row[0])
        else headings
    )


def _with_quotes_closed(lines: list[str]) -> list[str]:
    """A spreadsheet's cell with line breaks in it, joined on its first line."""
    lines, odd = list(lines), [number for number, line in enumerate(lines) if line.count('"') % 2]
    for first, last in pairwise(odd):
        if last - first <= 10 and _OPEN_QUOTE.search(lines[first]) and lines[first].count('"') % 2:
            lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (last - first)
    return lines


def _charisma(lines: list[str]) -> tuple[list[str], list[str]]:
    rows = [_CHARISMA.match(line[:500]) for line in lines]
    plain = [
        " ".join([row[1], row[2], *row[3].split()[:3]]) if row and is_number(row[1]) else "" for row in rows
    ]
    lost = next(
        (n for n, line in enumerate(lines) if not plain[n] and n and plain[n - 1] and re.search(r"\d", line)),
        0,
    )
    if lost and not lines[lost].lstrip().startswith("#"):
        raise InputError(
            f"Line {lost + 1} is not a Charisma point like the lines before it. Mend or remove it."
        )
    return ["inline", "crossline", "x", "y", "z"], plain


def _iesx(lines: list[str]) -> tuple[list[str], list[str]]:
    """A point is X, Y, segment, symbol, time, shot point, CDP, trace, an amplitude perhaps, and its line."""
    profiles = [number for number, line in enumerate(lines) if _IESX_PROFILE.match(line[:500])]
    profile, name = lines[profiles[0]], ""
    points, names, starts = {}, {}, set(profiles)
    for number in range(profiles[0], len(lines)):
        words = lines[number].upper().removeprefix("EOD").split()
        if number in starts:
            name = re.split(r"(?i)PROFILE\s+|\s+TYPE\s", lines[number])[1].replace('"', "")
        elif len(words) >= 7 and is_number(words[0]):
            points[number], names[number] = words, name
    length_unit, time_unit = profile.lower().split()[-2:]
    if time_unit in ("m", "ft"):
        raise InputError(
            "It is a horizon in depth, and Qdesk needs horizons in two-way time. Export it in time."
        )
    headings = [f"x ({length_unit})", f"y ({length_unit})", f"twt ({time_unit})"]
    bins = {number: _IESX_LINE.search(" ".join(words[6:])) for number, words in points.items()}
    is_cube = all(bins.values())
    # CDP numbers start again on each 2-D line, so they place points only if there is one line.
    is_one_line = not is_cube and len({words[-1] for words in points.values() if len(words) > 9}) <= 1
    plain, has_several = [""] * len(lines), len(set(names.values())) > 1
    for number, words in points.items():
        place = [words[6]] if is_one_line else []
        if is_cube and (line := bins[number]):
            place = [line[2], words[6]][:: 1 if line[1] == "I" else -1]
        plain[number] = " ".join(
            [words[0], words[1], words[4], *place, *([f'"{names[number]}"'] if has_several else [])]
        )
    headings += ["inline", "crossline"] if is_cube else ["cdp"] if is_one_line else []
    return headings + (["horizon"] if has_several else []), plain
