"""Repeated surveys over a reservoir whose saturation rises, with five layers as in the thesis."""

import numpy as np

from tests.synthetic.rock_wells import SURVEY_INV_Q
from tests.synthetic.stacks import as_stack, horizons_at, layered_t_star, reflections, with_noise


def repeated_surveys(
    traces=200, noise=0.03, seed=0, wavelet="ricker", peak_hz=30.0, thickness_s=0.2, shift_s=-0.001,
    crosslines=None, inv_q=SURVEY_INV_Q,
):  # fmt: skip
    """The surveys, and the base survey's top and base of the reservoir.

    `noise` is a standard deviation over the largest amplitude: at 0.03 its peaks are about a tenth of that.
    The base of the reservoir moves by `shift_s` from each survey to the next. `inv_q` is surveys (× traces).
    """
    relief_s = 0.02 * np.sin(np.linspace(0, 3, traces))[:, None]
    base_s = np.array([0.2, 0.4, 0.6, 0.6 + thickness_s, 1.15]) + relief_s
    surveys = []
    for index, loss in enumerate(inv_q):
        time_s = base_s + index * shift_s * np.array([0, 0, 0, 1, 1])
        losses = np.where([0, 0, 1, 0], np.reshape(loss, (-1, 1)), 0.005)
        t_star_s = layered_t_star(time_s, losses)
        clean = reflections(time_s, [0.1, 0.08, -0.15, 0.15, 0.1], t_star_s, 0.002, 700, wavelet, peak_hz)
        surveys.append(as_stack(with_noise(clean, noise, 100 * seed + index), 0.002, crosslines))
    return surveys, horizons_at(surveys[0], base_s[:, 2:4])


def with_loss_below(samples, dt_s, top_s, t_star_s, delay_s=0.0):
    """What lies under `top_s` passes a minimum-phase filter of `exp(−π f t*)`, made from its cepstrum."""
    count = samples.shape[1]
    frequency_hz = np.fft.rfftfreq(4 * count, dt_s)
    cepstrum = np.fft.irfft(-np.pi * frequency_hz * t_star_s)
    cepstrum[1 : 2 * count] *= 2
    cepstrum[2 * count + 1 :] = 0
    response = np.exp(np.fft.rfft(cepstrum) - 2j * np.pi * frequency_hz * delay_s)
    under = np.clip((dt_s * np.arange(count) - top_s) / 0.02, 0, 1)
    return samples * (1 - under) + np.fft.irfft(np.fft.rfft(samples * under, 4 * count) * response)[:, :count]


DENSE_DT_S = 0.004


def dense_pair(changed, crosslines=None, noise=0.01):
    """Base and monitor over many beds. Under 600 ms, `changed` traces lose 5 ms of t* and are 8 ms later."""
    time_s = np.arange(0.05, 1.2, 0.005)
    strength = np.random.default_rng(0).standard_normal(len(time_s))
    under = time_s > 0.6
    kinds = np.vstack(
        [
            reflections(
                time_s + 0.008 * n * under,
                strength,
                time_s / 150 + 0.005 * n * under,
                DENSE_DT_S,
                300,
                reference_hz=25.0,
            )
            for n in (0, 1)
        ]
    )
    return tuple(as_stack(with_noise(kinds[changed * n], noise, n), DENSE_DT_S, crosslines) for n in (0, 1))
