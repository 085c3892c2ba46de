"""Figures of a fluid call, and of the loss mechanisms behind it."""

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.rock.fluid_call import SURE
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.gui.views.plots.figure import (
    Axis,
    Band,
    Figure,
    Layer,
    Line,
    Marker,
    Panel,
    Points,
    Span,
    Text,
    segments,
    series_colour,
)
from qdesk.gui.views.units import in_user_units
from qdesk.workflows.rock.fluid_call import FluidCall, describe_call
from qdesk.workflows.rock.mechanisms import BANDS_HZ, MECHANISM_LABELS, Mechanisms

_MOST_BARS = 16
_LEAST_LOSS = 1e-5


def call_figure(result: FluidCall) -> Figure:
    """A bar of probabilities for each row, or for those most likely to hold gas."""
    table = result.rows
    rows = np.sort(np.argsort(-np.nan_to_num(table.numbers("p_gas"), nan=-1), kind="stable")[:_MOST_BARS])
    shares = np.array([table.numbers(f"p_{name}")[rows] for name in FLUID_NAMES])
    edges = 100 * np.vstack([0 * shares[0], np.cumsum(shares, axis=0)])
    places = np.arange(len(rows))
    position = (places[:, None] + [-0.12, 0.3, np.nan]).ravel()
    layers: list[Layer] = [
        Band(position, np.repeat(edges[n], 3), np.repeat(edges[n + 1], 3), "y", name, name, opacity=0.85)
        for n, name in enumerate(FLUID_NAMES)
    ]
    for place, row in enumerate(rows):
        verdict, need = (str(table.columns[name][row]) for name in ("verdict", "what_would_tell"))
        words = verdict.capitalize() + (
            f"; {need.partition(':')[0]}"
            if need.startswith("no")
            else f"; needs {need.partition(', where')[0]}"
            if need
            else ""
        )
        layers.append(Text(0, place - 0.14, words, anchor=(0, 1)))
    ticks = [(float(place), in_user_units(result.titles[row])) for place, row in enumerate(rows)]
    down = Axis("", (-0.75, max(len(rows), 5) - 0.5), down=True, ticks=ticks)
    return Figure(
        [Panel(layers, Axis("Probability (%)", (0, 100)), down)],
        headline=next(describe_call(result)),
        note=f"A fluid is called at {SURE:.0%}."
        + (f" The table has all {len(table)} rows." if len(table) > len(rows) else ""),
    )


def calibration_figure(result: FluidCall) -> Figure:
    stated, right, cases = (result.calibration.numbers(name) for name in ("stated", "right", "cases"))
    error = 196 * np.sqrt(np.maximum(right * (1 - right), 1 / cases) / cases)
    stated, right = 100 * stated, 100 * right
    layers: list[Layer] = [
        Line([0, 100], [0, 100], "muted", dashed=True),
        Line(*segments(stated, np.maximum(right - error, 0), stated, np.minimum(right + error, 100))),
        Points(stated, right),
    ]
    return Figure(
        [
            Panel(
                layers,
                Axis("Stated probability (%)", (-2, 102)),
                Axis("How often it was right (%)", (-2, 102)),
            )
        ],
        headline=f"{cases.sum() / len(FLUID_NAMES):,.0f} simulated rocks, with the same errors",
        note="On the dashed line, a call at 80% is right 80% of the time, if the rock is as assumed.",
    )


def frequency_figure(result: Mechanisms) -> Figure:
    bands: list[Layer] = [
        Span(*band, colour=series_colour(5 + n)) for n, band in enumerate(BANDS_HZ.values())
    ]
    names: list[Layer] = [
        Text(band[n > 0] if n < 2 else np.sqrt(np.prod(band)), 0.7, name, "muted", ((0.75, 0.3, 0.5)[n], 0.5))
        for n, (name, band) in enumerate(BANDS_HZ.items())
    ]
    across = Axis("Frequency (Hz)", log=True)
    headline = f"{result.settings.fluid.capitalize()} at Sw {result.settings.sw:g}"
    return _mechanisms(result, result.by_frequency, "frequency_hz", across, bands, names, headline)


def saturation_figure(result: Mechanisms) -> Figure:
    settings, across = result.settings, Axis("Water saturation", (0, 1.01))
    headline = f"{settings.fluid.capitalize()} at {settings.frequency:g} Hz"
    return _mechanisms(
        result, result.by_saturation, "water_saturation", across, [Marker(settings.sw)], [], headline
    )


def _mechanisms(
    result: Mechanisms,
    table: Table,
    column: str,
    across: Axis,
    marks: list[Layer],
    names: list[Layer],
    headline: str,
) -> Figure:
    x = table.numbers(column)
    losses, velocities = [*marks, *names], list(marks)
    for n, (name, label) in enumerate(MECHANISM_LABELS.items()):
        loss = table.numbers(f"{name}_inv_q")
        losses.append(Line(x, np.where(loss > _LEAST_LOSS, loss, np.nan), series_colour(n)))
        velocities.append(Line(x, table.numbers(f"{name}_vp_m_s"), series_colour(n), label))
    return Figure(
        [
            Panel(losses, across, Axis("1/Qp", (_LEAST_LOSS, 1.5), log=True)),
            Panel(velocities, across, Axis("Vp (m/s)")),
        ],
        1,
        f"{headline}; patches of {result.chosen['--patch-size']:.2g} m",
        "Modelled, each mechanism alone.",
    )
