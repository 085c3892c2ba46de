"""What the grid formats share: a size, and a long run of numbers."""

from collections.abc import Sequence
from typing import TextIO

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.maps.grids import MOST_NODES


def numbers_in(words: Sequence[str], where: str) -> Floats:
    try:
        return np.array(words, dtype=float)
    except ValueError as error:
        word = str(error).rpartition(": ")[2][:40]
        raise InputError(f"{where} holds {word} where a number is needed. Export the grid again.") from None


def checked_shape(columns: float, rows: float, found: int) -> tuple[int, int]:
    if not (columns >= 1 and rows >= 1 and columns * rows <= MOST_NODES and columns % 1 == rows % 1 == 0):
        raise InputError(
            f"Its header gives {columns:g} by {rows:g} nodes; a grid may have up to {MOST_NODES:,}."
        )
    if found != columns * rows:
        raise InputError(
            f"Its header gives {columns:.0f} by {rows:.0f} nodes, and it holds {found:,} values. "
            "It is cut short or damaged; export it again."
        )
    return int(columns), int(rows)


def write_lines(stream: TextIO, values: Floats, form: str, per_line: int) -> None:
    whole, rest = divmod(len(values), per_line)
    stream.write(
        ((form * per_line + "\n") * whole + (form * rest + "\n") * bool(rest)) % tuple(values.tolist())
    )
