"""Drags a body of known Q into the section, and shows at once whether it is found."""

import dataclasses
from typing import Any

import numpy as np

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.horizons.grid import trace_grid
from qdesk.core.shadows.planting import PlantedStack
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.shadows.bodies import MANUAL_PAGE, Bodies
from qdesk.gui.controllers.tools import Overlay, Point, Tool, Version
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Box, Figure, Gesture, Handle, Layer
from qdesk.gui.views.shadows.figures import evidence_figure
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item, is_result_of
from qdesk.model.section import ARBITRARY_LINE, TIME_SLICE, Section
from qdesk.workflows.kinds import STACK
from qdesk.workflows.shadows.plant import PLANT, BodySettings, PlantSettings
from qdesk.workflows.shadows.trials import PLANT_TEST, Trial, TrialSettings, describe_trial

_BODY = Handle("planted body")
_LEAST_TRACES, _LEAST_MS = 2.0, 8.0


class PlantTool(Tool):
    id = "plant-body"
    label = "Plant"
    hint = "Drag a box to plant a body of known Q there, and see whether it is found."
    drags = True

    def __init__(self, bench: Workbench, bodies: Bodies) -> None:
        self._bench, self._project, self._bodies = bench, bench.project, bodies
        self._undo_label = ""
        bench.viewer.add_tool(self, "")
        bench.workspaces.open_with(self.id, "spectrum")
        bench.editing.give_box(Trial, with_colour=True)
        bench.viewer.add_overlay(Overlay(self._layers, self._move))
        bench.viewer.comparison.add_versions(self._versions)
        bench.recipes.offer(
            Offer(
                PLANT_TEST,
                "Seismic",
                "Seismic",
                MANUAL_PAGE,
                live=True,
                start=self._begin,
                follows=lambda item: bodies.is_search(item) and not isinstance(item.value, Trial),
                rank=-4,
            )
        )
        bench.recipes.offer(
            Offer(PLANT, "Seismic", "Seismic", MANUAL_PAGE, start=self._keep, follows=self._is_trial)
        )
        bench.pages.add(Trial, Page("Evidence", self._evidence, "spectrum"))

    def suits(self, section: Section) -> bool:
        return STACK.suits(section.seismic) and section.direction not in (TIME_SLICE, ARBITRARY_LINE)

    def drag(self, section: Section, start: Point, now: Point, ongoing: bool, ctrl: bool) -> None:
        fields, item = _body_fields(section, *start, *now), self._selected_on(section)
        if item is None:
            item = self._bench.recipes.create(
                PLANT_TEST, TrialSettings(**fields), "Planted body", ongoing=True, seismic=section.item_id
            )
            self._undo_label = f"Add {item.name}"
        self._bench.recipes.change(item, self._undo_label or "Move the body", ongoing, **fields)
        if not ongoing:
            self._bench.viewer.take(None)

    def leave(self) -> None:
        self._undo_label = ""

    def _begin(self) -> None:
        bench = self._bench
        (seismic_id,) = choose_inputs(bench.project, PLANT_TEST, {})["seismic"]
        if not (bench.viewer.section and bench.viewer.section.item_id == seismic_id):
            bench.project.selected_id.set(seismic_id)
            bench.refresh()
        if bench.viewer.section and not self.suits(bench.viewer.section):
            bench.viewer.stepping.go_to("Inline")
        bench.viewer.take(self)

    def _is_trial(self, item: Item) -> bool:
        return is_result_of(item, PLANT_TEST)

    def _keep(self) -> None:
        """A result to write as SEG-Y: of the body on screen, or else of one in the middle of the survey."""
        item, recipes = self._project.selected, self._bench.recipes
        if is_result_of(item, PLANT_TEST):
            body = {each.name: getattr(item.settings, each.name) for each in dataclasses.fields(BodySettings)}
            recipes.create(PLANT, PlantSettings(**body), "With a body", seismic=item.parent)
            return
        (seismic_id,) = choose_inputs(self._project, PLANT, {})["seismic"]
        survey = self._project.get(seismic_id)
        assert survey is not None
        place = _place_of(survey.value, survey.value.trace_count // 2)
        at = (*place, float(round(1e3 * np.quantile(survey.value.times_s, 0.3))))
        recipes.create(PLANT, PlantSettings(at=at), "With a body", seismic=seismic_id)

    def _selected_on(self, section: Section) -> Item | None:
        item = self._project.selected
        on_these = is_result_of(item, PLANT_TEST) and item.parent == section.item_id
        return item if on_these else None

    def _versions(self, item: Item) -> list[Version]:
        if not (is_result_of(item, PLANT_TEST) or is_result_of(item, PLANT)):
            return []
        stack = self._bench.recipes.data_of(item)["seismic"]
        planted = self._bench.memo.now("planted", PlantedStack, stack, item.settings.body_in(stack))
        return [Version("With the planted body", planted, "alone")]

    def _layers(self, section: Section) -> list[Layer]:
        item = self._selected_on(section)
        if item is None or not self._project.is_shown(item):
            return []
        trial, layers = item.value, []
        if trial is not None:
            layers = self._bodies.drawn(item, trial.shadows, section, trial.traces)
        body = item.settings.body_in(section.seismic)
        grid = self._bench.memo.now("planting grid", trace_grid, section.seismic.geometry)
        inside = np.flatnonzero((body.share(grid, section.traces) >= 0.5) & (section.traces >= 0))
        if len(inside) == 0:
            return layers
        column, top_ms = section.column_of(body.centre), 1e3 * body.top_s
        # A section that misses the centre shows a chord, which cannot be dragged.
        left, right = (
            inside[[0, -1]] if column is None else column + body.width_traces * np.array([-0.5, 0.5])
        )
        verdict = "Searching…" if trial is None or self._project.is_stale(item) else trial.verdict
        colour = {"Found": "good", "Not found": "bad"}.get(verdict, "warn")
        handle = _BODY if column is not None and self.suits(section) else None
        text = f"Q {item.settings.q:.3g}: {verdict.lower()}"
        return [*layers, Box(left, top_ms, right, top_ms + 1e3 * body.thickness_s, colour, text, handle)]

    def _move(self, section: Section, gesture: Gesture) -> None:
        if item := self._selected_on(section):
            self._bench.recipes.change(
                item, "Move the body", gesture.ongoing, **_body_fields(section, *gesture.value)
            )

    def _evidence(self, item: Item) -> Figure:
        trial: Trial = item.value
        headline, *doubts = describe_trial(trial)
        if trial.match is None:
            return Figure(headline=headline, note="Drag it larger or higher, or lower its Q.")
        figure = evidence_figure(trial.shadows, trial.match, trial.planted)
        return dataclasses.replace(
            figure, headline=headline, note=" ".join(doubts) or "Drag the box, or change its Q."
        )


def _body_fields(section: Section, left: float, top: float, right: float, bottom: float) -> dict[str, Any]:
    held = np.flatnonzero(section.traces >= 0)
    trace = int(section.traces[held[np.argmin(np.abs(held - (left + right) / 2))]])
    top_ms = float(np.clip(round(min(top, bottom)), *1e3 * section.seismic.times_s[[0, -2]]))
    return {
        "at": (*_place_of(section.seismic, trace), top_ms),
        "width": max(float(round(abs(right - left))), _LEAST_TRACES),
        "thickness": max(float(round(abs(bottom - top))), _LEAST_MS),
    }


def _place_of(seismic: Seismic, trace: int) -> tuple[float, ...]:
    at = seismic.geometry
    cdp_will_do = at.layout is not Layout.CUBE and np.count_nonzero(at.cdp == at.cdp[trace]) == 1
    if at.layout.is_stack and not cdp_will_do and at.inline is not None and at.crossline is not None:
        return float(at.inline[trace]), float(at.crossline[trace])
    return (float(at.cdp[trace]),)
