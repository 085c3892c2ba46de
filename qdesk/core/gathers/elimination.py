"""Small symmetric systems, for which a call to LAPACK costs more than the work."""

import math

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.compiled import inner

index = np.uint64


@inner
def eliminate(matrix: Floats, count: int) -> None:
    """Integrate out the first `count` unknowns, in place. Only the upper triangle is read and kept."""
    size = index(len(matrix))
    for pivot in range(count):
        per_pivot = 1 / matrix[pivot, pivot]
        for row in range(pivot + 1, len(matrix)):
            share = matrix[pivot, row] * per_pivot
            if share != 0:
                # Starting on a whole vector spoils only the lower triangle.
                for column in range(index(row & ~3), size):
                    matrix[row, column] -= share * matrix[pivot, column]


@inner
def substitute(matrix: Floats, count: int, solution: Floats) -> None:
    """After `eliminate`: fill in the first `count` unknowns from the later ones. The data's own is −1."""
    for row in range(count - 1, -1, -1):
        total = 0.0
        for column in range(index(row + 1), index(len(matrix))):
            total += matrix[row, column] * solution[column]
        solution[row] = -total / matrix[row, row]


@inner
def tridiagonalise(matrix: Floats, work: Floats) -> None:
    """Householder's reduction of a full symmetric matrix, from its last row up.

    The last unknown stays as it is. It leaves the diagonal and the one below it. `work` is one row long.
    """
    for last in range(len(matrix) - 1, 1, -1):
        count, square = index(last), 0.0
        for column in range(count):
            square += matrix[last, column] ** 2
        if square < 1e-200:
            continue
        below = -math.copysign(math.sqrt(square), matrix[last, last - 1])
        per_half = 1 / (square - matrix[last, last - 1] * below)
        matrix[last, last - 1] -= below
        along = 0.0
        for row in range(count):
            total = 0.0
            for column in range(count):
                total += matrix[row, column] * matrix[last, column]
            work[row] = total * per_half
            along += work[row] * matrix[last, row] * per_half / 2
        for row in range(count):
            work[row] -= along * matrix[last, row]
        for row in range(count):
            first, second = matrix[last, row], work[row]
            for column in range(count):
                matrix[row, column] -= first * work[column] + second * matrix[last, column]
        matrix[last, last - 1] = below
