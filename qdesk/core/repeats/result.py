"""What changed between two surveys, at every trace of the base."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntFlag
from functools import cached_property
from typing import Any

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints, Texts
from qdesk.core.data.seismic import Geometry
from qdesk.core.data.table import Table, Tabular
from qdesk.core.maps.map import Map, Mappable, places_of
from qdesk.core.stored import stored

SHIFT, NRMS, T_STAR = "Time shift (ms)", "NRMS", "Change of t* (ms)"


class Doubt(IntFlag):
    NO_DATA = 1
    NO_BAND = 2
    UNLIKE_ABOVE = 4
    UNLIKE_BELOW = 8
    SHIFT_AT_LIMIT = 16


WORDS = {
    Doubt.NO_DATA: "no horizon, or no live data in both surveys",
    Doubt.NO_BAND: "too little signal above the noise",
    Doubt.UNLIKE_ABOVE: "the surveys do not repeat above",
    Doubt.UNLIKE_BELOW: "the reflections below have changed: shift and loss are doubtful",
    Doubt.SHIFT_AT_LIMIT: "shift at the end of the search",
}


@stored("survey-change")
@dataclass(frozen=True, eq=False)
class SurveyChange(Tabular, Mappable):
    """One value a trace; NaN where `flags` says why not."""

    geometry: Geometry
    edges_s: Floats
    """4 × traces: the top and base of the window above, then of that below."""
    shift_s: Floats
    """How much later the monitor is below, less the same above."""
    nrms: Floats
    """Between the windows, after cross-equalisation."""
    t_star_s: Floats
    """Positive is more loss in the monitor."""
    margin_s: Floats
    flags: Ints
    nrms_above: Floats
    nrms_below: Floats
    """With the shift taken out."""
    correlation: Floats
    """Of the two surveys below, at that shift."""
    drift_s: float
    """What unchanged traces read in common. The intervals also reach as far as it would move them."""
    common_s: float
    """The part of the margins that no average lessens."""
    average: int
    delay_s: float
    """Of the whole monitor, which cross-equalisation took out, as it did `phase_deg`."""
    phase_deg: float
    warnings: tuple[str, ...] = ()

    @property
    def low_s(self) -> Floats:
        return self.t_star_s - self.margin_s - max(self.drift_s, 0)

    @property
    def high_s(self) -> Floats:
        return self.t_star_s + self.margin_s - min(self.drift_s, 0)

    @property
    def is_resolved(self) -> Bools:
        return ((self.low_s > 0) | (self.high_s < 0)) & (self.flags == 0)

    def table(self) -> Table:
        unknown = np.full(len(self.geometry), np.nan)
        places = {name: unknown if each is None else each for name, each in places_of(self.geometry).items()}
        measured = {
            "shift_ms": 1e3 * self.shift_s,
            "nrms": self.nrms,
            "tstar_change_ms": 1e3 * self.t_star_s,
            "tstar_change_low_ms": 1e3 * self.low_s,
            "tstar_change_high_ms": 1e3 * self.high_s,
            "flag": flag_texts(self.flags),
            "nrms_above": self.nrms_above,
            "nrms_below": self.nrms_below,
            "correlation_below": self.correlation,
        }
        return Table(places | measured)

    def maps(self) -> Sequence[Map]:
        return self._maps

    @cached_property
    def _maps(self) -> Sequence[Map]:
        def signed(values_s: Floats, label: str, column: str, **look: Any) -> Map:
            look |= {"colour_map": "seismic", "levels": symmetric_levels(1e3 * values_s)}
            return Map.on(self.geometry, 1e3 * values_s, label, column, **look)

        def nrms(values: Floats, where: str, column: str) -> Map:
            return Map.on(self.geometry, values, f"NRMS {where}", column, colour_map="loss", levels=(0, 1.5))

        # The margin on the side of zero decides whether a change is resolved.
        inward_s = np.where(self.t_star_s > 0, self.t_star_s - self.low_s, self.high_s - self.t_star_s)
        return (
            signed(
                self.t_star_s, T_STAR, "tstar_change_ms", margin=np.where(self.flags, np.inf, 1e3 * inward_s)
            ),
            signed(self.shift_s, SHIFT, "shift_ms"),
            nrms(self.nrms, "in the reservoir", "nrms"),
            nrms(self.nrms_above, "above", "nrms_above"),
        )


def flag_texts(flags: Ints) -> Texts:
    texts = [
        "; ".join(words for flag, words in WORDS.items() if bits & flag) for bits in range(2 ** len(Doubt))
    ]
    return np.array(texts, dtype=object)[flags]


def symmetric_levels(values_ms: Floats) -> tuple[float, float]:
    """About zero, and never so narrow that noise fills the scale."""
    some = np.abs(values_ms.ravel()[:: values_ms.size // 100_000 + 1])
    most = max(float(np.percentile(some[np.isfinite(some)], 98)) if np.isfinite(some).any() else 0, 5.0)
    return -most, most
