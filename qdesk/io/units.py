"""Units as files spell them, from the table in the resources."""

import re
import tomllib
import unicodedata
from functools import cache
from typing import Any, NamedTuple

from qdesk.io.resources import RESOURCES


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
    if bracketed := re.fullmatch(r"([^(\[{]*[^(\[{\s])\s*[(\[{]([^)\]}]*)[)\]}](.*)", heading):
        name, inside, rest = bracketed.groups()
        return name + rest, inside.strip()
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
