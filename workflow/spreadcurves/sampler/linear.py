"""Small dense triangular algebra, written out because a LAPACK call costs more than the work."""

import math
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..arrays import Array
from .jit import kernel
from .state import PADDING
from .vectormath import dot


@intrinsic
def _eliminate(context: Any, matrix: Any, row: Any, first: Any) -> Any:
    """For the PADDING columns c from `first`: matrix[row, c] -= sum(matrix[:row, row] * matrix[:row, c]).

    Rows this short end before a loop that LLVM has vectorised gets going, so the vectors are spelt out.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, (_, row, first) = signature.args[0], arguments
        array, lanes = context.make_array(kind)(context, builder, arguments[0]), ir.VectorType(ir.DoubleType(), PADDING)

        def address(i: Any, j: Any, of: Any) -> Any:
            return builder.bitcast(cgutils.get_item_pointer(context, builder, kind, array, [i, j]), of.as_pointer())

        total = cgutils.alloca_once_value(builder, builder.load(address(row, first, lanes), align=8))
        with cgutils.for_range(builder, row) as loop:
            weight, weights = builder.load(address(loop.index, row, lanes.element)), lanes(None)
            for lane in range(PADDING):
                weights = builder.insert_element(weights, weight, ir.IntType(32)(lane))
            terms = builder.fmul(weights, builder.load(address(loop.index, first, lanes), align=8), flags=["contract"])
            builder.store(builder.fsub(builder.load(total), terms, flags=["contract"]), total)
        builder.store(builder.load(total), address(row, first, lanes), align=8)
        return context.get_dummy_value()

    return types.void(matrix, types.intp, types.intp), generate


@kernel
def cholesky(matrix: Array, n: int, smallest_pivot: float) -> None:
    """Overwrite the upper triangle of the first n columns with R, where R'R is what they held.

    Any further column b becomes R^-T b. Rows are padded to a multiple of PADDING, and pivots held above a known bound.
    """
    width = matrix.shape[1]
    for j in range(n):
        for first in range(j // PADDING * PADDING, width, PADDING):
            _eliminate(matrix, j, first)  # type: ignore[call-arg]
        pivot = math.sqrt(max(matrix[j, j], smallest_pivot))
        inverse = 1.0 / pivot
        for k in range(width):
            matrix[j, k] *= inverse
        matrix[j, j] = pivot


@kernel
def solve_lower(factor: Array, vector: Array, n: int) -> None:
    """Overwrite the vector with the inverse of a lower triangular factor times it."""
    for i in range(n):
        vector[i] = (vector[i] - dot(factor[i], vector, i)) / factor[i, i]


@kernel
def solve_upper(factor: Array, vector: Array, n: int) -> None:
    """Overwrite the vector with the inverse of an upper triangular factor times it."""
    for i in range(n - 1, -1, -1):
        vector[i] /= factor[i, i]
        for k in range(i):
            vector[k] -= factor[k, i] * vector[i]
