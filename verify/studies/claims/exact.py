"""The exact quantities that the claims are compared with."""

import math
from collections.abc import Iterable

from flint import acb, arb, ctx

from reference.precision import working_bits
from verify.enclosure import Point
from verify.formulas.saddles import saddle_term
from verify.geometry import Geometry
from verify.studies.study import PAPER

I = acb(0, 1)  # noqa: E741
SMALL = Point(1.5 + 0.5j, 0.75 - 1j, 0.3)
"""A point with no symmetry, at which every exact route is quick."""


def peak(amplitude: float = abs(PAPER.alpha), gamma: float = PAPER.gamma) -> Point:
    return Point(complex(amplitude), Geometry(amplitude, gamma).peak, gamma)


def argument(point: Point) -> acb:
    """A = αβ*e^{−iΓ}."""
    return acb(point.alpha) * acb(point.beta).conjugate() * acb(0, -point.gamma).exp()


def series_f(a: acb, gamma: arb | float) -> acb:
    """F(A) from its definition, with its phase, which the reference does not give.

    The midpoint of A is taken as exact. Past n = 2|A| each term is under half the one before.
    """
    size, a = float(abs(a)), a.mid()
    count = math.ceil(4 * size) + 120
    with working_bits(ctx.prec + 2 * count):
        total, term = acb(0), acb(1)
        for n in range(count):
            total += term * acb(0, arb(gamma) * n * n).exp()
            term *= a / (n + 1)
        tail = arb(0, 2 * term.abs_upper())
        return total + acb(tail, tail)


def from_z(z: complex, gamma: float) -> acb:
    """The A for which Z = −2iAΓ."""
    return (I * acb(z) / (2 * arb(gamma))).mid()


def on_ridge(size: float, gamma: float, offset: float = 0.0) -> acb:
    """The A of this modulus that is `offset` radians from the maximum of |F|."""
    return (size * acb(0, offset - 2 * size * gamma).exp()).mid()


def saddle_sum(a: acb, gamma: float, branches: Iterable[int]) -> acb:
    return sum((saddle_term(a, arb(gamma), k, 0) for k in branches), acb(0))


def height(z: acb, k: int) -> arb:
    """Re f(z_k), from the definition of f."""
    saddle = I * z.lambertw(k)
    return (saddle * saddle / (2 * I) + I * z * (I * saddle).exp()).real
