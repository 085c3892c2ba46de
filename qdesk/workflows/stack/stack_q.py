"""Q between successive horizons, at every trace of a stack."""

from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import require_stack, trace_grid
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.spectra.band import check_band
from qdesk.core.stack.boundaries import boundary_times
from qdesk.core.stack.flags import ADVICE, EMPTY, WORDS, Doubt
from qdesk.core.stack.intervals import SUMS, IntervalMeter, survey_means
from qdesk.core.stack.plan import Plan, make_plan
from qdesk.core.stack.result import StackQ
from qdesk.core.stack.tiles import Tiles
from qdesk.workflows.engine.blocks import map_blocks
from qdesk.workflows.kinds import HORIZON, STACK
from qdesk.workflows.stack.exports import write_rows, write_volume
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.workflow import Input, Workflow

WIDEST_CUBE_AVERAGE = 51
SHARE_WORTH_A_WARNING = 0.2
WIDER = Remedy("Average over 15 traces", {"--average": "15"})


def stack_q(
    seismic: Seismic, horizons: Sequence[Horizon], settings: StackQSettings, progress: Progress = SILENT
) -> StackQ:
    require_stack(seismic.geometry)
    progress.report(0, "Choosing windows")
    grid = trace_grid(seismic.geometry)
    if not grid.is_line and settings.average > WIDEST_CUBE_AVERAGE:
        raise InputError(
            "In a cube the lateral average",
            Flag("--average"),
            f" can be at most {WIDEST_CUBE_AVERAGE} traces.",
        )
    time_s, warnings = boundary_times(seismic, horizons)
    lengths_s, band_hz = _window_lengths_s(settings.window, time_s, seismic.dt_s), settings.band
    check_band(band_hz, seismic.dt_s)
    plan = make_plan(seismic, grid, time_s, lengths_s, band_hz, settings.tapers)
    meter = meter_for(seismic, plan, settings, grid.is_line)

    shape = len(time_s) - 1, seismic.trace_count
    inv_q, margin = np.empty(shape, np.float32), np.empty(shape, np.float32)
    flags, sums = np.empty(shape, np.uint16), np.zeros((shape[0], SUMS))
    inv_q[:], margin[:], flags[:] = np.nan, np.nan, Doubt.NO_HORIZON
    tiles = Tiles(grid, time_s, meter.rim)
    for tile in map_blocks(meter, tiles, settings.execution, progress.part(0, 1, "Measuring Q")):
        for whole, part in ((inv_q, tile.inv_q), (margin, tile.margin), (flags, tile.flags)):
            whole[:, tile.traces] = part
        sums += tile.error_sums
    return StackQ(
        settings.estimator.name,
        seismic.geometry,
        seismic.axis,
        time_s,
        inv_q,
        margin,
        flags,
        *survey_means(inv_q, sums, plan),
        plan,
        warnings + _warnings(flags, settings.average),
    )


def meter_for(seismic: Seismic, plan: Plan, settings: StackQSettings, is_line: bool) -> IntervalMeter:
    return IntervalMeter(
        seismic, plan, settings.estimator, settings.average | 1, is_line, not settings.uncorrected
    )


def _window_lengths_s(window_ms: tuple[float, ...], time_s: Floats, dt_s: float) -> Floats | None:
    if not window_ms:
        return None
    if len(window_ms) > 2 or min(window_ms) < 8e3 * dt_s:
        raise InputError(
            "The window",
            Flag("--window"),
            f" needs one length or FIRST,LAST, of {8000.0 * dt_s:g} ms or more.",
        )
    usual_s = np.array([np.nanmedian(each) for each in time_s])
    return np.interp(usual_s, [usual_s.min(), usual_s.max()], [window_ms[0], window_ms[-1]]) / 1e3


def _warnings(flags: Ints, average: int) -> tuple[str, ...]:
    """A sentence for each flag that is common in some interval, or that leaves cells empty."""
    sentences = []
    for flag, advice in ADVICE.items():
        shares = [np.count_nonzero(each & flag) / len(each) for each in flags]
        least = 0 if flag & EMPTY else SHARE_WORTH_A_WARNING
        where = [f"{_percent(share)} of interval {i + 1}" for i, share in enumerate(shares) if share > least]
        if where:
            text = f"{WORDS[flag].capitalize()} in {', '.join(where)}." + (advice and " " + advice)
            remedy = WIDER if flag is Doubt.UNRESOLVED and average < 15 else None
            sentences.append(Message(text, weight=_weight(flag, max(shares)), remedy=remedy))
    return tuple(sentences)


def _weight(flag: Doubt, share: float) -> Weight:
    """Empty cells mislead no one, and the intervals allow for tuning and noise."""
    if flag is Doubt.INCOHERENT and share > 0.5:
        return Weight.SERIOUS
    return Weight.CAUTION if flag & (Doubt.INCOHERENT | Doubt.THIN | Doubt.UNRESOLVED) else Weight.NOTE


def _chosen(result: StackQ) -> dict[str, tuple[float, ...]]:
    first, last = (
        1e3 * result.axis.step * (each.above + each.below)
        for each in (result.plan.windows[0], result.plan.windows[-1])
    )
    low_hz, high_hz = result.plan.frequency_hz[[0, -1]].tolist()
    return {"--band": (round(low_hz), round(high_hz)), "--window": (round(first), round(last))}


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


STACK_Q = Workflow(
    "stack-q",
    "Q between horizons",
    "Measure interval Q between successive horizons, at every trace of a line or cube.",
    (Input("seismic", "Seismic", STACK), Input("horizons", "Horizons", HORIZON, "--horizon", many=True)),
    StackQSettings,
    stack_q,
    {".csv": write_rows, ".sgy": write_volume},
    describe=lambda result: [
        f"Interval {n + 1}, over all traces: {result.describe(n)}" for n in range(len(result.inv_q))
    ],
    evidence={"means": StackQ.means},
    chosen=_chosen,
)
