"""Shows Q from gathers at the CMP and the time of the cursor, and edits its events."""

import dataclasses
from collections.abc import Callable
from functools import partial

import numpy as np

from qdesk.core.data.seismic import Layout
from qdesk.core.errors import InputError
from qdesk.core.gathers.sorting import Midpoints
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.gathers.focus import cmp_in_view, midpoints_of
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.gathers import position as at_position
from qdesk.gui.views.gathers import sections
from qdesk.gui.views.plots.figure import Figure, Gesture, Layer
from qdesk.model.items import Item, is_result_of
from qdesk.model.project import Cursor
from qdesk.model.recipes import with_result
from qdesk.model.section import Section
from qdesk.workflows.gathers.cmp_q import CMP_Q
from qdesk.workflows.gathers.condition import CONDITION
from qdesk.workflows.gathers.inspection import Inspection, inspect_position
from qdesk.workflows.gathers.result import CmpQ
from qdesk.workflows.gathers.settings import EDITS
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import GATHERS


class Analysis:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        bench.recipes.offer(Offer(CMP_Q, "Seismic", "Seismic", "gathers.md", follows=self._follows, rank=1))
        along_line = [
            Page(
                each.title,
                partial(self._section, each),
                applies=lambda item: len(item.value.places) > 1,
                on_gesture=self._click_section,
                in_report=each is sections.LOSS,
            )
            for each in sections.ATTRIBUTES
        ]
        bench.pages.add(
            CmpQ,
            along_line[0],
            Page("Q at this CMP", self._drawn_by(at_position.profile_figure), on_gesture=self._click_time),
            Page(
                "Time–frequency",
                self._reflectors,
                on_gesture=self._click_time,
                in_report=False,
            ),
            *along_line[1:],
            Page("Peak frequency against offset", self._event, "spectrum"),
            Page(
                "1/Q map",
                self._drawn_by(sections.map_figure),
                "map",
                applies=lambda item: item.value.places.layout is Layout.CUBE,
                on_gesture=self._click_map,
            ),
        )
        bench.editing.give_box(CmpQ, with_colour=False)
        bench.viewer.add_overlay(Overlay(self._overlay))
        bench.actions.add(
            Command(
                "toggle-event",
                "Seismic",
                "Drop or restore this reflector",
                "Leave out the reflector nearest the cursor, or use it again.",
                self._toggle_at_cursor,
                needs=lambda: "" if self._selected() else "Select a result of Q from gathers first.",
                follows=lambda item: isinstance(item.value, CmpQ),
                rank=2,
            )
        )
        self._project.items_changed.connect(self._apply_edits)
        self._project.view_changed.connect(self._follow_row)

    def _follows(self, item: Item) -> bool:
        has_gathers = any(GATHERS.fits(each.value) for each in self._project)
        return (
            GATHERS.fits(item.value)
            or is_result_of(item, CONDITION)
            or (has_gathers and VELOCITY.fits(item.value))
        )

    def _selected(self) -> Item | None:
        item = self._project.selected
        return item if item and isinstance(item.value, CmpQ) else None

    def _gathers(self, item: Item) -> Item | None:
        """The gathers that the result was measured on, if they are still as they were."""
        gathers = next(iter(self._project.inputs(item, "gathers")), None)
        unchanged = (
            gathers and gathers.value is not None and item.basis and gathers.revision in item.basis.revisions
        )
        return gathers if unchanged else None

    def _focus(self, item: Item) -> tuple[int, float]:
        """A position, and a time: the cursor's, or else one just above the second event."""
        result, gathers, cursor = item.value, self._gathers(item), self._project.cursor.value
        position = len(result.places) // 2
        if gathers:
            bins = self._bench.memo.now("cmp bins", Midpoints.bins, midpoints_of(self._bench, gathers))
            position = int(np.abs(result.bins - bins[cmp_in_view(self._bench, gathers)]).sum(axis=1).argmin())
        if gathers and cursor.seismic_id == gathers.id and cursor.time_s is not None:
            return position, self._zero_offset_s(item, position, cursor)
        rows, own_rows = result.intervals, result.rows_at(position)
        inside_s = 0.2 * rows.top_s[own_rows] + 0.8 * rows.base_s[own_rows]
        return position, float(next(iter(inside_s[np.isfinite(inside_s)]), result.axis.values().mean()))

    def _zero_offset_s(self, item: Item, position: int, cursor: Cursor) -> float:
        """The cursor's time, less the moveout of its trace."""
        result, gathers = item.value, self._gathers(item)
        assert gathers is not None and cursor.time_s is not None
        if result.nmo_applied or cursor.trace is None:
            return cursor.time_s
        try:
            rms_m_s = self._inspection(item, position).rms_m_s
        except InputError:
            return cursor.time_s
        offset_m, times_s = midpoints_of(self._bench, gathers).offset_m[cursor.trace], result.axis.values()
        return float(
            np.interp(cursor.time_s, np.maximum.accumulate(np.hypot(times_s, offset_m / rms_m_s)), times_s)
        )

    def _inspection(self, item: Item, position: int) -> Inspection:
        gathers, velocity = self._gathers(item), self._project.inputs(item, "velocity")
        if gathers is None or not velocity or velocity[0].value is None:
            raise InputError("The gathers or their velocities have changed. Compute this again.")
        memo, midpoints = self._bench.memo, midpoints_of(self._bench, gathers)
        model = memo.now("cmp velocity", VELOCITY.convert, velocity[0].value)
        return memo.now(
            "cmp inspection", inspect_position, item.value, gathers.value, midpoints, model, position
        )

    def _drawn_by(self, draw: Callable[[CmpQ, int, float], Figure]) -> Callable[[Item], Figure]:
        return lambda item: draw(item.value, *self._focus(item))

    def _section(self, attribute: sections.Attribute, item: Item) -> Figure:
        position, time_s = self._focus(item)
        first = int(item.value.places.line_through(position)[0][0])
        layers = self._bench.memo.now("cmp section", sections.section_layers, item.value, attribute, first)
        return sections.section_figure(item.value, layers, position, time_s)

    def _reflectors(self, item: Item) -> Figure:
        position, _ = self._focus(item)
        return at_position.reflectors_figure(item.value, position, self._inspection(item, position))

    def _event(self, item: Item) -> Figure:
        position, time_s = self._focus(item)
        event = item.value.nearest_event(position, time_s)
        return at_position.event_figure(item.value, position, event, self._inspection(item, position))

    def _overlay(self, section: Section) -> list[Layer]:
        item = self._selected()
        gathers = self._gathers(item) if item else None
        if not (item and gathers and gathers.id == section.item_id and section.direction == "Gather"):
            return []
        if not self._project.is_shown(item):
            return []
        position, time_s = self._focus(item)
        offset_m = midpoints_of(self._bench, gathers).offset_m[section.traces]
        event, seen = item.value.nearest_event(position, time_s), self._inspection(item, position)
        return at_position.events_on_gather(item.value, position, event, seen, offset_m)

    def _point(self, item: Item, position: int, time_s: float) -> None:
        """Put the cursor on the nearest offset of a position, where a reflection of this time arrives."""
        if (gathers := self._gathers(item)) is None:
            return
        result, midpoints = item.value, midpoints_of(self._bench, gathers)
        trace = int(midpoints.traces(result.gather_numbers[position])[0])
        if not result.nmo_applied:
            rms_m_s = np.interp(time_s, result.axis.values(), self._inspection(item, position).rms_m_s)
            time_s = float(np.hypot(time_s, midpoints.offset_m[trace] / rms_m_s))
        self._project.cursor.set(Cursor(gathers.id, trace, time_s))

    def _click(self, item: Item, position: int, gesture: Gesture) -> None:
        time_s = gesture.value[1] / 1e3
        if gesture.ctrl:
            self._toggle(item, position, time_s)
        self._point(item, position, time_s)

    def _click_section(self, item: Item, gesture: Gesture) -> None:
        positions, numbers, _ = item.value.places.line_through(self._focus(item)[0])
        self._click(item, int(positions[np.abs(numbers - gesture.value[0]).argmin()]), gesture)

    def _click_time(self, item: Item, gesture: Gesture) -> None:
        self._click(item, self._focus(item)[0], gesture)

    def _click_map(self, item: Item, gesture: Gesture) -> None:
        places, (crossline, inline) = item.value.places, gesture.value
        position = int(np.hypot(places.crossline - crossline, places.inline - inline).argmin())
        self._point(item, position, self._focus(item)[1])

    def _follow_row(self, key: str) -> None:
        item = self._project.get(key.removeprefix("row "))
        if item and isinstance(item.value, CmpQ):
            rows, row = item.value.intervals, self._bench.pages.chosen_row(item)
            if (
                row is not None
                and row < len(rows.position)
                and np.isfinite(rows.top_s[row] + rows.base_s[row])
            ):
                self._point(
                    item, int(rows.position[row]), float(0.2 * rows.top_s[row] + 0.8 * rows.base_s[row])
                )

    def _toggle_at_cursor(self) -> None:
        if item := self._selected():
            self._toggle(item, *self._focus(item))

    def _toggle(self, item: Item, position: int, time_s: float) -> None:
        if (event := item.value.nearest_event(position, time_s)) is not None:
            edited = item.value.toggled(position, event)
            label = "Drop a reflector" if item.value.used[position, event] else "Restore a reflector"
            self._bench.recipes.change(item, label, drop=edited.drop, keep=edited.keep)

    def _apply_edits(self, changed: set[str]) -> None:
        """Settings that need no new measurement take effect at once."""
        for item in filter(None, map(self._project.get, changed)):
            if not (isinstance(item.value, CmpQ) and item.basis):
                continue
            edits = {name: getattr(item.settings, name) for name in EDITS}
            settings = dataclasses.replace(item.value.settings, **edits)
            if settings != item.value.settings:
                basis = dataclasses.replace(
                    item.basis, recipe=dataclasses.replace(item.basis.recipe, settings=settings)
                )
                self._project.amend(
                    with_result(item, dataclasses.replace(item.value, settings=settings), basis)
                )
