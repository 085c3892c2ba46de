"""A figure whose horizontal axis is a header of the section on screen pans and zooms with that section."""

from functools import partial

import numpy as np
import pyqtgraph as pg

from qdesk.core.arrays import Floats
from qdesk.gui.controllers.pages import PagedDock
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.area import PlotArea
from qdesk.model.section import HEADERS

# A profile whose edges are this near to the section's, as a share of its width, is lined up with it.
_NEARLY_UNDER = 0.3


def install(bench: Workbench) -> None:
    profiles: dict[str, Profile] = {}

    def attach() -> None:
        for name in bench.pages.docks.keys() - profiles.keys():
            profiles[name] = Profile(bench, bench.pages.docks[name])

    bench.refreshing.connect(attach)


class Profile:
    def __init__(self, bench: Workbench, dock: PagedDock) -> None:
        self._bench, self._dock = bench, dock
        self._plot, self._traces = dock.view.figure.plot, bench.viewer.view.plot
        self._boxes: list[pg.ViewBox] = []
        self._knots: tuple[Floats, Floats] | None = None
        """Columns, and the header's value at each."""
        self._plot.drawn.connect(self._link)
        self._traces.view_box.sigXRangeChanged.connect(self._follow)
        self._traces.view_box.sigResized.connect(self._follow)

    def _link(self) -> None:
        self._knots = self._shared_header()
        if self._knots is None:
            return
        if (boxes := [panel.vb for panel in self._plot.panels]) != self._boxes:
            self._boxes = boxes
            for box in boxes:
                box.sigResized.connect(self._follow)
                box.sigRangeChangedManually.connect(partial(self._lead, box))
        self._follow()

    def _shared_header(self) -> tuple[Floats, Floats] | None:
        section, figure, project = self._bench.viewer.section, self._plot.figure, self._bench.project
        labels = {panel.x.label for panel in figure.panels}
        is_one_column = len(figure.panels) == 1 or figure.columns == 1
        if not (section and is_one_column and len(labels) == 1 and self._traces.isVisible()):
            return None
        label, is_own = (
            labels.pop(),
            section.item_id in [each.id for each in project.lineage(self._dock.item)],
        )
        if not (is_own and label in (*HEADERS, section.header)) or figure.panels[0].equal_scales:
            return None
        values = section.header_values(label)
        if values is None or len(columns := np.flatnonzero(np.isfinite(values))) < 2:
            return None
        steps = np.diff(values[columns])
        return (columns, values[columns]) if (steps > 0).all() or (steps < 0).all() else None

    def _follow(self, *unused: object) -> None:
        if self._knots is None or not self._plot.isVisible():
            return
        left, right = self._traces.ranges[0]
        for box in self._boxes:
            ends = _extended(left + (right - left) * self._edges(box), *self._knots)
            box.invertX(bool(ends[0] > ends[1]))
            box.setRange(xRange=tuple(sorted(ends)), padding=0)

    def _lead(self, box: pg.ViewBox, *unused: object) -> None:
        if self._knots is None:
            return
        columns, values = (each[:: -1 if box.xInverted() else 1] for each in self._knots)
        ends = np.sort(_extended(np.array(box.viewRange()[0]), values, columns))
        section_box = self._traces.view_box
        section_box.setRange(xRange=tuple(_extended(np.array([0, 1]), self._edges(box), ends)), padding=0)
        section_box.sigRangeChangedManually.emit([True, False])
        self._follow()

    def _edges(self, box: pg.ViewBox) -> Floats:
        """Where a panel's edges lie across the section, from 0 at its left to 1 at its right."""
        (left, right), own = _on_screen(self._traces, self._traces.view_box), _on_screen(self._plot, box)
        shares, whole = (own - left) / max(right - left, 1), np.array([0.0, 1.0])
        return shares if np.abs(shares - whole).max() < _NEARLY_UNDER else whole


def _on_screen(plot: PlotArea, box: pg.ViewBox) -> Floats:
    edges = plot.mapFromScene(box.sceneBoundingRect()).boundingRect()
    return np.array([plot.mapToGlobal(corner).x() for corner in (edges.topLeft(), edges.topRight())])


def _extended(at: Floats, x: Floats, y: Floats) -> Floats:
    """Interpolation, which goes on at the mean slope beyond the ends of rising `x`."""
    return np.interp(at, x, y) + (at - np.clip(at, x[0], x[-1])) * (y[-1] - y[0]) / (x[-1] - x[0])
