"""The pages and overlays of a tomography, which all pass through the project's cursor."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from qdesk.core.arrays import Ints
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Figure, Gesture, Layer, Mouse
from qdesk.gui.views.tomography import picks
from qdesk.gui.views.tomography.outlines import OUTLINE, outlines_on_slice, outlines_on_traces
from qdesk.gui.views.tomography.picks import EXCLUSION, OFFSET
from qdesk.gui.views.tomography.plan import map_figure
from qdesk.gui.views.tomography.sections import (
    Focus,
    checkerboard_figure,
    coverage_figure,
    faintest_figure,
    model_figure,
)
from qdesk.model.items import Item, is_result_of
from qdesk.model.ownership import owner_of
from qdesk.model.project import Cursor
from qdesk.model.section import TIME_SLICE, Section
from qdesk.workflows.tomography.exclusions import Exclusion
from qdesk.workflows.tomography.result import EXCESS_COLUMNS, Tomography
from qdesk.workflows.tomography.workflow import TOMOGRAPHY

MODEL, CONTRASTS, PICKS, CHECKERBOARD = "Model", "Excess t*", "Effective Q", "Checkerboard"
# Half the size of a new box of excluded picks, in cells and in periods.
_BOX_CELLS, _BOX_PERIODS = 2.5, 1.5


class Results:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        in_depth = partial(self._page, on_gesture=self._point_in_depth)
        editing = partial(self._page, on_gesture=self._edit_picks, with_exclusions=True)
        bench.pages.add(
            Tomography,
            in_depth(MODEL, model_figure),
            Page("Anomalies", lambda item: bench.memo.now("anomalies", _anomaly_list, item.value)),
            self._page("Stack and dips", picks.stack_figure, on_gesture=self._point_along, in_report=False),
            editing(CONTRASTS, picks.contrast_figure, applies=lambda item: item.value.contrasts is not None),
            editing(PICKS, picks.volume_figure, in_report=False),
            in_depth(
                "Faintest pocket", faintest_figure, applies=lambda item: item.value.faintest_s is not None
            ),
            in_depth("Ray coverage", coverage_figure, in_report=False),
            in_depth(
                CHECKERBOARD, checkerboard_figure, applies=lambda item: item.value.checkerboard is not None
            ),
            editing("Residuals", picks.residual_figure, in_report=False),
            Page("Fit", lambda item: bench.memo.now("fit", picks.fit_figure, item.value), in_report=False),
            Page(
                "Table of picks",
                lambda item: bench.memo.now("pick table", Tomography.pick_table, item.value),
                in_report=False,
            ),
            self._page("Anomaly map", map_figure, dock="map", on_gesture=self._point_on_map, in_report=False),
            self._page("Picks", picks.station_figure, dock="spectrum", in_report=False),
        )
        bench.viewer.add_overlay(Overlay(self._overlay))
        bench.refreshing.connect(self._start_at_an_anomaly)

    def _start_at_an_anomaly(self) -> None:
        item = self._project.selected
        if item and isinstance(item.value, Tomography) and not self._project.view(f"cell {item.id}"):
            cell = _first_cell(item.value)
            self._point(item, *(item.value.cells.axis_m(axis)[cell[axis]] for axis in range(3)))

    def _page(
        self, title: str, draw: Callable[..., Figure], with_exclusions: bool = False, **details: Any
    ) -> Page:
        def show(item: Item) -> Figure:
            extra = (_exclusions(item),) if with_exclusions else ()
            return self._bench.memo.now(f"tomography {title}", draw, item.value, self._focus(item), *extra)

        return Page(title, show, **details)

    def _focus(self, item: Item) -> Focus:
        """At the gather on screen, or the cursor, where that is on the survey; else where it last was."""
        result, cursor = item.value, self._project.cursor.value
        cell = self._project.view(f"cell {item.id}") or _first_cell(result)
        traces = self._project.get(cursor.seismic_id)
        if traces and isinstance(traces.value, Seismic) and (cursor.trace or 0) < traces.value.trace_count:
            column = -1 if cursor.trace is None else self._columns(result, traces.value)[cursor.trace]
            if column >= 0:
                cell = (*np.unravel_index(column, result.cells.shape[:2]), cell[2])
                if cursor.depth_m is not None:
                    cell = (*cell[:2], cursor.depth_m // result.cells.step_m[2])
                elif cursor.time_s is not None:
                    cell = (*cell[:2], np.abs(result.time_s[cell[:2]] - cursor.time_s).argmin())
        section = self._bench.viewer.section
        if section and section.direction == "Gather":
            columns = self._columns(result, section.seismic)[section.traces]
            if 0 <= columns.min() == columns.max():
                cell = (*np.unravel_index(columns[0], result.cells.shape[:2]), cell[2])
        i, j, k = np.clip(cell, 0, np.array(result.cells.shape) - 1).astype(int).tolist()
        offset_m = self._project.view(f"offset {item.id}")
        if offset_m is None:  # Ground roll may have taken the very nearest.
            offset_m = float(np.quantile(result.picks.offset_m, 0.15))
        return Focus((i, j, k), offset_m)

    def _columns(self, result: Tomography, seismic: Seismic) -> Ints:
        return self._bench.memo.now(
            f"columns {id(seismic)}", Tomography.columns_under, result, seismic.geometry
        )

    def _point(self, item: Item, *place_m: float | None) -> None:
        """Move the focus to a local x, y and depth, keeping those that are None, and the cursor with it."""
        result, cells = item.value, item.value.cells
        cell = tuple(
            old if new is None else int(np.abs(cells.axis_m(axis) - new).argmin())
            for axis, (old, new) in enumerate(zip(self._focus(item).cell, place_m, strict=True))
        )
        self._project.set_view(f"cell {item.id}", cell)
        cursor, shown = Cursor(), self._bench.viewer.item
        if shown is not None:
            column = np.ravel_multi_index(cell[:2], cells.shape[:2])
            if len(traces := np.flatnonzero(self._columns(result, shown.value) == column)):
                time_s, depth_m = float(result.time_s[cell]), float(cells.axis_m(2)[cell[2]])
                cursor = Cursor(shown.id, int(traces[0]), time_s, depth_m)
        self._project.cursor.set(cursor)

    def _point_along(self, item: Item, gesture: Gesture) -> None:
        self._point(item, gesture.value[0] if gesture.handle is Mouse.CLICK else gesture.value, None, None)

    def _point_in_depth(self, item: Item, gesture: Gesture) -> None:
        along_m, depth_m = gesture.value if gesture.handle is Mouse.CLICK else (gesture.value, None)
        self._point(item, along_m, None, depth_m)

    def _point_on_map(self, item: Item, gesture: Gesture) -> None:
        along_m, across_m = item.value.frame.to_local(*(1e3 * np.array(gesture.value)))
        self._point(item, along_m, across_m, None)
        if number := item.value.anomaly_numbers[self._focus(item).cell[:2]].max():
            self._point(item, None, None, item.value.anomalies[number - 1].centre_m[2])

    def _edit_picks(self, item: Item, gesture: Gesture) -> None:
        boxes = list(_exclusions(item))
        if gesture.is_on(OFFSET) or gesture.panel == 1:
            offset_m = gesture.value[0] if gesture.handle is Mouse.CLICK else gesture.value
            self._project.set_view(
                f"offset {item.id}", float(np.clip(offset_m, 0, item.value.picks.offset_m.max()))
            )
            return
        if gesture.is_on(EXCLUSION):
            number, (left, top, right, base) = gesture.index, gesture.value
            along_m, time_ms = (left, max(right, left + 1)), (top, max(base, top + 1))
            boxes[number] = dataclasses.replace(boxes[number], along_m=along_m, time_ms=time_ms)
        elif gesture.handle is Mouse.CLICK and gesture.ctrl:
            boxes = self._toggled(item, boxes, *gesture.value)
        else:
            self._point_along(item, gesture)
            return
        self._bench.recipes.change(item, "Exclude picks", gesture.ongoing, exclude=tuple(map(str, boxes)))

    def _toggled(self, item: Item, boxes: list[Exclusion], along_m: float, time_ms: float) -> list[Exclusion]:
        """Without the boxes under a point or, if there are none, with a new one there."""
        cells = item.value.cells
        across_m = cells.axis_m(1)[self._focus(item).cell[1]]
        point = np.array([[along_m, across_m]]), np.array([time_ms / 1e3])
        if len(others := [box for box in boxes if not box.holds(*point)[0]]) < len(boxes):
            return others
        halves = (
            _BOX_CELLS * cells.step_m[0],
            1e3 * _BOX_PERIODS * item.value.period_s,
            _BOX_CELLS * cells.step_m[1],
        )
        sides = [
            (at - half, at + half) for at, half in zip((along_m, time_ms, across_m), halves, strict=True)
        ]
        return [*boxes, Exclusion(*sides[: 2 if cells.is_line else 3])]

    def _overlay(self, section: Section) -> list[Layer]:
        item = current_tomography(self._bench)
        geometry, axis = section.seismic.geometry, section.seismic.axis
        if (
            item is None
            or item.value is None
            or not self._project.is_shown(item)
            or geometry.layout is Layout.VSP
        ):
            return []
        result, columns = item.value, self._columns(item.value, section.seismic)
        colour = self._project.colour_of(item, OUTLINE)
        if section.direction == TIME_SLICE:
            return (
                outlines_on_slice(result, section.level_at(0), axis, colour) if (columns >= 0).any() else []
            )
        columns = np.where(section.traces >= 0, columns[section.traces], -1)
        if geometry.layout is not Layout.GATHERS:
            return outlines_on_traces(result, columns, axis, colour)
        is_input = item.parent == section.item_id and self._bench.workspaces.current == "Tomography"
        offset_m = section.geometry.offset_m
        if (
            is_input
            and axis.domain == "time"
            and offset_m is not None
            and 0 <= columns.min() == columns.max()
        ):
            return picks.picks_on_gather(result, int(columns[0]), offset_m)
        return []


def current_tomography(bench: Workbench) -> Item | None:
    """The selected tomography, the one that the selection uses or belongs with, or its survey's newest."""
    project = bench.project
    found = [item for item in project if is_result_of(item, TOMOGRAPHY)][::-1]
    lineage = list(project.lineage(project.selected))
    used = [each for each in found if any(project.depends_on(item, each.id) for item in lineage)]
    related = [each for each in found if any(each.parent == item.id for item in lineage)]
    owner = project.selected and owner_of(project, project.selected)
    owned = [each for each in found if owner is not None and owner_of(project, each) is owner]
    return next(iter([*used, *related, *owned]), None)


def _anomaly_list(result: Tomography) -> Table:
    """The excess t* first, since that is what the data fix; and without the columns that say nothing."""
    columns = result.anomaly_table().columns
    hidden = ("method", "width_m") if result.cells.is_line else ("method",)
    first = ("anomaly", *EXCESS_COLUMNS, "q", "inv_q", "inv_q_low", "inv_q_high")
    return Table({name: columns[name] for name in (*first, *columns) if name not in hidden})


def _exclusions(item: Item) -> tuple[Exclusion, ...]:
    return tuple(map(Exclusion.parse, item.settings.exclude))


def _first_cell(result: Tomography) -> tuple[int, ...]:
    cells = result.cells
    if not result.anomalies:
        return tuple(count // 2 for count in cells.shape)
    centre_m = max(result.anomalies, key=lambda each: each.deviations).centre_m
    return cells.nearest(centre_m)
