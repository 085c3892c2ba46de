"""How far tuning and noise can have moved the slope of a log spectral ratio.

Interfering reflectors put ripples on a spectrum, and the part of them that looks like a slope is false Q.
That part cannot be seen, but the parts that look like a parabola, a cubic and so on can, and on average they
are as large. So the ratio is expanded in polynomials that are orthogonal under the fit's weights, and orders
2 and up, each scaled to the slope's variance, serve as independent draws of the slope's error. They are
linear in the data: averaged over traces they shrink just as the error does, which is not at all where the
traces share their reflectivity.
"""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.stack.flags import Doubt

DRAWS = 4
STUDENT_95 = 2.776
"""For `DRAWS` degrees of freedom."""
THIN_BED_SLOPE = 4.5
"""A bed below tuning thickness bends the spectrum smoothly, and tilts it this many times as much."""
PACKET_SLOPE = 1.4
"""The colour of real reflectivity drifts with depth, which moves the slope this much more than the draws."""
WINDOW_BIAS = 0.03


@dataclass(frozen=True, eq=False)
class SlopeErrors:
    """In the unit of the estimate that they belong to: t*, or 1/Q."""

    draws: Floats
    """`DRAWS` × spectra."""
    noise: Floats
    """The standard error that noise alone would give."""
    method: Floats | float = 0.0
    """How far the chosen estimator lies from the weighted slope, which the other two describe."""

    def scaled(self, factor: Floats | float) -> "SlopeErrors":
        """A factor of zero leaves nothing, even of NaN, which would spread through every sum."""
        parts = (self.draws, self.noise, self.method)
        return SlopeErrors(*(np.where(factor == 0, 0, each) * factor for each in parts))


def slope_errors(
    frequency_hz: Floats, log_ratio: Floats, weight: Floats, noise_variance: Floats, smoother: Floats
) -> tuple[Floats, SlopeErrors, Floats]:
    """For spectra × frequencies: t* (s) from the weighted slope, its errors, and the band's spread (Hz).

    `smoother` is the root of the correlation between frequencies.
    """
    x = frequency_hz.astype(weight.dtype)
    root = np.sqrt(weight)
    data = root * log_ratio
    # The three-term recurrence, on polynomials that carry the root of the weights.
    previous, current, last_norm = (
        root,
        root * _inverse(np.sqrt(_dot(root, root)))[:, None],
        np.zeros(1, "f4"),
    )
    first = current
    terms, variances, norms = [], [], []
    for order in range(1, DRAWS + 2):
        following = current * x
        following -= _dot(following, current)[:, None] * current
        following -= last_norm[:, None] * previous
        last_norm = np.sqrt(_dot(following, following))
        following *= _inverse(last_norm)[:, None]
        previous, current = current, following
        if order == 1:
            slope = _dot(data, current)
            data -= _dot(data, first)[:, None] * first + slope[:, None] * current
            noisy = (current * np.sqrt(weight * noise_variance)) @ smoother
        smooth = current @ smoother
        terms.append(_dot(current, data))
        variances.append(_dot(smooth, smooth))
        norms.append(last_norm)
    per_term_s = _inverse(np.pi * norms[0] * np.sqrt(_dot(root, root)))
    draws = np.array(terms[1:]) * np.sqrt(variances[0] * _inverse(np.array(variances[1:])))
    return -slope * per_term_s, SlopeErrors(draws, np.sqrt(_dot(noisy, noisy))).scaled(per_term_s), norms[0]


def margin_of(
    estimate: Floats, errors: SlopeErrors, isolated: Bools | bool, nearby: SlopeErrors | None = None
) -> tuple[Floats, Bools]:
    """Half the 95% interval, and whether tuning rather than noise makes the estimate doubtful.

    `nearby` is the errors averaged over neighbouring traces, in which a gentle bend shows through the noise.
    """
    nearby = nearby or errors
    variance, nearby_variance = (np.mean(each.draws**2, axis=0) for each in (errors, nearby))
    bend = nearby.draws[0] ** 2
    smoothness = np.clip(4 * bend * _inverse(DRAWS * nearby_variance) - 2, 0, 1)
    thin_bed = THIN_BED_SLOPE**2 * smoothness * np.maximum(bend - 4 * nearby.noise**2, 0)
    scatter = np.maximum(STUDENT_95**2 * variance, (1.96 * errors.noise) ** 2)
    colour = np.where(isolated, 0, (PACKET_SLOPE**2 - 1) * STUDENT_95**2) * np.maximum(
        variance - errors.noise**2, 0
    )
    margin = np.sqrt(
        np.maximum(scatter + colour, thin_bed * isolated) + errors.method**2 + (WINDOW_BIAS * estimate) ** 2
    )
    ripple = np.maximum(STUDENT_95**2 * (nearby_variance - 5 * nearby.noise**2), thin_bed)
    ripple = np.maximum(ripple, STUDENT_95**2 * (variance - 5 * errors.noise**2))
    return margin, ripple > np.maximum(0.25 * np.abs(estimate), 0.001) ** 2


def value_flags(inv_q: Floats, margin: Floats, tuned: Bools) -> Floats:
    sign = np.where(inv_q < 0, int(Doubt.NEGATIVE), 0) | np.where(
        np.abs(inv_q) <= margin, int(Doubt.UNRESOLVED), 0
    )
    return (sign | np.where(tuned, int(Doubt.TUNING), 0)).astype(np.uint16)


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...f,...f->...", a, b)


def _inverse(values: Floats) -> Floats:
    return 1 / np.where(values > 0, values, np.inf)
