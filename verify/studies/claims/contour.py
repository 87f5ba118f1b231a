"""Claims of Appendix A: the contour, and the series at each saddle."""

import math
from functools import cache

from flint import acb, acb_series, arb, fmpq, fmpq_poly

from verify.formulas.saddles import associated_stirling, corrections, heaviest_branches
from verify.studies.claims.exact import I, from_z, on_ridge, saddle_sum, series_f
from verify.studies.claims.ruling import (
    Claim,
    distance,
    holds,
    identity,
    shown,
    slope,
    within,
)

_GAMMA = 0.005


def taylor_series() -> Claim:
    z, worst = acb(1, 1), arb(0)
    for k in (-2, 0, 1):
        saddle = I * z.lambertw(k)
        near = acb_series([saddle, 1], prec=8)
        exact = (near * near / (2 * I) + I * z * (I * near).exp()).coeffs()
        printed = [saddle * saddle / (2 * I) + saddle, acb(0), (-I - saddle) / 2]
        printed += [-(I**n) * saddle / math.factorial(n + 2) for n in range(1, 6)]
        for pair in zip(printed, exact, strict=True):
            worst = worst.max(abs(pair[0] - pair[1]))
    statement = "the saddles are z_k = iW_k(Z), and f has this Taylor series there"
    return identity("f_Taylor", statement, worst, "in 8 coefficients on 3 branches")


def every_branch() -> Claim:
    def errors(z: complex) -> tuple[arb, arb]:
        a = from_z(z, _GAMMA)
        on_contour = heaviest_branches(acb(z), arb(_GAMMA), 4)
        exact = series_f(a, _GAMMA)
        printed = saddle_sum(a, _GAMMA, range(0, -9, -1))
        return distance(printed, exact), distance(saddle_sum(a, _GAMMA, on_contour), exact)

    (usual, _), (near_cut, mended) = errors(1 + 1j), errors(-0.2 + 0.001j)
    return Claim(
        "contour deformation",
        "the contour passes through every z_k with k·sign Γ ≤ 0",
        f"At Γ = 0.005 the sum over them has an error of {shown(usual)} at Z = 1 + i, but "
        f"{shown(near_cut)} at Z = −0.2 + 0.001i. A saddle with Re W_k < −1 is on the contour only "
        f"if Re(1 + W_k)² < Re(1 + W₀)²; without the others the error is {shown(mended)}.",
        [within(usual, 5 * _GAMMA), within(near_cut, 5 * _GAMMA)],
        [within(mended, 5 * _GAMMA)],
    )


def merging_saddles() -> Claim:
    def error(gap: float) -> arb:
        z = complex(-1 / math.e, gap)
        a = from_z(z, _GAMMA)
        chosen = heaviest_branches(acb(z), arb(_GAMMA), 2)
        return distance(saddle_sum(a, _GAMMA, chosen), series_f(a, _GAMMA))

    far, near = error(0.3), error(0.001)
    return Claim(
        "The point −1/e",
        "with Z = −1/e left out, the saddles can be taken one by one",
        f"At Γ = 0.005 the error is {shown(far)} at a distance of 0.3 from it, and {shown(near)} "
        "at 0.001. The saddles act as one within about Γ^{2/3}.",
        [within(far, 5 * _GAMMA), within(near, 5 * _GAMMA)],
    )


def bell_and_stirling() -> Claim:
    blocks = fmpq_poly([0, *(fmpq(1, math.factorial(size)) for size in range(3, 12))])
    pairs = [(n, k) for n in range(1, 9) for k in range(1, n + 1)]
    wrong = sum(
        (blocks**k)[n] * math.factorial(n + 2 * k) != math.factorial(k) * _counted(n + 2 * k, k)
        for n, k in pairs
    )
    return Claim(
        "Bell and Stirling connection",
        "B̂_{n,k}(1/3!, 1/4!, …) = k!·S₃(n + 2k, k)/(n + 2k)!",
        f"In exact fractions it fails for {wrong} of {len(pairs)} pairs (n, k).",
        [holds(wrong == 0)],
    )


@cache
def _counted(n: int, k: int) -> int:
    """S₃ by its definition: choose the block that holds the last thing."""
    if n == 0 or k == 0:
        return int(n == k)
    return sum(math.comb(n - 1, size - 1) * _counted(n - size, k - 1) for size in range(3, n + 1))


