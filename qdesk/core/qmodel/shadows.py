"""Adds the bodies of a search for shadows to a Q model."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.positions import NAMES, Positions, group_by_position
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import trace_grid
from qdesk.core.messages import Message, Weight
from qdesk.core.qmodel.model import QModel
from qdesk.core.shadows.planting import share_within

EXCESS = "excess_tstar_ms"
USUAL_THICKNESS_MS = 100.0
MOST_VALUES = 40_000_000


def holds_shadows(table: Table) -> bool:
    """A list of bodies, or their outlines with a row a trace."""
    return table.has("shadow", "top_ms", EXCESS) and (table.has("width_traces") or table.has("base_ms"))


def with_shadows(model: QModel, shadows: Table, survey: Geometry) -> QModel:
    """The model at every position of the survey, with the loss of each body that has no flag."""
    flags = shadows.columns.get("flag", np.full(len(shadows), ""))
    bodies = shadows.take(np.isnan(flags) if flags.dtype.kind == "f" else flags == "")
    count, listed = (len(np.unique(each.columns["shadow"])) for each in (bodies, shadows))
    flagged = f"; {listed - count} with a flag left out" * (listed > count)
    note = Message(f"The Q model holds {count or 'no'} significant shadow{'s' * (count > 1)}{flagged}.")
    warnings = (*model.warnings, Message(note, weight=Weight.NOTE))
    if count == 0:
        return dataclasses.replace(model, warnings=warnings)
    places = survey.take(np.sort(group_by_position(survey)[0]))
    place, top_s, base_s, t_star_s = _footprints(bodies, places)
    order = np.argsort(place, kind="stable")
    # Bodies under different places share one layer, so that many add few layers.
    layer = np.empty(len(place), int)
    layer[order] = np.arange(len(place)) - np.searchsorted(place[order], place[order])
    if len(places) * (model.inv_q.shape[1] + 2 * layer.max() + 2) > MOST_VALUES:
        raise InputError("The Q model has too many layers to take shadows on so large a survey. Use fewer.")
    here, shape = model.at(places), (len(places), model.inv_q.shape[1])
    tops_s, inv_q = np.broadcast_to(here.times_s, shape), np.broadcast_to(here.inv_q, shape)
    # What a measured contrast has put there already must not count twice.
    held_s = np.sum(np.diff(tops_s) * (inv_q - np.median(inv_q, axis=0))[:, :-1], axis=1).clip(0)
    t_star_s = t_star_s * (1 - held_s[place] / np.bincount(place, t_star_s)[place]).clip(0)
    for rows in (layer == each for each in range(layer.max() + 1)):
        bounds_s, extra = np.tile([top_s[rows][0], base_s[rows][0]], (len(places), 1)), np.zeros(len(places))
        bounds_s[place[rows]] = np.c_[top_s[rows], base_s[rows]]
        extra[place[rows]] = t_star_s[rows] / (base_s - top_s)[rows]
        tops_s, inv_q = _with_layer(tops_s, inv_q, bounds_s, extra)
    return QModel(inv_q, tops_s, None, Positions.of(places) if len(places) > 1 else None, warnings)


def _footprints(bodies: Table, places: Geometry) -> tuple[Ints, Floats, Floats, Floats]:
    """For each body at each place that it touches: the place, the top, the base and the excess t*."""
    known = {name: bodies.numbers(name) for name in NAMES if bodies.has(name)}
    own = Positions(**{name: values for name, values in known.items() if np.isfinite(values).all()})
    place = Positions.of(places).match(own, "list of shadows")
    if (place < 0).all():
        raise InputError("No shadow lies on this survey. Give those that were found on it.")
    bodies, place = bodies.take(place >= 0), place[place >= 0]
    top_ms, excess_ms = bodies.numbers("top_ms"), bodies.numbers(EXCESS)
    thickness_ms = np.full(len(bodies), USUAL_THICKNESS_MS)
    if bodies.has("base_ms") or bodies.has("thickness_ms"):
        thickness_ms = (
            bodies.numbers("base_ms") - top_ms if bodies.has("base_ms") else bodies.numbers("thickness_ms")
        )
    if not (np.isfinite(top_ms + excess_ms + thickness_ms).all() and (thickness_ms > 0).all()):
        raise InputError("Each shadow needs a top, an excess t* and a thickness above zero.")
    row, share = np.arange(len(bodies)), np.ones(len(bodies))
    if bodies.has("width_traces"):
        row, place, share = _discs(place, bodies.numbers("width_traces"), places)
    if not (lossy := excess_ms[row] * share > 0).any():
        raise InputError("No shadow has a width and an excess t* above zero.")
    row, place, share = row[lossy], place[lossy], share[lossy]
    return place, 1e-3 * top_ms[row], 1e-3 * (top_ms + thickness_ms)[row], 1e-3 * excess_ms[row] * share


def _discs(centres: Ints, widths: Floats, places: Geometry) -> tuple[Ints, Ints, Floats]:
    """A list gives only centres and widths: for each place inside, its body, itself and its share of loss."""
    is_cube = all(each is not None and np.ptp(each) > 0 for each in (places.inline, places.crossline))
    grid, found = trace_grid(dataclasses.replace(places, layout=Layout.CUBE if is_cube else Layout.LINE)), []
    for body, (centre, width) in enumerate(zip(centres, widths, strict=True)):
        share = share_within(np.hypot(grid.row - grid.row[centre], grid.column - grid.column[centre]), width)
        inside = np.flatnonzero(share > 0)
        found.append((np.full(len(inside), body), inside, share[inside]))
    bodies, inside, share = (np.concatenate(each) for each in zip(*found, strict=True))
    return bodies, inside, share


def _with_layer(tops_s: Floats, inv_q: Floats, bounds_s: Floats, extra: Floats) -> tuple[Floats, Floats]:
    """Each profile with two more boundaries, and `extra` 1/Q between them."""
    count, every_s = tops_s.shape[1], np.hstack([tops_s, bounds_s])
    order = np.argsort(every_s, axis=1, kind="stable")
    old = np.take_along_axis(np.pad(inv_q, ((0, 0), (1, 0))), np.cumsum(order < count, axis=1), axis=1)
    inside = np.cumsum(order >= count, axis=1) == 1
    return np.take_along_axis(every_s, order, axis=1), old + inside * extra[:, None]
