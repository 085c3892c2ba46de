"""Q between horizons in the window: its pages, its colours on the traces, and the cell that they all show."""

import dataclasses
from itertools import pairwise

import numpy as np

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.estimators.comparison import Comparison
from qdesk.core.horizons.grid import trace_grid
from qdesk.core.maps.choosing import maps_of
from qdesk.core.stack.evidence import evidence_at
from qdesk.core.stack.flags import Doubt
from qdesk.core.stack.result import StackQ
from qdesk.gui.controllers.horizons import is_picked
from qdesk.gui.controllers.horizons.lines import horizons_of, times_on
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.stack.colours import inv_q_image
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Figure, Gesture, Layer
from qdesk.gui.views.stack.figures import (
    Overview,
    histogram_figure,
    interval_name,
    profile_figure,
    time_figure,
)
from qdesk.gui.views.stack.panel import IntervalPanel
from qdesk.gui.views.windows import comparison_figure
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item
from qdesk.model.ownership import belongings
from qdesk.model.project import Cursor
from qdesk.model.section import TIME_SLICE, Section, Slicer
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.stack.stack_q import STACK_Q, meter_for

MANUAL_PAGE = "seismic.md"
_MOST_LIVE_TRACES = 50_000
_MOST_TABLE_TRACES = 50_000


