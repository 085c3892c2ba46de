"""Fills a project from the demo's files, as a user would."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qdesk.core.data.table import describe_q
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item, Recipe
from qdesk.model.project import Project
from qdesk.model.recipes import compute
from qdesk.model.sources import item_from_file
from qdesk.workflows.demo.earth import Earth
from qdesk.workflows.workflow import Workflow


@dataclass(frozen=True)
class Check:
    """An estimate beside the truth."""

    what: str
    true_inv_q: float
    inv_q: float
    inv_q_low: float
    inv_q_high: float

    def __str__(self) -> str:
        estimate = describe_q(self.inv_q, self.inv_q_low, self.inv_q_high)
        return f"{self.what:56} true Q = {1 / self.true_inv_q:<5.0f} estimated {estimate}"


class DemoBuilder:
    def __init__(self, folder: Path) -> None:
        self.folder, self.earth, self.project = folder, Earth(), Project()
        self.checks: list[Check] = []
        self._files: dict[str, Item] = {}

    def file(self, file_name: str, name: str = "", parent: Item | None = None) -> Item:
        """The item of one of the survey's files; the first call adds it."""
        if file_name not in self._files:
            item = item_from_file(self.folder / file_name)
            named = dataclasses.replace(item, name=name or item.name, parent=parent.id if parent else None)
            self._files[file_name] = self.project.add(named)
        return self._files[file_name]

    def result(
        self, workflow: Workflow, name: str, settings: Any = None, run: bool = True, **inputs: Any
    ) -> Item:
        """Add a result of these inputs (ids); if not `run`, it waits for the user to compute it."""
        chosen = choose_inputs(self.project, workflow, inputs)
        recipe = Recipe(workflow.name, chosen, workflow.settings() if settings is None else settings)
        item = Item(name, parent=next(iter(recipe.input_ids()), None), recipe=recipe)
        return self.project.add(compute(self.project, item) if run else item)
