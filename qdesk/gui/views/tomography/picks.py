"""Figures of the picks: the stack and its dips, the effective Q volume, and the residuals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.gathers.moveout import balance
from qdesk.gui.views.plots.figure import (
    Axis,
    Box,
    Figure,
    Handle,
    Image,
    Layer,
    Line,
    Marker,
    Panel,
    Points,
    segments,
    series_colour,
)
from qdesk.gui.views.tomography.sections import Focus, along_axis, place_marker
from qdesk.workflows.tomography.exclusions import Exclusion
from qdesk.workflows.tomography.result import Tomography

EXCLUSION, OFFSET = Handle("exclusion"), Handle("offset")
PAINTED_PERIODS = 0.9
"""Each pick is painted this far above and below its time."""
OFFSET_BINS = 20
MOST_POINTS = 3000


def stack_figure(result: Tomography, focus: Focus) -> Figure:
    stack, cells = result.stack, result.cells
    in_row = stack.columns[:, 1] == focus.cell[1]
    traces = np.full((cells.shape[0], stack.axis.count), np.nan, np.float32)
    traces[stack.columns[in_row, 0]] = balance(stack.traces[in_row], stack.axis, 1.5)
    here = in_row[stack.events.station]
    x_m, half_m = cells.axis_m(0)[stack.columns[stack.events.station[here], 0]], 0.4 * cells.step_m[0]
    time_ms, rise_ms = 1e3 * stack.events.time_s[here], 1e3 * stack.events.slope_s_m[here, 0] * half_m
    layers: list[Layer] = [
        Image(traces, cells.axis_m(0), 1e3 * stack.axis.values(), "grey", (-4, 4)),
        Line(*segments(x_m - half_m, time_ms - rise_ms, x_m + half_m, time_ms + rise_ms), "c1"),
        place_marker(result, focus),
    ]
    return Figure(
        [Panel(layers, along_axis(result), _time_axis(result))],
        headline=f"{len(np.unique(stack.events.reflector))} reflectors found on the stack",
        note="Each dash is an event with its dip. Its peak frequency is picked at every offset.",
    )


def volume_figure(result: Tomography, focus: Focus, exclusions: Sequence[Exclusion]) -> Figure:
    inv_q = result.picks.effective_inv_q
    levels = (0.0, float(np.quantile(inv_q[result.picks.kept], 0.99)))
    panels = _volume_panels(result, focus, inv_q, "loss", levels, "Effective 1/Q", exclusions)
    return Figure(
        panels,
        headline=f"Effective 1/Q from {len(inv_q):,} picks; {(~result.picks.kept).sum():,} left out (×)",
        note="Drag the lines to move through the volume. Ctrl+click excludes picks, or takes them back.",
    )


def contrast_figure(result: Tomography, focus: Focus, exclusions: Sequence[Exclusion]) -> Figure:
    result = _of_contrasts(result)
    excess_ms = 1e3 * result.picks.t_star_s
    reach_ms = float(np.quantile(np.abs(excess_ms[result.picks.kept]), 0.98))
    return Figure(
        _volume_panels(
            result, focus, excess_ms, "seismic", (-reach_ms, reach_ms), "Excess t* (ms)", exclusions
        ),
        headline=f"Loss against the same beds elsewhere, in {len(excess_ms):,} windows",
        note="A pocket darkens every bed below it, and its shadow splits in two as the offset grows. "
        "Drag the lines to move. Ctrl+click excludes picks, or takes them back.",
    )


def _of_contrasts(result: Tomography) -> Tomography:
    """With the beds' contrasts in the place of the events' picks, where there are any."""
    if (contrasts := result.contrasts) is None:
        return result
    stack = replace(result.stack, events=contrasts.beds)
    return replace(result, stack=stack, picks=contrasts.picks, residual_s=contrasts.residual_s)


def residual_figure(result: Tomography, focus: Focus, exclusions: Sequence[Exclusion]) -> Figure:
    background_inv_q = 0 if result.contrasts else result.background.inv_q
    result = _of_contrasts(result)
    residual_ms, kept = 1e3 * result.residual_s, result.picks.kept
    reach_ms = float(np.quantile(np.abs(residual_ms[kept]), 0.98))
    levels = (-reach_ms, reach_ms)
    before_ms = 1e3 * (result.picks.t_star_s - background_inv_q * result.picks.time_s)[kept]
    spread_ms = (np.mean(np.abs(each)) for each in (residual_ms[kept], before_ms - np.median(before_ms)))
    return Figure(
        _volume_panels(result, focus, residual_ms, "seismic", levels, "Residual t* (ms)", exclusions),
        headline="Mean residual {:.2f} ms of t*; {:.2f} ms with the background alone".format(*spread_ms),
        note="Picked less modelled t*. Speckle is noise; a band along one reflector is its tuning.",
    )


def fit_figure(result: Tomography) -> Figure:
    picks = result.picks
    shown = np.arange(len(picks))[:: 1 + len(picks) // MOST_POINTS]
    shown = shown[picks.kept[shown]]
    picked_ms, modelled_ms = 1e3 * picks.t_star_s[shown], 1e3 * (picks.t_star_s - result.residual_s)[shown]
    ends_ms = np.array([0, modelled_ms.max()])
    fit: list[Layer] = [Points(modelled_ms, picked_ms, size=2), Line(ends_ms, ends_ms, "ink")]
    counts, bounds = np.histogram((result.residual_s / picks.error_s)[picks.kept], 60, (-6, 6))
    centres = (bounds[1:] + bounds[:-1]) / 2
    normal = picks.kept.sum() * (bounds[1] - bounds[0]) * np.exp(-(centres**2) / 2) / np.sqrt(2 * np.pi)
    spread = [
        Line(centres, counts, label="residuals"),
        Line(centres, normal, "ink", "noise alone", dashed=True),
    ]
    return Figure(
        [
            Panel(fit, Axis("Modelled t* (ms)"), Axis("Picked t* (ms)")),
            Panel(spread, Axis("Residual over the pick's error"), Axis("Picks")),
        ],
        headline=f"Source peak {result.source_peak_hz:.0f} Hz; regularisation {result.regularisation:.2g}",
        note="Residuals wider than the noise mean tuning, multiples, or wrong velocities.",
    )


def station_figure(result: Tomography, focus: Focus) -> Figure:
    """The picks of one column of cells against offset, with what the model gives them."""
    picks = result.picks
    here = np.flatnonzero((_columns(result) == focus.cell[:2]).all(axis=1))
    here = here[np.lexsort((picks.offset_m[here], picks.event[here]))]
    low_ms, high_ms = 1e3 * np.quantile(picks.t_star_s, (0.001, 0.999)) + (-1, 1)
    layers: list[Layer] = []
    for number, event in enumerate(np.unique(picks.event[here])):
        own, colour = here[picks.event[here] == event], series_colour(number)
        kept, picked_ms = picks.kept[own], 1e3 * picks.t_star_s[own]
        layers += [
            Line(picks.offset_m[own], picked_ms - 1e3 * result.residual_s[own], colour),
            Points(picks.offset_m[own][kept], picked_ms[kept], colour, size=5),
            Points(picks.offset_m[own][~kept], picked_ms[~kept], colour, symbol="x"),
        ]
    return Figure(
        [
            Panel(
                layers,
                Axis("Offset (m)", (0, 1.05 * picks.offset_m.max())),
                Axis("t* (ms)", (low_ms, high_ms), down=True),
            )
        ],
        headline=f"{'Picks' if len(here) else 'No picks'} at {result.cells.axis_m(0)[focus.cell[0]]:.0f} m",
        note="A colour a reflector; lines are the model.",
    )


def picks_on_gather(result: Tomography, column: int, offset_m: Floats) -> list[Layer]:
    """The picks of a column of cells on a gather whose traces have these offsets."""
    picks, events = result.picks, result.stack.events
    here = (_columns(result) == np.unravel_index(column, result.cells.shape[:2])).all(axis=1)
    time_s = picks.time_s if result.gather_type == "raw" else events.time_s[picks.event]
    # A split spread is drawn on its longer side.
    signed_m = picks.offset_m[here] * (1 if offset_m.max() >= -offset_m.min() else -1)
    x = np.interp(signed_m, offset_m, np.arange(len(offset_m)))
    return [Points(x, 1e3 * time_s[here], ["pick" if kept else "bad" for kept in picks.kept[here]], size=5)]


def _columns(result: Tomography) -> Ints:
    return result.stack.columns[result.stack.events.station[result.picks.event]]


def _time_axis(result: Tomography) -> Axis:
    end_ms = 1e3 * (result.stack.events.time_s.max() + 3 * result.period_s)
    return Axis("Stack time (ms)", (0, end_ms), down=True)


def _volume_panels(
    result: Tomography,
    focus: Focus,
    values: Floats,
    colour_map: str,
    levels: tuple[float, float],
    caption: str,
    exclusions: Sequence[Exclusion],
) -> list[Panel]:
    """A section at the focus' offset, and the offsets at its place."""
    picks, cells, columns = result.picks, result.cells, _columns(result)
    offset_m, time_s = picks.offset_m, result.stack.events.time_s[picks.event]
    bin_m = offset_m.max() / OFFSET_BINS
    offsets_m = bin_m * (np.arange(OFFSET_BINS + 2) + 0.5)
    times_s = np.arange(0, time_s.max() + 3 * result.period_s, result.period_s / 4)

    def nearest(among: Bools, wanted_m: float) -> Ints:
        """Of each event, the pick whose class holds this offset."""
        miss_m = np.abs(offset_m - wanted_m)
        rows = np.flatnonzero(among & (miss_m <= np.maximum(4 * picks.half_offset_spread_m, 1.5 * bin_m)))
        rows = rows[np.argsort(miss_m[rows])]
        return rows[np.unique(picks.event[rows], return_index=True)[1]]

    def painted(rows: Ints, index: Ints, x: Floats, label: str) -> list[Layer]:
        image = np.full((len(x), len(times_s)), np.nan)
        pick, sample = np.nonzero(np.abs(times_s - time_s[rows, None]) <= PAINTED_PERIODS * result.period_s)
        image[index[pick], sample] = values[rows[pick]]
        out = ~picks.kept[rows]
        left_out = Points(x[index[out]], 1e3 * time_s[rows[out]], "ink", symbol="x", size=6)
        return [Image(image, x, 1e3 * times_s, colour_map, levels, label), left_out]

    in_row = columns[:, 1] == focus.cell[1]
    rows = nearest(in_row, focus.offset_m)
    section = [*painted(rows, columns[rows, 0], cells.axis_m(0), ""), place_marker(result, focus)]
    for number, each in enumerate(exclusions):
        if each.across_m[0] <= cells.axis_m(1)[focus.cell[1]] <= each.across_m[1]:
            (left, right), (top, base) = each.along_m, each.time_ms
            section.append(Box(left, top, right, base, "bad", handle=EXCLUSION.at(number)))
    at_place = in_row & (columns[:, 0] == focus.cell[0])
    by_offset = [nearest(at_place, each) for each in offsets_m]
    index = np.repeat(np.arange(len(offsets_m)), [len(each) for each in by_offset])
    gather = painted(np.concatenate(by_offset), index, offsets_m, caption)
    gather.append(Marker(focus.offset_m, handle=OFFSET, highlight=True))
    return [
        Panel(section, along_axis(result), _time_axis(result), weight=2),
        Panel(gather, Axis("Offset (m)", (0, offsets_m[-1])), _time_axis(result)),
    ]
