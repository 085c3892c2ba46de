"""A velocity field, held as the profiles that the user gave."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.positions import Positions, points_of
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.errors import InputError
from qdesk.core.stored import stored
from qdesk.core.velocity.dix import Profile, interpolate_rms, profile_from_interval, profile_from_rms

_NOUN = "velocity model"


@stored("velocity-model")
@dataclass(frozen=True, eq=False)
class VelocityModel:
    """RMS velocity against two-way time, or interval velocity against depth, at one or more positions.

    Velocity is linear between rows and between positions. Methods return an array of places × levels.
    """

    domain: Literal["time", "depth"]
    levels: Floats
    """Seconds or metres, increasing, as profiles × rows; a short profile is padded with NaN."""
    velocity_m_s: Floats
    positions: dict[str, Floats]
    """One value a profile for each known column of `POSITION_KEYS`; empty if one profile serves all."""
    open_ended: bool = False
    """The last row is the top of a half-space, so the model has no bottom."""
    warnings: tuple[str, ...] = ()

    def rms_m_s(self, places: Geometry, times_s: Floats) -> Floats:
        """The RMS velocity at each trace of `places`."""
        if self.domain == "time":
            return self._blend(places, lambda n: interpolate_rms(*self._rows(n), times_s))
        return self._blend(places, lambda n: self._profile(n).rms_m_s(times_s))

    def depths_m(self, places: Geometry, times_s: Floats) -> Floats:
        """The depth of each vertical two-way time at each trace of `places`."""

        def depths(number: int) -> Floats:
            profile = self._profile(number)
            return np.interp(times_s, profile.time_s, profile.depth_m)

        return self._blend(places, depths)

    def interval_m_s(self, survey: Geometry, x_m: Floats, y_m: Floats, depths_m: Floats) -> Floats:
        """The interval velocity under any map points. `survey` ties CDPs and inlines to coordinates."""

        def velocities(number: int) -> Floats:
            if self.domain == "depth":
                return np.interp(depths_m, *self._rows(number))
            return self._profile(number).interval_m_s(depths_m)

        points = Geometry(Layout.LINE, np.zeros(np.size(x_m), int), x_m=np.ravel(x_m), y_m=np.ravel(y_m))
        return self._on_map(survey)._blend(points, velocities)

    def check_covers(self, survey: Geometry, end_s: float) -> tuple[str, ...]:
        """Warnings where the model is extended to reach the data; an error where it would be a guess."""
        return (*self._check_sideways(survey), *self._check_downwards(end_s))

    def _check_sideways(self, survey: Geometry) -> tuple[str, ...]:
        if len(self.levels) == 1:
            return ()
        own, tried = (
            Positions(**self.positions),
            survey.take(slice(None, None, max(1, len(survey) // 20_000))),
        )
        share = 1 - float(own.place(tried, _NOUN).covered.mean())
        if share > 0.25:
            spans = own.spans(tried)
            raise InputError(
                f"The velocity model does not cover the gathers: it spans {spans[0]}; they "
                f"span {spans[1]}. Give velocities over the whole survey, in its units."
            )
        if share > 0:
            return (f"{share:.1%} of the traces lie beyond the velocity model, whose edge is used there.",)
        return ()

    def _check_downwards(self, end_s: float) -> tuple[str, ...]:
        if self.open_ended or self.levels.shape[1] == 1:
            return ()
        deepest = int(np.argmax(np.nanmax(self.levels, axis=1)))
        last = reach_s = self._rows(deepest)[0][-1]
        where = f"{reach_s * 1e3:g} ms"
        if self.domain == "depth":
            profile = self._profile(deepest)
            reach_s = np.interp(last, profile.depth_m, profile.time_s)
            where = f"{last:g} m ({reach_s * 1e3:.0f} ms)"
        if reach_s < end_s / 3:
            raise InputError(
                f"The velocity model does not cover the gathers: it ends at {where}, and they run to "
                f"{end_s * 1e3:.0f} ms. Add deeper rows, and check the model's units."
            )
        if reach_s < 0.7 * end_s:
            return (f"The velocity model ends at {where}; its last interval velocity is used below that.",)
        return ()

    def _rows(self, number: int) -> tuple[Floats, Floats]:
        given = np.isfinite(self.levels[number])
        return self.levels[number, given].astype(float), self.velocity_m_s[number, given].astype(float)

    def _profile(self, number: int) -> Profile:
        return (profile_from_rms if self.domain == "time" else profile_from_interval)(*self._rows(number))

    def _blend(self, places: Geometry, values_of: Callable[[int], Floats]) -> Floats:
        if len(self.levels) == 1:
            return np.repeat(values_of(0)[None], len(places), axis=0)
        placement = Positions(**self.positions).place(places, _NOUN)
        indices, weights = placement.profiles, placement.weights
        needed, rows = np.unique(indices, return_inverse=True)
        values, rows = np.array([values_of(number) for number in needed]), rows.reshape(indices.shape)
        return np.asarray(sum(weights[:, [k]] * values[rows[:, k]] for k in range(indices.shape[1])))

    def _on_map(self, survey: Geometry) -> "VelocityModel":
        """The same model, placed by coordinates."""
        if len(self.levels) == 1 or "x_m" in self.positions:
            return self
        if survey.x_m is None:
            raise InputError("The traces have no coordinates, so the velocities cannot be placed on a map.")
        profiles = Positions(**self.positions)
        own, numbers = (points_of(each, profiles.key_for(survey, _NOUN)) for each in (profiles, survey))
        numbers, first, group = np.unique(numbers, axis=0, return_index=True, return_inverse=True)
        y_m = np.zeros(len(survey)) if survey.y_m is None else survey.y_m
        fold = np.bincount(group.ravel())
        map_m = np.column_stack([np.bincount(group.ravel(), each) / fold for each in (survey.x_m, y_m)])
        fit = np.linalg.lstsq(np.c_[numbers - numbers[0], np.ones(len(first))], map_m)[0]
        placed_m = np.c_[own - numbers[0], np.ones(len(own))] @ fit
        if own.shape[1] == 1:  # A line may be crooked.
            bends_m = map_m - np.c_[numbers - numbers[0], np.ones(len(first))] @ fit
            placed_m += np.column_stack([np.interp(own[:, 0], numbers[:, 0], bend) for bend in bends_m.T])
        return dataclasses.replace(self, positions={"x_m": placed_m[:, 0], "y_m": placed_m[:, 1]})
