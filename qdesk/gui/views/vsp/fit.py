"""The wavelets, spectra and fit behind one interval."""

import numpy as np

from qdesk.core.errors import InputError
from qdesk.core.vsp.intervals import IntervalQ, levels_within
from qdesk.core.vsp.measurement import Measurement
from qdesk.gui.views.plots.figure import Axis, Figure, Handle, Layer, Line, Panel, Points, Span
from qdesk.gui.views.vsp import parts
from qdesk.gui.views.windows import LOWER_COLOUR, UPPER_COLOUR

BAND = Handle("band")
_MOST_POINTS = 150


def fit_figure(measurement: Measurement, rows: IntervalQ, row: int, shear: bool = False) -> Figure:
    """For `shear`, the measurement is of a converted wave, with its depths negated."""
    ends_m = (-rows.base_m[row], -rows.top_m[row]) if shear else (rows.top_m[row], rows.base_m[row])
    losses, evidence = measurement.methods[0], measurement.evidence
    levels = np.flatnonzero(levels_within(measurement, *ends_m) & np.isfinite(losses.sd_s))
    if len(levels) < 2 or np.isnan(rows.inv_q[row]):
        raise InputError("This interval has fewer than two levels with signal. Widen it, or the band.")
    time_ms = 1000 * (evidence.start_s + evidence.dt_s * np.arange(evidence.wavelets.shape[1]))
    wavelets: list[Layer] = []
    spectra: list[Layer] = [Span(rows.low_hz[row], rows.high_hz[row], "x", "accent", None if shear else BAND)]
    for level, colour in ((levels[0], UPPER_COLOUR), (levels[-1], LOWER_COLOUR)):
        wavelet, peak = evidence.wavelets[level], evidence.amplitude[level].max()
        wavelets.append(
            Line(time_ms, wavelet / np.abs(wavelet).max(), colour, f"{abs(measurement.depth_m[level]):.0f} m")
        )
        for amplitude, dashed in ((evidence.amplitude[level], False), (evidence.noise[level], True)):
            decibels = 20 * np.log10(amplitude / peak + 1e-9)
            spectra.append(Line(evidence.frequency_hz, decibels, colour, "", 1 if dashed else 1.5, dashed))

    arrival_ms = 1000 * measurement.first_break_s[measurement.good][levels]
    t_star_ms = 1000 * losses.t_star_s[levels]
    line_ms = rows.inv_q[row] * (arrival_ms - arrival_ms[0])
    t_star_ms = t_star_ms - np.average(t_star_ms - line_ms, weights=losses.sd_s[levels] ** -2.0)
    some = slice(None, None, 1 + len(levels) // _MOST_POINTS)
    fit: list[Layer] = [
        Points(arrival_ms[some], t_star_ms[some], parts.P_COLOUR, "", 4),
        Line(arrival_ms[[0, -1]], line_ms[[0, -1]], "c1", "", 2),
    ]
    headline = parts.describe_row(rows, row).replace(": Q", ": Qs" if shear else ": Q")
    return Figure(
        [
            Panel(
                wavelets,
                Axis("From pick (ms)", (time_ms[0], time_ms[-1])),
                Axis("", (-1.1, 1.1), ticks=[(0, "")]),
                weight=0.8,
            ),
            Panel(
                spectra,
                Axis("Frequency (Hz)", (0, evidence.frequency_hz[-1])),
                Axis("dB", (-60, 3)),
                weight=1.2,
            ),
            Panel(fit, Axis("Arrival (ms)"), Axis("t* (ms)", parts.spread_limits(np.r_[t_star_ms, line_ms]))),
        ],
        headline=f"{headline}  ·  {rows.low_hz[row]:.0f} to {rows.high_hz[row]:.0f} Hz",
        note=str(rows.advice[row])
        or "Dashed: noise."
        + ("" if shear else " Drag the band's edges; Ctrl+click makes it automatic again."),
    )
