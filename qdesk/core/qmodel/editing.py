"""Changes to one layer of a Q model. Each is made at one profile, and the others follow in step."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.qmodel.model import QModel

THINNEST = {"top_s": 0.004, "top_m": 1.0}


def tops_of(model: QModel) -> Floats:
    """The tops that are drawn and edited: times, or depths where the model has no times."""
    return getattr(model, _domain(model))


def with_layer_q(model: QModel, layer: int, q: float, profile: int = 0) -> QModel:
    """Give the layer this Q at `profile`; elsewhere its 1/Q is scaled by as much."""
    if not q > 0:
        raise InputError(f"Q must be above zero, not {q:g}. Use inf for no loss.")
    inv_q = model.inv_q.astype(float)
    old = inv_q[profile % len(inv_q), layer]
    inv_q[:, layer] = inv_q[:, layer] / (old * q) if old > 0 else 1 / q
    return dataclasses.replace(model, inv_q=inv_q)


def with_top_at(model: QModel, layer: int, top: float, profile: int = 0) -> QModel:
    """Move a layer's top, which keeps its shape and stays between its neighbours."""
    tops, thinnest = tops_of(model).astype(float), THINNEST[_domain(model)]
    highest = tops[:, layer - 1] + thinnest if layer else np.zeros(len(tops))
    lowest = tops[:, layer + 1] - thinnest if layer + 1 < tops.shape[1] else np.full(len(tops), np.inf)
    moved = tops[:, layer] + top - tops[profile % len(tops), layer]
    tops[:, layer] = np.where(highest <= lowest, np.clip(moved, highest, lowest), tops[:, layer])
    return _with_layers(model, tops, model.inv_q)


def split_at(model: QModel, top: float, profile: int = 0) -> QModel:
    """Add a boundary, at the same share of its layer under every profile."""
    tops = tops_of(model)
    own = tops[profile % len(tops)]
    below = int(np.searchsorted(own, top))
    if top < 0 or np.abs(own - top).min() < THINNEST[_domain(model)]:
        return model
    if 0 < below < len(own):
        share = (top - own[below - 1]) / (own[below] - own[below - 1])
        added = tops[:, below - 1] + share * (tops[:, below] - tops[:, below - 1])
    elif below:
        added = tops[:, -1] + top - own[-1]
    else:
        added = tops[:, 0] * top / own[0]
    inv_q = model.inv_q[:, below - 1] if below else 0
    return _with_layers(
        model, np.insert(tops, below, added, axis=1), np.insert(model.inv_q, below, inv_q, axis=1)
    )


def without_top(model: QModel, layer: int) -> QModel:
    """Join a layer to the one above, keeping the t* through both. The last layer takes the Q above it."""
    if layer == 0:
        return model
    tops, inv_q = tops_of(model), model.inv_q.astype(float)
    if layer + 1 < tops.shape[1]:
        thickness = np.diff(tops[:, layer - 1 : layer + 2]) + 1e-12
        inv_q[:, layer - 1] = (inv_q[:, layer - 1 : layer + 1] * thickness).sum(axis=1) / thickness.sum(
            axis=1
        )
    return _with_layers(model, np.delete(tops, layer, axis=1), np.delete(inv_q, layer, axis=1))


def _domain(model: QModel) -> str:
    return "top_m" if model.top_s is None else "top_s"


def _with_layers(model: QModel, tops: Floats, inv_q: Floats) -> QModel:
    """Once the times have changed, the depths that went with them no longer hold."""
    if model.top_s is None:
        return dataclasses.replace(model, inv_q=inv_q, top_m=tops)
    return dataclasses.replace(model, inv_q=inv_q, top_s=tops, top_m=None)
