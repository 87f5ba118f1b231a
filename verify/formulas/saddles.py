"""Q from the saddle points z_k = iW_k(Z) of the integral for F, with Z = −2iAΓ:

    F(A) ≈ Σ_k e^{iπσ/4} · exp(f(z_k)/2Γ) / √(σ(i + z_k)) · (1 + Σ_n t_n),    σ = sign Γ,
    t_n = (−Γ/(i + z_k))ⁿ · Σ_{j≤2n} (−z_k/(2(i + z_k)))^j · S₃(2n + 2j, j)/(n + j)!.

The root is the principal one. On its cut, W_k is continuous from above.
"""

from functools import cache
from math import comb, factorial

from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from verify.formulas.precision import working_precision


def husimi(
    alpha: complex,
    beta: complex,
    gamma: float,
    *,
    branches: int = 1,
    order: int = 0,
    digits: int = 30,
) -> arb:
    """The value of the formula that `fast.asymptotic.husimi` rounds, to about `digits` digits."""
    with working_precision(digits, max(abs(alpha), abs(beta))):
        kerr = arb(gamma)
        argument = acb(alpha) * acb(beta).conjugate() * acb(0, -kerr).exp()
        chosen = heaviest_branches(acb(0, -2) * argument * kerr, kerr, branches)
        series = sum((saddle_term(argument, kerr, k, order) for k in chosen), acb(0))
        weight = (-squared_modulus(acb(alpha)) - squared_modulus(acb(beta))).exp()
        return weight * squared_modulus(series) / arb.pi()


def squared_modulus(z: acb) -> arb:
    return z.real * z.real + z.imag * z.imag


def saddle_term(argument: acb, gamma: arb, k: int, order: int) -> acb:
    """Branch k's part of F(A), at the caller's precision."""
    sign = _sign(gamma)
    lambert = (acb(0, -2) * argument * gamma).lambertw(k)
    # f(z_k)/2Γ = i(W² + 2W)/4Γ, with W/Γ = −2iA·e^{−W} so that Γ = 0 needs no case of its own.
    exponent = argument * (-lambert).exp() * (1 + lambert / 2)
    leading = (exponent + acb(0, sign * arb.pi() / 4)).exp() / (acb(0, sign) * (1 + lambert)).sqrt()
    return leading * sum(corrections(lambert, gamma, order), acb(0))


def corrections(lambert: acb, gamma: arb, order: int) -> list[acb]:
    """1, t_1, …, t_order."""
    z = acb(0, 1) * lambert
    step, ratio = -gamma / (z + acb(0, 1)), -z / (2 * (z + acb(0, 1)))
    return [step**n * acb_poly(correction_polynomial(n))(ratio) for n in range(order + 1)]


def k_bar(z: acb, gamma: arb) -> int:
    """The paper's `kbar`: the heaviest branch when |Z| is not small."""
    turns = (z.arg() + (abs(z) + arb.pi() / 2) * _sign(gamma)) / (2 * arb.pi())
    return -int((turns + 0.5).mid().floor().unique_fmpz())


def heaviest_branches(z: acb, gamma: arb, count: int) -> list[int]:
    """Of the 2·count + 1 branches round k̄, the `count` heaviest that lie on the contour.

    Midpoints make the choice. It says which formula is meant, and no bound rests on it.
    """
    if z.is_zero():
        return [0]
    sign = _sign(gamma)
    nearest = max(0, -sign * k_bar(z, gamma) - count)
    stokes = ((1 + z.lambertw()) ** 2).real.mid()
    weights = {}
    for depth in range(nearest, nearest + 2 * count + 1):
        w = z.lambertw(-sign * depth)
        if depth == 0 or w.real.mid() > -1 or ((1 + w) ** 2).real.mid() < stokes:
            weights[-sign * depth] = (-sign * w.imag * (1 + w.real)).mid()
    return sorted(weights, key=weights.__getitem__, reverse=True)[:count]


@cache
def associated_stirling(n: int, j: int) -> int:
    """S₃(n, j), the number of partitions of n things into j blocks of three or more."""
    if j == 0 or n < 3 * j:
        return int(n == j == 0)
    # The last thing joins a block that is large enough without it, or forms one with two others.
    return j * associated_stirling(n - 1, j) + comb(n - 1, 2) * associated_stirling(n - 3, j - 1)


@cache
def correction_polynomial(n: int) -> fmpq_poly:
    """P_n, in powers of −w/(2(1 + w))."""
    return fmpq_poly(
        [fmpq(associated_stirling(2 * n + 2 * j, j), factorial(n + j)) for j in range(2 * n + 1)]
    )


def _sign(gamma: arb) -> int:
    return -1 if gamma < 0 else 1
