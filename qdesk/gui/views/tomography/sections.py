"""Sections through a tomography: the model, its coverage, and the checkerboard test."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.gui.views.plots.figure import (
    Axis,
    Figure,
    Handle,
    Image,
    Layer,
    Line,
    Marker,
    Panel,
    Text,
    segments,
)
from qdesk.gui.views.tomography.outlines import edges, outlines, rim
from qdesk.workflows.tomography.result import Tomography, describe_anomaly, describe_loss

LEAST_TOP_INV_Q = 0.03
FADED = 0.3
GOOD_CORRELATION = 0.7


@dataclass(frozen=True)
class Focus:
    """The cell, and the offset, that the views pass through."""

    cell: tuple[int, int, int]
    offset_m: float


def along_axis(result: Tomography) -> Axis:
    left_m, right_m = edges(result.cells.axis_m(0), result.cells.step_m[0])[[0, -1]]
    return Axis(f"Along the {'line' if result.cells.is_line else 'survey'} (m)", (left_m, right_m))


def loss_levels(result: Tomography) -> tuple[float, float]:
    return 0.0, max([LEAST_TOP_INV_Q, *(1.1 * each.loss.inv_q for each in result.anomalies)])


def place_marker(result: Tomography, focus: Focus) -> Marker:
    return Marker(result.cells.axis_m(0)[focus.cell[0]], handle=Handle("place"), highlight=True)


def model_figure(result: Tomography, focus: Focus) -> Figure:
    cells, row = result.cells, focus.cell[1]
    layers = _image(
        result, row, result.inv_q, "loss", loss_levels(result), "1/Q", np.where(result.is_seen, 1, FADED)
    )
    if result.water[:, row].any():
        layers.append(_flat(result, result.water[:, row], "seismic", 0.33))
        layers.append(Text(cells.axis_m(0)[0], 0, "water", "muted", (0, 0)))
    layers += [*_anomalies(result, row), place_marker(result, focus)]
    if number := result.anomaly_numbers[focus.cell]:
        anomaly = result.anomalies[number - 1]
        headline = f"Anomaly {number} of {len(result.anomalies)}: {describe_anomaly(anomaly)}"
        headline += f"; {anomaly.flag}" if anomaly.flag else ""
    else:
        headline = f"{result.findings} Background {describe_loss(result.background)}"
    note = f"{result.reach} Grey has no rays, and faded cells could hide a pocket. Click to see the gather."
    return Figure([_panel(result, layers)], headline=headline, note=note.strip())


def faintest_figure(result: Tomography, focus: Focus) -> Figure:
    assert result.faintest_s is not None
    top_ms, row = 1e3 * result.period_s, focus.cell[1]
    faintest_ms = np.where(
        (result.coverage > 0) & ~result.water, np.minimum(1e3 * result.faintest_s, top_ms), np.nan
    )
    layers = _image(result, row, faintest_ms, "viridis", (0, top_ms), "Excess t* (ms)")
    return Figure(
        [_panel(result, [*layers, *_anomalies(result, row), place_marker(result, focus)])],
        headline=result.reach,
        note="The least excess t* that would be listed at each place, judged by what is found by chance.",
    )


def coverage_figure(result: Tomography, focus: Focus) -> Figure:
    row, stack = focus.cell[1], result.stack
    rays = np.log10(np.where(result.coverage > 0, result.coverage, np.nan))
    layers = _image(result, row, rays, "viridis", (0, float(np.nanmax(rays))), "log₁₀ of rays")
    here = stack.columns[stack.events.station, 1] == row
    (x_m, _, depth_m), half_m = stack.facets.point_m[here].T, result.cells.step_m[0] / 2
    rise_m = stack.facets.slopes[here, 0] * half_m
    layers.append(Line(*segments(x_m - half_m, depth_m - rise_m, x_m + half_m, depth_m + rise_m), "ink"))
    return Figure(
        [_panel(result, [*layers, *_anomalies(result, row), place_marker(result, focus)])],
        headline=f"Rays cross {np.mean(result.coverage > 0):.0%} of the cells",
        note="The dashes are the reflectors, placed in depth from their dips on the stack.",
    )


def checkerboard_figure(result: Tomography, focus: Focus) -> Figure:
    test, cells, row = result.checkerboard, result.cells, focus.cell[1]
    assert test is not None
    known = (result.coverage > 0) & ~result.water
    found = np.where(result.coverage > 0, test.inv_q, np.nan)
    layers = _image(result, row, found, "loss", (0, 1.2 * float(test.true_inv_q.max())), "1/Q")
    dark = test.true_inv_q > test.true_inv_q[known].mean()
    layers.append(Line(*rim(dark[:, row], *_edges(result)), "ink", width=1))
    width_m, height_m = test.square_m
    pair = cells.nodes_m()[2] // (2 * height_m)
    good = [test.correlation(known & (pair == each)) >= GOOD_CORRELATION for each in np.unique(pair[known])]
    reach = int(np.argmin([*good, False]))
    reach_m = min(2 * height_m * (pair[known].min() + reach), cells.step_m[2] * cells.shape[2])
    verdict = f"come back down to {reach_m:.0f} m" if reach else "do not come back; try larger ones"
    return Figure(
        [_panel(result, layers)],
        headline=f"Squares of {width_m:.0f} × {height_m:.0f} m {verdict}",
        note="Outlines are the true pattern; colour is what the same rays, noise and inversion make of it.",
    )


def _edges(result: Tomography) -> tuple[Floats, Floats]:
    cells = result.cells
    return edges(cells.axis_m(0), cells.step_m[0]), edges(cells.axis_m(2), cells.step_m[2])


def _anomalies(result: Tomography, row: int) -> list[Layer]:
    return outlines(result, result.anomaly_numbers[:, row], *_edges(result))


def _flat(result: Tomography, where: Floats, colour_map: str, place: float) -> Image:
    """Some cells in the one colour at `place` on a colour map."""
    cells = result.cells
    return Image(np.where(where, place, np.nan), cells.axis_m(0), cells.axis_m(2), colour_map, (0, 1))


def _image(
    result: Tomography,
    row: int,
    values: Floats,
    colour_map: str,
    levels: tuple[float, float],
    caption: str,
    confidence: Floats | None = None,
) -> list[Layer]:
    cells = result.cells
    return [
        _flat(result, np.isnan(values[:, row]), "grey", 0.3),
        Image(
            values[:, row],
            cells.axis_m(0),
            cells.axis_m(2),
            colour_map,
            levels,
            caption,
            confidence=None if confidence is None else confidence[:, row],
        ),
    ]


def _panel(result: Tomography, layers: list[Layer]) -> Panel:
    return Panel(layers, along_axis(result), Axis("Depth (m)", (0, _edges(result)[1][-1]), down=True))
