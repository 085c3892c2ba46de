"""Chooses the converted wave along which Qs is measured."""

from qdesk.gui.controllers.tools import Overlay, Point, Tool
from qdesk.gui.controllers.vsp.profile import SHEAR_FIT_PAGE, SHEAR_PAGE
from qdesk.gui.controllers.vsp.steps import LABELS
from qdesk.gui.controllers.vsp.survey import Surveys, column_depths_m, columns_at, is_profile
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Layer, Line, Points
from qdesk.gui.views.vsp.parts import S_COLOUR
from qdesk.model.section import Section


class ConvertedTool(Tool):
    id = "pick-converted-wave"
    label = "Qs"
    hint = (
        "Click an upgoing converted wave, one that is steeper than the P reflections. Ctrl+click removes it."
    )

    def __init__(self, bench: Workbench, surveys: Surveys) -> None:
        self._bench, self._surveys = bench, surveys
        self.overlay = Overlay(self._layers)

    def suits(self, section: Section) -> bool:
        return is_profile(self._surveys.result_on(section.item_id))

    def begin(self) -> None:
        self._bench.viewer.comparison.choose(LABELS["converted"], "alone")
        self._bench.viewer.take(self)

    def click(self, section: Section, at: Point, ctrl: bool) -> None:
        if item := self._surveys.result_on(section.item_id):
            depth_m = float(column_depths_m(section)[section.nearest_column(at[0])])
            seed = None if ctrl else (round(depth_m, 1), round(at[1], 1))
            self._bench.recipes.change(item, "Choose the converted wave", converted=seed)
            self._bench.pages.turn_to(item, SHEAR_PAGE)
            self._bench.pages.turn_to(item, SHEAR_FIT_PAGE, "spectrum")

    def _layers(self, section: Section) -> list[Layer]:
        item = self._surveys.profile_on(section)
        if item is None or item.settings.converted is None:
            return []
        depth_m, time_ms = item.settings.converted
        layers: list[Layer] = [
            Points([columns_at(section, depth_m)], [time_ms], S_COLOUR, size=11, hollow=True)
        ]
        if event := item.value.converted:
            layers.append(
                Line(columns_at(section, -event.depth_m), 1000 * event.first_break_s[event.good], S_COLOUR)
            )
        return layers
