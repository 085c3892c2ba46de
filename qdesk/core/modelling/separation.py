"""Intrinsic loss told from that of layering, by measuring a synthetic just as the field VSP was measured.

On a synthetic both the measured and the intrinsic 1/Q are known, and their difference is what layering adds:
`intrinsic = measured(field) − (measured(synthetic) − intrinsic(synthetic))`. Margrave et al. use a lossless
synthetic. But absorption weakens the multiples and narrows the band in which they are seen, so it is better
to put the answer into the synthetic and repeat, until that measures what the field does.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.matching import Arrivals, Match, at_seismic_times, explained_share, match_field
from qdesk.core.progress import SILENT, Progress

MOST_PASSES = 8
SETTLED_INV_Q = 2e-5
LARGEST_INV_Q = 0.3
LOG_TRIALS = 10
_STUDENT_95 = 2.228
"""For `LOG_TRIALS` degrees of freedom."""


@dataclass(frozen=True, eq=False)
class Reading:
    inv_q: Floats
    """Of each interval; NaN where it was not measured."""
    t_star_s: Floats
    """At each level, from any common origin."""


@dataclass(frozen=True, eq=False)
class MeasuredVsp:
    """A measured VSP, and the way to measure other traces in its place."""

    field: Arrivals
    top_m: Floats
    base_m: Floats
    reading: Reading
    covariance: Floats
    """Of the intervals' 1/Q."""
    gain: Floats
    """Intervals × levels: `1/Q = gain @ t*`."""
    measure: Callable[[Floats], Reading]


@dataclass(frozen=True)
class LogErrors:
    """How wrong the logs may be."""

    noise: float = 0.05
    """The relative standard deviation of each sample."""
    depth_m: float = 1.0


@dataclass(frozen=True, eq=False)
class Split:
    """NaN for the intervals that were not measured."""

    intrinsic: Floats
    unbounded: Floats
    """The intrinsic 1/Q, were it allowed to be negative."""
    log_margin: Floats
    """Half the 95% interval that the errors of the logs alone would give."""
    intrinsic_t_star_s: Floats
    """At each level, from the first."""
    stratigraphic_t_star_s: Floats
    synthetic: Floats
    reading: Reading
    """Of the synthetic."""
    layers: Layers
    match: Match
    settled: bool
    explained: float
    """See `explained_share`."""


def split_loss(
    layers: Layers,
    log_top_m: float,
    survey: MeasuredVsp,
    iterate: bool,
    errors: LogErrors,
    progress: Progress = SILENT,
) -> Split:
    """The split by the iterated model, or else by the paper's subtraction."""
    observed = survey.reading.inv_q
    model = _AbsorbingEarth(at_seismic_times(layers, survey.field), survey)
    intrinsic = _not_negative(observed, survey.covariance)
    match, model.layers = match_field(model.with_loss(intrinsic), survey.field)
    if not iterate:
        intrinsic = np.where(np.isfinite(observed), 0.0, np.nan)

    unbounded, settled = observed, not iterate
    for count in range(MOST_PASSES if iterate else 1):
        progress.report(0.4 * count / MOST_PASSES, "Modelling the layers")
        if count == 1:
            match, model.layers = _best_match(model.with_loss(intrinsic), layers.reference_hz, survey.field)
        earth = model.with_loss(intrinsic)
        synthetic = match.traces(earth)
        reading = survey.measure(synthetic)
        modelled_s = _t_star_s(earth, survey.field)
        last, unbounded = unbounded, observed - (reading.inv_q - survey.gain @ modelled_s)
        intrinsic = _not_negative(unbounded, survey.covariance) if iterate else unbounded
        if count > 0 and not (np.abs(unbounded - last) > SETTLED_INV_Q + 0.002 * np.abs(last)).any():
            settled = True
            break

    lossy = model.with_loss(np.maximum(intrinsic, 0))
    explained = explained_share(match, lossy, match.traces(lossy))
    moves = _moves_with_logs(earth, log_top_m, errors, match, survey.measure, progress.part(0.4, 1))
    margin = _STUDENT_95 * np.sqrt(
        np.mean([(move - reading.inv_q) ** 2 for move in moves] or [0 * observed], axis=0)
    )
    stratigraphic_s = reading.t_star_s - modelled_s
    intrinsic_s = modelled_s if iterate else survey.reading.t_star_s - stratigraphic_s
    return Split(
        intrinsic,
        unbounded,
        margin,
        intrinsic_s,
        stratigraphic_s,
        synthetic,
        reading,
        lossy,
        match,
        settled,
        explained,
    )


