"""The Crossplot dock."""

import dataclasses
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from qdesk.core.arrays import Bools
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.polygons import CurveAxis
from qdesk.gui.controllers.rock.polygons import Polygons
from qdesk.gui.controllers.rock.wells import Wells, is_logs
from qdesk.gui.views.plots.figure import Figure, Gesture, Layer, Line, Mouse, Points
from qdesk.gui.views.rock.crossplot_figure import (
    GROUPINGS,
    POLYGON,
    Scatter,
    crossplot_figure,
    joined,
    scatter_of,
)
from qdesk.gui.views.rock.docks import CrossplotDock
from qdesk.model.items import Item
from qdesk.model.rock.layout import PRESETS, CrossplotAxes, usual_axes, usual_scale
from qdesk.model.rock.well_logs import Selection, WellLogs

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

_HINTS = {
    "Lasso": "Draw around points to light up their depths; click to clear. Wheel zooms; Shift+drag pans.",
    "Pan": "Drag to pan; wheel zooms; double-click shows all.",
    **{
        name.title(): f"Draw around {name}, or click corners and end on the first. Ctrl+click removes one."
        for name in FLUID_NAMES
    },
}
_REACH_PX = 12


class Crossplot:
    def __init__(self, bench: "Workbench", wells: Wells) -> None:
        self._bench, self._project, self._wells = bench, bench.project, wells
        self.dock = dock = CrossplotDock(_HINTS)
        self._polygons = Polygons(bench, wells)
        self._shown_id: str | None = None
        dock.plot.gestured.connect(bench.guarded(self._gesture))
        dock.tools.chosen.connect(self._take_tool)
        bench.actions["leave-tool"].triggered.connect(lambda: self._escape())
        dock.x_curve.chosen.connect(lambda key: self._choose_curve("x", key))
        dock.y_curve.chosen.connect(lambda key: self._choose_curve("y", key))
        dock.x_log.clicked.connect(lambda log: self._choose_scale("x", log))
        dock.y_log.clicked.connect(lambda log: self._choose_scale("y", log))
        dock.inverse.clicked.connect(lambda: bench.actions["q-ratio"].trigger())
        dock.colour.chosen.connect(lambda key: self._change(colour=key))
        for title, (x, y) in PRESETS.items():
            dock.presets.addAction(title).triggered.connect(
                lambda checked=False, x=x, y=y: self._change(x=x, y=y)
            )
        bench.workspaces.add_dock("crossplot", dock, self._draw, lambda: wells.active() is not None)

    def axes_of(self, item: Item) -> CrossplotAxes:
        """The user's choice, but for curves that the well does not have now."""
        well = self._wells.logs_of(item)
        usual = usual_axes(well)
        chosen = self._project.view(f"crossplot {item.id}", usual)
        placed = chosen if all(axis.mnemonic in well.logs for axis in chosen.axes) else usual
        coloured = chosen if chosen.colour in well.logs or chosen.colour in GROUPINGS else usual
        return CrossplotAxes(*map(self._wells.in_convention, (placed.x, placed.y, coloured.colour)))

    def contents(self, item: Item) -> tuple[Figure, Scatter]:
        memo, wells, axes = self._bench.memo, self._wells.shown(item), self.axes_of(item)
        scatter = memo.now("scatter", scatter_of, wells, axes)
        measured = tuple(self._wells.measured(item).values())
        return memo.now(
            "crossplot", crossplot_figure, wells, axes, scatter, self._polygons.of(item), measured
        ), scatter

    def _draw(self) -> None:
        item, dock = self._wells.active(), self.dock
        if item is None:
            return
        if item.id != self._shown_id:
            self._shown_id = item.id
            self._polygons.corners = []
            dock.plot.forget_zoom()
        self._show_controls(item)
        figure, scatter = self.contents(item)
        by_well = self._wells.selected(item)
        selected = (
            self._bench.memo.now("selected points", joined, tuple(by_well.values())) if by_well else None
        )
        dock.plot.takes_drags = dock.tools.current != "Pan"
        dock.plot.show_cloud(
            figure, scatter.cloud, selected, list(self._marks(item)), hold_axes=self._holds_axes(item)
        )
        dock.note.hold_height(QApplication.mouseButtons() != Qt.MouseButton.NoButton)
        problem = self._bench.recipes.problem(item) if item.value is not None else ""
        dock.note.say(problem or self._note(figure, scatter, selected), "warn" if problem else "muted")

    def _holds_axes(self, item: Item) -> bool:
        """While a slider is dragged, the points should be seen to move."""
        return QApplication.mouseButtons() != Qt.MouseButton.NoButton and item.value is not None

    def _note(self, figure: Figure, scatter: Scatter, selected: Bools | None) -> str:
        if not scatter.cloud.count:
            return "No depth has both of these curves."
        return figure.note if selected is None else f"{np.count_nonzero(selected):,} samples selected."

    def _show_controls(self, item: Item) -> None:
        dock, axes, entries = self.dock, self.axes_of(item), self._wells.entries(item)
        for choice, log, axis in zip(
            (dock.x_curve, dock.y_curve), (dock.x_log, dock.y_log), axes.axes, strict=True
        ):
            choice.offer(entries)
            choice.choose(axis.mnemonic)
            log.setChecked(axis.logarithmic)
        dock.colour.offer([*((text, key) for key, text in GROUPINGS.items()), *entries])
        dock.colour.choose(axes.colour)
        dock.inverse.setChecked(self._wells.shows_inverse)
        dock.presets.setEnabled(self._wells.logs_of(item).result is not None)
        for name in FLUID_NAMES:
            dock.tools.buttons[name.title()].setEnabled(is_logs(item))

    def _marks(self, item: Item) -> Iterator[Layer]:
        axes, well, selection = self.axes_of(item), self._wells.logs_of(item), self._wells.selection(item)
        x, y = axes.axes
        if selection and (selection.x, selection.y) == (axes.x, axes.y):
            across, up = np.array([*selection.corners, selection.corners[0]]).T
            yield Line(x.value(across), y.value(up), "accent", width=1, highlight=True)
        if self._polygons.corners:
            across, up = np.array(self._polygons.corners).T
            yield Line(x.value(across), y.value(up), self.dock.tools.current.lower())
            yield Points(x.value(across[:1]), y.value(up[:1]), "ink", symbol="s", hollow=True)
        if (sample := well.sample_at(self._project.cursor.value.depth_m)) is not None:
            at = (well.logs[axis.mnemonic].values[sample] for axis in (x, y))
            yield Points(next(at), next(at), "ink", size=13, hollow=True, highlight=True)

    def _change(self, **fields: str) -> None:
        if item := self._wells.active():
            self._polygons.corners = []
            self._project.set_view(f"crossplot {item.id}", dataclasses.replace(self.axes_of(item), **fields))

    def _choose_curve(self, direction: str, key: str) -> None:
        if item := self._wells.active():
            self._change(
                **{direction: CurveAxis(key, usual_scale(key, self._wells.logs_of(item)).log).spell()}
            )

    def _choose_scale(self, direction: str, log: bool) -> None:
        if item := self._wells.active():
            key = CurveAxis.parse(getattr(self.axes_of(item), direction)).mnemonic
            self._change(**{direction: CurveAxis(key, log).spell()})

    def _take_tool(self, name: str) -> None:
        self._wells.hint, self._polygons.corners = _HINTS[name], []
        self._bench.refresh_soon()

    def _escape(self) -> None:
        if not self.dock.isVisible():
            return
        if self.dock.tools.current == "Lasso" and (item := self._wells.active()):
            self._wells.select(item, None)
        self.dock.tools.put_down()
        self._take_tool("Lasso")

    def _gesture(self, gesture: Gesture) -> None:
        item, tool, plot = self._wells.active(), self.dock.tools.current, self.dock.plot
        if item is None:
            return
        self._wells.hint, axes = _HINTS[tool], self.axes_of(item)
        if gesture.handle is Mouse.CLICK:
            at = tuple(float(a.position(np.array(v))) for a, v in zip(axes.axes, gesture.value, strict=True))
            gesture = dataclasses.replace(gesture, value=at)
        if gesture.handle is Mouse.HOVER:
            self._point_near(self._wells.logs_of(item), axes, gesture.value)
        elif gesture.is_on(POLYGON) or (gesture.handle is Mouse.CLICK and gesture.ctrl):
            self._polygons.edit(item, axes, gesture)
        elif tool.lower() in FLUID_NAMES and is_logs(item):
            self._polygons.draw(item, axes, tool.lower(), gesture, plot.pixel_size())
        elif gesture.handle is Mouse.DRAG:
            self._wells.select(item, Selection(axes.x, axes.y, gesture.value))
        elif gesture.handle is Mouse.CLICK:
            self._wells.select(item, None)
        else:
            plot.reset_view()

    def _point_near(self, well: WellLogs, axes: CrossplotAxes, at: tuple[float, float]) -> None:
        (x, y), pixel = map(well.positions, axes.axes), self.dock.plot.pixel_size()
        near = np.flatnonzero(np.abs(x - np.float32(at[0])) < np.float32(_REACH_PX * pixel[0]))
        distance_px = np.hypot((x[near] - at[0]) / pixel[0], (y[near] - at[1]) / pixel[1])
        if (distance_px < _REACH_PX).any():
            depth_m = float(well.depth_m[near[np.nanargmin(distance_px)]])
            self._wells.point_at(well, depth_m, [axis.mnemonic for axis in axes.axes])
