"""A tomography on the map."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.gui.views.plots.figure import Axis, Figure, Image, Layer, Line, Panel, Points, Text
from qdesk.gui.views.tomography.outlines import OUTLINE, edges, label, rim
from qdesk.gui.views.tomography.sections import Focus, loss_levels
from qdesk.workflows.tomography.result import Tomography

MAP_PIXELS = 240


def map_figure(result: Tomography, focus: Focus) -> Figure:
    """In kilometres, whose labels fit a narrow dock."""
    cells, places = result.cells, result.places
    assert places.x_m is not None
    assert places.y_m is not None
    x_km, y_km = (each.reshape(cells.shape[:2]) / 1e3 for each in (places.x_m, places.y_m))
    column, row, layer = focus.cell
    footprint = result.anomaly_numbers.max(axis=2)
    layers: list[Layer] = [] if cells.is_line else [_depth_slice(result, layer)]
    layers.append(Line(x_km[:, row], y_km[:, row], "muted"))
    if cells.is_line:
        layers.append(Line(np.where(footprint, x_km, np.nan)[:, 0], y_km[:, 0], OUTLINE, width=6))
    else:
        outline_m = rim(footprint > 0, *(edges(cells.axis_m(axis), cells.step_m[axis]) for axis in (0, 1)))
        layers.append(Line(*_to_km(result, *outline_m), OUTLINE))
    for number in np.unique(footprint[footprint > 0]):
        inside = footprint == number
        text = str(number) if cells.is_line else label(result, number)
        layers.append(Text(x_km[inside].mean(), y_km[inside].max(), text, anchor=(0.5, 1.3)))
    layers.append(Points([x_km[column, row]], [y_km[column, row]], "ink", symbol="+", size=11))
    return Figure(
        [Panel(layers, Axis("x (km)"), Axis("y (km)"), equal_scales=True)],
        headline="" if cells.is_line else f"1/Q at {cells.axis_m(2)[layer]:.0f} m",
    )


def _to_km(result: Tomography, along_m: Floats, across_m: Floats) -> tuple[Floats, Floats]:
    x_m, y_m = result.frame.to_map(along_m, across_m)
    return x_m / 1e3, y_m / 1e3


def _depth_slice(result: Tomography, layer: int) -> Image:
    """The cells are turned to the map, so they are resampled."""
    cells = result.cells
    corners_m = np.meshgrid(*(edges(cells.axis_m(axis), cells.step_m[axis])[[0, -1]] for axis in (0, 1)))
    x_km, y_km = (np.linspace(each.min(), each.max(), MAP_PIXELS) for each in _to_km(result, *corners_m))
    local_m = result.frame.to_local(*np.meshgrid(1e3 * x_km, 1e3 * y_km, indexing="ij"))
    index = np.rint((local_m - cells.origin_m[:2]) / cells.step_m[:2]).astype(int)
    index = np.clip(index, -1, cells.shape[:2]) + 1
    values = np.pad(result.inv_q[..., layer], 1, constant_values=np.nan)[index[..., 0], index[..., 1]]
    return Image(values, x_km, y_km, "loss", loss_levels(result))
