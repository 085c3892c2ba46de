"""Figures of saturation read from Q."""

from collections.abc import Iterator

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.gui.views.plots.figure import (
    Axis,
    Band,
    Figure,
    Image,
    Layer,
    Line,
    Marker,
    Panel,
    Points,
    segments,
    series_colour,
)
from qdesk.workflows.rock.saturation import Saturation
from qdesk.workflows.rock.surveys import interval_numbers, q_bounds, survey_numbers

_WEAKENED = {"porosity": "porosity", "frame": "dry moduli", "fluids": "fluid moduli", "minerals": "mineral K"}
_SW_AXIS = Axis("Water saturation", (0, 1.02))
_MOST_MAPS = 9
_MOST_CELLS = 400
_MOST_POINTS = 200
MAPS = {
    "sw": ("Sw, lower branch", "viridis"),
    "sw_other": ("Sw, upper branch", "viridis"),
    "sw_change": ("Change of Sw, lower branch", "seismic"),
    "inv_q": ("1/Q", "loss"),
    "inv_q_change": ("Change of 1/Q", "seismic"),
}


def curve_figure(result: Saturation) -> Figure:
    """Each survey's 1/Q on the model curve, once for each branch."""
    curve, other_loss = result.settings.curve(), result.settings.other_loss
    sw, loss = curve.nodes
    rows = result.rows if len(result.rows) <= _MOST_POINTS and not is_placed(result) else result.means
    inv_q, low, high = q_bounds(rows)
    layers: list[Layer] = [Line(sw[::4], loss[::4] + other_loss, "ink", "model")]
    if curve.patches:
        family = np.array([each.nodes[1][::4] for each in curve.family]) + other_loss
        layers.append(
            Band(sw[::4], family.min(axis=0), family.max(axis=0), "x", "muted", "other patch sizes")
        )
    for name, colour, label in (("sw", "c0", "lower branch"), ("sw_other", "c1", "upper branch")):
        value, least, most = _with_bounds(rows, name)
        layers.append(Line(*segments(least, inv_q, most, inv_q), colour))
        layers.append(Line(*segments(value, low, value, high), colour))
        layers.append(Points(value, inv_q, colour, f"measured, {label}", hollow=name == "sw_other"))
    unexplained = inv_q[np.isnan(rows.numbers("sw")) & np.isfinite(inv_q)]
    if len(unexplained):
        layers.append(Line(*segments(0, unexplained, 1, unexplained), "bad", "no saturation", 1, dashed=True))
    peak_sw, peak = curve.peak
    return Figure(
        [Panel(layers, _SW_AXIS, Axis("1/Q"))],
        headline=f"The model peaks at 1/Q {peak + other_loss:.3f}, Sw {peak_sw:.2f}"
        + (". This rock is the thesis' example: type your own" if result.settings.is_example else ""),
        note="Each 1/Q has two saturations, or none. Bars carry its 95% interval; the rock is taken as known."
        + (" Points are means over positions." if rows is result.means else ""),
    )


def surveys_figure(result: Saturation) -> Figure:
    means, note = _first_interval(result.means)
    survey = survey_numbers(means) + 1
    names = means.columns["survey"]
    ticks = [
        (float(n), f"{name:g}" if isinstance(name, float) else str(name))
        for n, name in zip(survey, names, strict=True)
    ]
    across = Axis("Survey", (0.5, survey.max() + 0.5), ticks=ticks)

    def panel(label: str, *series: tuple[str, str, str]) -> Panel:
        layers: list[Layer] = [Marker(0, "y")]
        for name, colour, legend in series:
            value, low, high = _with_bounds(means, name)
            layers += [
                Line(*segments(survey, low, survey, high), colour),
                Points(survey, value, colour, legend),
            ]
        return Panel(layers, across, Axis(label))

    branches = (("sw", "c0", "lower branch"), ("sw_other", "c1", "upper branch"))
    changes = ((f"{name}_change", colour, legend) for name, colour, legend in branches)
    panels = [
        panel("1/Q", ("inv_q", "ink", "")),
        panel("Water saturation", *branches),
        panel("Change of 1/Q", ("inv_q_change", "ink", "")),
        panel("Change of Sw", *changes),
    ]
    return Figure(
        panels, 2, note=f"Survey means with 95% intervals; changes are from the first survey.{note}"
    )


def sensitivity_figure(result: Saturation) -> Figure:
    settings, curve = result.settings, result.settings.curve()
    sw, loss = (each[::4] for each in curve.nodes)
    changes = {
        f"{_WEAKENED[name]} 10% lower": each.loss(sw) - loss for name, each in curve.weakened().items()
    }
    if scattering := settings.scattering.inv_q:
        changes["with thin-layer scattering"] = np.full(len(sw), scattering)
    curves: list[Layer] = [Line(sw, loss, "ink", "as given", 2.5)]
    curves += [
        Line(sw, loss + change, series_colour(i), name) for i, (name, change) in enumerate(changes.items())
    ]
    differences = [Line(sw, change, series_colour(i)) for i, change in enumerate(changes.values())]
    return Figure(
        [
            Panel(curves, _SW_AXIS, Axis("1/Q")),
            Panel([Marker(0, "y"), *differences], _SW_AXIS, Axis("Change of 1/Q")),
        ],
        1,
        note="Tick Sensitivity to have each case's Sw in the table. Scattering is set under More.",
    )


