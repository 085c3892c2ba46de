"""Chooses the inputs of a result. Nothing is taken from another well or survey unless the user names it."""

from collections.abc import Collection
from typing import Any
from weakref import WeakKeyDictionary

from qdesk.model.items import Item
from qdesk.model.ownership import (
    fits,
    is_vsp,
    is_well_table,
    lies_on,
    owner_of,
    owners,
    sort_of,
    time_depth_of,
)
from qdesk.model.project import Project
from qdesk.workflows.kinds import CHECK_SHOTS, DEVIATION, Kind
from qdesk.workflows.workflow import Input, Workflow

Chosen = dict[str, tuple[str, ...]]

# Every menu entry asks at every refresh, and some kinds read a trace to answer. Items never change.
_FITS: dict[Kind, WeakKeyDictionary[Item, bool]] = {}


def candidates(project: Project, wanted: Input) -> list[Item]:
    """All that could fill the input, whoever owns it."""
    known, found = _FITS.setdefault(wanted.kind, WeakKeyDictionary()), []
    for item in project:
        if (suits := known.get(item)) is None:
            suits = known[item] = wanted.kind.fits(item.value)
        found += [item] if suits else []
    return found


def is_filled(wanted: Input) -> bool:
    """Whether an optional input is given what its well or survey has. A path and times always are."""
    return wanted.optional and (wanted.filled or wanted.kind in (CHECK_SHOTS, DEVIATION))


def choose_inputs(project: Project, workflow: Workflow, given: dict[str, Any]) -> Chosen:
    """Fill each required or `filled` input that is not `given` (an id, or several); () if nothing belongs."""
    chosen = {name: (ids,) if isinstance(ids, str) else tuple(ids) for name, ids in given.items()}
    for each in sorted(workflow.inputs, key=lambda each: each.optional):
        if each.name in chosen:
            continue
        others = items_of(project, workflow, chosen)
        if each.optional:
            found = own_inputs(project, each, others) if is_filled(each) else []
        else:
            found = _required(project, each, others, is_first=each is workflow.inputs[0])
        selected = [item for item in project.lineage(project.selected) if item in found]
        chosen[each.name] = tuple(item.id for item in (found if each.many else selected[:1] or found[-1:]))
    return {each.name: chosen[each.name] for each in workflow.inputs}


def items_of(project: Project, workflow: Workflow, chosen: Chosen, but: str = "") -> list[Item]:
    ids = (item_id for each in workflow.inputs if each.name != but for item_id in chosen.get(each.name, ()))
    return [item for item in map(project.get, ids) if item]


def own_inputs(project: Project, wanted: Input, others: Collection[Item]) -> list[Item]:
    """What the owners of a result's `others` inputs have for this one, the likeliest last."""
    if wanted.kind is CHECK_SHOTS:
        return [table for each in others if (table := time_depth_of(project, each))][:1]
    roots, ids = [project.root_of(each) for each in others], [each.id for each in others]

    def is_shared(item: Item) -> bool:
        """What is under one VSP, such as its first breaks, is not for the well's other VSPs."""
        return is_well_table(item) or not any(map(is_vsp, project.lineage(project.get(item.parent))))

    own = [
        item
        for item in project
        if item.id not in ids and project.root_of(item) in roots and fits(wanted.kind, item)
    ]
    return [item for item in own if item.parent in ids] or list(filter(is_shared, own))


def _required(project: Project, wanted: Input, others: list[Item], is_first: bool) -> list[Item]:
    fitting = candidates(project, wanted)
    if is_first and wanted.many:
        return fitting
    if own := own_inputs(project, wanted, others):
        return own
    in_hand = [item for item in fitting if project.root_of(item) is project.root_of(project.selected)]
    known = [owner for each in others if (owner := owner_of(project, each))]
    if is_first and not known:
        return in_hand or fitting
    # A job may join a well and a survey, but never two of one sort.
    sorts = set(map(sort_of, known))
    partners = [item for item in fitting if item in owners(project) and sort_of(item) not in sorts]
    placed = [
        item
        for item in partners
        if any(lies_on(project, item, each) or lies_on(project, each, item) for each in known)
    ]
    if partners:
        in_hand = [item for item in partners if item in in_hand]
        return in_hand or placed or (partners if len(partners) == 1 or is_first else [])
    loose = [item for item in fitting if owner_of(project, item) is None]
    has_rival = any(each not in known for sort in sorts for each in owners(project, sort))
    return [item for item in loose if item in in_hand or not has_rival] or (fitting if is_first else [])
