"""Draws a VSP's first breaks on its traces, and the window about them, whose edges can be dragged."""

import contextlib
import dataclasses

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.vsp.arrivals import SHARE_BEFORE
from qdesk.core.vsp.events import window_limits_s
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.gui.controllers.tools import Overlay, Tool
from qdesk.gui.controllers.vsp.pick_store import PickStore
from qdesk.gui.controllers.vsp.steps import flattening_ms
from qdesk.gui.controllers.vsp.survey import Surveys, columns_at, shows_levels
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Gesture, Handle, Layer, Line, Nodes, Points
from qdesk.model.section import Section

_COLOUR = "c2"
_MOST_POINTS = 130
_WINDOW = Handle("arrival window")
_SHARES = np.array([-SHARE_BEFORE, 1 - SHARE_BEFORE])
_GRIP_AT = 0.43
"""Of the way down the well: clear of the wipe's line in the middle."""


class PickMarks:
    def __init__(self, bench: Workbench, surveys: Surveys, store: PickStore, tool: Tool) -> None:
        self._bench, self._surveys, self._store, self._tool = bench, surveys, store, tool
        self.overlay = Overlay(self._layers, self._resize_window)

    def _layers(self, section: Section) -> list[Layer]:
        if not shows_levels(section):
            return []
        result, item = self._surveys.result_on(section.item_id), self._surveys.picks_of(section.item_id)
        in_use = self._bench.viewer.tool is self._tool or result or flattening_ms(self._bench, section).any()
        is_shown = item is not None and self._bench.project.is_shown(item)
        if result and self._bench.viewer.tool is not self._tool and not self._bench.project.is_shown(result):
            return []
        if not (in_use or is_shown) or (picks := self._store.picks(section.item_id)) is None:
            return []
        x = columns_at(section, picks.depth_m)
        time_ms = self._on_screen_ms(section, x, picks.time_s)
        colour = self._bench.project.colour_of(item, _COLOUR) if item else _COLOUR
        layers: list[Layer] = [
            Points(x, time_ms, colour, size=5) if len(x) <= _MOST_POINTS else Line(x, time_ms, colour, "", 1)
        ]
        with contextlib.suppress(InputError):  # Picks that cannot be used must still be seen.
            if in_use and (prepared := self._store.prepared(section.item_id)):
                layers += self._window_layers(section, prepared)
        return layers

    def _on_screen_ms(self, section: Section, x: Floats, time_s: Floats) -> Floats:
        return 1000 * time_s + np.interp(x, section.columns, flattening_ms(self._bench, section))

    def _trend(self, section: Section, prepared: PreparedVsp) -> tuple[Floats, Floats]:
        """The column of each level, and its pick on screen, or its neighbours' if it is left out."""
        x, good = columns_at(section, prepared.depth_m), prepared.good
        return x, np.interp(x, x[good], self._on_screen_ms(section, x, prepared.first_break_s)[good])

    def _window_layers(self, section: Section, prepared: PreparedVsp) -> list[Layer]:
        (x, trend_ms), result = self._trend(section, prepared), self._surveys.result_on(section.item_id)
        length_ms = (result and result.settings.preparation.window) or 1000 * prepared.window.length_s
        edges_ms, bad = trend_ms + length_ms * _SHARES[:, None], ~prepared.good
        layers: list[Layer] = [Line(x, edge_ms, _COLOUR, "", 1, True) for edge_ms in edges_ms]
        layers.append(Points(x[bad], edges_ms[0, bad], "c1", size=9, symbol="x"))
        if result and self._bench.viewer.tool is None:
            grip = round(_GRIP_AT * (len(x) - 1))
            layers.append(Nodes(x[[grip, grip]], edges_ms[:, grip], _WINDOW, _COLOUR))
        return layers

    def _resize_window(self, section: Section, gesture: Gesture) -> None:
        result, prepared = self._surveys.result_on(section.item_id), self._store.prepared(section.item_id)
        if result is None or prepared is None:
            return
        (edge, _, time_ms), (x, trend_ms) = gesture.value, self._trend(section, prepared)
        least_s, most_s = window_limits_s(prepared.period_s, prepared.levels.axis)
        length_ms = (time_ms - trend_ms[round(_GRIP_AT * (len(x) - 1))]) / _SHARES[edge]
        length_ms = float(np.clip(round(length_ms), np.ceil(1050 * least_s), np.floor(1000 * most_s)))
        preparation = dataclasses.replace(result.settings.preparation, window=length_ms)
        self._bench.recipes.change(result, "Resize the window", gesture.ongoing, preparation=preparation)
