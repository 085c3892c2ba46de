"""Draws, reshapes and removes the polygons that classify depths by fluid."""

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rock.polygons import CurveAxis, FluidPolygon, inside_polygon, simplified
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.rock.wells import WORKSPACE, Wells, is_logs
from qdesk.gui.views.plots.figure import Gesture, Mouse
from qdesk.model.items import Item
from qdesk.model.rock.layout import CrossplotAxes, turned

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

_CLOSING_PX = 9
_SMOOTHING_PX = 4


class Polygons:
    def __init__(self, bench: "Workbench", wells: Wells) -> None:
        self._bench, self._wells = bench, wells
        self.corners: list[tuple[float, float]] = []
        """Of the polygon being drawn, as positions on the axes."""
        bench.actions.add(
            Command(
                "remove-polygons",
                WORKSPACE,
                "Remove all polygons",
                "Remove the well's fluid polygons, on whichever crossplot they were drawn.",
                self._remove_all,
                needs=lambda: "" if (item := wells.modelled()) and self.of(item) else "Draw a polygon first.",
                rank=2,
            )
        )

    def of(self, item: Item) -> tuple[FluidPolygon, ...]:
        polygons = map(FluidPolygon.parse, item.settings.polygons if is_logs(item) else ())
        return tuple(_turned(each, self._wells.shows_inverse) for each in polygons)

    def draw(self, item: Item, axes: CrossplotAxes, fluid: str, gesture: Gesture, pixel: Floats) -> None:
        """A drag draws it freehand; clicks place its corners."""
        if gesture.handle is Mouse.DRAG:
            self.corners = list(gesture.value)
            if not gesture.ongoing:
                self._finish(item, axes, fluid, simplified(np.array(self.corners), _SMOOTHING_PX * pixel))
            return
        away_px = np.hypot(*((np.reshape(self.corners, (-1, 2)) - gesture.value) / pixel).T)
        if len(self.corners) >= 3 and (gesture.handle is Mouse.DOUBLE_CLICK or away_px[0] < _CLOSING_PX):
            self._finish(item, axes, fluid, np.array(self.corners))
        elif gesture.handle is Mouse.CLICK and not (away_px < _CLOSING_PX).any():
            self.corners.append(gesture.value)

    def edit(self, item: Item, axes: CrossplotAxes, gesture: Gesture) -> None:
        """A dragged corner moves; a click removes the polygon under it."""
        polygons = list(self.of(item))
        if gesture.handle is Mouse.CLICK:
            x, y = np.array(gesture.value)[:, None]
            under = [
                p for p in polygons if (p.x, p.y) == axes.axes and inside_polygon(x, y, p.positions())[0]
            ]
            if under:
                polygons.remove(under[-1])
                self._store(item, polygons, "Remove polygon")
            return
        number, (corner, *at) = gesture.index, gesture.value
        corners = list(polygons[number].corners)
        corners[corner] = tuple(at)
        polygons[number] = dataclasses.replace(polygons[number], corners=tuple(corners))
        self._store(item, polygons, "Move corner", gesture.ongoing)

    def _finish(self, item: Item, axes: CrossplotAxes, fluid: str, positions: Floats) -> None:
        self.corners, (x, y) = [], axes.axes
        if len(positions) >= 3:
            corners = tuple(zip(x.value(positions[:, 0]), y.value(positions[:, 1]), strict=True))
            self._store(item, [*self.of(item), FluidPolygon(fluid, x, y, corners)], "Add polygon")

    def _remove_all(self) -> None:
        if item := self._wells.modelled():
            self._store(item, (), "Remove polygons")

    def _store(self, item: Item, polygons: Sequence[FluidPolygon], label: str, ongoing: bool = False) -> None:
        texts = tuple(_turned(each, inverse=False).spell() for each in polygons)
        self._bench.recipes.change(item, label, ongoing, polygons=texts)


def _turned(polygon: FluidPolygon, inverse: bool) -> FluidPolygon:
    """The same region with the Q ratio that way up. Only on a logarithmic axis do its edges stay straight."""
    axes = [
        CurveAxis.parse(turned(a.spell(), inverse)) if a.logarithmic else a for a in (polygon.x, polygon.y)
    ]
    powers = [1 if new == old else -1 for new, old in zip(axes, (polygon.x, polygon.y), strict=True)]
    corners = tuple((x ** powers[0], y ** powers[1]) for x, y in polygon.corners)
    return FluidPolygon(polygon.fluid, axes[0], axes[1], corners)
