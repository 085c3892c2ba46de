"""Shows the bodies over the traces, the evidence for the one that is clicked, and drags its thickness."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Ints
from qdesk.core.shadows.result import Shadows
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer, while_small
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Figure, Gesture, Handle, Layer, Nodes
from qdesk.gui.views.shadows.figures import evidence_figure
from qdesk.gui.views.shadows.overlay import crossing, excess_image, outlines, own_traces
from qdesk.model.items import Item
from qdesk.model.project import Cursor
from qdesk.model.recipes import with_result
from qdesk.model.section import Section
from qdesk.workflows.shadows.shadows import SHADOWS, describe, with_thickness
from qdesk.workflows.shadows.trials import Trial

MANUAL_PAGE = "shadows.md"
_BASE = Handle("base of a body")
_MOST_LIVE_SAMPLES = 50_000_000


class Bodies:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self._followed: dict[str, int | None] = {}
        bench.recipes.offer(
            Offer(
                SHADOWS,
                "Seismic",
                "Seismic",
                MANUAL_PAGE,
                while_small(bench.project, _MOST_LIVE_SAMPLES),
                rank=-5,
            )
        )
        bench.pages.add(Shadows, Page("Evidence", self._evidence, "spectrum"))
        bench.editing.give_box(Shadows, with_colour=True)
        bench.viewer.add_overlay(Overlay(self._layers, self._drag_base))
        self._project.cursor.changed.connect(self._choose_at_cursor)
        self._project.view_changed.connect(lambda *unused: self._go_to_chosen())

    def is_search(self, item: Item) -> bool:
        return isinstance(item.value, Shadows | Trial)

    def drawn(
        self, item: Item, result: Shadows, section: Section, searched: Ints | None = None
    ) -> list[Layer]:
        """The excess t* and the outlines of a search of these traces, or of all."""
        memo, chosen = self._bench.memo, self._chosen(item) if searched is None else None
        traces = memo.now("shadow traces", own_traces, section, searched)
        colour = self._project.colour_of(item, "on_traces")
        return [
            memo.now("shadow image", excess_image, result, section, traces),
            *memo.now("shadow outlines", outlines, result, section, traces, chosen, colour),
        ]

    def _selected_on(self, seismic_id: str | None) -> Item | None:
        item = self._project.selected
        if item and item.recipe and item.basis and isinstance(item.value, Shadows):
            survey = self._project.get(seismic_id)
            is_own = survey and item.basis.recipe.inputs["seismic"] == (survey.id,)
            if is_own and survey and getattr(survey.value, "trace_count", 0) == len(item.value.geometry):
                return item
        return None

    def _chosen(self, item: Item) -> int:
        """The body that was clicked, or else the first that the section cuts."""
        row, section, bodies = (
            self._bench.pages.chosen_row(item),
            self._bench.viewer.section,
            item.value.bodies,
        )
        if row is None and section:
            row = next(
                (index for index, each in enumerate(bodies) if len(crossing(each, section.traces)[0])), 0
            )
        return min(row or 0, max(len(bodies) - 1, 0))

    def _evidence(self, item: Item) -> Figure:
        if item.value.bodies:
            return evidence_figure(item.value, self._chosen(item))
        return Figure(
            headline=next(describe(item.value)),
            note="Test on my data, or Smallest shadow, shows what this survey could reveal.",
        )

    def _layers(self, section: Section) -> list[Layer]:
        item = self._selected_on(section.item_id)
        if item is None or not self._project.is_shown(item):
            return []
        layers = self.drawn(item, item.value, section)
        if item.value.bodies and not section.bins:
            body = item.value.bodies[self._chosen(item)]
            columns, top_ms = crossing(body, section.traces)
            if len(columns):
                middle = [len(columns) // 2]
                layers.append(Nodes(columns[middle], top_ms[middle] + 1e3 * body.thickness_s, _BASE))
        return layers

    def _drag_base(self, section: Section, gesture: Gesture) -> None:
        if not (item := self._selected_on(section.item_id)):
            return
        bodies, chosen = item.value.bodies, self._chosen(item)
        columns, top_ms = crossing(bodies[chosen], section.traces)
        each_ms = [float(round(1e3 * body.thickness_s)) for body in bodies]
        each_ms[chosen] = float(np.clip(round(gesture.value[2] - top_ms[len(columns) // 2]), 4, 10_000))
        changed = item.with_recipe(settings=dataclasses.replace(item.settings, thickness=tuple(each_ms)))
        if not self._project.is_stale(item):  # The thickness needs no new search.
            assert changed.recipe is not None
            value = with_thickness(item.value, tuple(each_ms))
            changed = with_result(changed, value, self._project.basis_of(changed.recipe))
        self._project.edit("Change the thickness", [changed], ongoing=gesture.ongoing)

    def _choose_at_cursor(self) -> None:
        cursor = self._project.cursor.value
        if cursor.trace is not None and (item := self._selected_on(cursor.seismic_id)):
            index = item.value.body_over(cursor.trace, np.inf if cursor.time_s is None else cursor.time_s)
            if index is not None:
                self._followed[item.id] = index
                self._bench.pages.choose_row(item, index)

    def _go_to_chosen(self) -> None:
        """A click in the table brings that body on screen."""
        section = self._bench.viewer.section
        if section and (item := self._selected_on(section.item_id)) and item.value.bodies:
            row = self._bench.pages.chosen_row(item)
            if self._followed.get(item.id) != row:
                self._followed[item.id] = row
                body = item.value.bodies[self._chosen(item)]
                self._project.cursor.set(Cursor(section.item_id, body.centre, body.top_s))
