"""Interval 1/Q between horizons, at every trace of one tile."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.core.estimators.estimator import Estimator
from qdesk.core.stack.flags import Doubt
from qdesk.core.stack.plan import Plan, gaps_between
from qdesk.core.stack.spectra import LogSpectra, Loss, loss_between, single_trace_spectra
from qdesk.core.stack.tiles import Tile
from qdesk.core.stack.tuning import DRAWS, SlopeErrors, margin_of, value_flags
from qdesk.core.stack.windows import ripple_smoother, tapered_power

TRACES_READ_AT_ONCE = 256
THINNEST_PERIODS = 1.0
THIN_PERIODS = 2.0
LEAST_VARIANCE = 1e-9
SUMS = DRAWS + 2


@dataclass(frozen=True, eq=False)
class TileQ:
    """Intervals × the tile's own traces."""

    traces: Ints
    inv_q: Floats
    margin: Floats
    flags: Ints
    error_sums: Floats
    """Intervals × (the draws, the noise variance, the method's departure), summed over the traces."""


@dataclass(frozen=True, eq=False)
class Reflections:
    """One horizon at each cell of a tile."""

    spectra: LogSpectra
    noise: Floats
    live: Bools
    time_s: Floats
    """When the measured energy arrives."""
    length_s: Floats
    shape: Floats
    """The usual taper."""


