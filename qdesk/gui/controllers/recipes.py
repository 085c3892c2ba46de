"""Creates results from workflows, and keeps them computed."""

import dataclasses
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.services import Services
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Basis, Item, Recipe
from qdesk.model.moving import adopted
from qdesk.model.project import Project
from qdesk.model.recipes import gather_data, unmet_need, with_result, workflow_of
from qdesk.workflows.workflow import Workflow

# A run this quick is done between two frames; a slower one goes to a job.
_QUICK_S = 0.04
# A live run is left to finish during a drag, so that results keep coming, unless it takes longer.
_PATIENCE_S = 0.6


@dataclass(frozen=True)
class Offer:
    """How the window offers a workflow."""

    workflow: Workflow
    menu: str
    """Empty where only a mouse tool or another command creates it."""
    workspace: str
    page: str
    """Its page of the manual, such as "vsp.md"."""
    live: bool | Callable[[Item], bool] = False
    """It recomputes by itself when its settings or inputs change: always, or for the items that pass."""
    at_once: bool = True
    """It runs as soon as it is created; otherwise the user first sees its form."""
    start: Callable[[], object] | None = None
    """What the menu entry does, if more than `Recipes.create`."""
    follows: Callable[[Item], bool] | None = None
    """After which items it is a next step; by default, those that suit its first input."""
    rank: int = 0
    quick: Callable[[Basis, Basis], bool] = lambda old, new: True
    """Whether a run after this change can be as quick as the last; if not, it goes to a job."""


def while_small(project: Project, most_samples: int) -> Callable[[Item], bool]:
    """For `Offer.live`: a result recomputes by itself if its seismic has no more samples than this."""

    def is_small(item: Item) -> bool:
        surveys = [each.value for each in project.inputs(item, "seismic") if each.value is not None]
        return all(each.trace_count * each.axis.count <= most_samples for each in surveys)

    return is_small


