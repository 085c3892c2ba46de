"""What lies beyond the ends of a trace.

Zeros there would be a step, which the gain turns into ringing, and a mirror image would lift noise past
the limit. Linear prediction carries signal on smoothly, and predicts nothing from noise.
"""

import numpy as np

from qdesk.core.arrays import Floats

MEMORY_S = 0.01
FADE_S = 0.08


def continuation(samples: Floats, dt_s: float) -> Floats:
    """The samples that follow each trace, predicted by Burg's method and faded out."""
    count = int(np.clip(FADE_S / dt_s, 24, 256))
    order = int(np.clip(MEMORY_S / dt_s, 4, 12))
    known = np.ascontiguousarray(samples[:, -5 * order :].T, dtype=float)
    if len(known) < 5 * order or not known[-order:].any():
        return np.zeros((len(samples), 0), dtype=np.float32)
    weights = _predictor(known, order)[::-1].copy()
    series = np.empty((order + count, len(samples)))
    series[:order] = known[-order:]
    for step in range(count):
        np.einsum("lt,lt->t", weights, series[step : step + order], out=series[step + order])
    fade = np.exp(-((np.arange(1, count + 1) / (0.55 * count)) ** 4))
    return (series[order:].T * fade).astype(np.float32)


def _predictor(known: Floats, order: int) -> Floats:
    """Lags 1 to `order` × traces, from samples × traces. Burg's predictor never grows."""
    ahead, behind = known, known
    weights = np.zeros((order, known.shape[1]))
    for lag in range(order):
        ahead, behind = ahead[1:], behind[:-1]
        power = np.einsum("st,st->t", ahead, ahead) + np.einsum("st,st->t", behind, behind)
        reflection = 2 * np.einsum("st,st->t", ahead, behind) / (power + 1e-300)
        weights[:lag] -= reflection * weights[:lag][::-1]
        weights[lag] = reflection
        ahead, behind = ahead - reflection * behind, behind - reflection * ahead
    return weights
