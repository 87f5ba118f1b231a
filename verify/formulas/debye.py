"""Debye's expansion of I_k(z), as in the paper. `reference.bounds.debye` bounds its error."""

from flint import acb, arb

from reference.bounds.debye import series


def bessel_i(k: int, z: acb, order: int) -> acb:
    """The paper's exp(V_k(z))/√(2π), with corrections up to `order`. It is meant for Re z > 0."""
    s = (z * z + k * k).sqrt()
    leading = (s - k * (k / z).asinh()).exp() / (2 * arb.pi() * s).sqrt()
    return leading * series(arb(k), s, order) if order else leading
