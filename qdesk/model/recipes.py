"""Makes recipes from what a project holds, and results from recipes."""

from pathlib import Path
from typing import Any

from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT
from qdesk.model.inputs import candidates
from qdesk.model.items import Basis, Item, Recipe
from qdesk.model.ownership import owner_of
from qdesk.model.project import Project
from qdesk.model.sources import source_of
from qdesk.workflows.saving import Writers, writers_for
from qdesk.workflows.workflow import WORKFLOWS, Input, Workflow


def workflow_of(item: Item) -> Workflow:
    assert item.recipe is not None
    return WORKFLOWS[item.recipe.workflow]


def writers_of(item: Item) -> Writers:
    """How the item's value can be exported: a writer for each file suffix."""
    if item.value is None:
        return {}
    return (workflow_of(item).exports if item.recipe else {}) or writers_for(item.value)


def unmet_need(project: Project, workflow: Workflow) -> str:
    """What the project lacks for this workflow, as a sentence; empty if nothing."""
    lacking = [_noun(each) for each in workflow.inputs if not each.optional and not candidates(project, each)]
    return f"Needs {' and '.join(lacking)}." if lacking else ""


def _noun(wanted: Input) -> str:
    """Without the names of its columns."""
    return wanted.kind.noun.split(" (")[0]


def gather_data(project: Project, recipe: Recipe) -> dict[str, Any]:
    """The values that `Workflow.run` takes."""
    data = {}
    for each in WORKFLOWS[recipe.workflow].inputs:
        values = []
        for item in map(project.get, recipe.inputs.get(each.name, ())):
            if item is None:
                raise InputError(f"What was chosen as “{each.label}” has been deleted. Choose another.")
            if item.value is None:
                raise InputError(f"“{item.name}” has no data yet. Compute it, or find its file.")
            values.append(item.value)
        if not values and not each.optional and (first := project.get(next(iter(recipe.input_ids()), None))):
            raise InputError(
                f"“{(owner_of(project, first) or first).name}” has nothing of its own for “{each.label}”. "
                f"Open or make {_noun(each)} for it, or choose another's in Settings."
            )
        data[each.name] = values if each.many else next(iter(values), None)
    return data


def with_result(item: Item, value: Any, basis: Basis, output: Path | None = None) -> Item:
    return item.with_value(value, basis=basis, source=source_of(output) if output else None)


def compute(project: Project, item: Item, output: Path | None = None) -> Item:
    """Run a result's recipe on this thread, and return the item with its value."""
    assert item.recipe is not None
    basis = project.basis_of(item.recipe)
    value = workflow_of(item).run(gather_data(project, item.recipe), basis.recipe.settings, SILENT, output)
    return with_result(item, value, basis, output)
