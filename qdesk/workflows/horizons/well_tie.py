"""A well's log and tops in two-way time, at their place on a stack."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import require_stack
from qdesk.core.messages import Flag, Message
from qdesk.core.modelling.time_depth import time_depth
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.io.tables import write_table
from qdesk.workflows.horizons.track import trace_named
from qdesk.workflows.kinds import CHECK_SHOTS, DEVIATION, STACK, TOPS, WELL
from qdesk.workflows.workflow import Input, Workflow

FARTHEST_M = 1000.0
WORTH_A_WARNING_M = 100.0
USUAL_ROLES = ("gamma", "vp", "sonic", "density", "porosity")


@stored("well-tie-settings")
@dataclass(frozen=True)
class WellTieSettings:
    log: str | None = option(None, "Log", "The mnemonic of the curve that is drawn; automatic prefers gamma.")
    at: tuple[float, ...] = option(
        (),
        "Place",
        "The well's trace: CDP, or INLINE,CROSSLINE. Automatic uses the well's coordinates.",
    )
    shift: float = option(
        0.0,
        "Time shift",
        "Added to all the well's times, for a datum or a tie.",
        unit="ms",
        minimum=-10_000,
        maximum=10_000,
        slider=(-300, 300),
    )


@stored("well-tie")
@dataclass(frozen=True, eq=False)
class WellTie(Tabular):
    """One value for each level of the path, about a sample apart, from the surface down."""

    depth_m: Floats
    time_s: Floats
    traces: Ints
    """The nearest."""
    cdp: Ints
    mnemonic: str
    values: Floats
    top_names: tuple[str, ...]
    top_time_s: Floats
    head_m: tuple[float, float] | None
    """The coordinates, if they placed the well."""
    warnings: tuple[str, ...] = ()

    def table(self) -> Table:
        return self.levels()

    def levels(self) -> Table:
        tops = np.full(len(self.time_s), "", dtype=object)
        for name, time_s in zip(self.top_names, self.top_time_s, strict=True):
            level = np.argmin(np.abs(self.time_s - time_s))
            tops[level] = f"{tops[level]}; {name}".removeprefix("; ")
        columns = {"time_ms": 1e3 * self.time_s, "depth_m": self.depth_m, "cdp": self.cdp, "top": tops}
        return Table(columns | {f"log_{self.mnemonic}": self.values})


def tie_well(
    seismic: Seismic,
    well: Well,
    settings: WellTieSettings,
    check_shots: Table | None = None,
    tops: Table | None = None,
    deviation: Table | None = None,
    progress: Progress = SILENT,
) -> WellTie:
    """All depths are measured along the hole."""
    require_stack(seismic.geometry)
    curve, path = _curve(well, settings.log), _Path(deviation)
    if check_shots is not None:
        check_shots = Table(
            check_shots.columns | {"depth_m": path.vertical_m(check_shots.numbers("depth_m"))}
        )
    clock = time_depth(dataclasses.replace(well, depth_m=path.vertical_m(well.depth_m)), check_shots)
    top_m = np.empty(0) if tops is None else tops.numbers("depth_m")
    known = np.isfinite(top_m)
    names = () if tops is None else tuple(map(str, tops.columns["name"][known]))
    top_s, logged_s = (
        clock.time_at(path.vertical_m(top_m[known])),
        clock.time_at(path.vertical_m(well.depth_m)),
    )

    step_s = seismic.dt_s / 2
    time_s = np.arange(0, min(np.max(top_s, initial=logged_s[-1]), 30) + step_s, step_s)
    level, logged = (
        np.rint(logged_s / step_s).astype(int),
        np.isfinite(curve.values) & (logged_s >= 0) & (logged_s <= time_s[-1]),
    )
    count = np.bincount(level[logged], minlength=len(time_s))
    values = np.bincount(level[logged], curve.values[logged], len(time_s)) / np.where(count, count, np.nan)
    depth_m = path.measured_m(clock.depth_at(time_s))
    traces, head_m, notes = _place(seismic.geometry, well, settings.at, path.sideways_m(depth_m))
    shift_s, cdp = settings.shift / 1e3, seismic.geometry.cdp[traces]
    return WellTie(
        depth_m,
        time_s + shift_s,
        traces,
        cdp,
        curve.mnemonic,
        values,
        names,
        top_s + shift_s,
        head_m,
        clock.warnings + notes,
    )


class _Path:
    """The hole; vertical without a survey, and straight down below its end."""

    def __init__(self, deviation: Table | None) -> None:
        columns = np.zeros((4, 1))
        if deviation is not None:
            names = ("depth_m", "tvd_m", "east_m", "north_m")
            given = np.array(
                [deviation.numbers(n) if deviation.has(n) else np.zeros(len(deviation)) for n in names]
            )
            given = given[:, np.isfinite(given).all(axis=0) & (given[0] > 0)]
            columns = np.c_[columns, given[:, np.argsort(given[0])]]
        self._measured, tvd_m, *self._sideways = np.c_[columns, columns[:, -1] + [1e5, 1e5, 0, 0]]
        # Time must rise along the hole, even where that runs level.
        self._vertical = np.maximum.accumulate(tvd_m) + 1e-6 * self._measured

    def vertical_m(self, depth_m: Floats) -> Floats:
        return np.where(depth_m < 0, depth_m, np.interp(depth_m, self._measured, self._vertical))

    def measured_m(self, vertical_m: Floats) -> Floats:
        return np.interp(vertical_m, self._vertical, self._measured)

    def sideways_m(self, depth_m: Floats) -> Floats:
        return np.column_stack([np.interp(depth_m, self._measured, each) for each in self._sideways])


def _curve(well: Well, mnemonic: str | None) -> Curve:
    if mnemonic:
        found = next((each for each in well.curves if each.mnemonic.lower() == mnemonic.lower()), None)
    else:
        found = next(filter(None, (*map(well.curve, USUAL_ROLES), *well.curves)), None)
    if found is None:
        held = ", ".join(each.mnemonic for each in well.curves) or "none"
        raise InputError(
            f"The well has no curve {mnemonic or 'to draw'}", Flag("--log"), f". Its curves are: {held}."
        )
    return found


def _place(
    geometry: Geometry, well: Well, at: tuple[float, ...], sideways_m: Floats
) -> tuple[Ints, tuple[float, float] | None, tuple[str, ...]]:
    """The trace nearest to each point of the path, the head's coordinates if they were used, and warnings."""
    survey_m = None if geometry.x_m is None or geometry.y_m is None else np.c_[geometry.x_m, geometry.y_m]
    if at:
        trace = trace_named(geometry, at, Message("place", Flag("--at")), "")
        if survey_m is None or not sideways_m.any():
            return np.full(len(sideways_m), trace), None, ()
        return _nearest(survey_m, survey_m[trace] + sideways_m)[1], None, ()
    if survey_m is None or well.x_m is None or well.y_m is None:
        raise InputError(
            "The well and the seismic do not both have coordinates. Give the well's trace", Flag("--at"), "."
        )
    distance_m, traces = _nearest(survey_m, sideways_m + np.array([well.x_m, well.y_m]))
    if distance_m.min() > FARTHEST_M:
        raise InputError(
            f"The well is {distance_m.min() / 1000.0:,.1f} km from this survey. Give its trace",
            Flag("--at"),
            ".",
        )
    far = f"The well lies up to {distance_m.max():.0f} m from the nearest trace, and is drawn there."
    return traces, (well.x_m, well.y_m), (far,) if distance_m.max() > WORTH_A_WARNING_M else ()


def _nearest(survey_m: Floats, path_m: Floats) -> tuple[Floats, Ints]:
    from_head_m = np.hypot(*(survey_m - path_m[0]).T)
    near = np.flatnonzero(from_head_m <= from_head_m.min() + 2 * np.hypot(*(path_m - path_m[0]).T).max())
    distance_m, index = scipy.spatial.KDTree(survey_m[near]).query(path_m)
    return distance_m, near[index]


WELL_TIE = Workflow(
    "well-tie",
    "Well on the section",
    "Draw a well's log and tops on a stack, through its check shots or sonic.",
    (
        Input("seismic", "Seismic", STACK),
        Input("well", "Well", WELL),
        Input("check_shots", "Check shots", CHECK_SHOTS, "--check-shots", optional=True),
        Input("tops", "Tops", TOPS, "--tops", optional=True),
        Input("deviation", "Deviation", DEVIATION, "--deviation", optional=True),
    ),
    WellTieSettings,
    tie_well,
    {".csv": lambda tie, path: write_table(tie.levels(), path)},
)
