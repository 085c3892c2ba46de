"""Edits that change what a well or survey owns. Results that used what it had follow the change."""

import dataclasses
from collections.abc import Iterable

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.well import Well
from qdesk.model.inputs import is_filled, items_of, own_inputs
from qdesk.model.items import Item
from qdesk.model.ownership import Sort, is_vsp, is_well_table, owner_of, owners, sort_of
from qdesk.model.project import Project
from qdesk.model.recipes import workflow_of
from qdesk.model.well_head import WellHead
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import DEVIATION
from qdesk.workflows.vsp.inputs import FIRST_BREAKS, MONITORS
from qdesk.workflows.workflow import Input


def can_move(item: Item) -> bool:
    """A result stays under its data."""
    return item.recipe is None or not item.recipe.input_ids()


def sorts_for(item: Item) -> tuple[Sort, ...]:
    """The kinds of owner that can have the item."""
    if sort_of(item) is Sort.WELL or is_well_table(item) or FIRST_BREAKS.fits(item.value):
        return (Sort.WELL,)
    if isinstance(item.value, Horizon | Seismic) or VELOCITY.fits(item.value):
        return (Sort.SURVEY,)
    return tuple(Sort)


def vsps_monitored_by(project: Project, item: Item) -> list[Item]:
    """Those whose field records are the very ones that these traces could be the monitors of."""
    if is_vsp(item) or not MONITORS.fits(item.value) or item.value.geometry.shot is None:
        return []
    shots = np.unique(item.value.geometry.shot)
    recorded = (each for each in filter(is_vsp, project) if each.value.geometry.shot is not None)
    return [each for each in recorded if np.array_equal(np.unique(each.value.geometry.shot), shots)]


def homes_for(project: Project, item: Item) -> list[Item]:
    """What the item can be put under."""
    if not can_move(item):
        return []
    if FIRST_BREAKS.fits(item.value):
        return list(filter(is_vsp, project))
    if monitored := vsps_monitored_by(project, item):
        return monitored
    homes = [each for each in owners(project) if sort_of(each) in sorts_for(item) and each.id != item.id]
    return [each for each in homes if isinstance(each.value, Well)] if sort_of(item) is Sort.WELL else homes


def home_at(project: Project, item: Item, target: Item) -> Item | None:
    """Where the item goes when it is dropped on `target`: under that, or under what holds that."""
    homes = homes_for(project, item)
    return next((each for each in project.lineage(target) if each in homes), None)


def moved(project: Project, item: Item, home: Item | None, because: str = "") -> list[Item]:
    """The items that change when one is put under `home`, or left loose."""
    changed = [dataclasses.replace(item, parent=home.id if home else None, joined=because)]
    if home and sort_of(item) is Sort.WELL:
        tables = filter(is_well_table, project.children(item.id))
        changed += [dataclasses.replace(each, parent=home.id) for each in tables]
    if home and isinstance(home.value, Well) and DEVIATION.fits(item.value):
        head = WellHead.of(home.value).completed_by(item.value)
        changed += [home.corrected(head.on(home.value))] if head != WellHead.of(home.value) else []
    return with_followers(project, changed)


def wants_owner(item: Item) -> bool:
    """Whether it is loose, and of little use until it has an owner. A VSP can do without."""
    return item.parent is None and item.recipe is None and sort_of(item) is None and len(sorts_for(item)) == 1


def adopted(project: Project, result: Item) -> list[Item]:
    """The loose inputs of a new result, under the owner of its other inputs: no other may take them now."""
    used, changed = project.owners_used_by(result), []
    for item in filter(wants_owner, used):
        if homes := [each for each in homes_for(project, item) if each in used]:
            changed.append(dataclasses.replace(item, parent=homes[0].id, joined=f"“{result.name}” uses both"))
    return changed


def use_time_depth(project: Project, well: Item, table: Item | None) -> None:
    """Make check shots, or a tie, the time–depth table of a well and of its results, as one step of undo."""
    owner = owner_of(project, well)
    assert owner is not None
    chosen = dataclasses.replace(owner, time_depth_id=table.id if table else None)
    project.edit("Change time–depth table", with_followers(project, [chosen]))


def with_followers(project: Project, changed: Iterable[Item]) -> list[Item]:
    """`changed`, and each result whose inputs were those of its owner and would no longer be."""
    put, after = {each.id: each for each in changed}, Project()
    after.reset(({each.id: each for each in project} | put).values())
    for result in after:
        for wanted in workflow_of(result).inputs[1:] if result.recipe else ():
            assert result.recipe is not None
            if wanted.optional and not is_filled(wanted):
                continue
            before, now = (_own_ids(each, result, wanted) for each in (project, after))
            used = result.recipe.inputs.get(wanted.name, ())
            if before != now and used == before and (wanted.optional or not used or not wanted.many):
                result = put[result.id] = result.with_recipe(inputs=result.recipe.inputs | {wanted.name: now})
    return list(put.values())


def _own_ids(project: Project, result: Item, wanted: Input) -> tuple[str, ...]:
    assert result.recipe is not None
    workflow = workflow_of(result)
    leading = {
        each.name: result.recipe.inputs.get(each.name, ()) for each in workflow.inputs if not each.optional
    }
    own = own_inputs(project, wanted, items_of(project, workflow, leading, but=wanted.name))
    if any(project.depends_on(each, result.id) for each in own):  # A tie cannot be built on itself.
        return result.recipe.inputs.get(wanted.name, ())
    return tuple(each.id for each in (own if wanted.many else own[-1:]))
