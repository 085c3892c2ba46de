"""Makes recipes from what a project holds, and results from recipes."""

from pathlib import Path
from typing import Any

from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT
from qdesk.model.items import Basis, Item, Recipe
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


def candidates(project: Project, wanted: Input) -> list[Item]:
    return [item for item in project if wanted.kind.fits(item.value)]


def unmet_need(project: Project, workflow: Workflow) -> str:
    """What the project lacks for this workflow, as a sentence; empty if nothing."""
    lacking = [
        each.kind.noun for each in workflow.inputs if not each.optional and not candidates(project, each)
    ]
    return f"Needs {' and '.join(lacking)}." if lacking else ""


def choose_inputs(project: Project, workflow: Workflow, given: dict[str, Any]) -> dict[str, tuple[str, ...]]:
    """Fill each required input that is not `given` (an id, or several) with the likeliest item.

    That is the selection or its parent, then what belongs to the first input, then the newest.
    """
    selection = [item.id for item in project.lineage(project.selected)]
    chosen: dict[str, tuple[str, ...]] = {}
    for each in workflow.inputs:
        if each.name in given:
            ids = given[each.name]
            chosen[each.name] = (ids,) if isinstance(ids, str) else tuple(ids)
            continue
        fitting = [] if each.optional and not each.filled else candidates(project, each)
        first = next(iter(chosen.values()), ())
        related = [item for item in fitting if item.parent in first]
        fitting = related if each.filled else fitting
        related = related or fitting
        if each.many:
            chosen[each.name] = tuple(item.id for item in related)
        else:
            selected = [item_id for item_id in selection if any(item.id == item_id for item in fitting)]
            chosen[each.name] = tuple(selected[:1] or [item.id for item in related[-1:]])
    return chosen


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
        data[each.name] = values if each.many else next(iter(values), None)
    return data


def with_result(item: Item, value: Any, basis: Basis, output: Path | None = None) -> Item:
    return item.with_value(value, basis=basis, source=source_of(output) if output else None)


def compute(project: Project, item: Item, output: Path | None = None) -> Item:
    """Run a result's recipe on this thread, and return the item with its value."""
    assert item.recipe is not None
    value = workflow_of(item).run(gather_data(project, item.recipe), item.settings, SILENT, output)
    return with_result(item, value, project.basis_of(item.recipe), output)
