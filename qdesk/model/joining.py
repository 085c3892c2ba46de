"""The evidence on which a newly opened file is put under a well or a survey."""

import dataclasses
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.model.items import Item
from qdesk.model.moving import can_move, homes_for, moved, vsps_monitored_by, wants_owner
from qdesk.model.ownership import Sort, is_vsp, is_well_table, sort_of
from qdesk.model.project import Project
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import DEVIATION

SAME_WELL_HEAD_M = 30.0
SAME_POINT_M = 25.0
# Smaller coordinates are counted from the well or the line's start, and say nothing about the place.
LEAST_MAP_COORDINATE_M = 20_000.0
_SAYS_WHAT_NOT_WHOSE = re.compile(
    r"wells?|logs?|las|tops?|markers?|check|shots?\d*|checkshots?|td|tz|dev|deviation|survey|track|path|z?vsp"
    r"|lines?|cube|stack|gathers?|vel|velocity|velocities|vrms|horizons?|first|breaks|picks|data|raw|final"
    r"|zero|offset|unknown|none"
)
_FILE, _UWI, _COORDINATES, _NAME, _TOGETHER = 5000, 4000, 3000, 2000, 1000


def join(project: Project, opened: Collection[Item]) -> list[Item]:
    """Put what has just been opened, and what was waiting for it, under its owner. Returns what moved.

    It is part of the present step of undo. Where two owners have equal claims, neither gets the item.
    """
    ids, joined = {each.id for each in opened}, []
    # Wells and VSPs first, so that tables then find one owner where there were two.
    for item_id in [each.id for each in sorted(project, key=lambda each: bool(sort_of(each)))][::-1]:
        item = project.get(item_id)
        if item is None or item.parent is not None or not _may_join(project, item):
            continue
        homes = [each for each in homes_for(project, item) if item_id in ids or _has_any(project, each, ids)]
        if best := _best(project, item, homes, ids):
            project.amend(*moved(project, item, *best))
            joined.append(item_id)
    return [item for item in map(project.get, reversed(joined)) if item]


def with_owners_worked_out(items: Iterable[Item]) -> list[Item]:
    """The items of a project that knew no owners, each under the one that used it. No result changes."""
    project = Project()
    project.reset(items)
    for item in sorted(project, key=lambda each: not sort_of(each)):
        if item.parent is not None or not _may_join(project, item):
            continue
        homes = homes_for(project, item)
        users = [each for each in project if each.recipe and project.depends_on(each, item.id)]
        used = [home for home in homes if any(home in project.owners_used_by(each) for each in users)]
        if len(used) == 1 and not isinstance(item.value, Well):
            best = used[0], "a result uses both"
        elif found := _best(project, item, homes, ()):
            best = found
        elif len(homes) == 1 and wants_owner(item):
            best = homes[0], "the project has no other"
        else:
            continue
        project.amend(dataclasses.replace(item, parent=best[0].id, joined=best[1]))
    return list(project)


def _may_join(project: Project, item: Item) -> bool:
    is_survey = sort_of(item) is Sort.SURVEY and not VELOCITY.fits(item.value)
    return (
        can_move(item) and item.recipe is None and (not is_survey or bool(vsps_monitored_by(project, item)))
    )


def _has_any(project: Project, home: Item, ids: Collection[str]) -> bool:
    return home.id in ids or any(each.id in ids and sort_of(each) for each in project.children(home.id))


def _best(project: Project, item: Item, homes: list[Item], ids: Collection[str]) -> tuple[Item, str] | None:
    claims = []
    for home in homes:
        # A well is known by the names and places of its VSPs too.
        faces = [home, *filter(is_vsp, project.children(home.id) if is_well_table(item) else ())]
        if not _contradicts(item, home):
            together = item.id in ids and _has_any(project, home, ids)
            claims.append((*max(_evidence(item, each, together) for each in faces), home))
    claims.sort(key=lambda claim: -claim[0])
    if not claims or not claims[0][0] or (len(claims) > 1 and claims[1][0] == claims[0][0]):
        return None
    return claims[0][2], claims[0][1]


