"""Units as files spell them, from the table in the resources."""

import re
import tomllib
import unicodedata
from functools import cache
from typing import Any, NamedTuple

from qdesk.io.resources import RESOURCES

_BRACKETS = re.compile(r"\s*[(\[{]([^)\]}]*)[)\]}]")
_UNIT_AND_DATUM = re.compile(
    r"(m|ft|ms|s)[\s,_]*((?:md|tvd|[br]{0,2}kb|b?rt|ss|msl|owt|twt|below\b).*)", re.IGNORECASE
)


class Unit(NamedTuple):
    name: str
    size: float
    """In the first unit of its dimension: metres, milliseconds, m/s, s/m, kg/m³, a fraction or degrees."""


@cache
def resource_table(name: str) -> dict[str, Any]:
    return tomllib.loads((RESOURCES / "tables" / f"{name}.toml").read_text(encoding="utf-8"))


def find_unit(spelling: str, dimension: str) -> Unit | None:
    return _spellings()[dimension].get(_plain(spelling))


def is_unit(spelling: str) -> bool:
    return any(_plain(spelling) in units for units in _spellings().values())


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit in a heading such as “Depth (ft)”, “vrms_m_s” or “TWT, ms”."""
    heading = heading.strip()[:200].replace("（", "(").replace("）", ")")
    brackets = list(_BRACKETS.finditer(heading, 1))
    if brackets:
        # Of “Azimuth (grid) [deg]” or “Depth (ft KB)”, the rest belongs to the name.
        # “MD” spells millidarcies too, so any other unit comes first.
        for bracket in sorted(brackets, key=lambda each: each[1] == "MD"):
            inside, rest = bracket[1].strip(), ""
            if not is_unit(inside) and (glued := _UNIT_AND_DATUM.fullmatch(inside)):
                inside, rest = glued[1], f" {glued[2]}"
            if is_unit(inside):
                return (heading[: bracket.start()] + rest + heading[bracket.end() :]).strip(), inside
        return heading[: brackets[0].start()] + heading[brackets[0].end() :], brackets[0][1].strip()
    if glued := re.fullmatch(rf"(.+?)[_\s]+{_UNIT_AND_DATUM.pattern}", heading, re.IGNORECASE):
        return f"{glued[1]} {glued[3]}", glued[2]
    for gap in re.finditer(r"[_\s,./]+", heading):
        name, unit = heading[: gap.start()], heading[gap.end() :]
        # One letter before an S or a D is a name such as V_S or Q_S, but T_S is a time in seconds.
        if (
            name
            and is_unit(unit)
            and not (unit.lower() in "sdf" and name.lower() in ("v", "vel", "q", "inv_q", "phi"))
        ):
            return name, unit
    return heading, ""


def _plain(spelling: str) -> str:
    text = unicodedata.normalize("NFKC", spelling).lower().replace("μ", "u").strip("()[]{} ")
    return re.sub(r"[\s_/]+(per[\s_]+)?", "/", text)


@cache
def _spellings() -> dict[str, dict[str, Unit]]:
    return {
        dimension: {
            _plain(spelling): Unit(name, unit["size"])
            for name, unit in units.items()
            for spelling in (name, *unit["also"].split())
        }
        for dimension, units in resource_table("units").items()
    }
