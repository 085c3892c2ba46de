"""Excess t* and the bodies' outlines, over a section or a time slice."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.maps.contours import outline
from qdesk.core.shadows.result import Shadow, Shadows
from qdesk.gui.views.plots.figure import Image, Layer, Line, Text
from qdesk.model.section import Section

_MOST_COLUMNS = 1200
_ROWS_PER_WINDOW = 4
_OPACITY = 0.7
_MOST_LABELS = 12


def own_traces(section: Section, searched: Ints | None) -> Ints:
    """The result's trace in each column, or on a slice in each bin; −1 where it has none."""
    traces = section.bins.point if section.bins else section.traces
    if searched is None:
        return traces
    index = np.minimum(np.searchsorted(searched, traces), len(searched) - 1)
    return np.where(searched[index] == traces, index, -1)


def excess_image(result: Shadows, section: Section, traces: Ints) -> Image:
    """What is not significant is faded, and so is no loss."""
    if section.bins:
        times_s = np.array([section.level_at(0)])
        x, y = section.bins.crosslines, section.bins.inlines
    else:
        some = slice(None, None, len(traces) // _MOST_COLUMNS + 1)
        traces, axis = traces[some], result.axis
        times_s = np.linspace(axis.start, axis.values()[-1], _ROWS_PER_WINDOW * result.windows.count)
        x, y = section.columns[some], 1e3 * times_s
    t_star_s, confidence = (
        np.where(traces.reshape(-1, 1) >= 0, result.sampled(field, traces.ravel(), times_s), np.nan).reshape(
            len(x), len(y)
        )
        for field in (result.t_star_s, result.confidence)
    )
    t_star_ms, levels = 1e3 * t_star_s, result.levels_ms

    def readout(i: int, j: int) -> str:
        trace, time_s = (traces[i, j], times_s[0]) if section.bins else (traces[i], times_s[j])
        index = result.body_over(int(trace), float(time_s))
        if index is None:
            return f"excess t* {t_star_ms[i, j]:.1f} ms, not significant"
        body = result.bodies[index]
        verdict = "doubtful" if body.flag else body.describe_q()
        return f"excess t* {t_star_ms[i, j]:.1f} ms, shadow {index + 1}: {verdict}"

    fade = np.nan_to_num(confidence * np.clip(3 * t_star_ms / levels[1], 0, 1))
    return Image(t_star_ms, x, y, "loss", levels, "Excess t* (ms)", _OPACITY, fade, readout)


def crossing(body: Shadow, traces: Ints) -> tuple[Floats, Floats]:
    """The columns of a section that lie in a body, and its top in each, in milliseconds."""
    share, top_s = body.at(traces)
    columns = np.flatnonzero(share >= 0.5)
    return columns.astype(float), 1e3 * top_s[columns]


def outlines(result: Shadows, section: Section, traces: Ints, chosen: int | None, colour: str) -> list[Layer]:
    """A flagged body's is dashed. On a slice, those above it are drawn."""
    layers: list[Layer] = []
    for index, body in enumerate(result.bodies):
        x, y = _on_slice(body, section, traces) if section.bins else _on_section(body, traces)
        if len(x) == 0:
            continue
        layers.append(Line(x, y, colour, width=1 if body.flag else 2, dashed=bool(body.flag)))
        if index == chosen and len(result.bodies) > 1:
            layers.append(Line(x, y, "accent", width=3, dashed=bool(body.flag), highlight=True))
        if index < _MOST_LABELS or index == chosen:
            label = f"{index + 1}?" if body.flag else f"{index + 1}: {1e3 * body.t_star_s:.1f} ms"
            above = np.nanmax(y) if section.bins else np.nanmin(y)
            layers.append(Text(float(np.nanmean(x)), float(above), label, anchor=(0.5, 1.1)))
    return layers


def _on_section(body: Shadow, traces: Ints) -> tuple[Floats, Floats]:
    columns, top_ms = crossing(body, traces)
    x, y = [np.empty(0)], [np.empty(0)]
    for run in np.split(np.arange(len(columns)), np.flatnonzero(np.diff(columns) > 1) + 1):
        if len(run):
            x.append(np.r_[columns[run], columns[run[::-1]], columns[run[0]], np.nan])
            y.append(np.r_[top_ms[run], top_ms[run[::-1]] + 1e3 * body.thickness_s, top_ms[run[0]], np.nan])
    return np.concatenate(x), np.concatenate(y)


def _on_slice(body: Shadow, section: Section, traces: Ints) -> tuple[Floats, Floats]:
    bins = section.bins
    assert bins is not None
    if body.top_s > section.level_at(0):
        return np.empty(0), np.empty(0)
    inside = np.isin(traces, body.traces[body.share >= 0.5], kind="table")
    column, row = outline(inside)
    return bins.crosslines[0] + column * bins.steps[0], bins.inlines[0] + row * bins.steps[1]
