"""Depth migration in the window: the image against its uncompensated twin, and its gathers."""

from typing import Any

import numpy as np

from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Version
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.migration import WITHOUT_Q, amplitude_figure, gathers_figure, images_figure
from qdesk.gui.views.plots.figure import Figure
from qdesk.model.inputs import candidates
from qdesk.model.items import Item
from qdesk.workflows.migration.migrate import MIGRATE, Migration
from qdesk.workflows.migration.settings import MigrationSettings

_INPUTS = {each.name: each for each in MIGRATE.inputs}


def install(bench: Workbench) -> None:
    Migrations(bench)


class Migrations:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        bench.recipes.offer(
            Offer(MIGRATE, "Seismic", "Tomography", "migration.md", at_once=False, start=self._start, rank=2)
        )
        bench.viewer.comparison.add_versions(_versions)
        bench.pages.add(
            Migration,
            Page("Images", lambda item: images_figure(item.value, self._trace(item)), dock=""),
            Page("Image gather", lambda item: gathers_figure(item.value, self._trace(item))),
            Page("Reflector amplitude", self._amplitude, "spectrum"),
        )
        bench.actions.add(
            Command(
                "unpack-migration",
                "Seismic",
                "Add image gathers to the project",
                "Add the image gathers, and the image without Q, as data to step through or export.",
                self._unpack,
                needs=self._need_to_unpack,
                follows=lambda item: isinstance(item.value, Migration),
                rank=3,
            )
        )

    def _start(self) -> None:
        """With the selected Q model, and the gathers and velocities that it came from."""
        project, selected = self._project, self._project.selected
        inputs: dict[str, Any] = {}
        if selected and selected in candidates(project, _INPUTS["q_model"]):
            inputs["q_model"] = selected.id
            inputs |= {
                name: each.id for name in ("gathers", "velocity") for each in project.inputs(selected, name)
            }
        self._bench.recipes.create(MIGRATE, MigrationSettings(compare=True), **inputs)

    def _trace(self, item: Item) -> int:
        """That of the cursor if it is on screen; else the middle one there."""
        cursor, section = self._project.cursor.value, self._bench.viewer.section
        shown = np.arange(item.value.trace_count)
        if section and section.item_id == item.id and len(section.traces):
            shown = section.traces[section.traces >= 0]
        if cursor.seismic_id == item.id and cursor.trace is not None and cursor.trace in shown:
            return cursor.trace
        return int(shown[len(shown) // 2])

    def _amplitude(self, item: Item) -> Figure:
        cursor = self._project.cursor.value
        depth_m = cursor.depth_m if cursor.seismic_id == item.id else None
        return self._bench.memo.now(
            "reflector amplitude", amplitude_figure, item.value, self._trace(item), depth_m
        )

    def _need_to_unpack(self) -> str:
        item = self._project.selected
        if item is None or not isinstance(item.value, Migration):
            return "Select a migration first."
        return "It is out of date. Compute it first." if self._project.is_stale(item) else ""

    def _unpack(self) -> None:
        project, item = self._project, self._project.selected
        assert item is not None
        parts = (("Image without Q", item.value.without_q), ("Image gathers", item.value.gathers))
        added = [Item(project.unused_name(name), part, item.id) for name, part in parts if part is not None]
        project.edit("Add image gathers", added)
        project.selected_id.set(added[-1].id)


def _versions(item: Item) -> list[Version]:
    has_twin = isinstance(item.value, Migration) and item.value.without_q is not None
    return [Version(WITHOUT_Q, item.value.without_q, "wipe")] if has_twin else []
