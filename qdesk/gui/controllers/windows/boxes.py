"""Draws, moves and resizes the two windows of a section."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Layout
from qdesk.gui.controllers.tools import Overlay, Point, Tool
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Box, Gesture, Handle, Layer
from qdesk.gui.views.windows import LOWER_COLOUR, UPPER_COLOUR
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item, is_result_of
from qdesk.model.section import ARBITRARY_LINE, TIME_SLICE, Section
from qdesk.workflows.kinds import STACK
from qdesk.workflows.windows.window_q import WINDOW_Q, Window, WindowQSettings, line_of, middle_ms

_FIELDS = ("upper", "lower")


class WindowTool(Tool):
    id = "draw-windows"
    label = "Windows"
    hint = "Drag a window for its spectrum, then another above or below it for Q."
    key = "W"
    drags = True

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.overlay = Overlay(self._boxes, self._move)
        self._drawing = ""
        self._label = ""

    def suits(self, section: Section) -> bool:
        return STACK.suits(section.seismic) and section.direction not in (TIME_SLICE, ARBITRARY_LINE)

    def begin(self) -> None:
        """Bring a section that suits the tool into view, and take the tool."""
        bench = self._bench
        (seismic_id,) = choose_inputs(bench.project, WINDOW_Q, {})["seismic"]
        bench.project.selected_id.set(seismic_id)
        bench.refresh()
        if bench.viewer.section and not self.suits(bench.viewer.section):
            bench.viewer.stepping.go_to("Inline")
        bench.viewer.take(self)

    def drag(self, section: Section, start: Point, now: Point, ongoing: bool, ctrl: bool) -> None:
        window = self._window(section, (*start, *now))
        item = self._result_on(section)
        if not self._drawing and item and item.settings.lower is None:
            self._drawing, self._label = "lower", "Draw a window"
        elif not self._drawing:
            inline, crossline = _line_numbers(section)
            settings = WindowQSettings(upper=window, inline=inline, crossline=crossline)
            item = self._bench.recipes.create(
                WINDOW_Q, settings, "Two windows", ongoing=True, seismic=section.item_id
            )
            self._drawing, self._label = "upper", f"Add {item.name}"
        if item:
            self._put(item, self._drawing, window, self._label, ongoing)
        if not ongoing:
            finished, self._drawing = self._drawing == "lower", ""
            if finished:
                self._bench.viewer.take(None)

    def leave(self) -> None:
        self._drawing = ""

    def _result_on(self, section: Section) -> Item | None:
        """The selected pair of windows, if it lies on this section."""
        item = self._bench.project.selected
        if not (is_result_of(item, WINDOW_Q) and item.recipe and self.suits(section)):
            return None
        on_line = section.seismic.geometry.layout is Layout.LINE or _line_numbers(section) == (
            item.settings.inline,
            item.settings.crossline,
        )
        return item if on_line and item.recipe.input_ids() == (section.item_id,) else None

    def _boxes(self, section: Section) -> list[Layer]:
        if not ((item := self._result_on(section)) and self._bench.project.is_shown(item)):
            return []
        drawn = {name: window for name in _FIELDS if (window := getattr(item.settings, name))}
        columns, positions = self._positions(section)
        boxes: list[Layer] = []
        by_time = sorted(drawn, key=lambda name: middle_ms(drawn[name]))
        for name, text, colour in zip(
            by_time,
            ("Upper", "Lower") if len(drawn) > 1 else ("",),
            (UPPER_COLOUR, LOWER_COLOUR),
            strict=False,
        ):
            left, right = np.sort(np.interp(drawn[name][:2], positions, columns))
            top_ms, base_ms = sorted(drawn[name][2:])
            boxes.append(
                Box(
                    left - 0.5,
                    top_ms,
                    right + 0.5,
                    base_ms,
                    self._bench.project.colour_of(item, colour),
                    text,
                    Handle("window", _FIELDS.index(name)),
                )
            )
        return boxes

    def _move(self, section: Section, gesture: Gesture) -> None:
        if item := self._result_on(section):
            left, top, right, bottom = gesture.value
            window = self._window(section, (left + 0.5, top, right - 0.5, bottom))
            self._put(item, _FIELDS[gesture.index], window, "Move a window", gesture.ongoing)

    def _put(self, item: Item, name: str, window: Window, label: str, ongoing: bool) -> None:
        """When the button is released, the shallower window becomes the upper one."""
        windows = {each: getattr(item.settings, each) for each in _FIELDS} | {name: window}
        if not ongoing and all(windows.values()):
            windows = dict(zip(_FIELDS, sorted(windows.values(), key=middle_ms), strict=True))
        self._bench.recipes.change(item, label, ongoing, **windows)

    def _window(self, section: Section, corners: Window) -> Window:
        """Whole traces and whole samples, on the data."""
        columns, positions = self._positions(section)
        first, last = sorted(float(positions[np.argmin(np.abs(columns - x))]) for x in corners[::2])
        axis = section.seismic.axis
        top_ms, base_ms = sorted(
            round(1000 * (axis.start + axis.step * section.nearest_sample(y)), 6) for y in corners[1::2]
        )
        return first, last, top_ms, base_ms

    def _positions(self, section: Section) -> tuple[Floats, Floats]:
        return self._bench.memo.now("window positions", _column_positions, section)


def _line_numbers(section: Section) -> tuple[int | None, int | None]:
    inline, crossline = (
        section.number if section.direction == name else None for name in ("Inline", "Crossline")
    )
    return inline, crossline


def _column_positions(section: Section) -> tuple[Floats, Floats]:
    """The columns that hold a trace, by rising position along the line, and those positions."""
    traces, positions = line_of(section.seismic.geometry, *_line_numbers(section))
    order = np.argsort(section.traces)
    return order[np.searchsorted(section.traces[order], traces).clip(max=len(order) - 1)].astype(
        float
    ), positions
