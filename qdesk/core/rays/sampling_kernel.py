"""Trilinear interpolation inside kernels."""

from qdesk.core.arrays import Floats
from qdesk.core.compiled import compiled


@compiled
def _locate(position: float, count: int) -> tuple[int, int, float]:
    if position <= 0:
        return 0, 0, 0.0
    if position >= count - 1:
        return count - 1, count - 1, 0.0
    low = int(position)
    return low, low + 1, position - low


@compiled
def sample(values: Floats, placement: Floats, x: float, y: float, z: float) -> tuple[float, ...]:
    """The value and its gradient at a point. Edge values continue outside the grid."""
    i0, i1, u = _locate((x - placement[0, 0]) / placement[1, 0], values.shape[0])
    j0, j1, v = _locate((y - placement[0, 1]) / placement[1, 1], values.shape[1])
    k0, k1, w = _locate((z - placement[0, 2]) / placement[1, 2], values.shape[2])
    down00, down01 = values[i0, j0, k1] - values[i0, j0, k0], values[i0, j1, k1] - values[i0, j1, k0]
    down10, down11 = values[i1, j0, k1] - values[i1, j0, k0], values[i1, j1, k1] - values[i1, j1, k0]
    at00, at01 = values[i0, j0, k0] + w * down00, values[i0, j1, k0] + w * down01
    at10, at11 = values[i1, j0, k0] + w * down10, values[i1, j1, k0] + w * down11
    at0, at1 = at00 + v * (at01 - at00), at10 + v * (at11 - at10)
    down0, down1 = down00 + v * (down01 - down00), down10 + v * (down11 - down10)
    return (
        at0 + u * (at1 - at0),
        (at1 - at0) / placement[1, 0],
        ((1 - u) * (at01 - at00) + u * (at11 - at10)) / placement[1, 1],
        (down0 + u * (down1 - down0)) / placement[1, 2],
    )
