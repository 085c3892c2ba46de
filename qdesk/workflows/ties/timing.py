"""A well's two-way times: as its sonic and check shots give them, and as a tie moves them."""

import dataclasses
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.modelling.drift import USUAL_FREQUENCY_HZ, Drift, sonic_drift
from qdesk.core.modelling.preparation import LoggedEarth, logged_earth
from qdesk.core.modelling.time_depth import from_check_shots, is_tie, time_depth
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.workflows.ties.placing import Hole


class TimedWell:
    """Its methods take and give depths along the hole; `clock` and `earth` are in vertical depth."""

    def __init__(
        self, well: Well, check_shots: Table | None, deviation: Table | None, shot_hz: float | None = None
    ) -> None:
        self.well, self.hole, self._shot_hz = well, Hole(deviation), shot_hz or USUAL_FREQUENCY_HZ
        self._upright = dataclasses.replace(well, depth_m=self.hole.vertical_m(well.depth_m))
        self.shots = None
        if check_shots is not None:
            vertical_m = self.hole.vertical_m(check_shots.numbers("depth_m"))
            self.shots = Table(check_shots.columns | {"depth_m": vertical_m})
        self.clock = time_depth(self._upright, self.shots)

    def time_at(self, depth_m: Floats) -> Floats:
        return self.clock.time_at(self.hole.vertical_m(depth_m))

    def depth_at(self, time_s: Floats) -> Floats:
        return self.hole.measured_m(self.clock.depth_at(time_s))

    @cached_property
    def earth(self) -> LoggedEarth:
        return logged_earth(self._upright)

    @cached_property
    def drift(self) -> Drift | None:
        if self.shots is None or is_tie(self.shots):
            return None
        return sonic_drift(self.earth, from_check_shots(self.shots), self._shot_hz)

    @cached_property
    def reflections(self) -> tuple[Floats, Floats]:
        """The time and the coefficient of each logged interface."""
        layers, logged = self.earth.layers, self.earth.logged
        impedance, both = layers.vp_m_s * layers.density_kg_m3, logged[1:] & logged[:-1]
        strength = np.diff(impedance) / (impedance[1:] + impedance[:-1])
        return self.clock.time_at(layers.top_m[1:][both]), strength[both]


class Warp:
    """A shift, and a stretch that is linear in time between its anchors and constant beyond them."""

    def __init__(self, timed: TimedWell, shift_ms: float, stretch: tuple[float, ...]) -> None:
        if len(stretch) % 2 or (np.diff(stretch[::2]) <= 0).any():
            raise InputError(
                "The stretch", Flag("--stretch"), " needs pairs of DEPTH,MS, with rising depths."
            )
        self.shift_ms, self.stretch = shift_ms, stretch
        self._from_s = timed.time_at(np.array(stretch[::2] or (0.0,), float))
        self._added_s = (shift_ms + np.array(stretch[1::2] or (0.0,))) / 1e3
        if (np.diff(self._from_s + self._added_s) <= 0).any():
            raise InputError(
                "The stretch", Flag("--stretch"), " makes time run backwards between two anchors."
            )

    def tied_s(self, untied_s: Floats) -> Floats:
        return untied_s + np.interp(untied_s, self._from_s, self._added_s)

    def untied_s(self, tied_s: Floats) -> Floats:
        return tied_s - np.interp(tied_s, self._from_s + self._added_s, self._added_s)


def picked_times(
    vsp: Seismic, first_breaks: FirstBreaks | None, deviation: Table | None
) -> tuple[Table, float]:
    """A VSP's first breaks as vertical two-way times from its source, and their dominant frequency."""
    prepared = prepare_vsp(vsp, first_breaks=first_breaks, deviation=deviation)
    rays, good = prepared.rays, prepared.good
    depth_m = prepared.depth_m[good]
    time_s = rays.vertical_time_s(depth_m) + (prepared.first_break_s - rays.time_s)[good]
    rising = time_s > np.maximum.accumulate(np.r_[0, time_s[:-1]])
    return Table({"depth_m": depth_m[rising], "time_ms": 2e3 * time_s[rising]}), 1 / prepared.period_s
