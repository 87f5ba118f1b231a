"""Claims of Appendices C and D: F at a rational Γ/2π, and W from Q."""

from flint import acb, acb_poly, arb

import reference
from verify.formulas.saddles import squared_modulus
from verify.studies.claims.exact import SMALL, argument, series_f
from verify.studies.claims.ruling import EXACT, Claim, distance, holds, identity, shown, within

_A = acb(1.5, -0.75)
_TERMS = 60  # of series whose terms are by then far below EXACT


def _gauss_terms(gamma: arb, n: int) -> list[acb]:
    return [acb(0, -gamma * j * j).exp() for j in range(n)]


def _closed_form(a: acb, k: int, n: int) -> acb:
    gamma = 2 * arb.pi() * k / n
    weights = _gauss_terms(gamma, n)
    waves = (w * (a * acb(0, 2 * j * gamma).exp()).exp() for j, w in enumerate(weights))
    return sum(waves, acb(0)) / sum(weights, acb(0))


def rational() -> Claim:
    worst = arb(0)
    for k, n in ((2, 7), (1, 4), (3, 8)):
        worst = worst.max(distance(_closed_form(_A, k, n), series_f(_A, 2 * arb.pi() * k / n)))
    denominator = abs(sum(_gauss_terms(arb.pi() / 3, 6), acb(0)))
    mended = distance(_closed_form(-_A, 2, 3), series_f(_A, arb.pi() / 3))
    return Claim(
        "Fexp",
        "for Γ = 2πk/n, F is a ratio of two sums of n terms",
        f"It holds to {shown(worst.abs_upper(), 1)} for n = 7, 4 and 8. For n ≡ 2 (mod 4) it is "
        f"0/0: at n = 6 the denominator is below {shown(2 * denominator.abs_upper(), 1)}. "
        "There, use Γ + π and −A. The appendix derives it for odd n; the main text omits that.",
        # A Gauss sum that is not 0 has a modulus of at least √n.
        [within(worst, EXACT), holds(denominator > 1)],
        [within(mended, EXACT)],
    )


def derivative() -> Claim:
    q = acb(0, SMALL.gamma).exp()
    polynomial = acb_poly([q ** (m * m) / arb.fac_ui(m) for m in range(_TERMS)])
    error = distance(q * series_f(_A * q * q, SMALL.gamma), polynomial.derivative()(_A))
    return identity("partialF", "F′(A) = qF(Aq²), with q = e^{iΓ}", error, "at Γ = 0.3")


def pairs_of_coherent_states() -> Claim:
    n, alpha, beta = 5, acb(SMALL.alpha), acb(SMALL.beta)
    gamma = 2 * arb.pi() / n
    weights = _gauss_terms(gamma, n)
    centres = [alpha * acb(0, (2 * j - 1) * gamma).exp() for j in range(n)]
    total = acb(0)
    for weight, centre in zip(weights, centres, strict=True):
        for other_weight, other in zip(weights, centres, strict=True):
            exponent = centre * other.conjugate() - 2 * (other - beta).conjugate() * (centre - beta)
            total += weight * other_weight.conjugate() * 2 * exponent.exp()
    total *= (-squared_modulus(alpha)).exp() / arb.pi() / squared_modulus(sum(weights, acb(0)))
    exact = reference.wigner(SMALL.alpha, SMALL.beta, "2*pi/5", digits=40, method="direct")
    statement = "W is a sum of n² Gaussians W^{j₁j₂}"
    return identity("The terms of W", statement, distance(total, exact), "at Γ = 2π/5")


def wigner_from_husimi() -> Claim:
    photons, radius = squared_modulus(acb(SMALL.alpha)), squared_modulus(acb(SMALL.beta))
    through_q, through_f = arb(0), arb(0)
    for m in range(_TERMS):
        weight, turn = (-photons) ** m / arb.fac_ui(m), acb(0, 2 * m * arb(SMALL.gamma)).exp()
        beta = 2 * acb(SMALL.beta) / turn
        through_q += weight * reference.husimi(SMALL.alpha, beta, SMALL.gamma, digits=35)
        through_f += weight * squared_modulus(series_f(2 * argument(SMALL) * turn, SMALL.gamma))
    exact = reference.wigner(*SMALL, digits=40, method="direct")
    error = distance(2 * (2 * radius).exp() * through_q, exact).max(
        distance(2 * (-photons - 2 * radius).exp() * through_f / arb.pi(), exact)
    )
    statement = "W = 2e^{2b²} Σ (−a²)^m/m!·Q(2βe^{−2imΓ}) for any real Γ"
    return identity("FtoWrow, QtoWrow", statement, error, "at Γ = 0.3")


CLAIMS = (rational, derivative, pairs_of_coherent_states, wigner_from_husimi)
