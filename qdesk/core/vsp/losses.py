"""t* at every level, by the joint inversion or by any estimator against one common reference."""

import dataclasses
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.estimators.registry import ESTIMATORS
from qdesk.core.spectra.band import automatic_band, in_band, signal_to_noise
from qdesk.core.spectra.wavelets import Wavelets
from qdesk.core.stored import stored
from qdesk.core.vsp.amplitudes import amplitude_law
from qdesk.core.vsp.joint import JointFit
from qdesk.core.vsp.preparation import PreparedVsp
from qdesk.core.vsp.scatter import calibrated_sd

LEAST_BAND_RATIO = 2.5


@stored("joint")
@dataclass(frozen=True)
class Joint:
    """One source spectrum, and a gain and a t* for each receiver, fitted to all receivers at once."""

    name: ClassVar[str] = "joint"


Method: TypeAlias = Joint | Estimator
METHODS: dict[str, type[Method]] = {Joint.name: Joint, **ESTIMATORS}


@stored("vsp-losses")
@dataclass(frozen=True, eq=False)
class Losses:
    """t* of each good level, from an arbitrary zero."""

    name: str
    t_star_s: Floats
    sd_s: Floats
    """Matched to the scatter between levels; infinite where nothing was measured."""


def level_losses(
    prepared: PreparedVsp, joint: JointFit, method: Method, like: JointFit | None = None
) -> Losses:
    """`like` is the fit of another survey whose bands and weights are to be used."""
    t_star_s, sd_s = joint.t_star_s, joint.sd_s
    if isinstance(method, Estimator):
        t_star_s = t_star_s + _against_reference(prepared, joint, method, like or joint)
        sd_s = np.where(np.isfinite(t_star_s), method.scatter * sd_s, np.inf)
    t_star_s = np.where(np.isfinite(sd_s), t_star_s, 0)
    return Losses(method.name, t_star_s, calibrated_sd(prepared.first_break_s[prepared.good], t_star_s, sd_s))


def level_bands_hz(frequency_hz: Floats, joint: JointFit) -> tuple[Floats, Floats]:
    """Where each level's fitted spectrum stands above its noise; NaN if nowhere."""
    return automatic_band(frequency_hz, signal_to_noise(joint.amplitude, joint.noise), LEAST_BAND_RATIO)


def _against_reference(
    prepared: PreparedVsp, joint: JointFit, estimator: Estimator, weighing: JointFit
) -> Floats:
    """The t* to add to the joint inversion's so that the estimator sees no difference from each level.

    The reference is attenuated, windowed and measured just as the level is, which cancels the bias of
    taper and wavelet shape. The joint inversion gives the search its start, and the source its spectrum.
    """
    levels, source = prepared.good_wavelets, np.exp(joint.log_source)
    log_gain = joint.log_gain
    if estimator.needs_true_amplitudes:
        law = amplitude_law(prepared, joint).log_amplitude
        log_gain = law + np.median(joint.log_gain - law)

    def attenuate(more_s: Floats) -> Wavelets:
        return (
            prepared.reference.attenuated(joint.t_star_s + more_s).filtered(source).scaled(np.exp(log_gain))
        )

    band = in_band(levels.frequency_hz, level_bands_hz(levels.frequency_hz, weighing))
    band &= band.sum(axis=1, keepdims=True) >= 4
    weight = band * 2 * signal_to_noise(weighing.amplitude, weighing.noise) ** 2
    weight = weight / (1 + weighing.unexplained_variance * weight)
    pair = WaveletPair(dataclasses.replace(attenuate(np.zeros(len(band))), noise=None), levels, band, weight)
    with np.errstate(all="ignore"):
        return estimator.corrected(pair, attenuate)
