"""Outlines of anomalies, on sections and on the map."""

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.qmodel.tables import cell_edges
from qdesk.gui.views.plots.figure import Layer, Line, Text, segments
from qdesk.workflows.tomography.result import Tomography

OUTLINE = "accent"


def rim(inside: Bools, x_edges: Floats, y_edges: Floats) -> tuple[Floats, Floats]:
    """The strokes around the true cells of a section. `y_edges` may differ from column to column."""
    padded, y_edges = np.pad(inside, 1), np.broadcast_to(y_edges, (len(inside), inside.shape[1] + 1))
    column, edge = np.nonzero(padded[1:-1, 1:] != padded[1:-1, :-1])
    level = segments(x_edges[column], y_edges[column, edge], x_edges[column + 1], y_edges[column, edge])
    edge, row = np.nonzero(padded[1:, 1:-1] != padded[:-1, 1:-1])
    column = np.minimum(edge, len(inside) - 1)
    upright = segments(x_edges[edge], y_edges[column, row], x_edges[edge], y_edges[column, row + 1])
    return np.r_[level[0], upright[0]], np.r_[level[1], upright[1]]


def edges(centres: Floats, step: float) -> Floats:
    return np.append(centres, centres[-1] + step) - step / 2


def outlines(
    result: Tomography, numbers: Ints, x_edges: Floats, y_edges: Floats, colour: str = OUTLINE
) -> list[Layer]:
    """The outline, the excess t* and the Q of each anomaly in a section of anomaly numbers."""
    layers: list[Layer] = [Line(*rim(numbers > 0, x_edges, y_edges), colour)]
    y_edges = np.broadcast_to(y_edges, (len(numbers), numbers.shape[1] + 1))
    for number in np.unique(numbers[numbers > 0]):
        column, row = np.nonzero(numbers == number)
        x = (x_edges[column.min()] + x_edges[column.max() + 1]) / 2
        layers.append(Text(x, y_edges[column, row].min(), label(result, number), anchor=(0.5, 1.05)))
    return layers


def label(result: Tomography, number: int) -> str:
    anomaly = result.anomalies[number - 1]
    t_star_ms = 1e3 * anomaly.excess_t_star_s[0]
    excess = f"{t_star_ms:.1f} ms, " if t_star_ms > 0 else ""
    return f"{number}: {excess}Q {1 / anomaly.loss.inv_q:.0f}{'?' if anomaly.flag else ''}"


def outlines_on_traces(
    result: Tomography, columns: Ints, axis: SampleAxis, colour: str = OUTLINE
) -> list[Layer]:
    """For the trace viewer, whose traces stand over these columns of cells (−1 over none)."""
    layers = result.cells.shape[2]
    numbers = result.anomaly_numbers.reshape(-1, layers)[columns] * (columns >= 0)[:, None]
    if not numbers.any():
        return []
    if axis.domain == "depth":
        y_edges = edges(result.cells.axis_m(2), result.cells.step_m[2])
    else:
        y_edges = 1e3 * cell_edges(result.time_s.reshape(-1, layers)[columns])
    return outlines(result, numbers, np.arange(len(columns) + 1) - 0.5, y_edges, colour)


def outlines_on_slice(
    result: Tomography, level: float, axis: SampleAxis, colour: str = OUTLINE
) -> list[Layer]:
    """For a time or depth slice of a cube, against crossline and inline."""
    places, cells = result.places, result.cells
    if places.inline is None or places.crossline is None or min(cells.shape[:2]) < 2:
        return []
    levels = result.time_s if axis.domain == "time" else cells.nodes_m()[2]
    layer = np.abs(levels - level).argmin(axis=2)[..., None]
    inside = np.take_along_axis(result.anomaly_numbers, layer, axis=2)[..., 0] > 0
    along, across = rim(inside, *(np.arange(count + 1) - 0.5 for count in inside.shape))
    index = np.c_[np.indices(inside.shape).reshape(2, -1).T, np.ones(inside.size)]
    to_numbers = np.linalg.lstsq(index, np.c_[places.crossline, places.inline])[0]
    crossline, inline = (np.c_[along, across, np.ones(len(along))] @ to_numbers).T
    return [Line(crossline, inline, colour)]
