"""Items in a few words."""

from typing import Any

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.model.items import Item
from qdesk.model.moving import wants_owner
from qdesk.model.ownership import Sort, is_vsp, sort_of

_HEADINGS = {Sort.SURVEY: "Surveys", Sort.WELL: "Wells"}
_LAYOUTS = {Layout.VSP: "VSP", Layout.LINE: "Line", Layout.CUBE: "Cube", Layout.GATHERS: "Gathers"}


def heading_of(item: Item) -> str:
    """The group of the project tree that lists the item, if it has no parent."""
    if item.value is None and item.source:
        return "Missing files"
    if is_vsp(item):
        return "VSPs with no well"
    if sort := sort_of(item):
        return _HEADINGS[sort]
    return "Not in a well or survey" if wants_owner(item) else "Tables and models"


def summary_of(value: Any) -> str:
    """Empty for anything but the shared kinds of data."""
    if isinstance(value, Seismic):
        axis, geometry = value.axis, value.geometry
        step = f"{axis.step * 1000:g} ms" if axis.domain == "time" else f"{axis.step:g} m"
        text = f"{_LAYOUTS[geometry.layout]}: {len(geometry):,} traces of {axis.count:,} samples at {step}"
        if geometry.layout is Layout.VSP and geometry.receiver_depth_m is not None:
            text += f", depths {_extent(geometry.receiver_depth_m[~geometry.is_auxiliary])} m"
        return text + "."
    if isinstance(value, Well):
        return f"{len(value.curves)} curves, depths {_extent(value.depth_m)} m."
    if isinstance(value, Horizon):
        times = f", {_extent(value.time_s * 1000)} ms" if len(value.time_s) else ""
        return f"{len(value.time_s):,} points{times}."
    if isinstance(value, Table):
        return f"{len(value):,} rows of {len(value.columns)} columns."
    return ""


def _extent(values: np.ndarray) -> str:
    known = values[np.isfinite(values)]
    return f"{known.min():.0f} to {known.max():.0f}" if known.size else "unknown"
