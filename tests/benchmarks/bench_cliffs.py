"""`fast` off its main path: sweeps, single calls, curved bananas, rings and noise."""

import math
from functools import partial

import numpy as np
import qutip

import fast
from tests.benchmarks import baselines
from tests.benchmarks.harness import Row, best_time, duration
from tests.benchmarks.workloads import EXAMPLE, achieved, on_state
from tests.support.master_equation import solved
from verify.geometry import Geometry
from verify.state import Noise


def seconds(*arguments, repeats=15, **noise):
    work = partial(fast.wigner, *arguments, **noise)
    count = np.size(work())
    return best_time(work, repeats=repeats)[0] / count


def against_the_baseline():
    alpha, gamma = EXAMPLE
    beta = complex(on_state(alpha, gamma, 1)[0])
    unit = best_time(partial(baselines.full_sum_wigner, alpha, beta, gamma), repeats=50)[0]

    def row(work, time, target, error=""):
        detail = f"{duration(time)}{error}; against {duration(unit)}"
        return Row(
            f"fast.wigner, {work}, against the full sum", unit / time, "×", detail, at_least=target
        )

    sweep = gamma * np.linspace(0.999, 1.001, 2000)
    yield row("one β for 2,000 Γ", seconds(alpha, beta, sweep), 300)
    yield row("the same at |α| = 3", seconds(3, 1 + 2j, np.linspace(0, math.pi, 2000)), 300)
    yield row("the first with loss", seconds(alpha, beta, sweep, loss=1e-6), None)
    yield row("one scalar call", seconds(alpha, beta, gamma, repeats=500), 150)
    for a, chi, target in ((1e5, 10, 300), (1e5, 100, 100), (1e6, 500, 100), (1e8, 1000, 100)):
        gamma = chi / a ** (5 / 3)
        points = on_state(a, gamma, 200)
        error = achieved("wigner", a, points, gamma, fast.wigner(a, points, gamma))
        work = f"200 points at |α| = {a:g}, χ = {chi}"
        yield row(work, seconds(a, points, gamma), target, f", error {error:.0e}")


def rings():
    offsets, angles = np.linspace(-2, 1, 10), np.exp(1j * np.arange(10))
    dim, bright = (seconds(a, (a + offsets) * angles, 0.01) for a in (1e4, 1e6))
    detail = f"{duration(dim)} and {duration(bright)} a point"
    yield Row(
        "fast.wigner, 10 points of a ring, |α| = 1e6 over 1e4",
        bright / dim,
        "×",
        detail,
        at_most=15,
    )


def noise():
    alpha, gamma = EXAMPLE
    for count in (10**3, 10**5):
        pure = seconds(alpha, on_state(alpha, gamma, count), gamma)
        points = Geometry(alpha, gamma, Noise(1e-3, 0.1)).sample("wigner", "flanks", count)
        noisy = seconds(alpha, points, gamma, loss=1e-3, thermal=0.1)
        detail = f"{duration(noisy)}; against {duration(pure)}"
        yield Row(
            f"fast.wigner, noisy over pure, {count:,} points", noisy / pure, "×", detail, at_most=2
        )

    x = np.linspace(-18, 18, 200)
    fast.qutip_wigner(10, x, x, 0.02, loss=0.02)
    ours, values = best_time(partial(fast.qutip_wigner, 10, x, x, 0.02, loss=0.02), repeats=15)

    def by_mesolve():
        return qutip.wigner(solved(10, 0.02, 170, loss=0.02, tolerances=(1e-8, 1e-6)), x, x)

    theirs, grid = best_time(by_mesolve, repeats=1)
    detail = f"{duration(ours)}; against {duration(theirs)}, off by {abs(grid - values).max():.0e}"
    work = "fast.wigner, 200×200 at |α| = 10 with loss, against mesolve"
    yield Row(work, theirs / ours, "×", detail, at_least=300)


def measure():
    yield from against_the_baseline()
    yield from rings()
    yield from noise()
