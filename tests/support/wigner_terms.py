"""The terms of W − W̃ from their definition, by FLINT's Bessel function at a high precision."""

from flint import acb, arb, ctx

from verify.formulas.fourier import coefficient

BITS = 1200


def error_term(a, b, gamma, k, kept):
    """c_k − c̃_k for the order kept − 1, and c_k itself if nothing is kept."""
    with ctx.workprec(BITS):
        a, b, gamma = arb(a), arb(b), arb(gamma)
        turn = acb(0, k * gamma).exp()
        exact = 2 / arb.pi() * (-2 * b * b - a * a * (1 + turn * turn)).exp()
        exact *= (4 * a * b * turn).bessel_i(k)
        return exact - coefficient(a, b, gamma, k, kept - 1) if kept else exact