@dataclass(frozen=True, eq=False)
class IntervalMeter:
    """Measures tiles, reading their traces itself. It pickles, so it can run anywhere."""

    seismic: Seismic
    plan: Plan
    estimator: Estimator
    average: int
    """The width in traces, odd, over which spectra are averaged."""
    is_line: bool
    corrected: bool = True

    @property
    def neighbourhood(self) -> int:
        """The width that holds enough traces to judge the signal at each frequency."""
        return max(49 if self.is_line else 7, self.average)

    @property
    def rim(self) -> int:
        return self.neighbourhood // 2 + self.average // 2

    def __call__(self, tile: Tile) -> TileQ:
        measured = [
            self._interval(tile, index, upper, lower)
            for index, (upper, lower) in enumerate(pairwise(self.reflections(tile)))
        ]
        return TileQ(tile.traces.ravel()[tile.own], *(np.array(each) for each in zip(*measured, strict=True)))

    def reflections(self, tile: Tile) -> Iterator[Reflections]:
        plan, dt_s = self.plan, self.seismic.dt_s
        position = (tile.time_s - self.seismic.start_s) / dt_s
        centre = position + np.array([window.shift for window in plan.windows])[:, None]
        gaps = gaps_between(position)
        for index, samples in enumerate(self._read(tile, centre)):
            window = plan.windows[index]
            above, below = window.reaches(gaps[index], gaps[index + 1])
            tapers, which = window.distinct_tapers(above, below)
            near = round(window.period / 2)
            live = samples[:, max(window.above - near, 0) : window.above + near + 1].any(axis=1)
            live &= self._on_trace(tile.time_s[index])
            power, energy_centre = tapered_power(samples, tapers, which, plan.frequency_hz * dt_s)
            noise = np.sum(tapers**2, axis=(0, 2))[which, None] * plan.noise[index]
            close = tile.mean_around(power, live, 9 if self.is_line else 3)
            expected = tile.mean_around(power, live, self.neighbourhood)
            logs = self._averaged(
                tile, live, single_trace_spectra(power, close, expected, noise, plan.usable[index], window)
            )
            time_s = tile.time_s[index]
            if not window.isolated:
                # Among many reflectors, the spectrum is that of the time at which the energy is centred.
                offset = (energy_centre - window.above)[:, None]
                time_s = time_s + dt_s * tile.mean_around(offset, live, self.average)[:, 0]
            usual = tapers[:, which[np.argsort(np.where(live, above + below, np.inf))[live.sum() // 2 - 1]]]
            yield Reflections(logs, noise, live, time_s, dt_s * (above + below), usual)

    def loss(self, upper: Reflections, lower: Reflections) -> Loss:
        frequency_hz = self.plan.frequency_hz
        shorter = min(upper.shape, lower.shape, key=np.linalg.norm)
        smoother = ripple_smoother(shorter, frequency_hz * self.seismic.dt_s)
        length_s = np.minimum(upper.length_s, lower.length_s)
        return loss_between(
            upper.spectra, lower.spectra, frequency_hz, smoother, length_s, self.estimator, self.corrected
        )

    def _read(self, tile: Tile, centre: Floats) -> list[Floats]:
        """The untapered, scaled window of each horizon."""
        windows, traces = self.plan.windows, tile.traces.ravel()
        samples = [np.zeros((len(traces), each.above + each.below + 1), np.float32) for each in windows]
        wanted = np.flatnonzero(np.isfinite(centre).any(axis=0))
        for first in range(0, len(wanted), TRACES_READ_AT_ONCE):
            cells = wanted[first : first + TRACES_READ_AT_ONCE]
            block = self.seismic.read(traces[cells])
            for index, window in enumerate(windows):
                samples[index][cells] = window.samples(block, centre[index, cells]) * float(
                    self.plan.scale[index]
                )
        return samples

    def _on_trace(self, time_s: Floats) -> Bools:
        times_s = self.seismic.times_s
        return (time_s >= times_s[0]) & (time_s <= times_s[-1])

    def _averaged(self, tile: Tile, live: Bools, own: LogSpectra) -> LogSpectra:
        if self.average == 1:
            return own
        log_amplitude, variance, ripple = (
            tile.mean_around(each, live, self.average) if isinstance(each, np.ndarray) else each
            for each in (own.log_amplitude, own.noise_variance, own.ripple_variance)
        )
        count = tile.count_around(live, self.average)[:, None]
        trust = np.clip(2 * tile.mean_around(own.trust, live, self.average) - 1, 0, 1)
        # Deep in a hole of the horizon there is nothing to average, and a variance of zero has no inverse.
        variance = np.maximum(variance, LEAST_VARIANCE) / count
        ripple = np.maximum(ripple, np.float32(0)) if isinstance(ripple, np.ndarray) else ripple
        return LogSpectra(np.asarray(log_amplitude), variance, ripple, trust)

    def _interval(
        self, tile: Tile, index: int, upper: Reflections, lower: Reflections
    ) -> tuple[Floats, Floats, Ints, Floats]:
        top_s, base_s = tile.time_s[index : index + 2]
        period_s = self.seismic.dt_s * max(window.period for window in self.plan.windows[index : index + 2])
        loss = self.loss(upper, lower)
        reasons = {
            Doubt.NO_HORIZON: np.isnan(top_s + base_s),
            Doubt.CROSSING: base_s <= top_s,
            Doubt.OFF_TRACE: ~(self._on_trace(top_s) & self._on_trace(base_s)),
            Doubt.DEAD: ~(upper.live & lower.live),
            Doubt.TOO_THIN: base_s - top_s < THINNEST_PERIODS * period_s,
            Doubt.NO_BAND: np.isnan(loss.t_star_s),
        }
        empty = np.select(list(reasons.values()), [int(flag) for flag in reasons], 0)
        measured = empty == 0
        per_s = 1 / np.where(measured, lower.time_s - upper.time_s, np.inf)
        inv_q, errors = np.where(measured, loss.t_star_s * per_s, np.nan), loss.errors.scaled(per_s)
        margin, tuned = margin_of(
            inv_q, errors, self.plan.isolated_intervals[index], self._nearby(tile, measured, errors)
        )
        flags = value_flags(inv_q, margin, tuned) | (base_s - top_s < THIN_PERIODS * period_s) * int(
            Doubt.THIN
        )
        flags |= 0 if self.plan.coherent[index : index + 2].all() else int(Doubt.INCOHERENT)
        noise_variance = errors.noise**2 * tile.count_around(measured, self.average)
        sums = np.vstack([errors.draws, noise_variance, errors.method])[:, tile.own].sum(axis=1, dtype=float)
        return inv_q[tile.own], margin[tile.own], np.where(measured, flags, empty)[tile.own], sums

    def _nearby(self, tile: Tile, measured: Bools, errors: SlopeErrors) -> SlopeErrors:
        width = self.neighbourhood
        means = tile.mean_around(np.vstack([errors.draws, errors.noise**2]).T.copy(), measured, width).T
        independent = tile.count_around(measured, width) / tile.count_around(measured, self.average)
        return SlopeErrors(means[:DRAWS], np.sqrt(np.maximum(means[DRAWS], 0) / independent))


def survey_means(inv_q: Floats, error_sums: Floats, plan: Plan) -> tuple[Floats, Floats]:
    """Each interval's mean 1/Q over the measured traces, and half its 95% interval."""
    count = np.array([np.count_nonzero(np.isfinite(each)) or np.nan for each in inv_q])
    mean = np.array([np.nansum(each, dtype=float) for each in inv_q]) / count
    errors = SlopeErrors(error_sums[:, :DRAWS].T, np.sqrt(error_sums[:, DRAWS]), error_sums[:, -1]).scaled(
        1 / count
    )
    return mean, margin_of(mean, errors, plan.isolated_intervals)[0]
