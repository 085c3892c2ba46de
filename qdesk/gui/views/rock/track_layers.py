"""The layers that draw log tracks, with no more points than the screen has rows."""

from collections.abc import Iterator, Sequence

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.data.table import Table
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.gui.views.plots.figure import Band, Layer, Line, Text, segments, series_colour
from qdesk.gui.views.rock.strips import ROCK, SHARE_COLOURS, ZONES, ScaledLog, Strip, extents
from qdesk.model.rock.well_logs import ROCK_SHARES, WellLogs
from qdesk.workflows.rock.intervals import MEASURED_CURVES

MOST_ROWS = 700
"""A longer line is not smoothed, and then its shortest strokes vanish and look like gaps."""
_STEPS_IN_A_GAP = 10


class Rows:
    """The samples of a well that are in view, in groups about one pixel high."""

    def __init__(self, well: WellLogs, view_m: tuple[float, float], count: int) -> None:
        first, last = np.searchsorted(well.depth_m, view_m)
        self._shown = slice(max(first - 1, 0), last + 1)
        depth_m = well.depth_m[self._shown]
        starts = np.unique(np.r_[0, np.searchsorted(depth_m, np.linspace(*view_m, count))])
        self._starts = starts[starts < len(depth_m)]
        self._counts = np.diff(self._starts, append=len(depth_m))
        top_m, base_m = depth_m[self._starts], depth_m[self._starts + self._counts - 1]
        self._gaps = 2 + 2 * np.flatnonzero(top_m[1:] - base_m[:-1] > _STEPS_IN_A_GAP * well.step_m)
        self.depth_m = self._paired(top_m, base_m)
        self.edges_m = self._paired(top_m - well.step_m / 2, base_m + well.step_m / 2)

    def extremes(self, values: Floats) -> Floats:
        """The least and the greatest of each row, so that a thin bed is never lost."""
        shown = values[self._shown]
        return self._paired(np.fmin.reduceat(shown, self._starts), np.fmax.reduceat(shown, self._starts))

    def means(self, values: Floats) -> Floats:
        means = np.add.reduceat(values[self._shown], self._starts) / self._counts
        return self._paired(means, means)

    def holds_any(self, samples: Bools) -> Floats:
        found = np.logical_or.reduceat(samples[self._shown], self._starts)
        return self._paired(found, found)

    def _paired(self, first: Floats, second: Floats) -> Floats:
        return np.insert(np.column_stack([first, second]).ravel().astype(float), self._gaps, np.nan)


def track_layers(
    strips: Sequence[Strip], measured: Sequence[Table], view_m: tuple[float, float], count: int
) -> list[Layer]:
    """`measured` is drawn in the first well. `count` is the number of rows on screen."""
    rows = {well: Rows(well, view_m, count) for well in extents(strips)}
    layers: list[Layer] = list(_rules(strips, view_m))
    for strip in strips:
        layers += _contents(strip, rows[strip.well])
        for table in measured if strip.well is strips[0].well else ():
            layers += _measured(strip, table)
    for well, (left, right) in extents(strips).items():
        layers += _tops_and_zones(well, left, right, view_m, (view_m[1] - view_m[0]) / count)
    return layers


def selection_layers(
    strips: Sequence[Strip], selected: dict[WellLogs, Bools], view_m: tuple[float, float], count: int
) -> list[Layer]:
    layers: list[Layer] = []
    for well, (left, right) in extents(strips).items():
        if well in selected:
            rows = Rows(well, view_m, count)
            position, lit = _without_repeats(rows.edges_m, rows.holds_any(selected[well]))
            layers.append(Band(position, left, left + (right - left) * lit, "y", "accent", opacity=0.3))
    return layers


def _without_repeats(position: Floats, *edges: Floats) -> list[Floats]:
    """The same outline with only the ends of each straight run, which Qt fills much faster."""
    values, inner = np.array(edges), np.zeros(len(position), dtype=bool)
    inner[1:-1] = ((values[:, 1:-1] == values[:, :-2]) & (values[:, 1:-1] == values[:, 2:])).all(axis=0)
    return [each[~inner] for each in (position, *edges)]


def _rules(strips: Sequence[Strip], view_m: tuple[float, float]) -> Iterator[Layer]:
    grid = [strip.place(_divisions(strip.curves[0])) for strip in strips if strip.curves]
    edges = np.array([(strip.left, strip.right) for strip in strips]).ravel()
    for x, colour in ((np.concatenate([[], *grid]), "faint"), (edges, "muted")):
        yield Line(*segments(x, view_m[0], x, view_m[1]), colour, width=1)


