"""Claims of Appendix B: the weights of the branches, with Z = R·e^{iΦ}."""

import math
from functools import cache

from flint import acb, arb

from verify.formulas.saddles import heaviest_branches, k_bar
from verify.studies.claims.exact import from_z, height, on_ridge, saddle_sum, series_f
from verify.studies.claims.ruling import Claim, distance, holds, identity, shown, within


def _near_maximum(radius: float, sign: int, offset: float) -> tuple[acb, int]:
    """Z at Φ_max + offset, and its k̄."""
    z = radius * acb(0, offset - (radius + arb.pi() / 2) * sign).exp()
    return z, k_bar(z, arb(sign))


def parabola() -> Claim:
    radius = 200
    drops = [height(*_near_maximum(radius, sign, 1)) - radius * sign for sign in (1, -1)]
    return Claim(
        "refzk_by_k",
        "Re f(z_k) = R·sign Γ + (Φ − Φ_max)²/2R + O(R⁻²)",
        f"At R = 200 and one radian from Φ_max the second term is {shown(1 / (2 * radius), 3)}; "
        f"it should be {shown(drops[0], 3)} for Γ > 0 and {shown(drops[1], 3)} for Γ < 0. "
        "It needs the factor −sign Γ.",
        [within(drop - 1 / (2 * radius), radius**-2) for drop in drops],
        [
            within(drop + sign / (2 * radius), radius**-2)
            for drop, sign in zip(drops, (1, -1), strict=True)
        ],
    )


def appendix_k_bar() -> Claim:
    count, gamma = 100, 0.01

    def misses(radius: float) -> int:
        circle = (radius * acb(2 * (step + 0.5) / count).exp_pi_i() for step in range(count))
        return sum([k_bar(z, arb(gamma))] != heaviest_branches(z, arb(gamma), 1) for z in circle)

    large, small = misses(200), misses(0.1)
    z = -0.07 + 0.07j
    a = from_z(z, gamma)
    share = abs(saddle_sum(a, gamma, [k_bar(acb(z), arb(gamma))]) / series_f(a, gamma))
    return Claim(
        "kbar",
        "the branch that counts is −[(Φ + (R + π/2)·sign Γ)/2π]",
        f"Of {count} angles it is wrong at {large} for R = 200 and at {small} for R = 0.1. There "
        f"it can miss F altogether: at Z = −0.07 + 0.07i, Γ = 0.01 it gives {shown(share)} of |F|.",
        [holds(large == 0), holds(small == 0)],
    )


def second_branch() -> Claim:
    radius, gamma, share = 200, 0.001, 0.25
    z, k = _near_maximum(radius, 1, 2 * math.pi * share)
    (second,) = set(heaviest_branches(z, arb(gamma), 2)) - {k}
    exponent = (height(z, k) - height(z, second)) / (2 * gamma)
    constant = exponent * radius * gamma / abs(1 - 2 * share)
    return Claim(
        "res_summand",
        "the next branch is smaller by exp(−O(Δk̄)/RΓ)",
        f"At R = 200 the constant in the O is {shown(constant, 3)}, against π² from the parabola.",
        [within(distance(constant, arb.pi() ** 2), 0.01)],
    )


def height_through_lambert() -> Claim:
    z, worst = acb(1, 1), arb(0)
    for k in range(-2, 3):
        w = z.lambertw(k)
        worst = worst.max(distance(-w.imag * (1 + w.real), height(z, k)))
    statement = "Re f(z_k) = −Im W_k·(1 + Re W_k)"
    return identity("real f z k through W", statement, worst, "on 5 branches")


def maximum() -> Claim:
    size, gamma = 400, 0.005
    left, top, right = (
        abs(series_f(on_ridge(size, gamma, offset), gamma)).log() for offset in (-0.02, 0, 0.02)
    )
    shift = 0.02 * (right - left) / (2 * (2 * top - left - right))
    return Claim(
        "Φ_max",
        "|F| peaks at Φ = −(R + π/2)·sign Γ, with the exponent R/2|Γ|",
        f"At R = 4, Γ = 0.005 the exact |F| peaks {shown(abs(shift))} radians from there, with "
        f"ln|F| = {shown(top, 4)} against {size}.",
        [within(shift, gamma), within(top / size - 1, gamma)],
    )


@cache
def _eulerian(n: int, k: int) -> int:
    """Second-order Eulerian numbers."""
    if n == 0 or not 0 <= k < n:
        return int(n == k == 0)
    return (k + 1) * _eulerian(n - 1, k) + (2 * n - 1 - k) * _eulerian(n - 1, k - 1)


def eulerian_series() -> Claim:
    radius, offset, worst = 3, 0.125, arb(0)
    for sign in (1, -1):
        w, total = acb(0, radius * sign), arb(radius * sign)
        for m in range(1, 25):
            inner = sum((_eulerian(m - 1, k) * w ** (k + 1) for k in range(m)), acb(0))
            factor = acb(0, 1) ** m / (1 - w) ** (2 * m - 1)
            total += arb(offset) ** (m + 1) / math.factorial(m + 1) * (inner * factor).real
        worst = worst.max(distance(total, height(*_near_maximum(radius, sign, offset))))
    statement = "Re f round Φ_max has a series in second-order Eulerian numbers"
    return identity("The series in Φ", statement, worst, "with 24 terms, for both signs of Γ")


CLAIMS = (
    parabola,
    appendix_k_bar,
    second_branch,
    height_through_lambert,
    maximum,
    eulerian_series,
)
