"""How often the crossplot's 95% interval holds the true rank correlation of two smooth random maps.

python -m tests.benchmarks.map_correlation
"""

from itertools import product

import numpy as np
from scipy.ndimage import gaussian_filter

from qdesk.core.maps.correlation import rank_correlation

TRIALS = 120


def random_map(shape, smoothing, random):
    """A corner of a larger one, so that it does not wrap round."""
    larger = random.normal(size=[min(count + 8 * smoothing, 3 * count) for count in shape])
    return gaussian_filter(larger, smoothing, mode="wrap")[tuple(map(slice, shape))].ravel()


def main():
    random = np.random.default_rng(0)
    for shape, smoothing, link in product(((400,), (60, 60)), (0, 2, 5, 12, 30), (0, 0.6)):
        cells, truth = np.indices(shape).reshape(len(shape), -1).T, 6 / np.pi * np.arcsin(link / 2)
        held, plain = [], []
        for _ in range(TRIALS):
            one, other = (random_map(shape, smoothing, random) for _ in range(2))
            found = rank_correlation(one, link * one + np.sqrt(1 - link**2) * other, cells)
            held.append(found.low <= truth <= found.high)
            plain.append(abs(found.value - truth) < 2 / np.sqrt(len(one)))
        kind = f"{shape}, smoothed over {smoothing}, correlation {link}"
        print(f"{kind}: held in {np.mean(held):.0%}; counting every trace, {np.mean(plain):.0%}")


if __name__ == "__main__":
    main()
