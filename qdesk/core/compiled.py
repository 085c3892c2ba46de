"""The decorator for inner loops. Importing this module loads Numba, so import it only when needed."""

from collections.abc import Callable
from typing import TypeVar

import numba

F = TypeVar("F", bound=Callable)

# Fused and reordered arithmetic lets loops vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz", "arcp"}}


def compiled(function: F, **options: bool) -> F:
    """Compile on first use, and keep the machine code on disk where there is a place for it."""
    try:
        return numba.njit(cache=True, **_OPTIONS, **options)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS, **options)(function)


def inner(function: F) -> F:
    """For a short loop that is called millions of times: it makes no arrays, and counts no references."""
    return compiled(function, _nrt=False)
