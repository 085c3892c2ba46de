"""Two windows on the traces, and what they say of a compensation: spectra, remaining Q and a scan of Q."""

import dataclasses
from collections.abc import Callable
from functools import partial

import numpy as np

from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.compensation.remaining import (
    Corners,
    remaining_q,
    usual_windows,
    window_samples,
    window_spectrum,
)
from qdesk.core.errors import InputError
from qdesk.core.stack.rectangles import Rectangle
from qdesk.gui.controllers.compensation.preview import Preview, is_compensation
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.compensation.figures import (
    WINDOW_COLOURS,
    Spectrum,
    remaining_figure,
    scan_figure,
    spectra_figure,
)
from qdesk.gui.views.plots.figure import Box, Figure, Gesture, Handle, Layer, Mouse
from qdesk.model.display import Display
from qdesk.model.items import Item
from qdesk.model.section import TIME_SLICE, Section
from qdesk.workflows.compensation.settings import CompensationSettings
from qdesk.workflows.windows.window_q import WindowQSettings, line_of

SCAN_FACTORS = (2.0, 1.4, 1.0, 0.7, 0.5)
SCAN_TRACES = 80

Drawer = Callable[[Item, CompensatedSeismic, Section, tuple[Corners, ...]], Figure]


class Judging:
    def __init__(self, bench: Workbench, preview: Preview) -> None:
        self._bench, self._project, self._preview = bench, bench.project, preview
        page = partial(Page, dock="spectrum", applies=is_compensation, previews=True)
        bench.pages.add(
            object,
            page("Spectra before and after", partial(self._show, self._spectra)),
            page("Remaining Q", partial(self._show, self._remaining)),
            page("Q scan", partial(self._show, self._scan), on_gesture=self._take_q),
        )
        bench.viewer.add_overlay(Overlay(self._boxes, self._move_box))

    def _corners(self, item: Item, section: Section) -> tuple[Corners, ...]:
        kept = self._project.view(f"windows {item.id} {section.direction}")
        if kept:
            return kept
        measured = [
            each.settings for each in self._project.inputs(item, "q_model") if each.parent == section.item_id
        ]
        return self._bench.memo.now("usual windows", _first_windows, section, next(iter(measured), None))

    def _owner(self, section: Section) -> Item | None:
        """The selected compensation, if these are its traces."""
        item = self._project.selected
        if item is None or not is_compensation(item) or section.direction == TIME_SLICE:
            return None
        return (
            item
            if any(each.id == section.item_id for each in self._project.inputs(item, "seismic"))
            else None
        )

    def _boxes(self, section: Section) -> list[Layer]:
        if (item := self._owner(section)) is None:
            return []
        return [
            Box(left, 1e3 * top_s, right, 1e3 * base_s, WINDOW_COLOURS[n], "", Handle("judged", n))
            for n, (left, top_s, right, base_s) in enumerate(self._corners(item, section))
        ]

    def _move_box(self, section: Section, gesture: Gesture) -> None:
        if item := self._owner(section):
            corners = list(self._corners(item, section))
            (left, right), (top_ms, base_ms) = sorted(gesture.value[::2]), sorted(gesture.value[1::2])
            corners[gesture.index] = (left, 1e-3 * top_ms, right, 1e-3 * base_ms)
            self._project.set_view(
                f"windows {item.id} {section.direction}", tuple(tuple(map(float, each)) for each in corners)
            )

    def _show(self, draw: Drawer, item: Item) -> Figure | None:
        traces = self._preview.traces(item)
        if traces is None:
            return None
        section = self._bench.viewer.stepping.section_of(self._project.inputs(item, "seismic")[0])
        if section.direction == TIME_SLICE:
            raise InputError("Turn to an inline or a crossline to see the compensation.")
        return self._bench.memo.now(
            f"compensation {draw.__name__}", draw, item, traces, section, self._corners(item, section)
        )

    def _spectra(
        self, item: Item, traces: CompensatedSeismic, section: Section, corners: tuple[Corners, ...]
    ) -> Figure:
        before = self._bench.memo.now("spectra before", _spectra_before, section, corners)
        after = [window_spectrum(traces, window) for window in _windows(section, corners)]
        return spectra_figure(before, after, item.settings.max_gain)

    def _remaining(
        self, item: Item, traces: CompensatedSeismic, section: Section, corners: tuple[Corners, ...]
    ) -> Figure:
        return remaining_figure(remaining_q(traces, *_windows(section, corners)))

    def _scan(
        self, item: Item, traces: CompensatedSeismic, section: Section, corners: tuple[Corners, ...]
    ) -> Figure:
        upper, lower = _windows(section, corners)
        shown = dataclasses.replace(lower, traces=lower.traces[:SCAN_TRACES])
        samples, times_s = window_samples(section.seismic, shown, SCAN_TRACES)
        titles, verdicts, panels = [], [], [samples]
        for factor in SCAN_FACTORS:
            settings = _scaled(item.settings, factor)
            scanned = self._preview.traces(item, settings)
            assert scanned is not None
            titles.append(
                f"Q × {settings.q_scale:g}"
                if settings.q is None
                else f"Q {settings.q * settings.q_scale:.4g}"
            )
            try:
                verdicts.append(remaining_q(scanned, upper, lower).verdict)
            except InputError:  # A panel is worth seeing even where Q cannot be measured.
                verdicts.append("not measured")
            panels.append(window_samples(scanned, shown, SCAN_TRACES)[0])
        display = self._project.view(f"display {section.item_id}", Display())
        return scan_figure(titles, verdicts, panels, times_s, display.colour_map)

    def _take_q(self, item: Item, gesture: Gesture) -> None:
        if gesture.handle is Mouse.CLICK and gesture.panel > 0:
            self._bench.recipes.set_settings(
                item, _scaled(item.settings, SCAN_FACTORS[gesture.panel - 1]), "Choose Q"
            )


def _first_windows(section: Section, measured: object) -> tuple[Corners, ...]:
    """The windows that gave the Q, if two on this section did."""
    if isinstance(measured, WindowQSettings) and measured.upper and measured.lower:
        traces, positions = line_of(section.seismic.geometry, measured.inline, measured.crossline)
        found = []
        for first, last, top_ms, base_ms in sorted(
            (measured.upper, measured.lower), key=lambda each: each[2]
        ):
            columns = np.flatnonzero(
                np.isin(section.traces, traces[(positions >= first) & (positions <= last)])
            )
            if len(columns) > 1:
                found.append((columns[0] - 0.5, 1e-3 * top_ms, columns[-1] + 0.5, 1e-3 * base_ms))
        if len(found) == 2:
            return tuple(found)
    return usual_windows(section.seismic, section.traces)


def _scaled(settings: CompensationSettings, factor: float) -> CompensationSettings:
    if factor == 1:
        return settings
    if settings.q is None:
        return dataclasses.replace(settings, q_scale=float(f"{settings.q_scale * factor:.3g}"))
    return dataclasses.replace(settings, q=float(f"{settings.q * factor:.3g}"))


def _windows(section: Section, corners: tuple[Corners, ...]) -> list[Rectangle]:
    inside = [
        (section.columns >= left) & (section.columns <= right) & (section.traces >= 0)
        for left, _, right, _ in corners
    ]
    return [
        Rectangle(section.traces[columns], each[1], each[3])
        for columns, each in zip(inside, corners, strict=True)
    ]


def _spectra_before(section: Section, corners: tuple[Corners, ...]) -> list[Spectrum]:
    return [window_spectrum(section.seismic, window) for window in _windows(section, corners)]