def is_placed(result: Saturation) -> bool:
    return _coordinates(_first_interval(result.rows)[0]) is not None


def map_figure(result: Saturation, column: str) -> Figure:
    """A map for each survey or, on a line, a profile."""
    rows, note = _first_interval(result.rows)
    label, colour_map = MAPS[column]
    survey = survey_numbers(rows)
    first = int(column.endswith("_change"))
    shown = np.unique(np.linspace(first, survey.max(), _MOST_MAPS).round().astype(int))
    tables = [rows.take(np.flatnonzero(survey == each)) for each in shown]
    titles = [
        f"Survey {t.columns['survey'][0]}".removesuffix(".0") if t.has("survey") else "" for t in tables
    ]
    note = f"Blank where there is no value; the table says why.{note}"
    (x, x_label), *others = _coordinates(rows) or ()
    if not others:
        layers = [
            layer
            for i, t in enumerate(tables)
            for layer in _profile(t, x, column, series_colour(i), titles[i])
        ]
        return Figure([Panel(layers, Axis(x_label), Axis(label))], note=f"Bands are 95% intervals. {note}")
    y, y_label = others[0]
    values = rows.numbers(column)
    low, high = np.nanpercentile(values, [1, 99]) if np.isfinite(values).any() else (0.0, 1.0)
    levels = (-max(-low, high), max(-low, high)) if first else (low, high)
    edges = [_cell_edges(rows.numbers(name), len(tables[0])) for name in (x, y)]
    across, up = (each[:-1] + np.diff(each) / 2 for each in edges)
    columns = int(np.ceil(np.sqrt(len(tables))))
    panels = []
    for index, (table, title) in enumerate(zip(tables, titles, strict=True)):
        caption = label if index == len(tables) - 1 or index % columns == columns - 1 else ""
        image = Image(
            _gridded(table, x, y, column, edges),
            across,
            up,
            colour_map,
            levels,
            caption,
        )
        panels.append(Panel([image], Axis(x_label), Axis(y_label), title))
    return Figure(panels, columns, note=note)


def _with_bounds(table: Table, name: str) -> tuple[Floats, Floats, Floats]:
    low, high = (table.numbers(name + end if table.has(name + end) else name) for end in ("_low", "_high"))
    return table.numbers(name), low, high


def _first_interval(table: Table) -> tuple[Table, str]:
    """The rows of the first interval, and a remark if there are others."""
    numbers = interval_numbers(table)
    first = table.take(np.flatnonzero(numbers == np.nanmin(numbers)))
    return first, " This is the first interval; Settings chooses another." if len(first) < len(table) else ""


def _coordinates(table: Table) -> tuple[tuple[str, str], ...] | None:
    """The column and label of each direction in which the rows spread."""

    def spreads(name: str) -> bool:
        values = table.columns.get(name)
        return (
            values is not None
            and values.dtype.kind in "iuf"
            and bool(np.isfinite(values).all() and np.ptp(values))
        )

    if spreads("inline") and spreads("crossline") and not _is_one_line(table):
        return ("crossline", "Crossline"), ("inline", "Inline")
    for name, label in (("cdp", "CDP"), ("crossline", "Crossline"), ("inline", "Inline")):
        if spreads(name):
            return ((name, label),)
    return tuple(each for each in (("x_m", "X (m)"), ("y_m", "Y (m)")) if spreads(each[0])) or None


def _is_one_line(table: Table) -> bool:
    return bool(abs(np.corrcoef(table.numbers("inline"), table.numbers("crossline"))[0, 1]) > 0.999)


def _profile(table: Table, x: str, column: str, colour: str, label: str) -> Iterator[Layer]:
    order = np.argsort(table.numbers(x))
    value, low, high = (each[order] for each in _with_bounds(table, column))
    yield Band(table.numbers(x)[order], low, high, colour=colour, opacity=0.15)
    yield Line(table.numbers(x)[order], value, colour, label)


def _cell_edges(values: Floats, points: int) -> Floats:
    """A cell for each line of a regular grid; otherwise about one for every two points."""
    distinct = np.unique(values)
    count = np.ptp(distinct) / np.diff(distinct).min() + 1
    if count > max(points / 2, 2):
        count = np.sqrt(points / 2)
    count = int(np.clip(round(count), 2, _MOST_CELLS))
    half = np.ptp(distinct) / (count - 1) / 2
    return np.linspace(distinct[0] - half, distinct[-1] + half, count + 1)


def _gridded(table: Table, x: str, y: str, column: str, edges: list[Floats]) -> Floats:
    known = np.isfinite(table.numbers(column))
    at = table.numbers(x)[known], table.numbers(y)[known]
    total, count = (np.histogram2d(*at, edges, weights=w)[0] for w in (table.numbers(column)[known], None))
    return total / np.where(count > 0, count, np.nan)
