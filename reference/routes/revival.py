"""Fractional revivals: at Γ = πp/q the Kerr phase is a sum of q rotations (exact-routes.md, R1).

    e^{iΓn(n−1)} = (1/G)·Σ_{j<q} c_j·e^{i·n·φ_j},   c_j = e^{−iΓj(j+q)},   φ_j = Γ(q − 1 + 2j),

with |G|² = q, for odd and even q alike. The phase of G drops out of Q and W.
"""

from collections.abc import Iterator
from fractions import Fraction

from flint import acb, arb, fmpq

from reference.precision import nearest


def components(turns: Fraction) -> Iterator[tuple[acb, acb]]:
    """(c_j, e^{iφ_j}) for Γ = π·turns."""
    p, q = turns.numerator, turns.denominator
    for j in range(q):
        yield _root_of_unity(-p * j * (j + q), q), _root_of_unity(p * (q - 1 + 2 * j), q)


def _root_of_unity(numerator: int, q: int) -> acb:
    sine, cosine = arb.sin_cos_pi_fmpq(fmpq(numerator % (2 * q), q))
    return acb(cosine, sine)


def detuning(gamma: arb, turns: Fraction) -> arb:
    """δ = Γ − π·turns."""
    return gamma - arb.pi() * fmpq(turns.numerator, turns.denominator)


def neighbours(gamma: arb, largest: int) -> Iterator[Fraction]:
    """The continued-fraction convergents of Γ/π with a denominator up to `largest`."""
    denominator = 4 * largest**3
    numerator = nearest(gamma / arb.pi() * denominator)
    p, q, last_p, last_q = 1, 0, 0, 1
    while denominator:
        whole, rest = divmod(numerator, denominator)
        p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
        if q > largest:
            return
        yield Fraction(p, q)
        numerator, denominator = denominator, rest
