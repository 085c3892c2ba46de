"""Figures of the change between two surveys."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.repeats.result import NRMS, SHIFT, T_STAR, SurveyChange, symmetric_levels
from qdesk.gui.views.plots.figure import Axis, Band, Figure, Image, Layer, Line, Marker, Panel, Points

_MOST_POINTS = 3000
_LABELS = {"nrms": NRMS, "shift": SHIFT, "tstar": T_STAR}


def profile_figure(
    result: SurveyChange, traces: Ints, position: Floats, header: str, headline: str
) -> Figure:
    """`traces` are those of one line, −1 in holes, at `position` along it."""
    some = slice(None, None, len(traces) // _MOST_POINTS + 1)
    traces, position = traces[some], position[some]
    flagged = (traces >= 0) & (result.flags[traces] > 0)

    def along(values: Floats, scale: float = 1.0) -> Floats:
        return np.where(traces >= 0, scale * values[traces], np.nan)

    def trusted(values_s: Floats) -> list[Layer]:
        values_ms = along(values_s, 1e3)
        layers: list[Layer] = [
            Marker(0, "y"),
            Line(position, np.where(flagged, np.nan, values_ms), "c0", width=2),
        ]
        return layers + [Points(position[flagged], values_ms[flagged], "muted", "Doubtful", 3)] * int(
            flagged.any()
        )

    low_ms, high_ms = along(result.low_s, 1e3), along(result.high_s, 1e3)
    reach_ms = 1.3 * symmetric_levels(np.r_[low_ms[~flagged], high_ms[~flagged]])[1]
    repeats = [
        Line(position, along(result.nrms_above), "c2", "Above"),
        Line(position, along(result.nrms), "c1", "Reservoir"),
    ]
    x = Axis(header)
    panels = [
        Panel(
            [Band(position, low_ms, high_ms, label="95%"), *trusted(result.t_star_s)],
            x,
            Axis(T_STAR, (-reach_ms, reach_ms)),
        ),
        Panel(trusted(result.shift_s), x, Axis(SHIFT)),
        Panel(repeats, x, Axis(NRMS, (0, 2))),
    ]
    return Figure(panels, headline=headline)


def section_image(show: str, values: Floats, correlation: Floats, columns: Floats, times_s: Floats) -> Image:
    """Traces × times of a `ChangeSection`, faded where the two surveys are unlike."""

    def readout(i: int, j: int) -> str:
        if np.isnan(values[i, j]):
            return ""
        likeness = "" if show == "nrms" else f", at a correlation of {correlation[i, j]:.2f}"
        return f"{_LABELS[show]} {values[i, j]:.2f}{likeness}"

    colour_map, levels = ("loss", (0.0, 1.5)) if show == "nrms" else ("seismic", symmetric_levels(values))
    confidence = np.interp(correlation, (0.4, 0.7), (0.05, 1))
    return Image(values, columns, 1e3 * times_s, colour_map, levels, _LABELS[show], 0.6, confidence, readout)
