"""Lays the tracks of one or more wells side by side, as strips along one axis."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.gui.views.plots.figure import series_colour
from qdesk.model.rock.layout import Track
from qdesk.model.rock.well_logs import GAMMA, Log, WellLogs
from qdesk.workflows.rock.curves import INVERSE_RATIO

ZONES, ROCK = "zones", "rock"
SHARE_COLOURS = {
    "sand": "c4",
    "shale": "muted",
    "limestone": "c5",
    "dolomite": "c6",
    "washout": "ink",
    "crossover": "gas",
}
SHARE_COLOURS |= {name: name for name in FLUID_NAMES}
# In widths of a plain track.
_ZONES_WIDTH, _COLUMN_WIDTH, _GAP = 0.16, 0.7, 0.15
_COLOURS = {GAMMA: "c2", "VCLAY": "c7", "RHOB": "c1", "PHI": "c0", "VP": "c0", "VS": "c3", "SW": "brine"}
_COLOURS |= {"INVQP": "c1", "INVQS": "c0", "QRATIO": "ink", "VPVS": "c4"}
_COLOURS |= {INVERSE_RATIO: "ink", "RT": "c1", "PHID": "c1", "PHIN": "c0", "SYN": "c3", "AI": "c0"}


@dataclass(frozen=True, eq=False)
class ScaledLog:
    key: str
    log: Log
    ends: tuple[float, float]
    logarithmic: bool
    colour: str
    as_logged: Log | None = None

    def fraction(self, values: Floats) -> Floats:
        """How far across the track each value lies; one that is off the scale lies on its edge."""
        left, right = self.ends
        if self.logarithmic:
            values, left, right = np.log(np.maximum(values, 1e-30)), np.log(left), np.log(right)
        return np.clip((values - left) / (right - left), 0, 1)


@dataclass(frozen=True, eq=False)
class Strip:
    well: WellLogs
    left: float
    width: float
    curves: tuple[ScaledLog, ...] = ()
    fill: str = "none"
    track: int | None = None
    """Its place in the user's list of tracks."""
    column: str = ""
    """`ZONES`, `ROCK` or a key of `COLUMN_LABELS`, where it has no curves."""

    @property
    def right(self) -> float:
        return self.left + self.width

    def place(self, fraction: Floats | float) -> Floats:
        return self.left + self.width * np.asarray(fraction)


def lay_out(wells: Sequence[WellLogs], tracks: Sequence[Track]) -> tuple[Strip, ...]:
    strips: list[Strip] = []
    for well in wells:
        left = strips[-1].right + _GAP if strips else 0.0
        strips += _strips_of(well, tracks, left)
    return tuple(strips)


def extents(strips: Sequence[Strip]) -> dict[WellLogs, tuple[float, float]]:
    """The left and right edge of each well."""
    found: dict[WellLogs, tuple[float, float]] = {}
    for strip in strips:
        found[strip.well] = (found.get(strip.well, (strip.left,))[0], strip.right)
    return found


def _strips_of(well: WellLogs, tracks: Sequence[Track], left: float) -> Iterator[Strip]:
    if well.zones:
        yield Strip(well, left, _ZONES_WIDTH, column=ZONES)
        left += _ZONES_WIDTH
    for number, track in enumerate(tracks):
        if curves := _scaled(well, track):
            yield Strip(well, left, 1.0, curves, track.fill, number)
            left += 1.0
    if well.rock_column is not None:
        yield Strip(well, left, _COLUMN_WIDTH, column=ROCK)
        left += _COLUMN_WIDTH
    for column in well.fluid_columns:
        yield Strip(well, left, _COLUMN_WIDTH, column=column)
        left += _COLUMN_WIDTH


def _scaled(well: WellLogs, track: Track) -> tuple[ScaledLog, ...]:
    curves: list[ScaledLog] = []
    for scale in track.curves:
        if log := well.logs.get(scale.key):
            wanted = (_COLOURS.get(scale.key), *map(series_colour, range(len(track.curves))))
            colour = next(each for each in wanted if each and each not in (curve.colour for curve in curves))
            curves.append(
                ScaledLog(scale.key, log, scale.ends(log), scale.log, colour, well.as_logged(scale.key))
            )
    return tuple(curves)
