"""The survey as the tomography sees it: CMPs in a local frame, under a velocity model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.conditioning.pilot import Pilot
from qdesk.core.data.seismic import Geometry, SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.sorting import Midpoints, sort_midpoints
from qdesk.core.messages import Flag, Override
from qdesk.core.rays.frame import (
    SurveyFrame,
    cmp_spacing_m,
    fit_frame,
    half_offsets_m,
    has_coordinates,
    spaced_evenly,
)
from qdesk.core.rays.grid import Grid
from qdesk.core.rays.reflections import Medium
from qdesk.core.tomography.stations import Station
from qdesk.core.velocity.model import VelocityModel
from qdesk.core.vsp.hum import remove_hum

FEWEST_CMPS = 8
FEWEST_OFFSETS = 3
LEAST_HUM_SHARE = 0.01
MOST_MEDIUM_NODES = 4_000_000


@dataclass(frozen=True, eq=False)
class RayGeometry:
    velocity: VelocityModel
    midpoints: Midpoints
    places: Geometry
    """The CMPs, with coordinates even where the file has none."""
    frame: SurveyFrame
    local_m: Floats
    spacing_m: Floats
    half_offset_m: Floats
    axis: SampleAxis
    """In time, also for gathers in depth."""
    in_depth: bool
    has_hum: bool
    amplitude: float
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, gathers: Seismic, velocity: VelocityModel, cmp_step_m: float | None) -> "RayGeometry":
        midpoints = sort_midpoints(gathers.geometry)
        places = _placed(midpoints, cmp_step_m)
        frame = fit_frame(places)
        assert places.x_m is not None
        local_m = frame.to_local(places.x_m, places.y_m)
        halves_m, has_azimuths = half_offsets_m(frame, gathers.geometry, midpoints)
        axis = _time_axis(gathers.axis, velocity, places)
        warnings = [*velocity.warnings, *velocity.check_covers(places, float(axis.values()[-1]))]
        if not has_azimuths:
            warnings.append(
                "The traces have no source and receiver positions, so every offset is taken to lie along "
                "the inlines. Pockets are blurred if that is not so."
            )
        in_depth = gathers.axis.domain == "depth"
        if hum_hz := None if in_depth else _hum_hz(gathers):
            warnings.append(f"Mains hum at {hum_hz:g} Hz was subtracted before picking.")
        spacing_m = cmp_spacing_m(local_m)
        return cls(
            velocity,
            midpoints,
            places,
            frame,
            local_m,
            spacing_m,
            halves_m,
            axis,
            in_depth,
            bool(hum_hz),
            Pilot.of(gathers, midpoints.offset_m).amplitude,
            tuple(warnings),
        )

    def stations(self, members: Sequence[Ints], centres_m: Floats) -> list[Station]:
        """Each group of gathers as one, with the velocities of the gather nearest to its centre."""
        shifts_m = [self.local_m[cmps] - centre_m for cmps, centre_m in zip(members, centres_m, strict=True)]
        central = [cmps[np.argmin(np.hypot(*each.T))] for cmps, each in zip(members, shifts_m, strict=True)]
        places, times_s, fold = self.places.take(np.array(central)), self.axis.values(), self.midpoints.fold
        rms_m_s = self.velocity.rms_m_s(places, times_s).astype(np.float32)
        depths_m = self.velocity.depths_m(places, times_s) if self.in_depth else None
        found = []
        for number, cmps in enumerate(members):
            traces = self.midpoints.traces(cmps)
            order = np.argsort(self.midpoints.offset_m[traces], kind="stable")
            traces, shift_m = traces[order], np.repeat(shifts_m[number], fold[cmps], axis=0)[order]
            own_depths_m = None if depths_m is None else depths_m[number]
            found.append(
                Station(
                    traces,
                    shift_m,
                    self.half_offset_m[traces],
                    rms_m_s[number],
                    self.has_hum,
                    self.amplitude,
                    own_depths_m,
                )
            )
        return found

    def medium(self, cells: Grid) -> Medium:
        """The velocities under the cells, and as far beyond them as sources and receivers lie."""
        step_m = np.array(cells.step_m) / (1, 1, 4)
        margin_m = np.r_[np.abs(self.half_offset_m).max(axis=0), 0]
        extent_m = np.array(cells.step_m) * cells.shape + 2 * margin_m
        sideways = np.array([True, not cells.is_line, False]) & (len(self.velocity.levels) > 1)
        while (shape := np.where(sideways | [0, 0, 1], extent_m // step_m + 2, 2)).prod() > MOST_MEDIUM_NODES:
            step_m *= 1.25
        shape[1] = 1 if cells.is_line else shape[1]
        origin_m = (np.array(cells.origin_m) - margin_m) * (1, not cells.is_line, 0)
        grid = Grid(tuple(origin_m), tuple(step_m), tuple(shape.astype(int).tolist()))
        x_m, y_m = self.frame.to_map(*np.meshgrid(grid.axis_m(0), grid.axis_m(1), indexing="ij"))
        velocity_m_s = self.velocity.interval_m_s(self.places, x_m, y_m, grid.axis_m(2))
        return Medium(grid, 1 / velocity_m_s.reshape(grid.shape))


def _hum_hz(gathers: Seismic) -> float | None:
    """The mains frequency, if its hum is strong enough to matter."""
    some = gathers.read(slice(None, None, max(1, gathers.trace_count // 100))).astype(float)
    some /= np.maximum(np.linalg.norm(some, axis=1, keepdims=True), 1e-300)
    cleaned, mains_hz = remove_hum(some, gathers.dt_s)
    return mains_hz if ((some - cleaned) ** 2).sum() > LEAST_HUM_SHARE * len(some) else None


def _placed(midpoints: Midpoints, cmp_step_m: float | None) -> Geometry:
    places = midpoints.places
    if (fold := min(midpoints.fold.max(), len(np.unique(midpoints.offset_m.round())))) < FEWEST_OFFSETS:
        raise InputError(
            f"Tomography needs prestack gathers with at least {FEWEST_OFFSETS} offsets at a CMP, and "
            f"these have up to {fold}. If they are gathers, name the header bytes of offset and CDP, "
            "as in ",
            Override("--byte"),
            " offset=37 ",
            Override("--byte"),
            " cdp=21.",
        )
    if len(places) < FEWEST_CMPS:
        raise InputError(
            f"Tomography needs at least {FEWEST_CMPS} CMP gathers, and the file has {len(places)}. "
            "For Q at single CMPs, use cmp-q."
        )
    if cmp_step_m is not None:
        return spaced_evenly(places, cmp_step_m)
    if not has_coordinates(places):
        raise InputError(
            "The gathers have no coordinates, so the rays cannot be placed. Give the distance "
            "between successive CDP numbers",
            Flag("--cmp-spacing"),
            ", or name the header bytes of the coordinates.",
        )
    return places


def _time_axis(axis: SampleAxis, velocity: VelocityModel, places: Geometry) -> SampleAxis:
    if axis.domain == "time":
        return axis
    times_s = np.arange(0, 20, 0.004)
    depths_m = velocity.depths_m(places.take(np.array([len(places) // 2])), times_s)[0]
    sample_times_s = np.interp(axis.values(), depths_m, times_s)
    step_s = max(float(np.median(np.diff(sample_times_s))) / 1.5, 1e-4)
    # Far offsets arrive later than the deepest sample's vertical time.
    return SampleAxis(0.0, step_s, int(1.25 * sample_times_s[-1] / step_s) + 1)
