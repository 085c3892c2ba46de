"""Repeat surveys: two windows to drag, the change along the line, and its colours on the traces."""

import dataclasses
from contextlib import suppress
from typing import Any

import numpy as np

from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.progress import Progress
from qdesk.core.repeats.result import SurveyChange
from qdesk.core.repeats.sections import WINDOW_S, ChangeSection
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Overlay, Version
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Figure, Gesture, Handle, Image, Layer, Line, Marker
from qdesk.gui.views.repeats import profile_figure, section_image
from qdesk.gui.views.repeats.panel import ColourPanel
from qdesk.model.items import Item, is_result_of
from qdesk.model.project import Cursor
from qdesk.model.recipes import gather_data
from qdesk.model.section import TIME_SLICE, Section, Slicer
from qdesk.workflows.kinds import STACK
from qdesk.workflows.repeats.sections import CHANGE_SECTION, section_of
from qdesk.workflows.repeats.settings import (
    SECTIONS,
    ChangeSectionSettings,
    RepeatSettings,
    SurveyChangeSettings,
)
from qdesk.workflows.repeats.survey_change import SURVEY_CHANGE, describe_change

MANUAL_PAGE = "repeat-surveys.md"
EDGE = Handle("repeat window")
_EDGE_NAMES = ("Above, from", "Above, to", "Below, from", "Below, to")
_MOST_LIVE_TRACES = 20_000
_MOST_COLUMNS = 1500
_USUAL_SHARES = (0.22, 0.55, 0.82, 0.99)
"""Of the record: where the windows' edges first lie."""


def install(bench: Workbench) -> None:
    Repeats(bench)


