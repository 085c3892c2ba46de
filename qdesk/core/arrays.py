"""Names for array types, which document intent and leave the precision to the caller, and small helpers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[Any]
Complexes: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Bools: TypeAlias = NDArray[Any]
Texts: TypeAlias = NDArray[Any]


def evenly_spread(count: int, most: int) -> Ints:
    """At most `most` distinct indices below `count`, from the first to the last.

    >>> evenly_spread(101, 3).tolist(), evenly_spread(2, 5).tolist()
    ([0, 50, 100], [0, 1])
    """
    return np.linspace(0, count - 1, min(count, most)).astype(int)


def is_live(traces: Floats) -> Bools:
    """Which rows hold a sample other than zero. Dead traces read as zeros."""
    return np.asarray(traces.any(axis=-1))
