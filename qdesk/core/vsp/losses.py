"""t* at every level, by the joint inversion or by any estimator against one common reference."""

import dataclasses
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from qdesk.core.arrays import Floats, evenly_spread
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.estimators.registry import ESTIMATORS
from qdesk.core.spectra.band import automatic_band, in_band, signal_to_noise
from qdesk.core.spectra.lines import fit_line
from qdesk.core.spectra.wavelets import Wavelets
from qdesk.core.stored import stored
from qdesk.core.vsp.amplitudes import amplitude_law, law_errors_s
from qdesk.core.vsp.joint import JointFit
from qdesk.core.vsp.prepared import PreparedVsp, reference_levels
from qdesk.core.vsp.scatter import calibrated_sd

LEAST_BAND_RATIO = 2.5
SEARCHES = 3


@stored("joint")
@dataclass(frozen=True)
class Joint:
    """One source spectrum, and a gain and a t* for each receiver, fitted to all receivers at once."""

    name: ClassVar[str] = "joint"
    label: ClassVar[str] = "Joint fit of all levels"


Method: TypeAlias = Joint | Estimator
METHODS: dict[str, type[Method]] = {Joint.name: Joint, **ESTIMATORS}
METHOD_LABELS = {name: each.label for name, each in METHODS.items()}


@stored("vsp-losses")
@dataclass(frozen=True, eq=False)
class Losses:
    """t* of each good level, from an arbitrary zero."""

    name: str
    t_star_s: Floats
    sd_s: Floats
    """Matched to the scatter between levels; infinite where nothing was measured."""
    shared_s: Floats | None = None
    """Levels × errors that all levels share, each at its standard deviation."""


def level_losses(
    prepared: PreparedVsp, joint: JointFit, method: Method, like: JointFit | None = None
) -> Losses:
    """`like` is the fit of another survey whose bands and weights are to be used."""
    t_star_s, sd_s = joint.t_star_s, joint.sd_s
    if isinstance(method, Estimator):
        t_star_s, scatter = _against_reference(prepared, method, like or joint)
        sd_s = np.where(np.isfinite(t_star_s), scatter * sd_s, np.inf)
    # A synthetic has one source, and sound geophones.
    t_star_s = np.where(np.isfinite(sd_s), t_star_s, 0) if like else without_offsets(prepared, t_star_s, sd_s)
    sd_s = calibrated_sd(prepared.first_break_s[prepared.good], t_star_s, sd_s)
    needs_law = isinstance(method, Estimator) and method.needs_true_amplitudes
    return Losses(method.name, t_star_s, sd_s, law_errors_s(prepared) if needs_law else None)


def without_offsets(prepared: PreparedVsp, t_star_s: Floats, sd_s: Floats) -> Floats:
    """Less the changes of source and coupling, where there are any; zero where nothing was measured."""
    known, time_s = np.isfinite(sd_s), prepared.rays.time_s[prepared.good]
    if not known.any():
        return np.zeros(len(known))
    filled_s = np.where(known, t_star_s, np.interp(time_s, time_s[known], t_star_s[known]))
    return np.where(known, filled_s - prepared.offsets.of(filled_s), 0)


def level_bands_hz(frequency_hz: Floats, joint: JointFit) -> tuple[Floats, Floats]:
    """Where each level's fitted spectrum stands above its noise; NaN if nowhere."""
    return automatic_band(frequency_hz, signal_to_noise(joint.amplitude, joint.noise), LEAST_BAND_RATIO)


def _against_reference(
    prepared: PreparedVsp, estimator: Estimator, weighing: JointFit
) -> tuple[Floats, Floats]:
    """The t* after which the estimator sees no difference between the reference and each level, and its
    scatter in units of the Cramér–Rao bound.

    The reference is attenuated, windowed and measured just as the level is, which cancels the bias of taper
    and wavelet shape. The search starts from no loss. Of the joint inversion it takes only where each level
    stands above its noise, so that agreement between the methods is not built in.
    """
    levels = prepared.good_wavelets
    band = in_band(levels.frequency_hz, level_bands_hz(levels.frequency_hz, weighing))
    band &= band.sum(axis=1, keepdims=True) >= 4
    weight = band * 2 * signal_to_noise(weighing.amplitude, weighing.noise) ** 2
    weight = weight / (1 + weighing.unexplained_variance * weight)
    gain = _true_gain(prepared, weighing) if estimator.needs_true_amplitudes else np.ones(len(band))
    t_star_s, source = np.zeros(len(band)), np.ones(len(levels.frequency_hz))

    def attenuate(more_s: Floats) -> Wavelets:
        return prepared.reference.attenuated(t_star_s + more_s).filtered(source).scaled(gain)

    with np.errstate(all="ignore"):
        for step in range(SEARCHES):
            upper = attenuate(np.zeros(len(band)))
            if step == SEARCHES - 1:
                source = _shared_misfit(levels, upper, weight)
                upper = upper.filtered(source)
            pair = WaveletPair(dataclasses.replace(upper, noise=None), levels, band, weight)
            more_s = estimator.corrected(pair, attenuate, steps=2)
            t_star_s = np.clip(
                t_star_s + np.nan_to_num(more_s), -pair.largest_t_star_s, prepared.reference.grid_s[-1]
            )
        return t_star_s + 0 * more_s, _scatter(estimator, pair, prepared.window.resolution_hz)


def _true_gain(prepared: PreparedVsp, joint: JointFit) -> Floats:
    """The size that each level would have without loss, against the reference."""
    law, first = amplitude_law(prepared, joint).log_amplitude, reference_levels(len(prepared.good_flat))
    size = np.linalg.norm(prepared.window.cut(prepared.good_flat[first]), axis=1)
    return np.exp(law + np.mean(np.log(size) - law[first]))


def _shared_misfit(levels: Wavelets, model: Wavelets, weight: Floats) -> Floats:
    """The ripples by which all levels differ from the reference, which has interference of its own."""
    misfit = np.log((levels.amplitude + 1e-30) / (model.amplitude + 1e-30))
    ripples = np.nan_to_num(misfit - fit_line(levels.frequency_hz, misfit, weight).at(levels.frequency_hz))
    return np.exp(np.sum(weight * ripples, axis=0) / (weight.sum(axis=0) + 1e-9))


def _scatter(estimator: Estimator, pair: WaveletPair, resolution_hz: float) -> Floats:
    """It changes slowly with depth, so a few levels serve for all."""
    heard = np.flatnonzero(pair.band.any(axis=1))
    some = heard[evenly_spread(len(heard), 5)]
    pairs = (
        WaveletPair(pair.upper.take(at), pair.upper.take(at), pair.band[at], pair.weight[at]) for at in some
    )
    ratios = [estimator.scatter_on(each, resolution_hz) for each in pairs]
    return np.interp(np.arange(len(pair.band)), some, ratios) if len(some) else np.ones(len(pair.band))
