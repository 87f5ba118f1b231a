"""`fast` against the plain formulas and QuTiP. Every kernel has run once before it is timed."""

import math
import warnings
from functools import partial

import numpy as np
import qutip

import fast
from tests.benchmarks import baselines
from tests.benchmarks.harness import Row, best_time, duration
from tests.benchmarks.workloads import EXAMPLE, achieved, cartesian_grid, on_state, polar_grid


def per_point(function, work, alpha, beta, gamma, repeats=15):
    """Seconds a point, and that time in words beside the error achieved."""
    work(alpha, beta.flat[:2], gamma)
    seconds, values = best_time(partial(work, alpha, beta, gamma), repeats=repeats)
    error = achieved(function, alpha, beta, gamma, values)
    return seconds / beta.size, f"{duration(seconds / beta.size)}, error {error:.0e}"


def ratio(work, ours, theirs, target):
    return Row(work, theirs[0] / ours[0], "×", f"{ours[1]}; against {theirs[1]}", at_least=target)


def against_formulas():
    alpha, gamma = EXAMPLE
    beta = on_state(alpha, gamma, 10**6)
    ours = per_point("husimi", fast.husimi, alpha, beta, gamma, repeats=50)
    theirs = per_point("husimi", baselines.lambert_husimi, alpha, beta, gamma)
    yield ratio("fast.husimi, 1e6 scattered points, against two Lambert branches", ours, theirs, 50)

    theirs = per_point(
        "wigner", np.vectorize(baselines.full_sum_wigner, [float]), alpha, beta[:40], gamma
    )
    for name, points, target in (
        ("100 scattered points", beta[:100], None),
        ("1e5 scattered points", beta[: 10**5], 5000),
        ("1000×1000 Cartesian grid", cartesian_grid(alpha, gamma, 1000), 30_000),
        ("1000×1000 polar grid", polar_grid(alpha, gamma, 1000), 30_000),
    ):
        ours = per_point("wigner", fast.wigner, alpha, points, gamma)
        yield ratio(f"fast.wigner, {name}, against the full sum", ours, theirs, target)


def far_points():
    alpha, gamma = EXAMPLE
    beta = on_state(alpha, gamma, 10**6)
    for function in ("husimi", "wigner"):
        near, outside, opposite = (
            best_time(partial(getattr(fast, function), alpha, points, gamma), repeats=15)[0] / 1e6
            for points in (beta, 1.1 * beta, -beta)
        )
        detail = f"{duration(outside)} off the circle, {duration(opposite)} opposite the state"
        yield Row(
            f"fast.{function}, far points over points on the state", outside / near, "×", detail
        )


def qutip_values(function, ket, x, y, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return (qutip.wigner if function == "wigner" else qutip.qfunc)(ket, x, y, g=2, **options)


def against_qutip():
    for name, alpha, gamma in (
        ("|α| = 10, Γ = 0.02", 10, 0.02),
        ("a cat at |α| = 5", 5, math.pi / 2),
    ):
        axis = np.linspace(-alpha - 3, alpha + 3, 200)
        beta, ket = axis + 1j * axis[:, np.newaxis], baselines.fock_ket(alpha, gamma)[0]
        for function, target in (("wigner", 10), ("husimi", 15 if alpha == 10 else 2)):
            seconds, values = best_time(partial(qutip_values, function, ket, axis, axis))
            error = achieved(function, alpha, beta, gamma, values)
            theirs = seconds / beta.size, f"{duration(seconds / beta.size)}, error {error:.0e}"
            ours = per_point(function, getattr(fast, function), alpha, beta, gamma)
            yield ratio(
                f"fast.{function}, 200×200 grid, {name}, against QuTiP", ours, theirs, target
            )


def where_qutip_stops():
    for function, offset in (("wigner", False), ("wigner", True), ("husimi", False)):
        last_good, outcome = 0, "it was tried no further"
        for alpha in (5, 8, 10, 12, 14, 16, 18, 20, 25, 30, 40, 60):
            gamma = 0.5 / alpha ** (5 / 3)
            peak = alpha * np.exp(2j * gamma * alpha**2)
            x, y = (part + np.linspace(-2, 2, 4) for part in (peak.real, peak.imag))
            ket, first = baselines.fock_ket(alpha, gamma, offset)
            values = qutip_values(function, ket, x, y, **({"offset": first} if offset else {}))
            error = achieved(function, alpha, x + 1j * y[:, np.newaxis], gamma, values, sample=8)
            if not error < 1e-6:
                found = (
                    "values are not finite" if math.isinf(error) else f"the error is {error:.0e}"
                )
                outcome = f"at {alpha} {found}"
                break
            last_good = alpha
        name = "qfunc" if function == "husimi" else "wigner with `offset`" if offset else "wigner"
        yield Row(
            f"largest |α| tried at which QuTiP's {name} is right, χ = 0.5", last_good, "", outcome
        )


def growth_with_alpha():
    for function, count in (("husimi", 10**6), ("wigner", 100), ("wigner", 10**5)):
        times = {}
        for alpha in (1e3, 1e4, 1e5, 1e6):
            gamma = 0.5 / alpha ** (5 / 3)
            beta = on_state(alpha, gamma, count)
            times[alpha] = per_point(function, getattr(fast, function), alpha, beta, gamma, 30)
        seconds = [time for time, _ in times.values()]
        detail = f"{times[1e3][1]} at 1e3; {times[1e6][1]} at 1e6"
        work = f"fast.{function}, {count:,} points, |α| from 1e3 to 1e6, dearest over cheapest"
        yield Row(work, max(seconds) / min(seconds), "×", detail, at_most=2)


def tolerances():
    alpha, gamma = EXAMPLE
    beta = cartesian_grid(alpha, gamma, 300)
    full = fast.wigner(alpha, beta, gamma)
    errors = {
        tol: np.abs(fast.wigner(alpha, beta, gamma, tol=tol) - full).max()
        for tol in (1e-3, 1e-6, 1e-9, 1e-12)
    }
    detail = ", ".join(f"{error:.0e} for {tol:.0e}" for tol, error in errors.items())
    worst = max(error / tol for tol, error in errors.items())
    yield Row("fast.wigner, achieved over requested error", worst, "×", detail, at_most=1)


def measure():
    yield from against_formulas()
    yield from against_qutip()
    yield from where_qutip_stops()
    yield from growth_with_alpha()
    yield from far_points()
    yield from tolerances()
