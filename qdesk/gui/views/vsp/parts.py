"""Axes and layers that the VSP's figures share."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.vsp.intervals import IntervalQ, adjoin
from qdesk.core.vsp.levels import nearest_level
from qdesk.core.vsp.measurement import Measurement
from qdesk.gui.views.plots.figure import Axis, Band, Handle, Layer, Line, Marker, Span, steps
from qdesk.workflows.vsp.result import VspProfile

P_COLOUR, S_COLOUR, DOUBT_COLOUR = "c0", "c3", "c1"
BOUNDARY = Handle("boundary")
_MOST_ROWS = 400
_ROUND_Q = (2, 5, 10, 20, 50, 100, 200, 500, 1000)


def depth_axis(measurement: Measurement) -> Axis:
    first_m, last_m = measurement.rays.depth_m[[0, -1]]
    margin_m = 0.03 * (last_m - first_m)
    return Axis("Depth (m)", (first_m - margin_m, last_m + margin_m), down=True)


def inv_q_axis(*results: IntervalQ) -> Axis:
    """Rounded limits hold still during a drag. The error of a hopeless interval may run off the plot."""
    inv_q, half = (
        np.concatenate([getattr(rows, name) for rows in results]) for name in ("inv_q", "half_width")
    )
    known = np.isfinite(inv_q + half)
    if not known.any():
        return Axis("1/Q", (0, 0.05))
    reach = np.minimum(half[known], 2.5 * half[known].min() + 0.5 * np.abs(inv_q[known]))
    low, high = min((inv_q[known] - reach).min(), 0), max((inv_q[known] + reach).max(), 0.002)
    step = 10 ** np.floor(np.log10((high - low) / 1.5))
    return Axis("1/Q", (np.floor(low / step) * step - 0.03 * step, np.ceil(1.05 * high / step) * step))


def q_axis(*results: IntervalQ) -> Axis:
    q = np.concatenate([1 / rows.inv_q[rows.inv_q_low > 0] for rows in results])
    least = max((limit for limit in _ROUND_Q if limit < 0.7 * q.min(initial=30)), default=1)
    most = min((limit for limit in _ROUND_Q if limit > 1.5 * q.max(initial=60)), default=5000)
    return Axis("Q", (0.8 * least, 1.3 * most), log=True)


def course(rows: IntervalQ, values: Floats) -> tuple[Floats, Floats]:
    """Depths and values: a staircase, or for a sliding window a curve through the centres."""
    if adjoin(rows.top_m, rows.base_m):
        return steps(rows.top_m, rows.base_m, values)
    return (rows.top_m + rows.base_m) / 2, values


def line(
    rows: IntervalQ, values: Floats, colour: str, label: str = "", width: float = 2, dashed: bool = False
) -> Line:
    depth_m, drawn = course(rows, values)
    return Line(drawn, depth_m, colour, label, width, dashed)


def band(rows: IntervalQ, low: Floats, high: Floats, colour: str, label: str = "") -> Band:
    depth_m, drawn_low = course(rows, low)
    return Band(depth_m, drawn_low, course(rows, high)[1], "y", colour, label)


def inv_q_layers(rows: IntervalQ, colour: str = P_COLOUR, label: str = "") -> list[Layer]:
    """Flagged intervals have a band of another colour."""
    flagged = rows.flag != ""
    return [
        band(rows, np.where(flagged, np.nan, rows.inv_q_low), rows.inv_q_high, colour),
        band(
            rows,
            np.where(flagged, rows.inv_q_low, np.nan),
            rows.inv_q_high,
            DOUBT_COLOUR,
            "Doubtful" * bool(flagged.any() and colour == P_COLOUR),
        ),
        line(rows, rows.inv_q, colour, label),
    ]


def q_layers(rows: IntervalQ, colour: str = P_COLOUR, label: str = "") -> list[Layer]:
    """Only what is resolved has a Q."""
    resolved = np.where(rows.inv_q_low > 0, 1.0, np.nan)
    return [
        band(rows, resolved / rows.inv_q_high, resolved / rows.inv_q_low, colour, "95% interval"),
        line(rows, resolved / rows.inv_q, colour, label),
    ]


def interval_marks(profile: VspProfile, row: int) -> list[Layer]:
    rows, boundary_m = profile.rows, profile.boundary_m
    chosen = [Span(rows.top_m[row], rows.base_m[row], "y", "muted", highlight=True)] * (len(rows.top_m) > 1)
    depths_m = () if boundary_m is None else boundary_m
    return [*chosen, *(Marker(z, "y", "muted", handle=BOUNDARY.at(at)) for at, z in enumerate(depths_m))]


def even_levels(depth_m: Floats) -> tuple[Floats, Ints]:
    """Evenly spaced depths for an image, and the level nearest to each."""
    count = int(np.clip(round(np.ptp(depth_m) / np.quantile(np.diff(depth_m), 0.25)) + 1, 2, _MOST_ROWS))
    even_m = np.linspace(depth_m[0], depth_m[-1], count)
    return even_m, nearest_level(depth_m, even_m)


def spread_limits(values: Floats, margin: float = 0.15) -> tuple[float, float] | None:
    """Limits that a few wild values do not stretch."""
    known = values[np.isfinite(values)]
    if len(known) == 0:
        return None
    low, high = np.quantile(known, [0.02, 0.98]) if len(known) > 20 else (known.min(), known.max())
    room = margin * (high - low) + 1e-9 + 1e-3 * abs(high)
    return float(low - room), float(high + room)