def _best_match(layers: Layers, sonic_hz: float, field: Arrivals) -> tuple[Match, Layers]:
    """Dispersion turns a step in Q into a step in seismic velocity that the sonic does not show. Q may or may
    not step where the intervals do, so the traces decide."""
    slowness = dataclasses.replace(layers, reference_hz=sonic_hz).p_slowness(field.dominant_hz)
    # Above the first level the model has no loss, and must have no step either.
    first = layers.index_at(field.depth_m[0])
    slowness[:first] *= slowness[first] * layers.vp_m_s[first]
    dispersed = at_seismic_times(dataclasses.replace(layers, vp_m_s=1 / slowness), field)
    return min((match_field(each, field) for each in (layers, dispersed)), key=lambda pair: pair[0].misfit)


def _t_star_s(earth: Layers, field: Arrivals) -> Floats:
    """The intrinsic t* at each level. It accrues over the whole delay, the short multiples' included."""
    inv_q = np.diff(earth.t_star_s(field.depth_m)) / np.diff(earth.time_s(field.depth_m))
    return np.r_[0, np.cumsum(inv_q * np.diff(field.vertical_time_s))]


class _AbsorbingEarth:
    """Gives each layer the mean 1/Q of the intervals that hold it; they overlap if the window slides."""

    def __init__(self, layers: Layers, survey: MeasuredVsp) -> None:
        self.first_level_m = survey.field.depth_m[0]
        self.layers = layers.split_at(np.r_[self.first_level_m, survey.top_m, survey.base_m])
        self.ends_m = np.array([survey.top_m, survey.base_m])

    def with_loss(self, inv_q: Floats) -> Layers:
        return dataclasses.replace(self.layers, inv_qp=self._of_layers(inv_q))

    def _of_layers(self, inv_q: Floats) -> Floats:
        known, count = np.isfinite(inv_q), len(self.layers)
        first, last = self.layers.index_at(self.ends_m[:, known])

        def summed(values: Floats) -> Floats:
            return np.cumsum(np.bincount(first, values, count) - np.bincount(last, values, count))

        holding = summed(np.ones(known.sum()))
        inside = np.flatnonzero(holding > 0)
        means = summed(inv_q[known])[inside] / holding[inside]
        values = np.clip(np.interp(np.arange(count), inside, means), 0, LARGEST_INV_Q)
        # The source is matched to the first level, so it holds the loss above that already.
        values[self.layers.top_m < self.first_level_m] = 0
        return values.round(9)


def _not_negative(inv_q: Floats, covariance: Floats) -> Floats:
    """The likeliest values that are not negative. Neighbours share their errors, so they move as well."""
    known = np.isfinite(inv_q)
    if not (inv_q[known] < 0).any():
        return inv_q
    among = covariance[np.ix_(known, known)]
    root = np.linalg.cholesky(among + np.diag(0.01 * np.diag(among) + 1e-14))
    whitening = scipy.linalg.solve_triangular(root, np.eye(len(root)), lower=True)
    bounded = inv_q.copy()
    bounded[known] = scipy.optimize.nnls(whitening, whitening @ inv_q[known], maxiter=50 * len(root))[0]
    return bounded


def _moves_with_logs(
    layers: Layers,
    log_top_m: float,
    errors: LogErrors,
    match: Match,
    measure: Callable[[Floats], Reading],
    progress: Progress,
) -> list[Floats]:
    """What the synthetic measures with other logs that are as likely as these."""
    if not (errors.noise or errors.depth_m):
        return []
    random, readings = np.random.default_rng(0), []
    for trial in range(LOG_TRIALS):
        progress.report(trial / LOG_TRIALS, "Trying errors in the logs")
        wrong = miswritten(layers, log_top_m, errors.noise, errors.depth_m * (-1) ** trial, random)
        readings.append(measure(match.traces(wrong)).inv_q)
    return readings


def miswritten(
    layers: Layers, log_top_m: float, noise: float, shift_m: float, random: np.random.Generator
) -> Layers:
    """The same logs with independent noise in each sample, and read `shift_m` too deep."""
    source = layers.index_at(layers.top_m + layers.thickness_m / 2 + shift_m)
    factors = np.exp(noise * random.standard_normal((2, len(layers))) * (layers.top_m >= log_top_m))
    vp, density = np.array([layers.vp_m_s, layers.density_kg_m3])[:, source] * factors
    return dataclasses.replace(layers, vp_m_s=vp, density_kg_m3=density)
