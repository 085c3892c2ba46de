"""Turns what the search found among bins and levels into bodies on traces and times."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, evenly_spread
from qdesk.core.data.seismic import Seismic
from qdesk.core.shadows.bins import Bins, at_places
from qdesk.core.shadows.losses import REGIONAL_BINS, Losses, sideways_mean, sideways_sum
from qdesk.core.shadows.meter import SLOPE, Meter, read_cells
from qdesk.core.shadows.outline import Fit, scatter_at
from qdesk.core.shadows.result import Evidence, Shadow
from qdesk.core.shadows.search import WORDS, Finding, Search
from qdesk.core.shadows.steps import NOTHING
from qdesk.core.shadows.structure import sample_levels, smooth_levels

BINS_FOR_SPECTRA = 24
SMOOTHING_BINS, SMOOTHING_LEVELS = 5, 2.5
UNLISTED_CONFIDENCE, FLAGGED_CONFIDENCE = 0.25, 0.55


@dataclass(frozen=True, eq=False)
class Measured:
    """A survey, reduced to its cells."""

    seismic: Seismic
    meter: Meter
    bins: Bins
    losses: Losses


def shadow_of(finding: Finding, measured: Measured, found: Search) -> Shadow:
    fit, bins, hop_s = finding.fit, measured.bins, measured.losses.hop_s
    traces = np.unique(bins.traces_of(fit.patch))
    traces = traces[traces >= 0]
    row, column = (place - part.start for place, part in zip(bins.place_of(traces), fit.patch, strict=True))
    share = at_places(fit.profile, row, column)
    traces, row, column, share = (each[share > 0.01] for each in (traces, row, column, share))
    tops_s = np.maximum(at_places(fit.tops_s(measured.losses), row, column), measured.seismic.start_s)
    middle = [np.average(each, weights=share) for each in (row, column)]
    centre = int(np.argmin(np.hypot(row - middle[0], column - middle[1]) + 1e3 * (share < 0.5)))
    return Shadow(
        int(traces[centre]),
        float(np.average(tops_s, weights=share)),
        fit.span * hop_s,
        fit.width * bins.size[1],
        finding.t_star_s,
        finding.error_s,
        finding.score,
        "; ".join(words for doubt, words in WORDS.items() if doubt & finding.doubts),
        traces,
        share.astype(np.float32),
        tops_s.astype(np.float32),
        _evidence(finding, measured, found),
    )


def _evidence(finding: Finding, measured: Measured, found: Search) -> Evidence:
    fit, meter = finding.fit, measured.meter
    weight = fit.difference.weight[SLOPE]
    known, emphasis = weight > 0, [each * weight for each in fit.emphasis()]
    flank = np.any([side for pair in fit.flanks for side in pair], axis=0)
    body_db, flank_db = (
        _level_spectra_db(fit, each, measured) for each in (fit.profile >= 0.8 * fit.profile.max(), flank)
    )
    both = np.isfinite(body_db + flank_db).all(axis=1)
    pair_db = np.where(both[:, None], [body_db, flank_db], 0)
    below_db, above_db = (
        each * both @ pair_db / (each @ both) if (each * both).any() else np.full_like(pair_db[:, 0], np.nan)
        for each in emphasis
    )
    time_s = measured.losses.time_s[fit.patch][fit.inside].mean(axis=0)
    window = np.clip(np.rint((time_s - meter.centres_s[0]) / meter.hop_s).astype(int), 0, meter.count - 1)
    frequency_weight = emphasis[0] @ meter.weights[window]
    steps, factor = fit.steps(SLOPE), scatter_at(found.scatters, fit.width)[SLOPE].factor
    peak_db = np.nan_to_num(below_db[1]).max()
    return Evidence(
        meter.frequency_hz,
        below_db - peak_db,
        above_db - peak_db,
        frequency_weight / (frequency_weight.max() + NOTHING),
        time_s[known],
        fit.difference.t_star_s[SLOPE, known],
        np.sqrt(factor / 2 / weight[known]),
        (steps.below_s - finding.t_star_s * (1 - fit.ramp()))[known],
    )


def _level_spectra_db(fit: Fit, chosen: Bools, measured: Measured) -> Floats:
    """Levels × frequencies: the mean over some of these bins."""
    bins, meter = measured.bins, measured.meter
    places = np.argwhere(chosen) + [part.start for part in fit.patch]
    rows, columns = places[evenly_spread(len(places), BINS_FOR_SPECTRA)].T
    across = columns[:, None] * bins.size[1] + np.arange(bins.size[1] + 1)
    traces = read_cells(
        measured.seismic, bins.grid.trace_at(rows[:, None] * bins.size[0] + bins.size[0] // 2, across)
    )
    signal = meter.signal(meter.spectra(traces, (1, bins.size[1])))[:, 0]
    window = np.rint((measured.losses.time_s[rows, columns] - meter.centres_s[0]) / meter.hop_s).astype(int)
    signal = np.take_along_axis(signal, np.clip(window, 0, meter.count - 1)[..., None], axis=1)
    known = (signal > 0) & np.isfinite(signal) & (measured.losses.weight[SLOPE, rows, columns] > 0)[..., None]
    count = known.sum(axis=0)
    return 10 * np.log10(np.where(known, signal, 1)).sum(axis=0) / np.where(count > 0, count, np.nan)


def excess_field(found: Search, meter: Meter) -> tuple[Floats, Floats]:
    """The t* and confidence of `Shadows`."""
    rest, weight = found.rest.t_star_s[SLOPE], found.rest.weight[SLOPE]
    rest = rest - sideways_mean(rest, weight, REGIONAL_BINS)
    total, support = (
        smooth_levels(sideways_sum(each, SMOOTHING_BINS), SMOOTHING_LEVELS)
        for each in (rest * weight, weight)
    )
    # Where the data are poorer than usual, the rest shrinks towards zero.
    t_star_s = total / (np.maximum(support, 0) + 0.25 * np.median(support[weight > 0]))
    confidence = np.full(t_star_s.shape, UNLISTED_CONFIDENCE, np.float32)
    for finding in found.findings:
        fit = finding.fit
        shape = fit.profile[..., None] * fit.ramp()
        t_star_s[fit.patch] += finding.t_star_s * shape
        sure = (FLAGGED_CONFIDENCE if finding.doubts else 1) * np.minimum(2 * shape, 1)
        confidence[fit.patch] = np.maximum(confidence[fit.patch], sure)
    t_star_s[~scipy.ndimage.maximum_filter1d(weight > 0, 3)] = np.nan
    fields = sample_levels(np.stack([t_star_s, confidence]), _levels_at(found.rest.time_s, meter.centres_s))
    return fields[0], fields[1]


def _levels_at(time_s: Floats, wanted_s: Floats) -> Floats:
    """The fractional level of these times in every bin, by one interpolation through all the bins in turn."""
    *shape, count = time_s.shape
    bins = np.arange(np.prod(shape)).reshape(*shape, 1)
    apart_s = 2.0 * float(np.ptp(time_s)) * bins
    wanted_s = np.clip(wanted_s, time_s[..., :1], time_s[..., -1:]) + apart_s
    return np.interp(wanted_s, (time_s + apart_s).ravel(), np.arange(time_s.size)) - count * bins
