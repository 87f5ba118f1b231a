"""The noisy state from QuTiP's solver, which shares nothing with the project's formulas."""

import math

import qutip


def solved(
    alpha,
    gamma,
    size,
    *,
    loss=0,
    thermal=0,
    dephasing=0,
    efficiency=1,
    added_noise=0,
    tolerances=(1e-14, 1e-12),
):
    a, n = qutip.destroy(size), qutip.num(size)
    rho = qutip.coherent_dm(size, alpha, method="analytic")
    bath = loss * (1 + thermal), loss * thermal, dephasing
    detector = (-math.log(efficiency), 0, 0), (added_noise, added_noise, 0)
    for kerr, rates in zip((gamma, 0, 0), (bath, *detector), strict=True):
        jumps = [
            math.sqrt(rate) * c for rate, c in zip(rates, (a, a.dag(), n), strict=True) if rate
        ]
        if kerr or jumps:
            options = {"atol": tolerances[0], "rtol": tolerances[1], "nsteps": 10**6}
            rho = qutip.mesolve(
                -kerr * n * (n - 1), rho, [0, 1], jumps, options=options
            ).final_state
    return rho
