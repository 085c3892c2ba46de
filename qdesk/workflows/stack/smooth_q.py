"""A smooth Q against time for a whole stack, with no horizons."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import require_stack, trace_grid
from qdesk.core.horizons.snapping import dominant_period
from qdesk.core.messages import Flag, Message
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.spectra.band import check_band
from qdesk.core.stack.plan import sample_runs
from qdesk.core.stack.smooth import (
    SmoothQ,
    before_reversal,
    local_slopes,
    loss_curve,
    resolving_smoothing_s,
    sliding_spectra,
)
from qdesk.core.stored import stored
from qdesk.workflows.kinds import STACK
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.stack.exports import write_volume
from qdesk.workflows.workflow import Input, Workflow

USUAL_WINDOW_S = 0.3
FEWEST_SAMPLES = 16


@stored("smooth-q-settings")
@dataclass(frozen=True)
class SmoothQSettings:
    smoothing: float | None = option(
        None,
        "Smoothing",
        "The time over which 1/Q is averaged; automatic is the shortest that resolves it.",
        unit="ms",
        minimum=10,
        maximum=100_000,
        slider=(200, 8000),
    )
    times: tuple[float, float] | None = option(
        None, "Times", "TOP,BASE of the part that is measured.", unit="ms", unset="automatic"
    )
    band: tuple[float, float] | None = option(
        None,
        "Band",
        "LOW,HIGH. Keep within the band that any time-varying filter has left alone.",
        unit="Hz",
        minimum=0,
    )
    window: float | None = option(
        None, "Window", "The length of the sliding window.", unit="ms", above=0, maximum=4000, advanced=True
    )


def smooth_q(seismic: Seismic, settings: SmoothQSettings, progress: Progress = SILENT) -> SmoothQ:
    require_stack(seismic.geometry)
    axis = seismic.time_axis
    check_band(settings.band, axis.step)
    progress.report(0, "Measuring spectra")
    runs = sample_runs(trace_grid(seismic.geometry), np.ones(seismic.trace_count, dtype=bool))
    traces = seismic.read(runs.ravel())
    ends = (np.sort(settings.times) / 1e3 - axis.start) / axis.step if settings.times else (0, axis.count)
    first, last = np.clip(np.rint(ends), 0, axis.count - 1).astype(int).tolist()
    if last - first < 2 * FEWEST_SAMPLES:
        raise InputError(
            f"A smooth Q needs {2000.0 * FEWEST_SAMPLES * axis.step:g} ms or more of the traces, "
            f"which run from {1000.0 * axis.start:g} to {1000.0 * seismic.times_s[-1]:g} ms. Widen "
            "the times",
            Flag("--times"),
            ".",
        )
    length = (
        settings.window / 1e3 / axis.step
        if settings.window
        else _usual_length(traces[:, first:last], axis.step)
    )
    count = max(round(length), FEWEST_SAMPLES)
    whole = loss_curve(sliding_spectra(traces, axis, first, last, count), settings.band)
    curve = whole if settings.times else before_reversal(whole)
    warnings: list[str] = []
    if curve is not whole:
        warnings.append(
            Message(
                f"Below {1000.0 * curve.time_s[-1]:.0f} ms the spectrum regains high frequencies, as "
                "multiples and noise make it do, so that part is left out. Give the times",
                Flag("--times"),
                " to include it.",
            )
        )
    progress.report(0.9, "Fitting")

    window_s, (top_s, base_s) = count * axis.step, np.sort(curve.time_s)[[0, -1]]
    if base_s - top_s < window_s / 2:
        raise InputError(
            "Only one reflection stands above the noise, and Q needs two. Widen the times",
            Flag("--times"),
            ".",
        )
    edges_s = np.linspace(top_s, base_s, max(round(3 * (base_s - top_s) / window_s), 1) + 1)
    middles_s = (edges_s[1:] + edges_s[:-1]) / 2
    smoothing_s = (
        settings.smoothing / 1e3 if settings.smoothing else resolving_smoothing_s(curve, middles_s, window_s)
    )
    inv_q, margin = local_slopes(curve, middles_s, max(smoothing_s, window_s))
    mean, mean_margin = (float(each[0]) for each in local_slopes(curve, middles_s[:1], np.inf))
    if (doubtful := np.mean(inv_q <= margin)) > 0:
        warnings.append(
            Message(
                f"Q is not resolved over {doubtful:.0%} of the time. Smooth over longer",
                Flag("--smoothing"),
                ", or leave out times",
                Flag("--times"),
                " where noise or multiples rule. Spectral balancing hides Q.",
            )
        )
    if smoothing_s < window_s:
        warnings.append(f"The smoothing is raised to the window's length, {1e3 * window_s:.0f} ms.")
    return SmoothQ(
        edges_s,
        inv_q,
        margin,
        mean,
        mean_margin,
        max(smoothing_s, window_s),
        curve,
        axis,
        seismic.geometry,
        tuple(warnings),
    )


def _usual_length(traces: Floats, dt_s: float) -> float:
    """In samples. It depends on the wavelet only where that is far from the usual."""
    half = traces.shape[1] // 2
    some = traces[:: max(len(traces) // 32, 1)]
    period = dominant_period(some, np.full(len(some), half), half)
    return min(float(np.clip(USUAL_WINDOW_S / dt_s, 4 * period, 25 * period)), traces.shape[1] / 3)


SMOOTH_Q = Workflow(
    "smooth-q",
    "Smooth Q against time",
    "Estimate one smooth, time-varying Q for a line or cube, with no horizons.",
    (Input("seismic", "Seismic", STACK),),
    SmoothQSettings,
    smooth_q,
    {**RESULT_TABLE, ".sgy": write_volume},
    describe=lambda result: [result.summary],
    chosen=lambda result: {"--smoothing": round(1e3 * result.smoothing_s)},
)
