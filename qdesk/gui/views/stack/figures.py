"""Interval 1/Q along a line, against time, and as a histogram; and the smooth Q."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.stack.flags import Doubt
from qdesk.core.stack.result import StackQ
from qdesk.core.stack.smooth import SmoothQ
from qdesk.gui.views.plots.figure import (
    Axis,
    Band,
    Figure,
    Layer,
    Line,
    Marker,
    Panel,
    Points,
    segments,
    series_colour,
    steps,
)

_MOST_POINTS = 3000
_MOST_VALUES = 100_000
_TIME = Axis("Time (ms)", down=True)


@dataclass(frozen=True, eq=False)
class Overview:
    """What the figures need of a whole result, from an even sample of it where it is large."""

    inv_q: Floats
    bounds_ms: Floats
    deviation: Floats
    extent: tuple[float, float]
    """Holds all but the extreme values, and zero."""

    @classmethod
    def of(cls, result: StackQ) -> "Overview":
        some = slice(None, None, len(result.geometry) // _MOST_VALUES + 1)
        inv_q = result.inv_q[:, some]
        measured = [each[np.isfinite(each)] for each in inv_q]
        ends = np.array([np.percentile(each, [1, 99]) for each in measured if len(each)] or [np.zeros(2)])
        low, high = min(ends[:, 0].min(), 0), max(ends[:, 1].max(), 1e-3)
        return cls(
            inv_q,
            1e3 * np.array([np.nanmean(each, dtype=float) for each in result.time_s]),
            np.array([each.std() if len(each) else np.nan for each in measured]),
            (float(low - 0.1 * (high - low)), float(high + 0.15 * (high - low))),
        )


def interval_name(interval: int) -> str:
    return f"Interval {interval + 1}"


def profile_figure(
    result: StackQ,
    overview: Overview,
    traces: Ints,
    position: Floats,
    header: str,
    chosen: int,
    cursor: float | None,
) -> Figure:
    """`traces` are those of one line, −1 in holes, at `position` along it."""
    some = slice(None, None, len(traces) // _MOST_POINTS + 1)
    traces, position = traces[some], position[some]
    inv_q = np.where(traces >= 0, result.inv_q[:, traces], np.nan)
    margin, tuned = result.margin[chosen, traces], result.flags[chosen, traces] & Doubt.TUNING > 0
    low, high = overview.extent
    layers: list[Layer] = [
        Band(
            position,
            inv_q[chosen] - margin,
            inv_q[chosen] + margin,
            colour=series_colour(chosen),
            label="95%",
        ),
        Marker(0, "y"),
        *(
            Line(position, values, series_colour(index), interval_name(index), 2 if index == chosen else 1)
            for index, values in enumerate(inv_q)
        ),
    ]
    if tuned.any():
        rug = np.full(tuned.sum(), low + 0.03 * (high - low))
        layers.append(Points(position[tuned], rug, "warn", "Tuning", 4, "s"))
    if cursor is not None:
        layers.append(Marker(cursor, "x", "ink", highlight=True))
    return Figure(
        [Panel(layers, Axis(header), Axis("1/Q", (low, high)))],
        headline=f"{interval_name(chosen)}, over all traces: {result.describe(chosen)}",
        note="Click a curve; the Spectra page then shows the fit there.",
    )


def time_figure(result: StackQ, overview: Overview, chosen: int) -> Figure:
    mean, margin, deviation = result.mean_inv_q, result.mean_margin, overview.deviation
    top_ms, base_ms = overview.bounds_ms[:-1], overview.bounds_ms[1:]
    time_ms, values = steps(top_ms, base_ms, mean)
    middle_ms, margins = (top_ms + base_ms) / 2, np.repeat(margin, 2)
    layers: list[Layer] = [
        Marker(0, "x"),
        Band(time_ms, values - margins, values + margins, "y", "accent", "95% of the mean"),
        Line(values, time_ms, "accent", "Mean", 2),
        Line(*segments(mean - deviation, middle_ms, mean + deviation, middle_ms), "ink", "± σ of traces", 1),
        Points(mean, middle_ms, [series_colour(index) for index in range(len(mean))], size=9),
    ]
    return Figure(
        [Panel(layers, Axis("1/Q"), _TIME)], headline=f"{interval_name(chosen)}: {result.describe(chosen)}"
    )


def histogram_figure(result: StackQ, overview: Overview, chosen: int) -> Figure:
    edges = np.linspace(*overview.extent, 51)
    layers: list[Layer] = [Marker(0, "x")]
    for index, values in enumerate(overview.inv_q):
        counts = np.histogram(values[np.isfinite(values)], edges)[0]
        x, share = steps(edges[:-1], edges[1:], 100 * counts / max(np.isfinite(values).sum(), 1))
        if index == chosen:
            layers.append(Band(x, 0, share, colour=series_colour(index)))
        layers.append(Line(x, share, series_colour(index), interval_name(index)))
    return Figure(
        [Panel(layers, Axis("1/Q", overview.extent), Axis("Traces (%)"))],
        headline=f"{interval_name(chosen)}: {result.describe(chosen)}",
        note="Negative values are kept: leaving them out would raise the mean.",
    )


def smooth_figure(result: SmoothQ) -> Figure:
    curve, inv_q, margin = result.curve, result.inv_q, result.margin
    middle_ms = 500 * (result.edges_s[1:] + result.edges_s[:-1])
    integral_s = np.r_[0, np.cumsum(inv_q * np.diff(result.edges_s))]
    offset_s = np.average(
        curve.t_star_s - np.interp(curve.time_s, result.edges_s, integral_s), weights=1 / curve.variance
    )
    slopes: list[Layer] = [
        Marker(0, "x"),
        Band(middle_ms, inv_q - margin, inv_q + margin, "y", "accent", "95%"),
        Line(inv_q, middle_ms, "accent", width=2),
    ]
    losses: list[Layer] = [
        Points(1e3 * (curve.t_star_s - offset_s), 1e3 * curve.time_s, "ink", "Windows", 5),
        Line(1e3 * integral_s, 1e3 * result.edges_s, "accent", "Smooth"),
    ]
    return Figure(
        [Panel(slopes, Axis("1/Q"), _TIME), Panel(losses, Axis("t* (ms)"), _TIME)],
        headline=result.summary,
        note=f"1/Q is the slope of t*, smoothed over {1e3 * result.smoothing_s:.0f} ms.",
    )
