"""Small dense triangular algebra, written out because a LAPACK call costs more than the work."""

import math

from .jit import kernel
from .state import Array
from .vectormath import dot


@kernel
def cholesky(matrix: Array, n: int, smallest_pivot: float) -> None:
    """Overwrite the lower triangle with its Cholesky factor, holding pivots above a known bound."""
    for j in range(n):
        row = matrix[j]
        row[j] = math.sqrt(max(row[j] - dot(row, row, j), smallest_pivot))
        inverse = 1.0 / row[j]
        for i in range(j + 1, n):
            matrix[i, j] = (matrix[i, j] - dot(matrix[i], row, j)) * inverse


@kernel
def solve_lower(factor: Array, vector: Array, n: int) -> None:
    """Overwrite the vector with L^-1 times it."""
    for i in range(n):
        vector[i] = (vector[i] - dot(factor[i], vector, i)) / factor[i, i]


@kernel
def solve_upper(factor: Array, vector: Array, n: int) -> None:
    """Overwrite the vector with L^-T times it."""
    for i in range(n - 1, -1, -1):
        value = vector[i] / factor[i, i]
        vector[i] = value
        for k in range(i):
            vector[k] -= factor[i, k] * value