def _evidence(item: Item, home: Item, opened_together: bool) -> tuple[int, str]:
    """Its strength, and its words."""
    value, other = item.value, home.value
    if item.source and home.source and item.source.path == home.source.path:
        return _FILE, "they are in one file"
    if isinstance(value, Well) and isinstance(other, Well):
        if _plain(value.uwi) and _plain(value.uwi) == _plain(other.uwi):
            return _UWI, f"both have the UWI {value.uwi}"
        # A sidetrack shares its head and most of its name, so only the whole name will do.
        is_same = bool(_words(value.name)) and _plain(value.name) == _plain(other.name)
        return (_NAME, f"both are named {value.name}") if is_same else (0, "")
    shared = max((_shared_name(a, b) for a in _names(item) for b in _names(home)), key=len, default="")
    score = len(shared) + opened_together
    if _lies_at(item, home):
        return _COORDINATES + score, "their positions match"
    if shared:
        return _NAME + score, f"both names have “{shared}”"
    # A VSP and a well that each have a name of their own may well be strangers.
    are_strangers = is_vsp(item) and all(any(map(_words, _names(each))) for each in (item, home))
    are_strangers |= is_well_table(item) and bool(_words(_part(item)))
    return (_TOGETHER, "they were opened together") if opened_together and not are_strangers else (0, "")


def _contradicts(item: Item, home: Item) -> bool:
    if isinstance(item.value, Well) and isinstance(home.value, Well):
        first, second = _plain(item.value.uwi), _plain(home.value.uwi)
        is_one_table = bool(
            _part(item) and _part(home) and _plain(item.value.name) != _plain(home.value.name)
        )
        return is_one_table or bool(first and second and first != second)
    return _lies_at(item, home) is False


def _lies_at(item: Item, home: Item) -> bool | None:
    """None where positions cannot tell."""
    value, other = item.value, home.value
    if isinstance(value, Horizon) and isinstance(other, Seismic):
        return _lies_on(value, other)
    if not isinstance(other, Well) or other.x_m is None or other.y_m is None:
        return None
    x_m, y_m = (value.geometry.receiver_x_m, value.geometry.receiver_y_m) if is_vsp(item) else (None, None)
    if DEVIATION.fits(value) and value.has("x_m", "y_m"):
        x_m, y_m = value.numbers("x_m")[:1], value.numbers("y_m")[:1]
    if x_m is None or y_m is None or len(x_m) == 0:
        return None
    if min(np.hypot(x_m, y_m).max(), np.hypot(other.x_m, other.y_m)) < LEAST_MAP_COORDINATE_M:
        return None
    return True if np.hypot(x_m - other.x_m, y_m - other.y_m).min() <= SAME_WELL_HEAD_M else None


def _lies_on(horizon: Horizon, survey: Seismic) -> bool | None:
    at = survey.geometry
    with suppress(InputError):
        points = horizon.points_on(at)
        met = np.flatnonzero(points >= 0)
        if len(met) == 0:
            return False
        if not (horizon.x_m is None or horizon.y_m is None or at.x_m is None or at.y_m is None):
            apart_m = np.hypot(horizon.x_m[points[met]] - at.x_m[met], horizon.y_m[points[met]] - at.y_m[met])
            return True if np.median(apart_m) <= SAME_POINT_M else None
        # CDP numbers alone are the same on many lines.
        return True if horizon.inline is not None and at.inline is not None else None
    return None


def _part(item: Item) -> str:
    return " ".join(item.source.overrides.part) if item.source else ""


def _names(item: Item) -> list[str]:
    """Not the number that tells two items of one name apart."""
    if is_well_table(item) and _words(_part(item)):  # One well's rows of a table of many.
        return [_part(item)]
    own = [item.value.name, item.value.uwi] if isinstance(item.value, Well) else []
    return [Path(item.source.path).stem if item.source else item.name, *own]


def _words(name: str) -> list[str]:
    words = [
        each for each in re.findall(r"[^\W_]+", name) if not _SAYS_WHAT_NOT_WHOSE.fullmatch(each.lower())
    ]
    return words if len("".join(words)) > 1 else []


def _plain(name: str) -> str:
    return "".join(_words(name)).casefold()


def _shared_name(first: str, second: str) -> str:
    """The shorter name, if it is whole words of the longer: L-30 is in “L30 tops”, not in “L-301”."""
    if not _words(first) and first.casefold().startswith(second.casefold()) and not _words(second):
        return second  # As “well tops” and “well”.
    short, long = sorted((_words(first), _words(second)), key=lambda words: len("".join(words)))
    runs = {"".join(long[start:end]).casefold() for end in range(len(long) + 1) for start in range(end)}
    return " ".join(short) if "".join(short).casefold() in runs else ""
