"""What belongs to what. A well or a survey owns everything under it in the tree.

A VSP with no well is its own well. Anything else that has no parent is loose: nothing uses it unasked.
"""

from enum import Enum

import numpy as np

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.core.data.time_depth import GivesTimeDepth
from qdesk.core.data.well import Well
from qdesk.model.items import Item
from qdesk.model.project import Project
from qdesk.workflows.kinds import CHECK_SHOTS, DEVIATION, TOPS, Kind

NEAR_A_SURVEY_M = 1000.0


class Sort(Enum):
    WELL = "well"
    SURVEY = "survey"


def is_vsp(item: Item) -> bool:
    return isinstance(item.value, Seismic) and item.value.geometry.layout is Layout.VSP


def sort_of(item: Item | None) -> Sort | None:
    """What kind of owner the item would be, if it had no parent."""
    if item is None:
        return None
    if isinstance(item.value, Well) or is_vsp(item):
        return Sort.WELL
    # A project keeps a copy of everything but traces, so only those can be absent.
    is_missing = item.value is None and item.source is not None
    return Sort.SURVEY if isinstance(item.value, Seismic) or is_missing else None


def owners(project: Project, sort: Sort | None = None) -> list[Item]:
    sorts = (sort,) if sort else tuple(Sort)
    return [each for each in project if each.parent is None and sort_of(each) in sorts]


def owner_of(project: Project, item: Item | None) -> Item | None:
    """The well, lone VSP or survey that the item is, or is under."""
    root = project.root_of(item)
    return root if sort_of(root) else None


def well_of(project: Project, item: Item | None) -> Item | None:
    """The owner, if it is a well with logs."""
    root = project.root_of(item)
    return root if root and isinstance(root.value, Well) else None


def belongings(project: Project, item: Item | None, kind: Kind | None = None) -> list[Item]:
    """All that has the item's owner, the owner too, oldest first; with `kind`, only what fits it."""
    root = project.root_of(item)
    return [each for each in project if project.root_of(each) is root and (not kind or fits(kind, each))]


def fits(kind: Kind, item: Item) -> bool:
    """Tops often list vertical depths or times too, but far too few to be a path or check shots."""
    is_tops = isinstance(item.value, Table) and TOPS.accepts(item.value)
    return kind.fits(item.value) and not (is_tops and kind in (CHECK_SHOTS, DEVIATION))


def is_well_table(item: Item) -> bool:
    return item.recipe is None and any(kind.fits(item.value) for kind in (TOPS, CHECK_SHOTS, DEVIATION))


def time_depth_choices(project: Project, well: Item) -> list[Item]:
    """The well's own check shots, and its ties to any survey."""
    ties = [each for each in project.holding(GivesTimeDepth) if well in project.owners_used_by(each)]
    return [each for each in belongings(project, well, CHECK_SHOTS) if each not in ties] + ties


def time_depth_of(project: Project, item: Item | None) -> Item | None:
    """The time–depth table of the item's well: the one chosen in its panel, or its newest check shots."""
    well = owner_of(project, item)
    if well is None:
        return None
    choices = time_depth_choices(project, well)
    shots = [each for each in choices if isinstance(each.value, Table)]
    return next((each for each in choices if each.id == well.time_depth_id), shots[-1] if shots else None)


def distance_m(well: Well, survey: Seismic) -> float | None:
    """From the well head to the nearest trace, if both have coordinates."""
    at = survey.geometry
    if well.x_m is None or well.y_m is None or at.x_m is None or at.y_m is None:
        return None
    return float(np.nan_to_num(np.hypot(at.x_m - well.x_m, at.y_m - well.y_m), nan=np.inf).min())


def lies_on(project: Project, well: Item, survey: Item) -> bool:
    """Whether the user has placed the well on the survey, or its coordinates put it there."""
    if project.place_of(well, survey):
        return True
    if not (isinstance(well.value, Well) and isinstance(survey.value, Seismic)):
        return False
    apart_m = distance_m(well.value, survey.value)
    return apart_m is not None and apart_m <= NEAR_A_SURVEY_M


def full_name(project: Project, item: Item, seen_from: Item | None = None) -> str:
    """The item's name, with its owner's if that is not the owner of `seen_from`."""
    owner = owner_of(project, item)
    is_plain = owner is None or owner is item or owner is project.root_of(seen_from)
    return item.name if is_plain or owner is None else f"{item.name} ({owner.name})"
