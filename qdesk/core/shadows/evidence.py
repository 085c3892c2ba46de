"""A second look at the traces of one body and its flanks: their spectra, and what noise hides of its size."""

from dataclasses import dataclass, replace

import numpy as np

from qdesk.core.arrays import Bools, Floats, evenly_spread
from qdesk.core.contrast.relative import LEAST_BINS
from qdesk.core.data.seismic import Seismic
from qdesk.core.shadows.bins import Bins
from qdesk.core.shadows.judging import Doubt, Finding
from qdesk.core.shadows.losses import Losses
from qdesk.core.shadows.meter import DIMMING, SLOPE, Meter, read_cells
from qdesk.core.shadows.outline import Fit, scatter_at
from qdesk.core.shadows.result import Evidence
from qdesk.core.shadows.search import Search
from qdesk.core.shadows.steps import NOTHING

BINS_FOR_SPECTRA = 24
NOISE_LEFT = 0.1
"""The share of the noise below which a cell's signal cannot be followed."""
LEAST_RESPONSE = 0.5
LEAST_WEIGHT = 0.15
LEAST_UPPER_SLOPE = 0.15
"""Of the spectral ratio in the upper half of the band, as a share of that in the lower."""


@dataclass(frozen=True, eq=False)
class Measured:
    """A survey, reduced to its cells."""

    seismic: Seismic
    meter: Meter
    bins: Bins
    losses: Losses

    def window_at(self, time_s: Floats) -> Floats:
        window = np.rint((time_s - self.meter.centres_s[0]) / self.meter.hop_s).astype(int)
        return np.clip(window, 0, self.meter.count - 1)


def examine(finding: Finding, measured: Measured, found: Search) -> tuple[Evidence, Finding]:
    """Also returns the finding as these spectra correct it."""
    fit, meter = finding.fit, measured.meter
    time_s = measured.losses.time_s[fit.patch][fit.inside].mean(axis=0)
    window, weight = measured.window_at(time_s), fit.difference.weight[SLOPE]
    core = fit.profile >= 0.8 * fit.profile.max()
    signal, noise = np.stack([_level_spectra(fit, each, measured) for each in (core, fit.flank)], axis=1)
    usable = np.isfinite(signal + noise).all(axis=(0, 2)) & np.isfinite(meter.functionals[SLOPE, window, 0])
    below, above = ((each * weight)[usable] for each in fit.emphasis())
    signal, noise, window = signal[:, usable], noise[:, usable], window[usable]
    decibels = 10 * np.log10(signal * meter.usual_power[window])
    below_db, above_db = (each @ decibels / (each.sum() or np.nan) for each in (below, above))
    response = 1.0
    if below.any():
        response = _response(
            finding,
            signal[1],
            noise,
            meter.smoothed_hz[window],
            below[:, None] * meter.functionals[SLOPE, window] / below.sum(),
        )
    frequency_weight, known = below @ meter.weights[window], weight > 0
    factor = scatter_at(found.scatters, fit.width)[SLOPE].factor
    peak_db = np.nan_to_num(below_db[1]).max()
    evidence = Evidence(
        meter.frequency_hz,
        below_db - peak_db,
        above_db - peak_db,
        frequency_weight / (frequency_weight.max() + NOTHING),
        time_s[known],
        fit.difference.t_star_s[SLOPE, known] / response,
        np.sqrt(factor / 2 / weight[known]) / response,
        (fit.steps(SLOPE).below_s - finding.t_star_s * (1 - fit.ramp()))[known] / response,
    )
    # Where the body's signal has sunk into its noise, any spectrum levels off.
    clear = below @ (signal[0] > noise[0]) > 0.6 * below.sum()
    is_notched = _is_notched(meter.frequency_hz, below_db[0] - below_db[1], evidence.weight * clear)
    doubts = finding.doubts | Doubt.NOTCHED if is_notched else finding.doubts
    return evidence, replace(
        finding, t_star_s=finding.t_star_s / response, error_s=finding.error_s / response, doubts=doubts
    )


def _is_notched(frequency_hz: Floats, ratio_db: Floats, weight: Floats) -> bool:
    """Loss goes on growing with frequency. Echoes stacked out of step cancel at one, then recover."""
    band = np.flatnonzero((weight > LEAST_WEIGHT) & np.isfinite(ratio_db))
    if len(band) < 2 * LEAST_BINS - 1:
        return False
    low, high = (
        -np.polyfit(frequency_hz[half], ratio_db[half], 1, w=np.sqrt(weight[half]))[0]
        for half in (band[: len(band) // 2 + 1], band[len(band) // 2 :])
    )
    return bool(high < LEAST_UPPER_SLOPE * low)


def _response(
    finding: Finding, flank: Floats, noise: Floats, frequency_hz: Floats, functional: Floats
) -> float:
    """Loss sinks the high frequencies into the noise, where they stop falling. This plants losses in the
    flanks' spectra, over the body's own noise, and reads them as the search does."""
    size_s = max(finding.t_star_s, 1e-9)
    true_s = size_s * np.linspace(1, 1 / LEAST_RESPONSE, 11)
    # Gain control may have given the amplitude back, so the level follows the dimming that was measured.
    mean_hz = np.average(frequency_hz, weights=np.abs(functional))
    lift_s = true_s - float(finding.fit.steps(DIMMING).below_s)
    loss = 2 * np.pi * (true_s[:, None, None] * frequency_hz - lift_s[:, None, None] * mean_hz)
    ratio = (flank * np.exp(-loss) + NOISE_LEFT * noise[0]) / (flank + NOISE_LEFT * noise[1])
    read_s = np.maximum.accumulate((np.log(ratio) * functional).sum(axis=(1, 2)))
    return size_s / float(np.interp(size_s, read_s, true_s))


def _level_spectra(fit: Fit, chosen: Bools, measured: Measured) -> Floats:
    """Signal and noise × levels × frequencies, as shares of the usual power, over some of these bins."""
    bins, meter = measured.bins, measured.meter
    places = np.argwhere(chosen) + [part.start for part in fit.patch]
    rows, columns = places[evenly_spread(len(places), BINS_FOR_SPECTRA)].T
    across = columns[:, None] * bins.size[1] + np.arange(bins.size[1] + 1)
    traces = bins.grid.trace_at(rows[:, None] * bins.size[0] + bins.size[0] // 2, across)
    spectra = meter.spectra(read_cells(measured.seismic, traces), (1, bins.size[1]))
    window = measured.window_at(measured.losses.time_s[rows, columns])[..., None]
    signal, noise = (
        np.take_along_axis(each[:, 0], window, axis=1)
        for each in (meter.signal(spectra), (spectra.power - spectra.coherent) / meter.usual_power)
    )
    known = (signal > 0) & np.isfinite(signal) & (measured.losses.weight[SLOPE, rows, columns] > 0)[..., None]
    count = np.where(known.any(axis=0), known.sum(axis=0), np.nan)
    mean_log, mean_noise = (
        each.sum(axis=0) / count for each in (np.log(np.where(known, signal, 1)), np.where(known, noise, 0))
    )
    return np.stack([np.exp(mean_log), np.maximum(mean_noise, 0)])
