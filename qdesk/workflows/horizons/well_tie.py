"""A well's log and tops in two-way time on a stack, tied to it by a synthetic seismogram."""

import dataclasses
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table, with_q_bounds
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import require_stack
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.io.tables import write_table
from qdesk.workflows.kinds import CHECK_SHOTS, DEVIATION, STACK, TOPS, VSP, WELL
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.ties.matching import Matcher, doubts_of
from qdesk.workflows.ties.placing import place_path, traces_along
from qdesk.workflows.ties.result import WellTie as WellTie
from qdesk.workflows.ties.settings import WellTieSettings as WellTieSettings
from qdesk.workflows.ties.timing import TimedWell, Warp, picked_times
from qdesk.workflows.vsp.inputs import FIRST_BREAKS_INPUT
from qdesk.workflows.workflow import Extra, Input, Workflow

USUAL_ROLES = ("gamma", "vp", "sonic", "density", "porosity")
TRACES_EACH_SIDE = 5
LATEST_S = 30.0

# A drag changes none of what these take.
_timed = lru_cache(maxsize=2)(TimedWell)
_picked = lru_cache(maxsize=1)(picked_times)


def tie_well(
    seismic: Seismic,
    well: Well,
    settings: WellTieSettings,
    check_shots: Table | None = None,
    tops: Table | None = None,
    deviation: Table | None = None,
    vsp: Seismic | None = None,
    first_breaks: FirstBreaks | None = None,
    progress: Progress = SILENT,
) -> WellTie:
    """All depths are measured along the hole. A VSP's picks come before check shots."""
    shots, shot_hz = (check_shots, None) if vsp is None else _picked(vsp, first_breaks, deviation)
    timed = _timed(well, shots, deviation, shot_hz)
    warp = Warp(timed, settings.shift, settings.stretch)
    tie = _in_time(seismic, timed, warp, settings, tops)
    traces = traces_along(seismic, tie.time_s, tie.traces, max(TRACES_EACH_SIDE, settings.traces // 2))
    progress.report(0.3, "Tying the well")
    try:
        match, warp, notes = Matcher(timed, traces, seismic.time_axis, settings).match(warp)
    except InputError as error:
        if settings.auto:
            raise
        lacking = Message("There is no synthetic. ", error.message, weight=Weight.NOTE)
        return dataclasses.replace(tie, warnings=(*tie.warnings, lacking))
    if settings.auto:
        tie = _in_time(seismic, timed, warp, settings, tops)
    tie = dataclasses.replace(tie, match=match, drift=timed.drift, logs=_logs(timed, warp, tie.time_s))
    kept = tuple(each for each in tie.warnings if not (match.beats_chance and each in timed.clock.warnings))
    return dataclasses.replace(tie, warnings=kept + doubts_of(tie, settings) + notes + timed.earth.warnings)


def well_in_time(
    seismic: Seismic, well: Well, check_shots: Table | None, tops: Table | None, deviation: Table | None
) -> WellTie:
    """The well at its coordinates, with no synthetic."""
    timed = TimedWell(well, check_shots, deviation)
    return _in_time(seismic, timed, Warp(timed, 0.0, ()), WellTieSettings(), tops)


def _in_time(
    seismic: Seismic, timed: TimedWell, warp: Warp, settings: WellTieSettings, tops: Table | None
) -> WellTie:
    require_stack(seismic.geometry)
    well, curve = timed.well, _curve(timed.well, settings.log)
    top_m = np.empty(0) if tops is None else tops.numbers("depth_m")
    known = np.isfinite(top_m)
    names = () if tops is None else tuple(map(str, tops.columns["name"][known]))
    top_s, logged_s = warp.tied_s(timed.time_at(top_m[known])), warp.tied_s(timed.time_at(well.depth_m))
    first_s, step_s = float(warp.tied_s(np.zeros(1))[0]), seismic.dt_s / 2
    span_s = np.clip(np.max(top_s, initial=logged_s[-1]) - first_s, step_s, LATEST_S)
    time_s = first_s + np.arange(0, span_s + step_s, step_s)
    depth_m = timed.depth_at(warp.untied_s(time_s))
    traces, head_m, notes = place_path(seismic.geometry, well, settings.at, timed.hole.sideways_m(depth_m))
    return WellTie(
        depth_m,
        time_s,
        traces,
        seismic.geometry.cdp[traces],
        curve.mnemonic,
        _at_levels(time_s, logged_s, curve.values),
        names,
        top_s,
        head_m,
        timed.clock.warnings + notes,
        shift_ms=warp.shift_ms,
        stretch=warp.stretch,
    )


def _at_levels(time_s: Floats, logged_s: Floats, values: Floats) -> Floats:
    """The mean of a log about each level; NaN where it has no sample."""
    level = np.rint((logged_s - time_s[0]) / (time_s[1] - time_s[0])).astype(int)
    logged = np.isfinite(values) & (logged_s >= time_s[0]) & (level < len(time_s))
    count = np.bincount(level[logged], minlength=len(time_s))
    return np.bincount(level[logged], values[logged], len(time_s)) / np.where(count, count, np.nan)


def _logs(timed: TimedWell, warp: Warp, time_s: Floats) -> Table:
    layers, untied_s = timed.earth.layers, warp.untied_s(time_s)
    vertical_m = timed.clock.depth_at(untied_s)
    logged = np.where((vertical_m >= timed.earth.top_m) & (vertical_m <= timed.earth.base_m), 1, np.nan)
    step_m = np.gradient(vertical_m)
    sonic_s, mass = (
        np.gradient(layers.integral(each, vertical_m)) for each in (1 / layers.vp_m_s, layers.density_kg_m3)
    )
    return Table(
        {
            "untied_ms": 1e3 * untied_s,
            "sonic_m_s": logged * step_m / sonic_s,
            "velocity_m_s": 2 * step_m / np.gradient(time_s),
            "impedance": logged * mass / sonic_s,
        }
    )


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


def _extra(name: str, text: str, table: Callable[[WellTie], Table]) -> Extra:
    return Extra(
        name,
        text,
        lambda tie, path: write_table(with_q_bounds(table(tie)), path),
        "--" + name.replace("_", "-"),
    )


WELL_TIE = Workflow(
    "well-tie",
    "Well tie",
    "Draw a well's log and tops on a stack, and tie them to it with a synthetic seismogram.",
    (
        Input("seismic", "Seismic", STACK),
        Input("well", "Well", WELL),
        Input(
            "check_shots",
            "Check shots",
            CHECK_SHOTS,
            "--check-shots",
            optional=True,
            applies=lambda settings, data: data.get("vsp") is None,
        ),
        Input("tops", "Tops", TOPS, "--tops", optional=True),
        Input("deviation", "Deviation", DEVIATION, "--deviation", optional=True),
        Input("vsp", "Times from a VSP", VSP, "--vsp", optional=True),
        dataclasses.replace(FIRST_BREAKS_INPUT, applies=lambda settings, data: data.get("vsp") is not None),
    ),
    WellTieSettings,
    tie_well,
    RESULT_TABLE,
    extras=(
        _extra("save_wavelet", "Also write the wavelet to this CSV file.", WellTie.wavelet_table),
        _extra(
            "save_drift_q",
            "Also write the Q that the sonic's drift implies to this CSV file.",
            WellTie.drift_q,
        ),
    ),
    describe=WellTie.describe,
    evidence={
        "wavelet": WellTie.wavelet_table,
        "drift": WellTie.drift_table,
        "drift_q": WellTie.drift_q,
        "q_scan": WellTie.scan_table,
    },
    chosen=WellTie.chosen,
)
