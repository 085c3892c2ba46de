"""Time shift, NRMS and the change of t* through a reservoir, between a base survey and a monitor."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.positions import Positions
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import require_stack, trace_grid
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.repeats.comparing import Comparer, TilePair
from qdesk.core.repeats.equalising import equalise
from qdesk.core.repeats.errors import change_errors
from qdesk.core.repeats.result import Doubt, SurveyChange
from qdesk.core.spectra.band import check_band
from qdesk.core.stack.tiles import Tile, Tiles
from qdesk.workflows.engine.blocks import map_blocks
from qdesk.workflows.kinds import HORIZON, STACK
from qdesk.workflows.repeats.settings import RepeatSettings, SurveyChangeSettings
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

LEAST_WINDOW_SAMPLES = 16
LEAST_CORRELATION = 0.5
THINNEST_RESERVOIR_S = 0.06
"""NRMS is taken over at least this, however close the windows are."""
WIDEST_CUBE_AVERAGE = 21
SHARE_WORTH_A_WARNING = 0.05

SURVEYS = (
    Input("base", "Base survey", STACK),
    Input("monitor", "Monitor survey", STACK),
    Input("horizons", "Horizons", HORIZON, "--horizon", optional=True, many=True),
)


def survey_change(
    base: Seismic,
    monitor: Seismic,
    settings: SurveyChangeSettings,
    horizons: Sequence[Horizon] = (),
    progress: Progress = SILENT,
) -> SurveyChange:
    above_s = window_edges_s(base, settings.above, horizons, "above")
    below_s = window_edges_s(base, settings.below, horizons, "below")
    if not np.nanmax(np.r_[-1, (below_s - above_s)[0]]) > 0 or np.nanmedian(below_s[0] - above_s[1]) < -1e-6:
        raise InputError(
            "The window below",
            Flag("--below"),
            " must start under the end of that above",
            Flag("--above"),
            ".",
        )
    return change_between(base, monitor, np.vstack([above_s, below_s]), settings, progress)


def change_between(
    base: Seismic, monitor: Seismic, edges_s: Floats, settings: RepeatSettings, progress: Progress = SILENT
) -> SurveyChange:
    """`edges_s` are as in the result; each window has one length at all traces."""
    progress.report(0, "Cross-equalising")
    comparer, grid = comparer_for(base, monitor, edges_s[:2], settings), trace_grid(base.geometry)
    meter = _Meter(comparer, _length_s(edges_s[2:]))
    values = np.full((8, base.trace_count), np.nan, np.float32)
    tiles = Tiles(grid, edges_s, comparer.rim)
    for traces, part in map_blocks(meter, tiles, settings.execution, progress.part(0, 1, "Comparing")):
        values[:, traces] = part
    shift_s, nrms, t_star_s, variance_s2, nrms_above, nrms_below, correlation_above, correlation = values
    if not np.isfinite(t_star_s).any():
        raise InputError(
            "No trace has signal in both windows of both surveys. Move the windows",
            Flag("--above, --below"),
            " onto reflections, or lengthen them.",
        )
    doubts = {
        Doubt.NO_DATA: np.isnan(shift_s),
        Doubt.NO_BAND: np.isfinite(shift_s) & np.isnan(t_star_s),
        Doubt.UNLIKE_ABOVE: correlation_above < LEAST_CORRELATION,
        Doubt.UNLIKE_BELOW: correlation < LEAST_CORRELATION,
        Doubt.SHIFT_AT_LIMIT: np.abs(shift_s) > (comparer.reach_s or np.inf) - base.dt_s / 2,
    }
    flags = np.sum([int(doubt) * where for doubt, where in doubts.items()], axis=0).astype(np.uint8)
    sound = (flags == 0) & np.isfinite(t_star_s)
    errors = change_errors(
        t_star_s, variance_s2, sound, grid, comparer.average, float(np.nanmedian(nrms_above))
    )
    result = SurveyChange(
        base.geometry,
        edges_s.astype(np.float32),
        shift_s,
        nrms,
        t_star_s,
        errors.margin_s.astype(np.float32),
        flags,
        nrms_above,
        nrms_below,
        correlation,
        errors.drift_s,
        errors.common_s,
        comparer.average,
        comparer.monitor.delay_s,
        comparer.monitor.phase_deg,
    )
    return dataclasses.replace(result, warnings=tuple(_warnings(result, settings)))


def comparer_for(base: Seismic, monitor: Seismic, above_s: Floats, settings: RepeatSettings) -> Comparer:
    for each in (base, monitor):
        require_stack(each.geometry)
    check_band(settings.band, base.dt_s)
    is_line = trace_grid(base.geometry).is_line
    average = (settings.average or (21 if is_line else 5)) | 1
    if not is_line and average > WIDEST_CUBE_AVERAGE:
        raise InputError(
            "In a cube the lateral average",
            Flag("--average"),
            f" can be at most {WIDEST_CUBE_AVERAGE} traces.",
        )
    length_s, reach_s = _length_s(above_s), 1e-3 * settings.max_shift
    equalised = equalise(base, monitor, above_s[0], length_s, reach_s)
    return Comparer(equalised, average, is_line, reach_s, length_s, settings.band)


def window_edges_s(
    base: Seismic, window_ms: tuple[float, float] | None, horizons: Sequence[Horizon], name: str
) -> Floats:
    """The top and the base × traces. Each window hangs from the horizon on its side."""
    flag, (first_s, last_s) = Flag(f"--{name}"), base.times_s[[0, -1]]
    if window_ms is None:
        raise InputError(f"Give the window {name} the reservoir", flag, ".")
    if len(horizons) > 2:
        raise InputError("Give one horizon", Flag("--horizon"), ", or the reservoir's top and base.")
    datums_s = [each.times_on(base.geometry) for each in horizons]
    if not all(np.isfinite(each).any() for each in datums_s):
        raise InputError("A horizon has no point on the base survey. Give those that were picked on it.")
    datums_s = sorted(datums_s, key=np.nanmedian) or [np.zeros(base.trace_count)]
    edges_s = datums_s[0 if name == "above" else -1] + 1e-3 * np.sort(window_ms)[:, None]
    top_s, base_s = np.nanmedian(edges_s, axis=1)
    if not horizons:
        edges_s = np.clip(edges_s, first_s, last_s)
    if min(base_s, last_s) - max(top_s, first_s) < (least_s := LEAST_WINDOW_SAMPLES * base.dt_s) - 1e-9:
        raise InputError(
            f"The window {name}",
            flag,
            f" runs from {1e3 * top_s:g} to {1e3 * base_s:g} ms, and needs {1e3 * least_s:g} ms or more "
            f"within the traces, which run from {1e3 * first_s:g} to {1e3 * last_s:g} ms.",
        )
    # What hangs far beyond the record would only take memory.
    return edges_s + np.array(
        [[max(2 * first_s - last_s - top_s, 0)], [min(2 * last_s - first_s - base_s, 0)]]
    )


def _length_s(edges_s: Floats) -> float:
    return float(np.nanmedian(edges_s[1] - edges_s[0]))


@dataclass(frozen=True)
class _Meter:
    comparer: Comparer
    below_s: float

    def __call__(self, tile: Tile) -> tuple[Ints, Floats]:
        pair, (top_s, upper_s, lower_s, _) = TilePair(self.comparer, tile), tile.time_s
        shift_s, correlation = pair.shift_s(lower_s, self.below_s)
        change = pair.t_star_change(pair.powers(lower_s, self.below_s, shift_s))
        between_s = np.maximum(lower_s - upper_s, THINNEST_RESERVOIR_S)
        values = (
            shift_s - pair.static_s,
            pair.nrms((upper_s + lower_s - between_s) / 2, between_s, pair.static_s),
            change.t_star_s,
            change.variance_s2,
            pair.nrms(top_s, self.comparer.above_s, pair.static_s),
            pair.nrms(lower_s, self.below_s, shift_s),
            pair.correlation_above,
            correlation,
        )
        return tile.traces.ravel()[tile.own], np.array(values)[:, tile.own]


def _warnings(result: SurveyChange, settings: RepeatSettings) -> Iterator[str]:
    def share(doubt: Doubt) -> float:
        found = float(np.mean(result.flags & doubt > 0))
        return found if found > SHARE_WORTH_A_WARNING else 0

    if part := share(Doubt.UNLIKE_ABOVE):
        yield Message(
            f"{part:.0%} of the traces do not repeat above. Check that they cover the same "
            "ground, and that the window above",
            Flag("--above"),
            " holds strong reflections.",
            weight=Weight.SERIOUS if part > 0.5 else Weight.CAUTION,
        )
    if part := share(Doubt.UNLIKE_BELOW):
        yield Message(
            f"{part:.0%} of the traces differ below. There the shift may be out by a "
            "cycle, and tuning may pass for loss. A deeper or longer window",
            Flag("--below"),
            " helps.",
        )
    if (part := share(Doubt.SHIFT_AT_LIMIT)) and (
        wider := min(2 * settings.max_shift, 200)
    ) > settings.max_shift:
        yield Message(
            f"The shift reaches the end of the search at {part:.0%} of the traces. Search further",
            Flag("--max-shift"),
            ".",
            remedy=Remedy(f"Search to {wider:g} ms", {"--max-shift": f"{wider:g}"}),
        )
    if part := share(Doubt.NO_DATA | Doubt.NO_BAND):
        yield Message(f"{part:.0%} of the traces have no result; their flags say why.", weight=Weight.NOTE)
    if abs(result.drift_s) > 1e-4:
        yield Message(
            f"Quiet traces all read about {1e3 * result.drift_s:+.1f} ms. Processing can do that, so it "
            "is left in the values, and the intervals reach as far as removing it would move them.",
            weight=Weight.NOTE,
        )


def describe_change(result: SurveyChange) -> list[str]:
    resolved, places = result.is_resolved, Positions.of(result.geometry)
    measured = np.count_nonzero(np.isfinite(result.t_star_s))
    margin_ms = 1e3 * np.nanmedian(result.high_s - result.low_s) / 2
    # One trace in twenty leaves its interval by chance.
    if np.count_nonzero(resolved) > 0.05 * measured:
        at = int(np.argmax(np.where(resolved, np.maximum(result.low_s, -result.high_s), -1)))
        value, low, high = (1e3 * each[at] for each in (result.t_star_s, result.low_s, result.high_s))
        loss = (
            f"t* has changed at {np.count_nonzero(resolved) / measured:.0%} of the traces; most surely by "
            f"{value:+.1f} ms (95%: {low:.1f} to {high:.1f}) at {places.describe(at)}."
        )
    elif np.mean(result.flags == 0) < 0.5:
        loss = "Too few traces repeat well to tell whether t* has changed."
    else:
        loss = f"No change of t* beyond chance; the usual 95% interval is ±{margin_ms:.1f} ms."
    lines = [loss]
    if (sound := result.flags == 0).any():
        at = int(np.argmax(np.where(sound, np.abs(result.shift_s), -1)))
        lines.append(
            f"Largest unflagged time shift: {1e3 * result.shift_s[at]:+.1f} ms at {places.describe(at)}."
        )
    above, inside, most = np.nanmedian(result.nrms_above), *np.nanpercentile(result.nrms, [50, 95])
    return [
        *lines,
        f"NRMS {above:.2f} above; in the reservoir {inside:.2f}, and over {most:.2f} at one trace in twenty.",
        f"Cross-equalised for {1e3 * result.delay_s:.1f} ms of delay, {result.phase_deg:.0f}° of phase.",
    ]


SURVEY_CHANGE = Workflow(
    "survey-change",
    "Change between surveys",
    "Cross-equalise a repeat survey, and measure time shift, NRMS and the change of t* through a reservoir.",
    SURVEYS,
    SurveyChangeSettings,
    survey_change,
    RESULT_TABLE,
    describe=describe_change,
    chosen=lambda result: {"--average": result.average},
)
