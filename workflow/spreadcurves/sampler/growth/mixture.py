"""A mixture of Student t distributions in three dimensions: the proposal that warm-up learns.

A component is one row: weight, weight / |L|, centre (3), then the lower factor L of its scale (6).
With five degrees of freedom the density is a fourth power, so it needs no exp or log.
"""

import math

from numpy.random import Generator

from ...arrays import Array
from ..jit import inlined, kernel, summing
from .coordinates import Point

ROW = 11
_FREEDOM = 5.0


@inlined
def _distance(row: Array, point: Point) -> float:
    a = (point[0] - row[2]) / row[5]
    b = (point[1] - row[3] - row[6] * a) / row[7]
    c = (point[2] - row[4] - row[8] * a - row[9] * b) / row[10]
    return a * a + b * b + c * c


@inlined
def component_density(row: Array, point: Point) -> float:
    """Return one component's weighted density, up to a constant."""
    base = 1.0 + _distance(row, point) / _FREEDOM
    base *= base
    return row[1] / (base * base)


@kernel
def density(mixture: Array, point: Point) -> float:
    """Return the mixture's density, up to a constant."""
    total = 0.0
    for k in range(mixture.shape[0]):
        total += component_density(mixture[k], point)
    return total


@inlined
def displace(row: Array, origin: Point, scale: float, rng: Generator) -> Point:
    """Add a normal step shaped like one component."""
    a, b, c = scale * rng.standard_normal(), scale * rng.standard_normal(), scale * rng.standard_normal()
    return (
        origin[0] + row[5] * a,
        origin[1] + row[6] * a + row[7] * b,
        origin[2] + row[8] * a + row[9] * b + row[10] * c,
    )


@kernel
def pick(mixture: Array, point: Point, rng: Generator) -> int:
    """Draw a component in proportion to its density at the point."""
    left, chosen = rng.random() * density(mixture, point), 0
    for k in range(mixture.shape[0] - 1):
        left -= component_density(mixture[k], point)
        chosen += left > 0.0
    return chosen


@kernel
def draw(mixture: Array, rng: Generator) -> Point:
    """Draw a point."""
    left, chosen = rng.random(), 0
    for k in range(mixture.shape[0] - 1):
        left -= mixture[k, 0]
        chosen += left > 0.0
    row = mixture[chosen]
    chi_square = 2.0 * (rng.standard_exponential() + rng.standard_exponential()) + rng.standard_normal() ** 2
    return displace(row, (row[2], row[3], row[4]), math.sqrt(_FREEDOM / chi_square), rng)


@summing
def fit_component(row: Array, points: Array, weights: Array, whole: Array, pull: float) -> None:
    """Fit one row to weighted points, with `pull` points' worth of the row `whole` mixed in."""
    total, x, y, z = 1e-9, 1e-9 * points[0, 0], 1e-9 * points[1, 0], 1e-9 * points[2, 0]
    for n in range(weights.size):
        total += weights[n]
        x, y, z = x + weights[n] * points[0, n], y + weights[n] * points[1, n], z + weights[n] * points[2, n]
    x, y, z = x / total, y / total, z / total
    xx, xy, xz = pull * whole[5] ** 2, pull * whole[5] * whole[6], pull * whole[5] * whole[8]
    yy, yz = pull * (whole[6] ** 2 + whole[7] ** 2), pull * (whole[6] * whole[8] + whole[7] * whole[9])
    zz = pull * (whole[8] ** 2 + whole[9] ** 2 + whole[10] ** 2)
    for n in range(weights.size):
        a, b, c, w = points[0, n] - x, points[1, n] - y, points[2, n] - z, weights[n]
        xx, xy, xz = xx + w * a * a, xy + w * a * b, xz + w * a * c
        yy, yz, zz = yy + w * b * b, yz + w * b * c, zz + w * c * c
    scale = 1.0 / (total + pull)
    row[2], row[3], row[4] = x, y, z
    row[5] = math.sqrt(xx * scale + 1e-20)
    row[6], row[8] = xy * scale / row[5], xz * scale / row[5]
    row[7] = math.sqrt(max(yy * scale - row[6] ** 2, 1e-12 * yy * scale) + 1e-20)
    row[9] = (yz * scale - row[6] * row[8]) / row[7]
    row[10] = math.sqrt(max(zz * scale - row[8] ** 2 - row[9] ** 2, 1e-12 * zz * scale) + 1e-20)
    row[0] = total / weights.size
    row[1] = row[0] / (row[5] * row[7] * row[10])
