"""Claims of Appendix E on the moduli of W's terms, and on where to stop the sum."""

import math
from itertools import pairwise

import numpy as np
from flint import arb
from scipy.optimize import brentq

import reference
from fast import asymptotic
from verify.formulas.fourier import coefficient
from verify.geometry import Geometry
from verify.studies.claims.exact import peak
from verify.studies.claims.ruling import Claim, holds, shown, slope, within
from verify.studies.study import PAPER


def _log_term(a: float, b: float, gamma: float, k: int) -> arb:
    return abs(coefficient(arb(a), arb(b), arb(gamma), k, 0)).log()


def _splitting_radius(a: float, gamma: float) -> float:
    """The outer radius at which the terms k = 0 and 1 have one modulus."""
    return brentq(
        lambda b: float(_log_term(a, b, gamma, 1) - _log_term(a, b, gamma, 0)), a / 2, a, xtol=1e-10
    )


def _rises(a: float, b: float, gamma: float) -> bool:
    """Whether a term of the region K = 0 is above the one before it.

    Those below e^{−100} of the first are left out: Debye's form has a pole at k = 4ab, kΓ = π/2.
    """
    sizes = [_log_term(a, b, gamma, k) for k in range(math.ceil(math.pi / 2 / gamma))]
    return any(later > earlier and later > sizes[0] - 100 for earlier, later in pairwise(sizes))


def splitting_radius() -> Claim:
    a, gamma = 100, 1e-4
    printed = a / 2 * (1 + math.sqrt(1 - (2 * a * a * gamma) ** -2))
    found = _splitting_radius(a, gamma)
    return Claim(
        "β_s",
        "the maximum of the terms splits at b = (a/2)(1 + √(1 − (2a²Γ)⁻²)) + O(1)",
        f"At a = 100, Γ = 10⁻⁴ this is {shown(printed, 7)}, against {shown(found, 7)} found.",
        [within(printed - found, 1)],
    )


def no_splitting() -> Claim:
    a, radii = 10, (0.5, 2, 4, 5, 6, 8, 10, 12)
    rising = sum(_rises(a, b, 0.49 / a**2) for b in radii)
    return Claim(
        "Below a²Γ = ½",
        "the terms fall monotonically at any β",
        f"At a = 10, a²Γ = 0.49 those within e^{{−100}} of the first rise at {rising} of "
        f"{len(radii)} radii.",
        [holds(rising == 0)],
    )


def always_splitting() -> Claim:
    a, gamma = 10, 0.01
    outer, inner = _rises(a, 5, gamma), _rises(a, 0.25, gamma)
    return Claim(
        "Above a²Γ = ½",
        "the terms are not monotonic wherever b < β_s",
        f"At a = 10, a²Γ = 1 they {'rise' if outer else 'never rise'} for b = 5, and "
        f"{'rise' if inner else 'never rise'} for b = 0.25. The equation for β_s has a second "
        "root, a − β_s, below which k = 0 is a maximum again.",
        [holds(outer), holds(inner)],
    )


def splitting_is_far() -> Claim:
    a = abs(PAPER.alpha)
    mild, example = (a - _splitting_radius(a, gamma) for gamma in (0.6 / a**2, PAPER.gamma))
    predicted = 1 / (16 * a**3 * PAPER.gamma**2)
    return Claim(
        "After β_s",
        "a − β_s ~ a, so the splitting is far from the state",
        f"At a = 2700 it is {shown(mild, 3)} for a²Γ = 0.6, but {shown(example, 3)} in the "
        f"example. For a²Γ ≫ 1 it is 1/(16a³Γ²), here {shown(predicted, 3)}.",
        [within(a / gap, 100) for gap in (mild, example)],
        [within(example / predicted - 1, 0.01)],
    )


def bisection() -> Claim:
    a, gamma, tol = 300, 2e-4, 1e-6
    sector = Geometry(a, gamma).sector("wigner")

    def errors(beta: complex) -> tuple[int, arb, arb]:
        """The search's k_max, the error that it leaves, and the closed form's error."""
        cut = asymptotic.bisected_k_max(a, beta, gamma, tol=tol)
        exact = reference.wigner(a, beta, gamma, digits=15)
        searched, proven = (
            abs(float(asymptotic.wigner(a, beta, gamma, k_max=k_max, order=2)) - exact)
            for k_max in (cut, asymptotic.closed_form_k_max(a, tol=tol))
        )
        return cut, searched, proven

    # Inside the ridge, where the largest terms are far from k = 0: take the largest |W| there.
    inner = sector.beta(-8, np.linspace(*sector.angle, 200))
    fringe = complex(inner[np.argmax(abs(asymptotic.wigner(a, inner, gamma)))])
    (_, ridge, ridge_proven), (cut, inside, proven) = errors(peak(a, gamma).beta), errors(fringe)
    return Claim(
        "The search for k_max",
        "a binary search finds the k_max for a given accuracy",
        "The paper gives no stopping rule; this one looks for a term below 10⁻⁶. At a = 300, "
        f"Γ = 2×10⁻⁴ it leaves an absolute error of {shown(ridge)} at the peak. At b = a − 8 it "
        f"stops at k = {cut}, short of the largest terms, and leaves {shown(inside)}. "
        f"A search on the proven tail, the closed form, leaves {shown(proven.max(ridge_proven))}.",
        [within(error, tol) for error in (ridge, inside, ridge_proven, proven)],
    )


def linear_k_max() -> Claim:
    first, second = ((a, asymptotic.bisected_k_max(*peak(a, 2 / a**2))) for a in (1e2, 1e4))
    exponent = slope(first, second)
    return Claim(
        "The figure of k_max",
        "k_max = O(a) at Γ = 2/a²",
        f"The search gives k_max ∝ a^{shown(exponent)} from a = 10² to 10⁴.",
        [within(exponent - 1, 0.05)],
    )


CLAIMS = (
    splitting_radius,
    no_splitting,
    always_splitting,
    splitting_is_far,
    bisection,
    linear_k_max,
)
