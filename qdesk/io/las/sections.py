"""Splits a LAS file into its header and its sets of data, each with the definition that it names."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from qdesk.io.las.data import Line

_TITLE = re.compile(r"\s*~\s*([A-Za-z]\w*)(\[\d+\])?(?:[^|]*\|\s*(\w+)(\[\d+\])?)?")
_LAS_3_TITLE = re.compile(r"(\w+?)_(DEF|DAT|PAR)\w*")
_SUBJECTS = {
    "logs": re.compile("LOG$"),
    "tops": re.compile("TOP|FORMATION|MARKER"),
    "deviation": re.compile("INCLINOM|DEVIATION|DIRECTIONAL|SURVEY|TRAJECT"),
    "check_shots": re.compile("CHECK_?SHOT|TIME_?DEPTH"),
}


class Item(NamedTuple):
    mnemonic: str = ""
    unit: str = ""
    value: str = ""
    description: str = ""


@dataclass
class Section:
    subject: str
    """A key of `_SUBJECTS`; or "V", "W" or "P" for the header; or empty."""
    is_definition: bool = False
    title: str = ""
    index: str = ""
    names: str = ""
    """The title and index of its definition, where it says."""
    lines: list[Line] = field(default_factory=list)


def is_las(lines: list[str]) -> bool:
    return (
        len({found[1][0].upper() for line in lines[:5000] if (found := _TITLE.match(line))} & set("VWCAL"))
        >= 2
    )


def find_sections(lines: list[str]) -> list[Section]:
    sections = [Section("")]
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if text.startswith("~"):
            found = _TITLE.match(text[:300].upper())
            sections.append(_section(*found.groups("")) if found else Section(""))
        elif text and not text.startswith("#"):
            sections[-1].lines.append((number, line))
    return [each for each in sections if each.subject and each.lines]


def definition_of(place: int, sections: list[Section]) -> list[Line]:
    """Of those that fit best, the last before the data."""
    data = sections[place]
    nearest_first = [each for each in (*sections[:place][::-1], *sections[place:]) if each.is_definition]
    named = [each for each in nearest_first if each.title + each.index == data.names]
    akin = [each for each in nearest_first if each.subject == data.subject]
    if "[" in data.names and len(akin) > 1:
        akin = []
    best = named or [each for each in akin if each.index == data.index] or akin
    return best[0].lines if best else []


def items_of(lines: list[Line]) -> list[Item]:
    from lasio.reader import read_header_line

    items = []
    for _, line in lines:
        text = line.strip()[:300].replace("\t", " ")
        # An abbreviation's own dot may come before the one that ends the mnemonic, as in “I. Res..OHMM”.
        dotted = re.match(r"([^:]*?\w)\.\.(?![.\d])(\S*.*)", text)
        if dotted and not re.search(r"\.\S*\s{2}|\.\s*[-\d]", dotted[1]):
            text = f"_.{dotted[2]}"
        else:
            dotted = None
        try:
            parts = read_header_line(text if ":" in text else f"{text} :")
        except AttributeError:  # How lasio says that none of its patterns match.
            parts = {"name": text.split()[0], "unit": "", "value": "", "descr": ""}
        # lasio drops the point that starts the unit ".1IN", and takes a number after a bare dot for a unit.
        unit = ".1in" if re.search(r"\.\.1\s?in", text, re.IGNORECASE) else parts["unit"].strip("[]()")
        value = parts["value"]
        if not value and parts["name"].upper() in ("NULL", "WELL", "WRAP", "DLM", "VERS", "UWI"):
            unit, value = "", parts["unit"]
        description = re.sub(r"\s*\{[^}]*\}.*", "", parts["descr"])
        mnemonic = f"{dotted[1]}." if dotted else parts["name"] or "UNKNOWN"
        items.append(Item(mnemonic, unit, value, " ".join(description.split())))
    return items


def _section(title: str, index: str, named: str, named_index: str) -> Section:
    of_las_3 = None if title.startswith(("ASCII", "CURVE")) else _LAS_3_TITLE.fullmatch(title)
    root, role = of_las_3.groups() if of_las_3 else (title, "")
    subject = next((name for name, pattern in _SUBJECTS.items() if pattern.match(root)), "")
    if role == "PAR":
        return Section("P" if subject == "logs" else "")
    if not of_las_3 and subject in ("", "logs"):
        if title == "C" or title.startswith("CUR"):
            return Section("logs", True, title, index)
        subject = "logs" if title[0] == "A" else title[0] if title[0] in "VWP" else ""
    return Section(subject, role == "DEF", title, index, named + named_index)
