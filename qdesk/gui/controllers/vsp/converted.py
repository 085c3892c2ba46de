"""Chooses the shear wave along which Qs is measured."""

import numpy as np

from qdesk.core.vsp.converted import find_event
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.tools import Overlay, Point, Tool
from qdesk.gui.controllers.vsp.pick_store import PickStore
from qdesk.gui.controllers.vsp.profile import SHEAR_FIT_PAGE, SHEAR_PAGE
from qdesk.gui.controllers.vsp.steps import flattening_ms
from qdesk.gui.controllers.vsp.survey import Surveys, column_depths_m, columns_at, is_profile
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Layer, Line, Points
from qdesk.gui.views.vsp.parts import S_COLOUR
from qdesk.model.section import Section
from qdesk.workflows.vsp.steps import STEP_LABELS


class ConvertedTool(Tool):
    id = "measure-qs"
    label = "Measure Qs"
    hint = (
        "Click a shear wave, up- or downgoing: one that is steeper than the P waves · Ctrl+click removes it."
    )

    def __init__(self, bench: Workbench, surveys: Surveys, store: PickStore) -> None:
        self._bench, self._surveys, self._store = bench, surveys, store
        self.overlay = Overlay(self._layers)
        self.command = Command(
            self.id,
            "VSP",
            self.label,
            "Show the shear waves, and click one to measure Qs along it.",
            self._toggle,
            needs=lambda: "" if is_profile(bench.project.selected) else "Select a Q profile first.",
            follows=is_profile,
        )

    def suits(self, section: Section) -> bool:
        return is_profile(self._surveys.result_on(section.item_id))

    def _toggle(self) -> None:
        viewer = self._bench.viewer
        viewer.comparison.choose("" if viewer.tool is self else STEP_LABELS["shear"], "alone")
        viewer.take(None if viewer.tool is self else self)

    def click(self, section: Section, at: Point, ctrl: bool) -> None:
        if item := self._surveys.result_on(section.item_id):
            column = section.nearest_column(at[0])
            time_ms = float(at[1] - flattening_ms(self._bench, section)[column])
            seed = None if ctrl else (round(float(column_depths_m(section)[column]), 1), round(time_ms, 1))
            if seed and (prepared := self._store.prepared(section.item_id)):
                find_event(
                    prepared, seed[0], seed[1] / 1000
                )  # A click that misses must not spoil the result.
            self._bench.recipes.change(item, "Choose the shear wave", converted=seed)
            self._bench.pages.turn_to(item, SHEAR_PAGE)
            self._bench.pages.turn_to(item, SHEAR_FIT_PAGE, "spectrum")

    def _layers(self, section: Section) -> list[Layer]:
        item = self._surveys.profile_on(section)
        if item is None or item.settings.converted is None or flattening_ms(self._bench, section).any():
            return []
        depth_m, time_ms = item.settings.converted
        layers: list[Layer] = [
            Points([columns_at(section, depth_m)], [time_ms], S_COLOUR, size=11, hollow=True)
        ]
        if event := item.value.converted:
            layers.append(
                Line(
                    columns_at(section, np.abs(event.depth_m)),
                    1000 * event.first_break_s[event.good],
                    S_COLOUR,
                )
            )
        return layers
