"""Carry Debye's remainder from one radius to larger ones, by Bessel's equation.

Near θ = π/2 no expansion is sharp, and J turns quickly with x. But h = (J − J_kept)·√(2πs) obeys
h″ + 2h′ = 2T₁′·h + 2T′_kept in the exponent ξ = s − k·asinh(k/z), where T_n is Debye's term n,
and Re ξ rises along a ray. See docs/methods/plane-wigner.md, W3.
"""

from functools import lru_cache

from flint import acb, acb_poly, arb, arb_poly, ctx

from reference.bounds import debye
from reference.precision import working_bits
from verify.plane.wigner import integral


def variation(k: int, inner: arb, outer: arb, modulus: arb, n: int) -> arb:
    """At least ∫|dT_n| along a ray from x = inner to outer, on which |s| ≥ modulus."""
    slope = _slopes(n, ctx.prec | 63)[1]((k / modulus) ** 2) / modulus ** (n + 1)
    return slope * (outer * outer - inner * inner) / (2 * modulus)


def carried(k: int, start: acb, outer: arb, modulus: arb, kept: int, bits: int) -> arb:
    """A bound on |J − J_kept| on the ray from `start` out to x = outer, where |s| ≥ modulus."""
    z, inner = start, start.abs_lower()
    s, following = (z * z + k * k).sqrt(), (z * z + (k + 1) ** 2).sqrt()
    scale = (2 * arb.pi() * s).sqrt()
    whole = scale * integral.remainder(k, z, 0, bits)
    # z·I_{k+1}·e^{−ξ}, for the derivative z·I_k′ = k·I_k + z·I_{k+1}
    step = (following - s + k * ((s + k) / (following + k + 1)).log()).exp()
    neighbour = step * z * z / (following + k + 1) * scale * integral.remainder(k + 1, z, 0, bits)
    value, slope = whole, whole * (z * z / (2 * s**3) + k / s - 1) + neighbour / s
    for n in range(kept):
        value -= debye.term(arb(k), s, n)
        slope += _slopes(n, ctx.prec | 63)[0]((k / s) ** 2) * z * z / s ** (n + 3)
    free = abs(value + slope / 2) + abs(slope) / 2
    forced = 2 * variation(k, inner, outer, modulus, kept)
    growth = (2 * variation(k, inner, outer, modulus, 1)).exp()
    return (free + forced) * growth / (2 * arb.pi() * modulus).sqrt()


@lru_cache(maxsize=128)
def _slopes(n: int, bits: int) -> tuple[acb_poly, arb_poly]:
    """−s^{n+1}·dT_n/ds as a polynomial in k²/s², and the same with the moduli of its parts."""
    parts = [(n + 2 * m) * c for m, c in enumerate(debye.polynomial(n).coeffs())]
    with working_bits(bits):
        return acb_poly(parts), arb_poly([abs(part) for part in parts])
