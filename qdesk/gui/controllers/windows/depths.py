"""The two depths on a VSP, as lines to drag."""

import numpy as np

from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Gesture, Handle, Layer, Marker
from qdesk.gui.views.windows import LOWER_COLOUR, UPPER_COLOUR
from qdesk.model.items import is_result_of
from qdesk.model.section import Section
from qdesk.workflows.windows.depth_q import DEPTH_Q


class DepthLines:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.overlay = Overlay(self._lines, self._move)

    def _depths_m(self, section: Section) -> list[float]:
        """Of the selected result, if it is of this VSP."""
        item = self._bench.project.selected
        if not is_result_of(item, DEPTH_Q) or item.recipe is None:
            return []
        if item.recipe.input_ids()[:1] != (section.item_id,) or section.geometry.receiver_depth_m is None:
            return []
        return list(item.settings.depths or (item.value.depth_m if item.value else ()))

    def _lines(self, section: Section) -> list[Layer]:
        depths_m, levels_m = self._depths_m(section), section.geometry.receiver_depth_m
        lines: list[Layer] = []
        for index, depth_m in enumerate(depths_m):
            assert levels_m is not None
            colour = UPPER_COLOUR if depth_m == min(depths_m) else LOWER_COLOUR
            column = float(np.interp(depth_m, levels_m, section.columns))
            lines.append(Marker(column, "x", colour, f"{depth_m:.0f} m", Handle("two depths", index)))
        return lines

    def _move(self, section: Section, gesture: Gesture) -> None:
        item, levels_m = self._bench.project.selected, section.geometry.receiver_depth_m
        if (depths_m := self._depths_m(section)) and item and levels_m is not None:
            depths_m[gesture.index] = float(levels_m[section.nearest_column(gesture.value)])
            rounded_m = tuple(round(each, 1) for each in depths_m)
            self._bench.recipes.change(item, "Move a depth", gesture.ongoing, depths=rounded_m)