class Intervals:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self._panel = IntervalPanel()
        bench.recipes.offer(
            Offer(
                STACK_Q,
                "Seismic",
                "Seismic",
                MANUAL_PAGE,
                self._is_small,
                start=self._start,
                follows=self._follows,
                rank=-2,
            )
        )
        bench.pages.add(
            StackQ,
            Page("Profile", self._profile, "spectrum", on_gesture=self._click_profile),
            Page("Spectra", self._spectra, "spectrum", in_report=False),
            Page(
                "Q against time",
                lambda item: time_figure(*self._shown(item)),
                "spectrum",
                on_gesture=self._click_time,
            ),
            Page("Histogram", lambda item: histogram_figure(*self._shown(item)), "spectrum", in_report=False),
            Page("Table", self._table, "spectrum", in_report=False),
        )
        bench.viewer.add_overlay(Overlay(self._colours))
        bench.inspector.describe(StackQ, _summary)
        bench.editing.give_box(StackQ, with_colour=True)
        bench.inspector.add_panel(self._panel, self._show_panel)
        self._panel.interval.chosen.connect(lambda interval: self._choose(self._project.selected, interval))
        self._panel.overlay.clicked.connect(lambda on: self._project.set_view("1/Q on traces", on))
        self._panel.hide_tuned.clicked.connect(lambda on: self._project.set_view("hide tuned", on))
        self._project.cursor.changed.connect(self._follow_cursor)
        self._project.view_changed.connect(self._follow_row)
        self._project.view_changed.connect(self._follow_map)

    def _start(self) -> None:
        """With every horizon that lies on the survey, from the top."""
        (seismic_id,) = choose_inputs(self._project, STACK_Q, {})["seismic"]
        seismic, usual_s = self._seismic_with(seismic_id), {}
        for item in horizons_of(self._bench, seismic_id):
            if np.isfinite(times_s := times_on(self._bench, item, seismic)).any():
                usual_s[item.id] = np.nanmedian(times_s)
        if len(usual_s) < 2:
            raise InputError(
                "Q between horizons needs two on this survey. Press H, and click two reflections."
            )
        self._bench.viewer.take(None)
        self._bench.recipes.create(
            STACK_Q, seismic=seismic_id, horizons=sorted(usual_s, key=usual_s.__getitem__)
        )

    def _follows(self, item: Item) -> bool:
        is_stack = isinstance(item.value, Seismic) and item.value.geometry.layout.is_stack
        return (is_stack or is_picked(item)) and sum(map(is_picked, belongings(self._project, item))) > 1

    def _is_small(self, item: Item) -> bool:
        surveys = [each.value for each in self._project.inputs(item, "seismic") if each.value is not None]
        return all(each.trace_count <= _MOST_LIVE_TRACES for each in surveys)

    def _seismic_with(self, seismic_id: str) -> Seismic:
        item = self._project.get(seismic_id)
        if item is None or item.value is None:
            raise InputError("The seismic that this was measured on is not open.")
        return item.value

    def _shown(self, item: Item) -> tuple[StackQ, Overview, int]:
        result = item.value
        interval = min(self._project.view(f"interval {item.id}", 0), len(result.inv_q) - 1)
        return result, self._bench.memo.now("stack overview", Overview.of, result), interval

    def _choose(self, item: Item | None, interval: int) -> None:
        if item and isinstance(item.value, StackQ):
            self._project.set_view(f"interval {item.id}", int(interval))
            self._project.set_view(f"map {item.id}", list(maps_of(item.value))[interval])

    def _follow_map(self, key: str) -> None:
        item = self._project.get(key.removeprefix("map "))
        if (
            item
            and isinstance(item.value, StackQ)
            and self._project.view(key) in (names := list(maps_of(item.value)))
        ):
            self._project.set_view(f"interval {item.id}", names.index(self._project.view(key)))

    def _trace(self, item: Item) -> int | None:
        cursor = self._project.cursor.value
        here = cursor.seismic_id == _survey_id(item) and (cursor.trace or 0) < len(item.value.geometry)
        return cursor.trace if here else None

    def _go_to(self, item: Item, trace: int, interval: int) -> None:
        self._choose(item, interval)
        self._project.cursor.set(Cursor(_survey_id(item), int(trace)))

    def _follow_cursor(self) -> None:
        item, time_s = self._project.selected, self._project.cursor.value.time_s
        if (
            item
            and isinstance(item.value, StackQ)
            and time_s is not None
            and (trace := self._trace(item)) is not None
        ):
            for interval, (top_s, base_s) in enumerate(pairwise(item.value.time_s[:, trace])):
                if top_s <= time_s < base_s:
                    self._choose(item, interval)

    def _follow_row(self, key: str) -> None:
        item = self._project.get(key.removeprefix("row "))
        if item and isinstance(item.value, StackQ):
            place, interval = divmod(self._project.view(key), len(item.value.inv_q))
            self._go_to(item, self._tabulated(item)[place], interval)

    def _line(self, item: Item) -> Section:
        """The section on screen, or else the survey's middle one."""
        section, survey_id = self._bench.viewer.section, _survey_id(item)
        if not (section and section.item_id == survey_id and section.direction != TIME_SLICE):
            section = self._bench.memo.now(
                "stack line", _middle_section, survey_id, self._seismic_with(survey_id)
            )
        if section.seismic.trace_count != len(item.value.geometry):
            raise InputError("The seismic has changed since this was measured. Compute it again.")
        return section

    def _profile(self, item: Item) -> Figure:
        (result, overview, interval), line, trace = self._shown(item), self._line(item), self._trace(item)
        position = np.asarray(line.header_values(line.header))
        column = None if trace is None else line.column_of(trace)
        cursor = None if column is None else float(position[column])
        return profile_figure(result, overview, line.traces, position, line.header, interval, cursor)

    def _click_profile(self, item: Item, gesture: Gesture) -> None:
        line, (x, y) = self._line(item), gesture.value
        trace = line.traces[np.nanargmin(np.abs(np.asarray(line.header_values(line.header)) - x))]
        self._go_to(
            item, trace, int(np.argmin(np.nan_to_num(np.abs(item.value.inv_q[:, trace] - y), nan=np.inf)))
        )

    def _click_time(self, item: Item, gesture: Gesture) -> None:
        self._choose(item, int(np.searchsorted(self._shown(item)[1].bounds_ms[1:-1], gesture.value[1])))

    def _spectra(self, item: Item) -> Figure:
        (result, _, interval), line, trace = self._shown(item), self._line(item), self._trace(item)
        if trace is None:
            live = line.traces[line.traces >= 0]
            trace = int(live[len(live) // 2])
        assert item.basis is not None
        arguments = (result, line.seismic, item.basis.recipe.settings, trace, interval)
        figure = comparison_figure(self._bench.memo.now("stack evidence", _evidence, *arguments))
        at = result.geometry
        place = f"CDP {at.cdp[trace]}"
        if at.layout is Layout.CUBE and at.inline is not None and at.crossline is not None:
            place = f"inline {at.inline[trace]}, crossline {at.crossline[trace]}"
        return dataclasses.replace(figure, headline=f"{interval_name(interval)}, {place}: {figure.headline}")

    def _tabulated(self, item: Item) -> np.ndarray:
        """Every trace, or in a large cube those of the line on screen. An export always has them all."""
        if (count := len(item.value.geometry)) <= _MOST_TABLE_TRACES:
            return self._bench.memo.now("stack rows", np.arange, count)
        return self._bench.memo.now("stack rows", _live_traces, self._line(item))

    def _table(self, item: Item) -> Table:
        return self._bench.memo.now("stack table", StackQ.table, item.value, self._tabulated(item))

    def _values(self, result: StackQ) -> np.ndarray:
        return (
            self._bench.memo.now("stack untuned", _untuned, result)
            if self._project.view("hide tuned")
            else result.inv_q
        )

    def _colours(self, section: Section) -> list[Layer]:
        item = self._project.selected
        if not (item and isinstance(item.value, StackQ) and self._project.view("1/Q on traces", True)):
            return []
        if not self._project.is_shown(item):
            return []
        if _survey_id(item) != section.item_id or section.seismic.trace_count != len(item.value.geometry):
            return []
        result = item.value
        return [self._bench.memo.now("stack colours", inv_q_image, result, self._values(result), section)]

    def _show_panel(self, item: Item) -> bool:
        if isinstance(item.value, StackQ):
            _, overview, interval = self._shown(item)
            view = self._project.view
            self._panel.show_state(
                overview.bounds_ms, interval, view("1/Q on traces", True), bool(view("hide tuned"))
            )
        return isinstance(item.value, StackQ)


def _survey_id(item: Item) -> str:
    """Of the seismic that the value was measured on, which a stale recipe may no longer name."""
    recipe = item.basis.recipe if item.basis else item.recipe
    return next(iter(recipe.inputs.get("seismic", ())), "") if recipe else item.parent or ""


def _middle_section(seismic_id: str, seismic: Seismic) -> Section:
    slicer = Slicer(seismic_id, seismic)
    return slicer.section(slicer.directions[0], slicer.first_number(slicer.directions[0]))


def _live_traces(section: Section) -> np.ndarray:
    return section.traces[section.traces >= 0][:_MOST_TABLE_TRACES]


def _untuned(result: StackQ) -> np.ndarray:
    return np.where(result.flags & Doubt.TUNING, np.nan, result.inv_q)


def _evidence(
    result: StackQ, seismic: Seismic, settings: StackQSettings, trace: int, interval: int
) -> Comparison:
    grid = trace_grid(seismic.geometry)
    return evidence_at(result, meter_for(seismic, result.plan, settings, grid.is_line), grid, trace, interval)


def _summary(result: StackQ) -> str:
    return "\n".join(f"{index + 1}: {result.describe(index)}" for index in range(len(result.inv_q)))
