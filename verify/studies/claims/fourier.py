"""Claims of Appendix E on the Fourier series and on the asymptotics of I_k."""

import math

from flint import acb, arb

import reference
from fast.asymptotic import closed_form_k_max
from verify.formulas import debye
from verify.formulas.fourier import partial_sums
from verify.formulas.saddles import squared_modulus
from verify.studies.claims.exact import SMALL, argument, peak, series_f
from verify.studies.claims.ruling import Claim, distance, identity, shown, slope, within

_HARMONICS = range(-60, 61)  # those beyond are far below the tolerance of an identity


def _printed_exponent(k: int, z: acb) -> acb:
    """V_k(z)."""
    square = z * z + k * k
    return square.sqrt() - k * (k / z * z.real.sgn()).asinh() - square.log() / 4


def _printed_bessel(k: int, z: acb) -> acb:
    return _printed_exponent(k, z).exp() / (2 * arb.pi()).sqrt()


def squared_series() -> Claim:
    a, gamma = argument(SMALL), arb(SMALL.gamma)
    terms = (
        acb(0, k * a.arg()).exp() * (2 * abs(a) * acb(0, k * gamma).exp()).bessel_i(k)
        for k in _HARMONICS
    )
    error = distance(sum(terms, acb(0)), squared_modulus(series_f(a, gamma)))
    return identity("FsqsumI", "|F|² = Σ e^{ikφ} I_k(2|A|e^{ikΓ})", error, "at Γ = 0.3")


def wigner_series() -> Claim:
    a, b, total = abs(acb(SMALL.alpha)), abs(acb(SMALL.beta)), acb(0)
    for k in _HARMONICS:
        turn = acb(0, k * arb(SMALL.gamma)).exp()
        exponent = acb(0, k * argument(SMALL).arg()) + a * a * (1 - turn * turn) - 4 * a * b
        total += exponent.exp() * (4 * a * b * turn).bessel_i(k)
    total *= 2 / arb.pi() * (-2 * (b - a) ** 2).exp()
    error = distance(total, reference.wigner(*SMALL, digits=40, method="direct"))
    statement = "W is a Fourier series of Bessel functions"
    return identity("Fourier W", statement, error, "against the Fock sum")


def bessel_order() -> Claim:
    def error(scale: int) -> tuple[float, arb]:
        z = acb(4, 1) * scale
        return scale, distance(_printed_bessel(scale, z), z.bessel_i(scale))

    exponent = slope(error(5), error(50))
    return Claim(
        "The order of Debye's form",
        "its error is O(1/√(k² + z²))",
        f"Along z = (4 + i)k it falls as k^{shown(exponent, 3)}.",
        [within(exponent + 1, 0.05)],
    )


def bessel_range() -> Claim:
    right, left, axis = (
        distance(_printed_bessel(3, z), z.bessel_i(3))
        for z in (acb(50, 5), acb(-50, 5), acb(0.5, 50))
    )
    mended = distance(-debye.bessel_i(3, acb(50, -5), 0), acb(-50, 5).bessel_i(3))
    return Claim(
        "I_bateman_asymptotic",
        "I_k(z) ≈ exp(V_k(z))/√(2π) on either side of the imaginary axis",
        f"At k = 3 the error is {shown(right)} for z = 50 + 5i. For z = −50 + 5i it is "
        f"{shown(left)}, or {shown(mended)} with a factor (−1)^k. For z = 0.5 + 50i it is "
        f"{shown(axis)}: a second exponential counts there.",
        [within(error, 1 / 50) for error in (right, left, axis)],
        [within(mended, 1 / 50)],
    )


def falling_exponent() -> Claim:
    usual, axis = (
        (_printed_exponent(30, z) - _printed_exponent(0, z)).real
        for z in (acb(50, 5), acb(0.125, 50))
    )
    return Claim(
        "Re V_k",
        "it falls as |k| grows",
        f"From k = 0 to 30 it changes by {shown(usual)} at z = 50 + 5i, and by {shown(axis)} at "
        "z = 0.125 + 50i, near the imaginary axis.",
        [within(change.exp(), 1) for change in (usual, axis)],
    )


def next_region() -> Claim:
    size, k = arb(300), 314
    p = k / (2 * size)
    printed = 2 * size * ((1 + p * p).sqrt() - 1 - p * p.asinh()) - (1 + p * p).log() / 4
    exact = abs(acb(-2 * size).bessel_i(k) / acb(2 * size).bessel_i(0)).log()
    return Claim(
        "The peak of K = 1",
        "its logarithm is lower by 2|A|(√(1 + p²) − 1 − p·asinh p) − ¼ ln(1 + p²)",
        f"At |A| = 300, Γ = π/314 this is {shown(printed, 6)}, against {shown(exact, 6)}.",
        [within(printed - exact, 1 / size)],
    )


def other_regions() -> Claim:
    def errors(a: float, gamma: float) -> tuple[arb, arb]:
        point, last = peak(a, gamma), math.floor(math.pi / 2 / gamma)
        sums = partial_sums(*point, k_max=max(last, closed_form_k_max(a)), order=1)
        exact = reference.wigner(*point)
        return abs(sums[last] - exact), abs(sums[-1] - exact)

    (banana, _), (ring, mended) = errors(30, 0.002), errors(100, 0.02)
    return Claim(
        "The regions K ≠ 0",
        "they are exponentially small, so the sum may stop at |k| = π/2|Γ|",
        f"Stopping there leaves an absolute error of {shown(banana)} at a = 30, Γ = 0.002, but "
        f"{shown(ring)} at a = 100, Γ = 0.02, where going on leaves {shown(mended)}. "
        "Their weight is exp(−π²/8a²Γ²), which is small only for small aΓ.",
        [within(banana, 1e-6), within(ring, 1e-6)],
        [within(mended, 1e-6)],
    )


CLAIMS = (
    squared_series,
    wigner_series,
    bessel_order,
    bessel_range,
    falling_exponent,
    next_region,
    other_regions,
)