class Repeats:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self._panel = ColourPanel([*((SECTIONS[each], each) for each in WINDOW_S), ("Nothing", "")])
        where = ("Seismic", "Seismic", MANUAL_PAGE)
        bench.recipes.offer(
            Offer(SURVEY_CHANGE, *where, self._is_small, start=self._start, follows=self._has_repeat)
        )
        bench.recipes.offer(Offer(CHANGE_SECTION, *where, start=self._start_volume, follows=_is_change))
        bench.pages.add(
            SurveyChange, Page("Along the line", self._profile, "spectrum", on_gesture=self._go_to)
        )
        bench.viewer.add_overlay(Overlay(self._layers, self._move_edge))
        bench.viewer.comparison.add_versions(self._versions)
        bench.editing.give_box(SurveyChange, with_colour=False)
        bench.inspector.add_panel(self._panel, self._show_panel)
        self._panel.colour.chosen.connect(lambda show: self._project.set_view("change colours", show))

    def _surveys(self) -> list[Item]:
        return [each for each in self._project if STACK.fits(each.value)]

    def _has_repeat(self, item: Item) -> bool:
        """Whether another survey has the same samples and as many traces, or nearly."""
        return STACK.fits(item.value) and any(_is_like(item, each) for each in self._surveys())

    def _start(self) -> None:
        """The one that was opened first is taken for the base; the form can swap them."""
        surveys = self._surveys()
        own = next(
            (each for each in self._project.lineage(self._project.selected) if each in surveys), surveys[0]
        )
        others = [each for each in surveys if each is not own]
        if not others:
            raise InputError("A change needs two surveys. Open the base and the monitor.")
        other = next((each for each in others if _is_like(own, each)), others[0])
        base, monitor = sorted((own, other), key=surveys.index)
        times_s = base.value.times_s
        edges = np.round(1e3 * np.interp(_USUAL_SHARES, (0, 1), times_s[[0, -1]]), -1).tolist()
        settings = SurveyChangeSettings(above=(edges[0], edges[1]), below=(edges[2], edges[3]))
        self._bench.recipes.create(SURVEY_CHANGE, settings, base=base.id, monitor=monitor.id)

    def _start_volume(self) -> None:
        item = self._project.selected
        if item is None or item.recipe is None or not _is_change(item):
            raise InputError("Select a change between surveys first.")
        settings = ChangeSectionSettings(**vars(_shared(item.settings)), show=self._show or "difference")
        self._bench.recipes.create(CHANGE_SECTION, settings, "", False, **item.recipe.inputs)

    def _is_small(self, item: Item) -> bool:
        surveys = [each.value for each in self._project.inputs(item, "base") if each.value is not None]
        return all(each.trace_count <= _MOST_LIVE_TRACES for each in surveys)

    @property
    def _show(self) -> str:
        return self._project.view("change colours", "nrms")

    def _show_panel(self, item: Item) -> bool:
        self._panel.colour.choose(self._show)
        return _is_change(item)

    def _line(self, item: Item) -> Section:
        """The base's section on screen, or else its middle one."""
        base = next(iter(self._project.inputs(item, "base")), None)
        if base is None or base.value is None or base.value.trace_count != len(item.value.geometry):
            raise InputError("The base survey has changed, or is not open.")
        section = self._bench.viewer.stepping.section_of(base)
        if section.direction != TIME_SLICE:
            return section
        slicer = self._bench.memo.now("change slicer", Slicer, base.id, base.value)
        return slicer.section(slicer.directions[0], slicer.first_number(slicer.directions[0]))

    def _profile(self, item: Item) -> Figure:
        line, headline = (
            self._line(item),
            self._bench.memo.now("change words", describe_change, item.value)[0],
        )
        return profile_figure(
            item.value, line.traces, np.asarray(line.header_values(line.header)), line.header, headline
        )

    def _go_to(self, item: Item, gesture: Gesture) -> None:
        line = self._line(item)
        column = np.nanargmin(np.abs(np.asarray(line.header_values(line.header)) - gesture.value[0]))
        if line.traces[column] >= 0:
            self._project.cursor.set(Cursor(line.item_id, int(line.traces[column])))

    def _owner(self, section: Section) -> Item | None:
        """The selected change, if these are its base's traces."""
        item = self._project.selected
        if item is None or not _is_change(item) or section.direction == TIME_SLICE:
            return None
        return item if section.item_id in [each.id for each in self._project.inputs(item, "base")] else None

    def _layers(self, section: Section) -> list[Layer]:
        if (item := self._owner(section)) is None or not self._project.is_shown(item):
            return []
        layers: list[Layer] = []
        if self._show:
            with suppress(InputError):  # Settings says what is wrong.
                image = self._bench.memo.later(
                    "Colouring the change", _image, *self._arguments(item), self._show, section
                )
                layers += [image] if image else []
        if not self._project.inputs(item, "horizons"):
            edges_ms = (*(item.settings.above or ()), *(item.settings.below or ()))
            layers += [
                Marker(at, "y", f"c{n // 2}", _EDGE_NAMES[n], EDGE.at(n))
                for n, at in enumerate(edges_ms)
                if len(edges_ms) == 4
            ]
        elif isinstance(item.value, SurveyChange) and len(item.value.geometry) == section.seismic.trace_count:
            edges_s = np.where(section.traces >= 0, item.value.edges_s[:, section.traces], np.nan)
            layers += [
                Line(section.columns, 1e3 * at, f"c{n // 2}", dashed=True) for n, at in enumerate(edges_s)
            ]
        return layers

    def _move_edge(self, section: Section, gesture: Gesture) -> None:
        if item := self._owner(section):
            edges = [*item.settings.above, *item.settings.below]
            bounds = [-np.inf, *edges, np.inf]
            edges[gesture.index] = float(
                np.clip(round(gesture.value), bounds[gesture.index], bounds[gesture.index + 2])
            )
            self._bench.recipes.change(
                item, "Move window", gesture.ongoing, above=tuple(edges[:2]), below=tuple(edges[2:])
            )

    def _versions(self, item: Item) -> list[Version]:
        if not _is_change(item):
            return []
        monitor = self._bench.memo.later("Cross-equalising", _equalised, *self._arguments(item))
        return [Version(SECTIONS["monitor"], monitor)] if monitor else []

    def _arguments(self, item: Item) -> tuple[Any, ...]:
        assert item.recipe is not None
        data = gather_data(self._project, item.recipe)
        base, monitor, horizons = (each.prepare(data[each.name]) for each in SURVEY_CHANGE.inputs)
        return base, monitor, horizons, _shared(item.settings)


def _is_change(item: Item | None) -> bool:
    return is_result_of(item, SURVEY_CHANGE)


def _is_like(one: Item, other: Item) -> bool:
    if one is other or one.recipe or one.value.axis.step != other.value.axis.step:
        return False
    return abs(one.value.trace_count - other.value.trace_count) <= 0.1 * one.value.trace_count


def _shared(settings: SurveyChangeSettings) -> RepeatSettings:
    return RepeatSettings(
        **{each.name: getattr(settings, each.name) for each in dataclasses.fields(RepeatSettings)}
    )


def _equalised(
    base: Seismic, monitor: Seismic, horizons: Any, settings: RepeatSettings, progress: Progress
) -> Seismic:
    return section_of(base, monitor, horizons, settings, "monitor")


def _image(
    base: Seismic,
    monitor: Seismic,
    horizons: Any,
    settings: RepeatSettings,
    show: str,
    section: Section,
    progress: Progress,
) -> Image:
    change = section_of(base, monitor, horizons, settings, show)
    assert isinstance(change, ChangeSection)
    some = slice(None, None, len(section.traces) // _MOST_COLUMNS + 1)
    traces = section.traces[some]
    found = np.full((2, len(traces), len(change.centres_s)), np.nan, np.float32)
    found[:, traces >= 0] = change.sampled(traces[traces >= 0])
    return section_image(show, found[0], found[1], section.columns[some], change.centres_s)
