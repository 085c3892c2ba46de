"""Two windows on the traces, and what they say of a compensation: spectra, remaining Q and a scan of Q."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from qdesk.core.compensation.gain import Gain, centroid_hz
from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.compensation.remaining import (
    Corners,
    Remaining,
    remaining_q,
    usual_windows,
    window_samples,
    window_spectrum,
)
from qdesk.core.data.positions import BINS
from qdesk.core.data.seismic import Layout
from qdesk.core.errors import InputError
from qdesk.core.stack.rectangles import Rectangle
from qdesk.gui.controllers.compensation.preview import Preview, is_compensation
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.compensation.figures import (
    WINDOW_COLOURS,
    Spectrum,
    gain_figure,
    remaining_figure,
    scan_figure,
    spectra_figure,
)
from qdesk.gui.views.plots.figure import Box, Figure, Gesture, Handle, Layer, Mouse
from qdesk.model.display import Display
from qdesk.model.items import Item
from qdesk.model.section import TIME_SLICE, Section
from qdesk.workflows.compensation.gain import COMPENSATION_GAIN, GainSettings
from qdesk.workflows.compensation.remaining_q import REMAINING_Q, RemainingQSettings, line_for, remaining_in
from qdesk.workflows.compensation.settings import CompensationSettings, FilterSettings
from qdesk.workflows.windows.window_q import WindowQSettings, line_of

SCAN_FACTORS = (2.0, 1.4, 1.0, 0.7, 0.5)
SCAN_TRACES = 80
GAIN_CELLS = 700

Drawer = Callable[[Item, CompensatedSeismic, Section, tuple[Corners, ...]], Figure]


class Judging:
    def __init__(self, bench: Workbench, preview: Preview) -> None:
        self._bench, self._project, self._preview = bench, bench.project, preview
        page = partial(Page, dock="spectrum", applies=is_compensation, previews=True)
        bench.pages.add(
            object,
            page("Spectra before and after", partial(self._show, self._spectra)),
            page("Gain", partial(self._show, self._gain)),
            page("Remaining Q", partial(self._show, self._remaining)),
            page("Q scan", partial(self._show, self._scan), on_gesture=self._take_q),
        )
        bench.recipes.offer(
            Offer(
                REMAINING_Q,
                "Compensate",
                "Seismic",
                "compensation.md",
                True,
                start=self._keep_remaining,
                follows=is_compensation,
            )
        )
        bench.recipes.offer(
            Offer(
                COMPENSATION_GAIN,
                "Compensate",
                "Seismic",
                "compensation.md",
                start=self._write_gain,
                follows=lambda item: False,
            )
        )
        bench.pages.add(Remaining, Page("Remaining Q", lambda item: remaining_figure(item.value), "spectrum"))
        bench.viewer.add_overlay(Overlay(self._boxes, self._move_box))

    def _chosen(self) -> tuple[Item, Section]:
        if (item := self._project.selected) is None or not is_compensation(item):
            raise InputError("Select a compensation first.")
        return item, self._section(item)

    def _keep_remaining(self) -> None:
        """As a result of its own, which can be exported, reported and copied as a command."""
        item, section = self._chosen()
        assert item.recipe is not None
        settings = _remaining_settings(item.settings, section, self._corners(item, section))
        self._bench.recipes.create(REMAINING_Q, settings, "", False, **item.recipe.inputs)

    def _write_gain(self) -> None:
        item, _ = self._chosen()
        assert item.recipe is not None
        settings = GainSettings(**vars(item.settings))
        self._bench.recipes.compute(
            self._bench.recipes.create(COMPENSATION_GAIN, settings, "", False, **item.recipe.inputs)
        )

    def _section(self, item: Item) -> Section:
        if not (surveys := self._project.inputs(item, "seismic")):
            raise InputError("Choose the seismic to compensate.")
        section = self._bench.viewer.stepping.section_of(surveys[0])
        if section.direction == TIME_SLICE:
            raise InputError("Turn to an inline or a crossline to see the compensation.")
        return section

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
        section = self._section(item)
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
        return remaining_figure(remaining_in(traces, _remaining_settings(item.settings, section, corners)))

    def _gain(
        self, item: Item, traces: CompensatedSeismic, section: Section, corners: tuple[Corners, ...]
    ) -> Figure:
        gain = Gain(traces, self._bench.memo.now("centroid", centroid_hz, traces.source))
        columns = np.arange(0, len(section.traces), len(section.traces) // GAIN_CELLS + 1)
        rows, shown = slice(None, None, traces.axis.count // GAIN_CELLS + 1), section.traces[columns]
        gain_db = np.where(shown[:, None] >= 0, gain.read(np.maximum(shown, 0))[:, rows], np.nan)
        position, header = np.asarray(section.header_values(section.header), float)[columns], section.header
        if len(columns) < 2 or not (np.ptp(np.diff(position)) == 0 and position[-1] > position[0]):
            position, header = columns + 1.0, "Trace"
        return gain_figure(gain_db, position, header, traces.times_s[rows], gain.frequency_hz)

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


def _remaining_settings(
    settings: CompensationSettings, section: Section, corners: tuple[Corners, ...]
) -> RemainingQSettings:
    """The boxes as the workflow's windows."""
    geometry, windows, lines = section.seismic.geometry, _windows(section, corners), {}
    if not all(len(each.traces) for each in windows):
        raise InputError("A window lies off the traces. Move it.")
    if geometry.layout is Layout.CUBE:
        shown = section.traces[section.traces >= 0]
        held = {name: getattr(geometry, name)[shown] for name in BINS}
        lines = {name: int(each[0]) for name, each in held.items() if np.ptp(each) == 0}
        if not lines:
            raise InputError("Turn to an inline or a crossline to measure the remaining Q.")
        lines = dict([lines.popitem()])
    traces, positions = line_for(geometry, lines.get("inline"), lines.get("crossline"))
    bounds = {}
    for name, window in zip(("upper", "lower"), windows, strict=True):
        inside = positions[np.isin(traces, window.traces)]
        times_ms = (round(1e3 * float(each), 1) for each in (window.top_s, window.base_s))
        bounds[name] = (float(inside.min()), float(inside.max()), *times_ms)
    shared = {each.name: getattr(settings, each.name) for each in dataclasses.fields(FilterSettings)}
    fields: dict[str, Any] = shared | lines | bounds
    return RemainingQSettings(**fields)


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
