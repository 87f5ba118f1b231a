"""W as the paper's Fourier sum, Σ_{|k|≤k_max} c̃_k·e^{ikΦ₀} with c̃_{−k} = c̃_k*, where

    c̃_k = (2/π)·exp(−2b² − a²(1 + e^{2ikΓ}))·Ĩ_k(4ab·e^{ikΓ}),    a = |α|, b = |β|,

and Ĩ_k is Debye's expansion, reflected by I_k(−z) = (−1)^k·I_k(z) into Re z > 0.
"""

from flint import acb, arb

from verify.formulas import debye
from verify.formulas.precision import working_precision


def wigner(
    alpha: complex, beta: complex, gamma: float, *, k_max: int, order: int = 0, digits: int = 30
) -> arb:
    """The value of the formula that `fast.asymptotic.wigner` rounds, to about `digits` places."""
    return partial_sums(alpha, beta, gamma, k_max=k_max, order=order, digits=digits)[-1]


def partial_sums(
    alpha: complex, beta: complex, gamma: float, *, k_max: int, order: int = 0, digits: int = 30
) -> list[arb]:
    """The formula's values for every cut from 0 to `k_max`."""
    with working_precision(digits, max(abs(alpha), abs(beta), k_max)):
        a, b, kerr = abs(acb(alpha)), abs(acb(beta)), arb(gamma)
        phi = (acb(alpha) * acb(beta).conjugate()).arg() - kerr
        sums = [coefficient(a, b, kerr, 0, order).real]
        for k in range(1, k_max + 1):
            term = coefficient(a, b, kerr, k, order) * acb(0, k * phi).exp()
            sums.append(sums[-1] + 2 * term.real)
        return sums


def coefficient(a: arb, b: arb, gamma: arb, k: int, order: int) -> acb:
    """c̃_k for k ≥ 0, at the caller's precision."""
    turn = acb(0, k * gamma).exp()
    weight = 2 * (-2 * b * b - a * a * (1 + turn * turn)).exp() / arb.pi()
    if turn.real > 0:
        return weight * debye.bessel_i(k, 4 * a * b * turn, order)
    if turn.real < 0:
        return (-1) ** k * weight * debye.bessel_i(k, -4 * a * b * turn, order)
    return acb(arb.nan(), arb.nan())  # this precision cannot tell the side of the imaginary axis
