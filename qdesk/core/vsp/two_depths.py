"""Q between two depths, quickly enough to follow the mouse."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.estimators.comparison import Comparison, compare, mean_wavelet
from qdesk.core.estimators.estimator import Estimator
from qdesk.core.estimators.spectral_ratio import SpectralRatio
from qdesk.core.spectra.wavelets import Wavelets
from qdesk.core.vsp.amplitudes import amplitude_law, law_errors_s
from qdesk.core.vsp.arrivals import Reference
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.scatter import extra_scatter_s

LAYERED_VARIANCE = 1e-5
"""Of a log amplitude: more than this, unexplained by noise, shows that the rock is layered."""
_DEFAULT_ESTIMATOR = SpectralRatio()


def compare_depths(
    prepared: PreparedVsp,
    upper_m: float,
    lower_m: float,
    estimator: Estimator = _DEFAULT_ESTIMATOR,
    band_hz: tuple[float, float] | None = None,
    corrected: bool = True,
    neighbours: int = 2,
) -> Comparison:
    """Compares the good levels nearest to two depths. The interval includes the scatter between levels.

    Each is averaged with up to `neighbours` levels on either side, within a tenth of the distance between.
    """
    depth_m, time_s = prepared.depth_m[prepared.good], prepared.first_break_s[prepared.good]
    upper, lower = _groups(depth_m, upper_m, lower_m, neighbours)
    delta_t_s = float(time_s[lower].mean() - time_s[upper].mean())
    if not delta_t_s > 0:
        raise InputError("The lower level's first break is not later than the upper one's. Check the picks.")
    joint, wavelets = prepared.joint, prepared.good_wavelets
    # Neighbouring levels share their interference, so averaging them shrinks it only slowly.
    scatter_s = np.sqrt(len(upper) ** -0.5 + len(lower) ** -0.5) * extra_scatter_s(
        time_s, joint.t_star_s, joint.sd_s
    )
    if joint.unexplained_variance > LAYERED_VARIANCE:
        lost_s = joint.t_star_s[lower].mean() - joint.t_star_s[upper].mean()
        scatter_s = np.hypot(scatter_s, estimator.layering_sd * lost_s)
    shared_s = prepared.offsets.spread_s
    size = np.linalg.norm(wavelets.amplitude, axis=1)
    true_size = size
    if estimator.needs_true_amplitudes:
        law = amplitude_law(prepared, joint)
        true_size = size * np.exp(-law.log_amplitude)
        dominant_hz = np.average(wavelets.frequency_hz, weights=wavelets.amplitude[lower[0]] ** 2)
        coupling = law.scatter * np.sqrt(1 / len(upper) + 1 / len(lower))
        scatter_s = np.hypot(scatter_s, coupling / (np.pi * dominant_hz))
        shared_s = np.c_[shared_s, law_errors_s(prepared)]
    # The two wavelets are compared as they are, so a change of source between them counts as error.
    shared_s = np.c_[shared_s, prepared.offsets.of(joint.t_star_s)]
    shared = np.linalg.norm(shared_s[lower].mean(axis=0) - shared_s[upper].mean(axis=0))
    # Equal sizes within a group keep a well-coupled level from outvoting the others.
    gains = [np.exp(np.log(true_size[group]).mean()) / size[group] for group in (upper, lower)]
    first, second = (
        mean_wavelet(wavelets.take(g).scaled(gain)) for g, gain in zip((upper, lower), gains, strict=True)
    )
    trace = gains[0] @ prepared.good_flat[upper] / len(upper)
    reference = Reference(trace, prepared.window, prepared.period_s)
    to_first = first.amplitude / (prepared.window.wavelets(trace).amplitude + 1e-30)

    def attenuate(t_star_s: Floats) -> Wavelets:
        return reference.attenuated(t_star_s).filtered(to_first)

    result = compare(
        first,
        second,
        delta_t_s,
        prepared.window.resolution_hz,
        estimator,
        band_hz,
        corrected=corrected,
        attenuate=attenuate,
        other_sd_s=float(np.hypot(scatter_s, shared)),
        independent_noises=min(len(upper), len(lower)),
    )
    ends_m = np.array([depth_m[upper].mean(), depth_m[lower].mean()])
    two_way_s = 2 * prepared.rays.vertical_time_s(ends_m)
    return dataclasses.replace(result, depth_m=tuple(ends_m.tolist()), time_s=tuple(two_way_s.tolist()))


def _groups(depth_m: Floats, one_m: float, other_m: float, neighbours: int) -> tuple[Ints, Ints]:
    upper, lower = sorted(int(np.argmin(np.abs(depth_m - each))) for each in (one_m, other_m))
    if upper == lower:
        raise InputError("Both depths are at the same receiver level. Move them apart.")
    reach = min(neighbours, (lower - upper) // 10)
    first, second = (
        np.arange(max(at - reach, 0), min(at + reach + 1, len(depth_m))) for at in (upper, lower)
    )
    return first, second