def _divisions(curve: ScaledLog) -> Floats:
    if not curve.logarithmic:
        return np.array([0.25, 0.5, 0.75])
    low, high = np.log10(sorted(curve.ends))
    decades = 10.0 ** np.arange(np.floor(low), np.ceil(high) + 1)
    return curve.fraction(np.outer(decades, [1, 2, 5] if high - low < 2.5 else [1]).ravel())


def _contents(strip: Strip, rows: Rows) -> Iterator[Layer]:
    if strip.column == ZONES:
        for number, zone in enumerate(strip.well.zones):
            yield Band(
                [zone.top_m, zone.base_m], strip.left, strip.right, "y", series_colour(number), opacity=0.7
            )
    elif strip.column:
        is_rock = strip.column == ROCK
        column = strip.well.rock_column if is_rock else strip.well.fluid_columns[strip.column]
        assert column is not None
        shares = np.array([rows.means(each) for each in column])
        edges = strip.place(np.vstack([0 * shares[0], np.cumsum(shares, axis=0)]))
        for index in np.flatnonzero((shares > 0).any(axis=1)):
            role = SHARE_COLOURS[(ROCK_SHARES if is_rock else FLUID_NAMES)[index]]
            position, low, high = _without_repeats(rows.edges_m, edges[index], edges[index + 1])
            yield Band(position, low, high, "y", role, opacity=0.8)
    else:
        first = strip.curves[0]
        if strip.fill != "none" and (strip.fill != "between" or len(strip.curves) > 1):
            own, *others = (strip.place(c.fraction(rows.means(c.log.values))) for c in strip.curves[:2])
            other = others[0] if strip.fill == "between" else getattr(strip, strip.fill)
            # Between two curves, only where the first lies to the right: the crossover that marks pay.
            own = np.maximum(own, other) if strip.fill == "between" else own
            is_crossover = strip.fill == "between" and first.key == "PHIN"
            role, opacity = (SHARE_COLOURS["crossover"], 0.6) if is_crossover else (first.colour, 0.3)
            yield Band(rows.depth_m, own, other, "y", role, opacity=opacity)
        for curve in strip.curves:
            if curve.as_logged:
                x = strip.place(curve.fraction(rows.extremes(curve.as_logged.values)))
                yield Line(x, rows.depth_m, "muted", width=1)
        for curve in reversed(strip.curves):
            x = strip.place(curve.fraction(rows.extremes(curve.log.values)))
            yield Line(x, rows.depth_m, curve.colour, width=1)


def _measured(strip: Strip, table: Table) -> Iterator[Layer]:
    top_m, base_m = table.numbers("top_m"), table.numbers("base_m")
    position = np.column_stack([top_m, base_m, np.full(len(table), np.nan)]).ravel()
    for curve in strip.curves:
        name = MEASURED_CURVES.get(curve.key, "")
        if table.has(name, name + "_low"):
            x, low, high = (
                strip.place(curve.fraction(table.numbers(name + end))) for end in ("", "_low", "_high")
            )
            yield Band(position, np.repeat(low, 3), np.repeat(high, 3), "y", curve.colour, opacity=0.2)
            yield Line(*segments(x, top_m, x, base_m), curve.colour, width=3)


def _tops_and_zones(
    well: WellLogs, left: float, right: float, view_m: tuple[float, float], pixel_m: float
) -> Iterator[Layer]:
    names = [(zone.top_m, zone.name) for zone in well.zones if zone.name]
    if well.zones:
        edges_m = [edge for zone in well.zones for edge in (zone.top_m, zone.base_m)]
        yield Line(*segments(left, edges_m, right, edges_m), "muted", width=1)
    if well.tops is not None:
        tops_m = well.tops.numbers("depth_m")
        names += zip(tops_m.tolist(), map(str, well.tops.columns["name"]), strict=True)
        yield Line(*segments(left, tops_m, right, tops_m), "ink", width=1, dashed=True)
    free_m = view_m[0]
    for depth_m, name in sorted(each for each in names if view_m[0] <= each[0] <= view_m[1]):
        if depth_m >= free_m:
            yield Text(left + 0.16, depth_m, name, anchor=(0, 0))
            free_m = depth_m + 18 * pixel_m
