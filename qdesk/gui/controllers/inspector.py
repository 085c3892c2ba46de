"""Fills the Settings dock for the selected item."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtWidgets import QWidget

from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Remedy, Weight
from qdesk.core.settings import with_options
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.recipes import Recipes
from qdesk.gui.controllers.services import Services
from qdesk.gui.controllers.workspaces import Workspaces
from qdesk.gui.views.choice import Choice, Ticks
from qdesk.gui.views.findings import Finding
from qdesk.gui.views.form import clear_form, form_label
from qdesk.gui.views.form_fields import applies
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.settings_view import SettingsView
from qdesk.gui.views.text import tooltip
from qdesk.gui.views.units import uses_feet
from qdesk.model.inputs import candidates
from qdesk.model.items import Item
from qdesk.model.ownership import fits, full_name
from qdesk.model.recipes import workflow_of
from qdesk.model.summaries import summary_of
from qdesk.model.trust import trust_in
from qdesk.workflows.workflow import Input


class Inspector:
    def __init__(self, services: Services, workspaces: Workspaces, recipes: Recipes) -> None:
        self._services, self._project, self._recipes = services, services.project, recipes
        self.view = SettingsView()
        self._panels: list[tuple[QWidget, Callable[[Item], bool]]] = []
        self._summaries: dict[type, Callable[[Any], str]] = {}
        self._choosers: dict[Input, Choice | Ticks] = {}
        self._shown: tuple[Item | None, bool] = None, False
        self._shown_id: str | None = None
        self.view.form.changed.connect(services.guarded(self._change_settings))
        self.view.warnings.remedy_asked.connect(services.guarded(self._remedy))
        workspaces.add_dock("settings", self.view, self._draw)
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
        self.view.add_result_button(services.actions.add(compute))

    def add_panel(self, panel: QWidget, show: Callable[[Item], bool]) -> None:
        """A widget under the form. `show` fills it for the selected item, or returns False to hide it."""
        self._panels.append((panel, show))
        self.view.add_panel(panel)

    def describe(self, value_type: type, summary: Callable[[Any], str]) -> None:
        """Give the line or two that sum up values of this type, here and in the report."""
        self._summaries[value_type] = summary

    def summary(self, item: Item) -> str:
        if own := self._summaries.get(type(item.value)):
            found = own(item.value)
        else:
            is_computed = item.recipe is not None and item.value is not None
            lines = workflow_of(item).describe(item.value) if is_computed else ()
            found = "\n".join(map(without_flags, lines)) or summary_of(item.value)
        return found or (workflow_of(item).summary if item.recipe else "")

    def _compute(self) -> None:
        assert self._project.selected is not None
        self._recipes.compute(self._project.selected)

    def _need_to_compute(self) -> str:
        item = self._project.selected
        if item is None or item.recipe is None:
            return "Select a result first."
        if workflow_of(item).streams:
            return "It is being written." if self._recipes.is_running(item) else ""
        return "" if self._project.is_stale(item) else "It is up to date."

    def _change_settings(self, settings: Any, ongoing: bool) -> None:
        if (item := self._project.get(self._shown_id)) and item.recipe:
            self._recipes.set_settings(item, settings, "Change settings", ongoing)

    def _change_input(self, wanted: Input, chosen: Any) -> None:
        if item := self._project.get(self._shown_id):
            self._recipes.set_input(
                item, wanted.name, chosen if wanted.many else tuple(filter(None, [chosen]))
            )

    def _remedy(self, remedy: Remedy) -> None:
        if (item := self._project.get(self._shown_id)) and item.recipe:
            self._recipes.set_settings(item, with_options(item.settings, remedy.options), remedy.label)
            if not workflow_of(item).streams:
                self._recipes.compute(item)

    def _draw(self) -> None:
        item, view, memo = self._project.selected, self.view, self._services.memo
        if (item and item.id) != self._shown_id:
            self._shown_id = item.id if item else None
            view.warnings.fold()
            view.verticalScrollBar().setValue(0)
        data = self._data_of(item)
        if (item, uses_feet()) != self._shown:
            self._shown = item, uses_feet()
            is_computed = item is not None and item.recipe is not None and item.value is not None
            chosen = dict(workflow_of(item).chosen(item.value)) if item and is_computed else {}
            if item and item.basis and (place := self._project.place_taken_by(item.basis.recipe)):
                chosen.setdefault("--at", place)
            view.form.show_settings(item.settings if item else None, data, chosen)
        self._show_inputs(item, data)
        view.result_buttons.setVisible(item is not None and item.recipe is not None)
        view.offer_next(self._services.actions.following(item) if item else [])
        for panel, show in self._panels:
            panel.setVisible(item is not None and show(item))
        if item is None:
            view.show_answer("", "Select an item in the project.")
            view.show_trust(None, ())
            return
        streams = item.recipe is not None and workflow_of(item).streams
        self._services.actions["compute"].setIconText("Write SEG-Y…" if streams else "Compute")
        failure, problem = self._recipes.failure(item), self._recipes.problem(item)
        view.show_answer(item.name, memo.now("summary", self.summary, item), failure, problem)
        # What was found of an earlier result says nothing of a run that failed.
        remedy = Message(failure).remedy
        refusal = (
            [Message("It could not be computed.", weight=Weight.SERIOUS, remedy=remedy)] if remedy else []
        )
        findings = [
            Finding(each, _can_remedy(item, each)) for each in (refusal if failure else item.warnings)
        ]
        is_judged = item.recipe is not None and item.value is not None and not problem
        view.show_trust(memo.now("trust", trust_in, item) if is_judged else None, findings)

    def _data_of(self, item: Item | None) -> dict[str, Any]:
        data = {}
        for each in workflow_of(item).inputs if item and item.recipe else ():
            assert item is not None
            values = tuple(one.value for one in self._project.inputs(item, each.name))
            data[each.name] = values if each.many else next(iter(values), None)
        return data

    def _show_inputs(self, item: Item | None, data: dict[str, Any]) -> None:
        inputs = workflow_of(item).inputs if item and item.recipe else ()
        project, rows = self._project, self.view.input_rows
        if list(inputs) != list(self._choosers):
            clear_form(rows)
            self._choosers = {each: self._add_chooser(each) for each in inputs}
        for wanted, chooser in self._choosers.items():
            assert item is not None
            chosen, root = project.inputs(item, wanted.name), project.root_of(item)
            fitting = [
                each
                for each in candidates(project, wanted)
                if fits(wanted.kind, each) and not project.depends_on(each, item.id)
            ]
            listed = sorted(
                dict.fromkeys(fitting + chosen), key=lambda each: project.root_of(each) is not root
            )
            entries: list[tuple[str, Any]] = [(full_name(project, each, item), each.id) for each in listed]
            # An optional input that nothing can fill would only crowd the form.
            owners = project.owners_used_by(item)
            is_foreign = (
                wanted.many and owners and not any(project.root_of(each) in owners for each in listed)
            )
            is_offered = bool(entries) and not is_foreign and applies(wanted.applies, item.settings, data)
            rows.setRowVisible(chooser, bool(chosen) or is_offered or not wanted.optional)
            if isinstance(chooser, Ticks):
                chooser.offer(entries)
                chooser.choose([each.id for each in chosen])
            else:
                chooser.offer([("None", None), *entries] if wanted.optional else entries)
                chooser.choose(chosen[0].id if chosen else None)

    def _add_chooser(self, wanted: Input) -> Choice | Ticks:
        chooser = Ticks() if wanted.many else Choice()
        chooser.setObjectName(wanted.name)
        chooser.setToolTip(tooltip(f"{wanted.label}: {wanted.kind.noun}."))
        chooser.chosen.connect(self._services.guarded(lambda chosen: self._change_input(wanted, chosen)))
        self.view.input_rows.addRow(form_label(wanted.label), chooser)
        return chooser


def _can_remedy(item: Item, warning: Message) -> bool:
    with suppress(InputError):
        if warning.remedy and item.recipe:
            return bool(with_options(item.settings, warning.remedy.options) != item.settings)
    return False
