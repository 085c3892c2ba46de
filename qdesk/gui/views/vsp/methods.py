"""Every method on the same intervals."""

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.vsp.intervals import IntervalQ
from qdesk.core.vsp.losses import METHOD_LABELS
from qdesk.gui.views.plots.figure import (
    Axis,
    Figure,
    Layer,
    Line,
    Marker,
    Panel,
    Points,
    segments,
    series_colour,
)
from qdesk.gui.views.vsp import parts
from qdesk.workflows.vsp.result import VspProfile


def methods_figure(profile: VspProfile, row: int) -> Figure:
    """The lower panel is the legend too: it lists each method's Q in the chosen interval."""
    methods, rows = profile.methods, profile.rows
    colours = [series_colour(at) for at in range(len(methods))]
    overlay: list[Layer] = [
        *parts.interval_marks(profile, row),
        Marker(0, "x"),
        parts.band(rows, rows.inv_q_low, rows.inv_q_high, colours[0]),
    ]
    overlay += [
        parts.line(each, each.inv_q, colour, width=2.5 if each is rows else 1.2)
        for each, colour in list(zip(methods, colours, strict=True))[::-1]
    ]
    inv_q, half = (
        np.array([getattr(each, name)[row] for each in methods]) for name in ("inv_q", "half_width")
    )
    place = np.arange(len(methods))
    listed: list[Layer] = [Marker(inv_q[0], "x")] if np.isfinite(inv_q[0]) else []
    listed += [
        Line(*segments(inv_q[at] - half[at], at, inv_q[at] + half[at], at), colours[at], "", 2)
        for at in place
    ]
    names = [
        (float(at), f"{METHOD_LABELS[each.method]}: Q {_q_words(each, row, False)}")
        for at, each in enumerate(methods)
    ]
    known = np.isfinite(inv_q + half)
    middle, reach = (np.median(each[known]) if known.any() else 0.01 for each in (inv_q, 2.5 * half))
    apart = known & (np.abs(inv_q - inv_q[0]) > np.hypot(half, half[0]))
    return Figure(
        [
            Panel(overlay, parts.inv_q_axis(rows), parts.depth_axis(profile.measurement)),
            Panel(
                [*listed, Points(inv_q, place, colours)],
                Axis(f"1/Q, {_interval(rows, row)}", (middle - reach, middle + reach)),
                Axis("", (-0.6, len(methods) - 0.4), down=True, ticks=names),
            ),
        ],
        columns=1,
        headline=f"{_interval(rows, row)}: {np.sum(known & ~apart)} of {len(methods)} methods agree",
        note="Each method measures for itself, on the same arrivals. Click an interval to list its Q.",
    )


def methods_table(profile: VspProfile) -> Table:
    rows, methods = profile.rows, profile.methods
    columns = {"Method": np.array([METHOD_LABELS[each.method] for each in methods])}
    for row in range(len(rows.top_m)):
        columns[f"Q, {_interval(rows, row)}"] = np.array([_q_words(each, row, True) for each in methods])
    return Table(columns)


def _interval(rows: IntervalQ, row: int) -> str:
    return f"{rows.top_m[row]:.0f}–{rows.base_m[row]:.0f} m"


def _q_words(rows: IntervalQ, row: int, with_bounds: bool) -> str:
    if not rows.inv_q_low[row] > 0:
        return "not resolved" if with_bounds else "–"
    bounds = f" ({1 / rows.inv_q_high[row]:.0f} to {1 / rows.inv_q_low[row]:.0f})"
    return f"{1 / rows.inv_q[row]:.0f}{bounds * with_bounds}"
