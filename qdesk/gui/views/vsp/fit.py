"""The wavelets, spectra and fit behind one interval."""

import numpy as np

from qdesk.core.arrays import Ints
from qdesk.core.errors import InputError
from qdesk.core.spectra.band import in_band
from qdesk.core.vsp.end_ratio import end_ratio
from qdesk.core.vsp.intervals import IntervalQ, levels_within
from qdesk.core.vsp.measurement import Measurement
from qdesk.gui.views.plots.figure import Axis, Band, Figure, Handle, Layer, Line, Panel, Points, Span
from qdesk.gui.views.vsp import parts
from qdesk.gui.views.windows import LOWER_COLOUR, UPPER_COLOUR

BAND = Handle("band")
_MOST_POINTS = 150


def fit_figure(measurement: Measurement, rows: IntervalQ, row: int, shear: bool = False) -> Figure:
    """For `shear`, the measurement is that of the shear wave."""
    losses, evidence, levels = measurement.methods[0], measurement.evidence, _levels(measurement, rows, row)
    time_ms = evidence.times_ms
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
    headline = rows.describe(row, "Qs" if shear else "Q")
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


def ratio_figure(measurement: Measurement, rows: IntervalQ, row: int) -> Figure:
    band_hz = (rows.low_hz[row], rows.high_hz[row])
    ratio = end_ratio(measurement, _levels(measurement, rows, row), band_hz)
    frequency_hz, observed = ratio.frequency_hz, ratio.log_ratio
    inside = np.where(in_band(frequency_hz, band_hz), 0, np.nan)
    whole, own = (ratio.line(each) for each in (rows.inv_q[row], ratio.inv_q))
    layers: list[Layer] = [
        Span(*band_hz, "x", "accent", BAND),
        Band(frequency_hz, observed - 1.96 * ratio.sd, observed + 1.96 * ratio.sd, colour=parts.P_COLOUR),
        Line(
            frequency_hz, observed, parts.P_COLOUR, f"{ratio.depth_m[1]:.0f} m over {ratio.depth_m[0]:.0f} m"
        ),
        Line(frequency_hz, whole + inside, "c1", "All levels" + _q_words(rows.inv_q[row]), 2),
        Line(frequency_hz, own + inside, "c2", "These alone" + _q_words(ratio.inv_q), 1.5, True),
    ]
    limits = parts.spread_limits(np.r_[observed + inside, whole + inside], 0.5)
    top_hz = min(frequency_hz[-1], 1.4 * band_hz[1])
    return Figure(
        [Panel(layers, Axis("Frequency (Hz)", (0, top_hz)), Axis("ln (A₂/A₁)", limits))],
        headline=f"{rows.describe(row)}  ·  Δt {1000 * ratio.delta_t_s:.0f} ms",
        note="The slope is −π Δt / Q. The shading is the noise's 95% interval. Drag the band's edges.",
    )


def _q_words(inv_q: float) -> str:
    return f": Q {1 / inv_q:.0f}" if inv_q > 0 else ": no loss"


def _levels(measurement: Measurement, rows: IntervalQ, row: int) -> Ints:
    ends_m = measurement.own_depths_m(rows.top_m[row], rows.base_m[row])
    levels = np.flatnonzero(levels_within(measurement, *ends_m) & np.isfinite(measurement.methods[0].sd_s))
    if len(levels) < 2 or np.isnan(rows.inv_q[row]):
        raise InputError("This interval has fewer than two levels with signal. Widen it, or the band.")
    return levels
