"""Shows a VSP's first breaks, and edits them by mouse."""

import contextlib

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.horizons.snapping import nearest_extremum, period_near, snap
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.core.vsp.levels import level_depths_m
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.gui.controllers.tools import Overlay, Point, Tool
from qdesk.gui.controllers.vsp.survey import Surveys, column_depths_m, columns_at, takes_first_breaks
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Layer, Line, Points
from qdesk.model.items import Item
from qdesk.model.section import Section
from qdesk.workflows.kinds import VSP
from qdesk.workflows.vsp.inputs import FIRST_BREAKS, FIRST_BREAKS_INPUT

_COLOUR = "c2"
_MOST_POINTS = 100
_SNAP_PERIODS = 0.6


class PickTool(Tool):
    id = "pick-first-breaks"
    label = "Picks"
    hint = "Click or drag along the first breaks to move them; they snap. Ctrl+click leaves a level out."
    key = "F"
    drags = True

    def __init__(self, bench: Workbench, surveys: Surveys) -> None:
        self._bench, self._project, self._surveys = bench, bench.project, surveys
        self.overlay = Overlay(self._layers)
        self._last: Point | None = None
        self._known: tuple[str, PreparedVsp] | None = None
        """The last preparation of the VSP with this id; it serves while an edit is being prepared anew."""

    def suits(self, section: Section) -> bool:
        return VSP.suits(section.seismic) and section.geometry.receiver_depth_m is not None

    def click(self, section: Section, at: Point, ctrl: bool) -> None:
        self._edit(section, at, at, ctrl, ongoing=False)

    def drag(self, section: Section, start: Point, now: Point, ongoing: bool, ctrl: bool) -> None:
        previous, self._last = self._last or start, now if ongoing else None
        self._edit(section, previous, now, ctrl, ongoing)

    def leave(self) -> None:
        self._last = self._known = None

    def _prepared(self, section: Section) -> PreparedVsp | None:
        if self._last is None and (prepared := self._surveys.prepared(section.item_id)):
            self._known = (section.item_id, prepared)
        return self._known[1] if self._known and self._known[0] == section.item_id else None

    def _layers(self, section: Section) -> list[Layer]:
        if not self.suits(section):
            return []
        item, prepared = self._surveys.picks_of(section.item_id), None
        in_use = self._bench.viewer.tool is self or self._surveys.result_on(section.item_id)
        with contextlib.suppress(InputError):  # Picks that cannot be used must still be seen.
            prepared = self._prepared(section) if in_use else None
        picks = FIRST_BREAKS.convert(item.value) if item else prepared.first_breaks if prepared else None
        if picks is None:
            return []
        x, time_ms = columns_at(section, picks.depth_m), 1000 * picks.time_s
        layers: list[Layer] = [
            Points(x, time_ms, _COLOUR, size=5)
            if len(x) <= _MOST_POINTS
            else Line(x, time_ms, _COLOUR, "", 1)
        ]
        if prepared is not None:
            x, good = columns_at(section, prepared.depth_m), prepared.good
            trend_ms = np.interp(
                prepared.depth_m, prepared.depth_m[good], 1000 * prepared.first_break_s[good]
            )
            before_s, after_s = prepared.window_s
            layers += [
                Line(x, trend_ms + 1000 * edge_s, _COLOUR, "", 1, True) for edge_s in (-before_s, after_s)
            ]
            layers.append(Points(x[~good], trend_ms[~good] - 1000 * before_s, "ink", size=9, symbol="x"))
        return layers

    def _edit(self, section: Section, start: Point, end: Point, remove: bool, ongoing: bool) -> None:
        item, prepared = self._surveys.picks_of(section.item_id), None
        try:
            prepared = self._prepared(section)
            if item is None and prepared is None:
                return  # The automatic picks are on their way.
        except InputError:  # The picker has failed, so picking starts from nothing.
            pass
        if item is not None:
            picks = FIRST_BREAKS.convert(item.value)
        elif prepared is not None:
            picks = prepared.first_breaks
        else:
            depth_m = level_depths_m(section.seismic.geometry)[0]
            picks = FirstBreaks(depth_m, np.full(len(depth_m), np.nan))
        (left, left_ms), (right, right_ms) = sorted((start, end))
        columns = np.arange(section.nearest_column(left), section.nearest_column(right) + 1)
        time_s = np.interp(columns, [left, right], [left_ms, right_ms]) / 1000
        time_s = np.full(len(columns), np.nan) if remove else _snapped_s(section, prepared, columns, time_s)
        self._keep(
            section.item_id, item, picks.with_times(column_depths_m(section)[columns], time_s), ongoing
        )

    def _keep(self, vsp_id: str, item: Item | None, picks: FirstBreaks, ongoing: bool) -> None:
        """The first edit makes the picks an item, and gives it to every result that had automatic ones."""
        if item is None:
            item = Item(self._project.unused_name("First breaks"), picks, vsp_id)
        else:
            item = item.with_value(picks, recipe=None, basis=None)
        name = FIRST_BREAKS_INPUT.name
        results = [
            each.with_recipe(inputs=each.recipe.inputs | {name: (item.id,)})
            for each in self._project.children(vsp_id)
            if each.recipe and takes_first_breaks(each) and not each.recipe.inputs.get(name)
        ]
        self._project.edit("Edit first breaks", [item, *results], ongoing=ongoing)


def _snapped_s(section: Section, prepared: PreparedVsp | None, columns: Ints, time_s: Floats) -> Floats:
    """On the lobe that the other levels are picked on; where there is none nearby, as clicked."""
    axis = section.seismic.axis
    position = np.clip((time_s - axis.start) / axis.step, 0, axis.count - 1)
    if prepared is None:
        traces = section.seismic.read(section.traces[columns])
        reach = _SNAP_PERIODS * period_near(traces, position, axis.step)
        lobe = nearest_extremum(traces[0], position[0], reach)
    else:
        traces = prepared.traces[prepared.levels.nearest(column_depths_m(section)[columns])]
        reach = _SNAP_PERIODS * prepared.period_s / axis.step
        lobe = "peak" if prepared.reference.trace[prepared.window.centre] > 0 else "trough"
    snapped = snap(traces, position, lobe, reach)
    return axis.start + axis.step * np.where(np.isnan(snapped), position, snapped)
