"""A map's values along a line, and one map against another."""

from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Bools, Floats, evenly_spread
from qdesk.core.maps.map import Map
from qdesk.gui.views.plots.figure import Axis, Figure, Layer, Line, Marker, Panel, Points
from qdesk.model.section import Section
from qdesk.workflows.maps.crossplot import MapCrossplot

_MOST_POINTS = 2500
_SORTED_POINTS = 100_000


def profile_figure(shown: Map, section: Section, cursor: int | None) -> Figure:
    """`shown` has one value for each trace of the section's survey."""
    position = np.asarray(section.header_values(section.header))
    some = evenly_spread(len(position), _MOST_POINTS)
    values = np.append(shown.values, np.nan)[section.traces[some]]
    layers: list[Layer] = [Line(position[some], values, "accent")]
    if cursor is not None and (column := section.column_of(cursor)) is not None:
        layers.append(Marker(position[column], "x", "ink", highlight=True))
    return Figure([Panel(layers, Axis(section.header), Axis(shown.label))])


def crossplot_panel(result: MapCrossplot) -> Panel:
    """Without the lasso, so that it can be kept while that is drawn."""
    shared = np.flatnonzero(result.shared)
    x, y = (each.values[shared[evenly_spread(len(shared), _SORTED_POINTS)]] for each in (result.x, result.y))
    some = np.random.default_rng(0).permutation(len(x))[:_MOST_POINTS]  # An even stride would draw stripes.
    layers = [Points(x[some], y[some], "muted", size=4)]
    return Panel(layers, Axis(result.x.label, _limits(x)), Axis(result.y.label, _limits(y)), lasso=True)


def lasso_layers(result: MapCrossplot, corners: Sequence[float], lit: Bools) -> list[Layer]:
    inside = np.flatnonzero(lit)
    inside = inside[evenly_spread(len(inside), _MOST_POINTS // 5)]
    x, y = np.reshape([*corners, *corners[:2]], (-1, 2)).T
    return [Points(result.x.values[inside], result.y.values[inside], "c1", size=5), Line(x, y, "c1")]


def _limits(values: Floats) -> tuple[float, float]:
    """All of them, unless a few wild ones would squeeze the rest into a corner."""
    low, high = np.percentile(values, [2, 98])
    room = (high - low) or abs(high) or 1.0
    first, last = max(values.min(), low - room), min(values.max(), high + room)
    return float(first - 0.05 * room), float(last + 0.05 * room)
