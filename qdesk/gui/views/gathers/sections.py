"""Pf, Gf, Gf/Pf and 1/Q along a line, and 1/Q on the map."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.table import describe_q
from qdesk.gui.views.gathers.parts import DROPPED, TUNED, event_colours, place_name, time_axis
from qdesk.gui.views.plots.figure import Axis, Figure, Image, Layer, Marker, Panel, Points
from qdesk.workflows.gathers.result import CmpQ

EDIT_HINT = "Ctrl+click drops or restores a reflector."
_MOST_COLUMNS = 3000


@dataclass(frozen=True)
class Attribute:
    title: str
    caption: str
    column: str
    colour_map: str
    levels: Callable[[Floats], tuple[float, float]]


def _from_zero(values: Floats) -> tuple[float, float]:
    return 0.0, max(float(np.percentile(values, 98)), 1e-3)


def _spread(values: Floats) -> tuple[float, float]:
    low, high = np.percentile(values, [2, 98])
    return float(low), float(max(high, low + 1))


def _about_zero(values: Floats) -> tuple[float, float]:
    most = max(float(np.percentile(np.abs(values), 95)), 1e-6)
    return -most, most


LOSS = Attribute("1/Q section", "1/Q", "inv_q", "loss", _from_zero)
ATTRIBUTES = (
    LOSS,
    Attribute("Pf section", "Pf (Hz)", "pf_hz", "viridis", _spread),
    Attribute("Gf section", "Gf (Hz/s)", "gf_hz_s", "seismic", _about_zero),
    Attribute("Gf/Pf section", "Gf/Pf (1/s)", "gf_over_pf_per_s", "seismic", _about_zero),
)


def section_layers(result: CmpQ, attribute: Attribute, on_line: int) -> list[Layer]:
    """The line through the position `on_line`. An event's attribute colours the interval above it."""
    positions, numbers, _ = result.places.line_through(on_line)
    values = result.table().numbers(attribute.column)
    across, column = _even_cells(numbers)
    image = np.full((len(across), result.axis.count), np.nan, np.float32)
    image[column] = result.painted(values, positions)
    times_ms = 1e3 * result.axis.values()
    confidence = None
    if attribute is LOSS:
        confidence = np.zeros_like(image)
        confidence[column] = np.nan_to_num(result.painted(_confidence(result), positions))
        values = values[result.intervals.resolved] if result.intervals.resolved.any() else values
    levels = _levels(attribute, values)
    layers: list[Layer] = [
        Image(image, across, times_ms, attribute.colour_map, levels, attribute.caption, confidence=confidence)
    ]
    colours, time_ms = event_colours(result)[positions], 1e3 * result.events.time_s[positions]
    for colour, label, symbol in ((TUNED, "Tuned", "o"), (DROPPED, "Not used", "x")):
        at, event = np.nonzero((colours == colour) & np.isfinite(time_ms))
        if len(at):
            layers.append(Points(numbers[at], time_ms[at, event], colour, label, 4, symbol))
    return layers


def section_figure(result: CmpQ, layers: list[Layer], position: int, time_s: float) -> Figure:
    positions, numbers, name = result.places.line_through(position)
    here = float(numbers[np.searchsorted(positions, position)])
    marks: list[Layer] = [
        Marker(here, "x", "accent", highlight=True),
        Points([here], [1e3 * time_s], "accent", symbol="+", size=12, highlight=True),
    ]
    return Figure(
        [Panel([*layers, *marks], Axis(name), time_axis(result.axis))],
        headline=describe_interval(result, position, time_s),
        note=f"Faint intervals are not resolved. Click to see the fit. {EDIT_HINT}",
    )


def map_figure(result: CmpQ, position: int, time_s: float) -> Figure:
    """The interval that holds `time_s` at each position."""
    places, rows = result.places, result.intervals
    assert places.inline is not None and places.crossline is not None
    (crosslines, column), (inlines, row) = _even_cells(places.crossline), _even_cells(places.inline)
    image = np.full((len(crosslines), len(inlines)), np.nan)
    holds = (rows.top_s <= time_s) & (time_s < rows.base_s)
    image[column[rows.position[holds]], row[rows.position[holds]]] = rows.inv_q[holds]
    layers: list[Layer] = [
        Image(image, crosslines, inlines, LOSS.colour_map, _levels(LOSS, rows.inv_q), LOSS.caption),
        Points(
            [places.crossline[position]],
            [places.inline[position]],
            "accent",
            symbol="+",
            size=12,
            highlight=True,
        ),
    ]
    return Figure(
        [Panel(layers, Axis("Crossline"), Axis("Inline"))], headline=f"1/Q at {1e3 * time_s:.0f} ms"
    )


def describe_interval(result: CmpQ, position: int, time_s: float) -> str:
    rows, place = result.intervals, place_name(result.places, position)
    for row in result.rows_at(position):
        if rows.top_s[row] < time_s <= rows.base_s[row]:
            inv_q, margin = rows.inv_q[row], rows.margin[row]
            words = describe_q(inv_q, inv_q - margin, inv_q + margin)
            doubts = [each for each in rows.flag[row].split("; ") if each and not each.startswith("not ")]
            span = f"{1e3 * rows.top_s[row]:.0f}–{1e3 * rows.base_s[row]:.0f} ms"
            return "; ".join([f"{place}, {span}: {words}", *doubts])
    return f"{place}: no interval at {1e3 * time_s:.0f} ms"


def _confidence(result: CmpQ) -> Floats:
    """For each row: faint where 1/Q is within its margin, and full from twice that."""
    return np.clip(result.intervals.inv_q / result.intervals.margin - 0.9, 0.12, 1)


def _levels(attribute: Attribute, values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    return attribute.levels(known) if len(known) else (0.0, 1.0)


def _even_cells(numbers: Ints) -> tuple[Floats, Ints]:
    """Evenly spaced centres, and the cell of each number."""
    gaps = np.diff(np.unique(numbers))
    step = max(float(np.median(gaps)) if len(gaps) else 1.0, np.ptp(numbers) / _MOST_COLUMNS)
    cell = np.rint((numbers - numbers.min()) / step).astype(int)
    return numbers.min() + step * np.arange(cell.max() + 1), cell
