"""exp and log1p as branch-free polynomials, so that a loop which calls them vectorises.

They use plain arithmetic and one bit cast: LLVM picks the instructions for whichever processor runs them.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic

from ..arrays import Array
from .jit import inlined, summing

_LOG2 = 0.6931471805599453
_LOG2_HIGH = 0.693147180369123816490  # its low 21 bits are zero, so integer multiples are exact
_LOG2_LOW = 1.90821492927058770002e-10
_ROUND = 1.5 * 2.0**52 + 1023.0  # adding it leaves a biased exponent in the low bits
UNDERFLOW = -700.0


@intrinsic
def _power_of_two(context: Any, rounded: Any) -> Any:
    """Move the low bits of a float into the exponent field."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(arguments[0], context.get_value_type(types.int64))
        return builder.bitcast(builder.shl(bits, bits.type(52)), arguments[0].type)

    return types.float64(types.float64), generate


@inlined
def exp_negative(x: float) -> float:
    """Return exp(x) for x <= 0, to 2 units in the last place; 0 below UNDERFLOW."""
    clipped = x if x > UNDERFLOW else UNDERFLOW
    rounded = clipped * (1.0 / _LOG2) + _ROUND
    n = rounded - _ROUND
    r = clipped - n * _LOG2_HIGH - n * _LOG2_LOW
    r2 = r * r
    r4 = r2 * r2
    low = (1 / 2 + r * (1 / 6)) + r2 * (1 / 24 + r * (1 / 120))
    middle = (1 / 720 + r * (1 / 5040)) + r2 * (1 / 40320 + r * (1 / 362880))
    high = (1 / 3628800 + r * (1 / 39916800)) + r2 * (1 / 479001600 + r * (1 / 6227020800))
    series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)))
    return series * _power_of_two(rounded) if x > UNDERFLOW else 0.0  # type: ignore[call-arg]


@inlined
def log1p_unit(x: float) -> float:
    """Return log(1 + x) for 0 <= x <= 1 from the series of 2 atanh, with full relative accuracy near 0."""
    upper = x > 0.41421356237309503
    s = (x - 1.0 if upper else x) / (x + (3.0 if upper else 2.0))
    z = s * s
    z2 = z * z
    z4 = z2 * z2
    low = (2 / 3 + z * (2 / 5)) + z2 * (2 / 7 + z * (2 / 9))
    high = (2 / 11 + z * (2 / 13)) + z2 * (2 / 15 + z * (2 / 17))
    return (_LOG2 if upper else 0.0) + s * (2.0 + z * (low + z4 * (high + z4 * (2 / 19))))


@summing
def dot(a: Array, b: Array, n: int) -> float:
    """Return the inner product of the first n elements."""
    total = 0.0
    for k in range(n):
        total += a[k] * b[k]
    return total