def stirling_recurrence() -> Claim:
    def recur(n: int, k: int, chosen: int) -> int:
        if n < 3 or k < 1:
            return int(n == k == 0)
        return k * recur(n - 1, k, chosen) + math.comb(n - 1, chosen) * recur(n - 3, k - 1, chosen)

    cases = ((3, 1), (6, 2), (10, 3))
    printed, mended = ([recur(*case, chosen) for case in cases] for chosen in (3, 2))
    counted = [_counted(*case) for case in cases]
    return Claim(
        "The recurrence for S_r",
        "S_r(n+1, k) = k·S_r(n, k) + C(n, r)·S_r(n−r+1, k−1)",
        f"S₃(3, 1), S₃(6, 2) and S₃(10, 3) are {counted}. It gives {printed}, and with C(n, r−1) "
        f"it gives {mended}.",
        [holds(printed == counted)],
        [holds(mended == counted)],
    )


def stirling_generating_function() -> Claim:
    left_out = [associated_stirling(3 * k, k) for k in (1, 2, 3)]
    return Claim(
        "Stirling generating func",
        "the sum starts at n = (r + 1)k",
        f"That drops the terms S₃(3k, k), which are {left_out} for k = 1, 2, 3. "
        "It starts at n = rk.",
        [holds(not any(left_out))],
        [holds(not any(associated_stirling(3 * k - 1, k) for k in (1, 2, 3)))],
    )


def _dominant(size: float, gamma: float) -> tuple[acb, acb, int]:
    """A near the ridge, W_k(Z) of its heaviest branch, and k."""
    a = on_ridge(size, gamma, 0.1)
    z = -2 * I * a * gamma
    (k,) = heaviest_branches(z, arb(gamma), 1)
    return a, z.lambertw(k), k


def root() -> Claim:
    ratios, mended = [], []
    for sign in (1, -1):
        gamma = sign * _GAMMA
        a, lambert, _ = _dominant(400, gamma)
        shifted = I * lambert + I
        top = (I * sign * arb.pi() / 4 + (-I - I * shifted**2) / (4 * gamma)).exp()
        exact = series_f(a, gamma)
        ratios.append(top / (-sign * shifted).sqrt() / exact)
        mended.append(distance(top / (sign * shifted).sqrt(), exact))
    turns = " and ".join(f"{shown(ratio.arg() * 180 / arb.pi())}°" for ratio in ratios)
    return Claim(
        "res_sum, the root",
        "the denominator is √(−sign Γ·(i + z_k))",
        f"At |A| = 400, Γ = ±0.005 this turns F by {turns}. With +sign Γ the error is "
        f"{shown(mended[0])}. One branch's Q does not feel it.",
        [within(abs(ratio - 1), _GAMMA) for ratio in ratios],
        [within(error, _GAMMA) for error in mended],
    )


def correction_sign() -> Claim:
    a, lambert, k = _dominant(400, _GAMMA)
    leading, exact = saddle_sum(a, _GAMMA, [k]), series_f(a, _GAMMA)

    def errors(sign: int) -> list[arb]:
        terms = corrections(lambert, arb(sign * _GAMMA), 3)
        return [distance(leading * sum(terms[: n + 1], acb(0)), exact) for n in range(4)]

    printed, mended = errors(-1), errors(1)
    return Claim(
        "res_sum, the corrections",
        "term n has the factor (Γ/(i + z_k))ⁿ",
        f"At |A| = 400, Γ = 0.005, orders 0 to 3 give errors of {', '.join(map(shown, printed))}. "
        f"With −Γ they give {', '.join(map(shown, mended))}.",
        [within(printed[1], printed[0] / 10)],
        [within(mended[n + 1], mended[n] / 10) for n in range(3)],
    )


def first_order() -> Claim:
    def error(gamma: float) -> tuple[float, arb]:
        a, _, k = _dominant(1 / gamma, gamma)
        return gamma, distance(saddle_sum(a, gamma, [k]), series_f(a, gamma))

    exponent = slope(error(0.02), error(0.002))
    return Claim(
        "The order of the error",
        "the leading term is right to a factor 1 + O(Γ)",
        f"Once the root is corrected, the error at |Z| = 2 falls as Γ^{shown(exponent, 3)}.",
        [within(exponent - 1, 0.05)],
    )


CLAIMS = (
    merging_saddles,
    every_branch,
    taylor_series,
    bell_and_stirling,
    stirling_recurrence,
    stirling_generating_function,
    root,
    correction_sign,
    first_order,
)
