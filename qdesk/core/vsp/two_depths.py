"""Q between two depths, quickly enough to follow the mouse."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.estimators.comparison import Comparison, compare, mean_wavelet
from qdesk.core.estimators.estimator import Estimator
from qdesk.core.estimators.spectral_ratio import SpectralRatio
from qdesk.core.spectra.wavelets import Wavelets
from qdesk.core.vsp.amplitudes import amplitude_law
from qdesk.core.vsp.arrivals import Reference
from qdesk.core.vsp.preparation import PreparedVsp
from qdesk.core.vsp.scatter import extra_scatter_s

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
    scatter_s = extra_scatter_s(time_s, joint.t_star_s, joint.sd_s)
    size = np.linalg.norm(wavelets.amplitude, axis=1)
    true_size = size
    if estimator.needs_true_amplitudes:
        law = amplitude_law(prepared, joint)
        true_size = size * np.exp(-law.log_amplitude)
        dominant_hz = np.average(wavelets.frequency_hz, weights=wavelets.amplitude[lower[0]] ** 2)
        scatter_s = np.hypot(scatter_s, law.scatter / (np.pi * dominant_hz))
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
        other_sd_s=float(scatter_s * np.sqrt(1 / len(upper) + 1 / len(lower))),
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
