"""The checkerboard test: what the same rays, noise and inversion make of a known pattern."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.rays.grid import Grid
from qdesk.core.stored import stored

EXCESS = 0.04
SQUARE_WAVELENGTHS = (4.5, 2.5)
"""Width and height."""


@stored("checkerboard")
@dataclass(frozen=True, eq=False)
class Checkerboard:
    true_inv_q: Floats
    inv_q: Floats
    square_m: tuple[float, float]

    def correlation(self, where: Bools) -> float:
        """Between the pattern and what came back, over some cells; zero if either is uniform there."""
        true, found = (each[where] - each[where].mean() for each in (self.true_inv_q, self.inv_q))
        return float(true @ found / max(np.linalg.norm(true) * np.linalg.norm(found), 1e-12))


def squares(
    cells: Grid, wavelength_m: float, square_m: tuple[float, float] | None
) -> tuple[Floats, tuple[float, float]]:
    """The pattern's excess 1/Q, and the width and height of its squares in whole cells."""
    width_m, height_m = square_m or (wavelength_m * each for each in SQUARE_WAVELENGTHS)
    counts = np.maximum(np.rint(np.array([width_m, width_m, height_m]) / cells.step_m), 1).astype(int)
    along, across, row = (
        index // count for index, count in zip(np.indices(cells.shape), counts, strict=True)
    )
    # Every second row is empty. In a full pattern the shadows cancel, which says little about pockets.
    dark = (row % 2) * ((along + across + row // 2) % 2)
    sides_m = counts * cells.step_m
    return (EXCESS * dark).astype(np.float32), (float(sides_m[0]), float(sides_m[2]))