class Recipes:
    def __init__(self, services: Services) -> None:
        self._services, self._project = services, services.project
        self.offers: dict[str, Offer] = {}
        self.is_frozen = False
        """Nothing recomputes by itself."""
        self._failures: dict[str, tuple[Basis, str]] = {}
        self._running: dict[str, Basis] = {}
        self._last_run_s: dict[str, float] = {}
        self._awaited: set[str] = set()

    def offer(self, offer: Offer) -> None:
        workflow = offer.workflow
        self.offers[workflow.name] = offer
        if not offer.menu:
            return
        kind = workflow.inputs[0].kind if workflow.inputs else None

        def suits(item: Item) -> bool:
            return kind is not None and kind.fits(item.value)

        self._services.actions.add(
            Command(
                workflow.name,
                offer.menu,
                workflow.title,
                workflow.summary,
                offer.start or (lambda: self.create(workflow)),
                needs=lambda: unmet_need(self._project, workflow),
                follows=offer.follows or suits,
                rank=offer.rank,
            )
        )

    def offer_of(self, item: Item | None) -> Offer | None:
        return self.offers.get(item.recipe.workflow) if item and item.recipe else None

    def create(
        self, workflow: Workflow, settings: Any = None, name: str = "", ongoing: bool = False, **inputs: Any
    ) -> Item:
        """Add a result under its first input, and select it.

        `inputs` gives an id, or several, by input name; required ones that are left out are chosen.
        """
        chosen = choose_inputs(self._project, workflow, inputs)
        recipe = Recipe(workflow.name, chosen, workflow.settings() if settings is None else settings)
        parent = next(iter(recipe.input_ids()), None)
        item = Item(self._project.unused_name(name or workflow.title), parent=parent, recipe=recipe)
        self._project.add(item, ongoing=ongoing)
        self._project.amend(*adopted(self._project, item))
        if self.offers[workflow.name].at_once and not workflow.streams:
            self._awaited.add(item.id)
        return item

    def change(self, item: Item, label: str, ongoing: bool = False, **fields: Any) -> None:
        """Change fields of a result's settings as one undoable edit; a drag is `ongoing` until it ends."""
        self.set_settings(item, dataclasses.replace(self._present(item).settings, **fields), label, ongoing)

    def set_settings(self, item: Item, settings: Any, label: str, ongoing: bool = False) -> None:
        item = self._present(item)
        changed = [] if settings == item.settings else [item.with_recipe(settings=settings)]
        self._project.edit(label, changed, ongoing=ongoing)

    def set_input(self, item: Item, name: str, ids: tuple[str, ...]) -> None:
        item = self._present(item)
        assert item.recipe is not None
        changed = item.with_recipe(inputs=item.recipe.inputs | {name: ids})
        # A result stands under its data, and the viewer shows those.
        if ids and item.parent not in ids and item.parent in item.recipe.inputs.get(name, ()):
            changed = dataclasses.replace(changed, parent=ids[0])
        self._project.edit("Change input", [changed])

    def data_of(self, item: Item) -> dict[str, Any]:
        """The arguments that the item's workflow would get for its inputs."""
        assert item.recipe is not None
        data = gather_data(self._project, item.recipe)
        return {each.name: each.prepare(data[each.name]) for each in workflow_of(item).inputs}

    def compute(self, item: Item) -> None:
        """Bring a result up to date, after the stale results that it uses."""
        assert item.recipe is not None
        self._failures.pop(item.id, None)
        if workflow_of(item).streams:
            self._stream(item)
            return
        self._awaited.add(item.id)
        for each in filter(None, map(self._project.get, item.recipe.input_ids())):
            if self._project.is_stale(each) and not workflow_of(each).streams:
                self.compute(each)

    def is_running(self, item: Item) -> bool:
        return self._services.jobs.running_s(item.id) is not None

    def failure(self, item: Item) -> str:
        """Why the item's present recipe gave no result; empty if it did, or has not run."""
        basis, message = self._failures.get(item.id, (None, ""))
        return message if item.recipe and basis == self._project.basis_of(item.recipe) else ""

    def problem(self, item: Item) -> str:
        """Why the item's value should not be believed now, as a sentence."""
        if item.recipe is None or (item.source and item.value is None):
            return "" if item.value is not None else "Its file could not be opened."
        if message := self.failure(item):
            return message
        if not self._project.is_stale(item):
            return ""
        if item.value is None:
            idle = "Not written yet." if workflow_of(item).streams else "Not computed yet."
            return "Computing…" if self.is_running(item) else idle
        if self.is_running(item) and self._is_live(item):
            return "Updating…" if self._last_run_s.get(item.id, 0) > _PATIENCE_S else ""
        return "Out of date: its settings or inputs have changed."

    def run_live(self) -> None:
        """Start what is awaited, and what is live and stale; stop what has been deleted."""
        for item_id in [each for each in self._running if self._project.get(each) is None]:
            self._services.jobs.cancel(item_id)
            del self._running[item_id]
        for item in list(self._project):
            if item.recipe is None or not (item.id in self._awaited or self._is_live(item)):
                continue
            basis = self._project.basis_of(item.recipe)
            if item.basis == basis and item.id not in self._awaited:
                self._services.jobs.cancel(item.id)
            elif not self.failure(item) and not self._must_wait(item, basis):
                self._awaited.discard(item.id)
                self._run(item, basis)

    def _must_wait(self, item: Item, basis: Basis) -> bool:
        inputs = filter(None, map(self._project.get, basis.recipe.input_ids()))
        if any(each.id in self._awaited or self.is_running(each) for each in inputs):
            return True
        running_s = self._services.jobs.running_s(item.id)
        return running_s is not None and (self._running[item.id] == basis or running_s < _PATIENCE_S)

    def _stream(self, item: Item) -> None:
        assert item.recipe is not None
        self.data_of(item)
        stem = " ".join(each.name for each in reversed(list(self._project.lineage(item))))
        if output := self._services.ask_for_output(f"Write {item.name}", stem, [".sgy"], item.id):
            self._run(item, self._project.basis_of(item.recipe), output)

    def _run(self, item: Item, basis: Basis, output: Path | None = None) -> None:
        workflow = workflow_of(item)

        def work(progress: Progress) -> Any:
            started, started_cpu = time.perf_counter(), time.process_time()
            value = workflow.run(data, basis.recipe.settings, progress, output)
            # Waiting behind other programs does not make a run a slow one.
            self._last_run_s[item.id] = min(time.perf_counter() - started, time.process_time() - started_cpu)
            return value

        def done(value: Any) -> None:
            if present := self._project.get(item.id):
                self._project.amend(with_result(present, value, basis, output))

        def failed(message: str) -> None:
            self._failures[item.id] = (basis, message)

        try:
            data = gather_data(self._project, basis.recipe)
            if self._is_live(item) and self._is_quick(item, basis):
                self._services.jobs.cancel(item.id)
                # Set first, so that an unexpected error is not met again at every refresh.
                failed("It met an unexpected error.")
                done(work(SILENT))
                del self._failures[item.id]
                return
        except InputError as error:
            failed(error.message)
            return
        self._running[item.id] = basis
        self._services.jobs.start(
            item.id, item.name, work, done, failed, stopped=lambda: failed("Cancelled.")
        )

    def _is_quick(self, item: Item, basis: Basis) -> bool:
        was_quick = self._last_run_s.get(item.id, _QUICK_S) < _QUICK_S
        return was_quick and self.offers[basis.recipe.workflow].quick(item.basis or basis, basis)

    def _is_live(self, item: Item) -> bool:
        offer = self.offer_of(item)
        live = offer.live if offer and not self.is_frozen else False
        return live(item) if callable(live) else live

    def _present(self, item: Item) -> Item:
        return self._project.get(item.id) or item
