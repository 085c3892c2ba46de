"""Fills the Settings dock for the selected item."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QWidget

from qdesk.gui.controllers.actions import Command
from qdesk.gui.views.choice import Choice, Ticks
from qdesk.gui.views.form import clear_form, form_label
from qdesk.gui.views.settings_view import SettingsView
from qdesk.gui.views.text import tooltip
from qdesk.model.items import Item
from qdesk.model.recipes import candidates, workflow_of
from qdesk.model.summaries import summary_of
from qdesk.workflows.workflow import Input

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

_MOST_WARNINGS = 6


class Inspector:
    def __init__(self, bench: "Workbench") -> None:
        self._bench, self._project = bench, bench.project
        self.view = SettingsView()
        self._panels: list[tuple[QWidget, Callable[[Item], bool]]] = []
        self._summaries: dict[type, Callable[[Any], str]] = {}
        self._choosers: dict[Input, Choice | Ticks] = {}
        self._shown_id: str | None = None
        self._shown_settings: Any = None
        self.view.form.changed.connect(bench.guarded(self._change_settings))
        bench.workspaces.add_dock("settings", self.view, self._draw)
        compute = Command(
            "compute",
            "Edit",
            "Compute",
            "Bring the selected result up to date.",
            self._compute,
            key="F5",
            needs=self._need_to_compute,
            starts_group=True,
            rank=1,
        )
        self.view.add_result_button(bench.actions.add(compute))

    def add_panel(self, panel: QWidget, show: Callable[[Item], bool]) -> None:
        """A widget under the form. `show` fills it for the selected item, or returns False to hide it."""
        self._panels.append((panel, show))
        self.view.add_panel(panel)

    def describe(self, value_type: type, summary: Callable[[Any], str]) -> None:
        """Give the line or two that sum up values of this type, here and in the report."""
        self._summaries[value_type] = summary

    def summary(self, item: Item) -> str:
        own = self._summaries.get(type(item.value), summary_of)
        return own(item.value) or (workflow_of(item).summary if item.recipe else "")

    def _compute(self) -> None:
        assert self._project.selected is not None
        self._bench.recipes.compute(self._project.selected)

    def _need_to_compute(self) -> str:
        item = self._project.selected
        if item is None or item.recipe is None:
            return "Select a result first."
        if workflow_of(item).streams:
            return "It is being written." if self._bench.recipes.is_running(item) else ""
        return "" if self._project.is_stale(item) else "It is up to date."

    def _change_settings(self, settings: Any, ongoing: bool) -> None:
        if (item := self._project.get(self._shown_id)) and item.recipe:
            self._bench.recipes.set_settings(item, settings, "Change settings", ongoing)

    def _change_input(self, wanted: Input, chosen: Any) -> None:
        if item := self._project.get(self._shown_id):
            self._bench.recipes.set_input(
                item, wanted.name, chosen if wanted.many else tuple(filter(None, [chosen]))
            )

    def _draw(self) -> None:
        item, view, recipes = self._project.selected, self.view, self._bench.recipes
        settings = item.settings if item else None
        if (item and item.id) != self._shown_id or settings is not self._shown_settings:
            self._shown_id, self._shown_settings = (item.id if item else None), settings
            view.form.show_settings(settings)
        self._show_inputs(item)
        view.result_buttons.setVisible(settings is not None)
        view.offer_next(self._bench.actions.following(item) if item else [])
        for panel, show in self._panels:
            panel.setVisible(item is not None and show(item))
        if item is None:
            view.show_texts("", "Select an item in the project.", "", "", ())
            return
        streams = item.recipe is not None and workflow_of(item).streams
        self._bench.actions["compute"].setIconText("Write SEG-Y…" if streams else "Compute")
        warnings = list(getattr(item.value, "warnings", ()))
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = [f"And {len(warnings) - _MOST_WARNINGS} more."]
        view.show_texts(item.name, self.summary(item), recipes.failure(item), recipes.problem(item), warnings)

    def _show_inputs(self, item: Item | None) -> None:
        inputs = workflow_of(item).inputs if item and item.recipe else ()
        rows = self.view.input_rows
        if list(inputs) != list(self._choosers):
            clear_form(rows)
            self._choosers = {each: self._add_chooser(each) for each in inputs}
        for wanted, chooser in self._choosers.items():
            assert item is not None
            chosen = self._project.inputs(item, wanted.name)
            fitting = [
                each
                for each in candidates(self._project, wanted)
                if not self._project.depends_on(each, item.id)
            ]
            entries: list[tuple[str, Any]] = [
                (each.name, each.id) for each in dict.fromkeys(fitting + chosen)
            ]
            # An optional input that nothing can fill would only crowd the form.
            rows.setRowVisible(chooser, bool(entries) or not wanted.optional)
            if isinstance(chooser, Ticks):
                chooser.offer(entries)
                chooser.choose([each.id for each in chosen])
            else:
                chooser.offer([("none", None), *entries] if wanted.optional else entries)
                chooser.choose(chosen[0].id if chosen else None)

    def _add_chooser(self, wanted: Input) -> Choice | Ticks:
        chooser = Ticks() if wanted.many else Choice()
        chooser.setObjectName(wanted.name)
        chooser.setToolTip(tooltip(f"{wanted.label}: {wanted.kind.noun}."))
        chooser.chosen.connect(self._bench.guarded(lambda chosen: self._change_input(wanted, chosen)))
        self.view.input_rows.addRow(form_label(wanted.label), chooser)
        return chooser
