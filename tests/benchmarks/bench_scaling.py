"""Time a point against |α| for each method, at χ = 0.5, drawn as out/time-against-alpha.png."""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import fast
import reference
from tests.benchmarks import baselines
from tests.benchmarks.bench_fast import qutip_values
from tests.benchmarks.harness import Row, best_time
from tests.benchmarks.workloads import on_state

AMPLITUDES = (3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 1e5, 1e6)
PICTURE = Path("out/time-against-alpha.png")
LONGEST = 0.5  # a method drops out once a call takes this many seconds


def exact(function, method):
    def work(alpha, beta, gamma):
        return getattr(reference, function)(
            alpha, complex(beta[0]), gamma, digits=20, method=method
        )

    return work


def with_qutip(function):
    def work(alpha, beta, gamma):
        ket = baselines.fock_ket(alpha, gamma)[0]
        values = qutip_values(function, ket, np.sort(beta.real[:50]), np.sort(beta.imag[:50]))
        if not (np.isfinite(values).all() and 0 < np.abs(values).max() < 1):
            raise ArithmeticError
        return values

    return work


METHODS = {
    "Q": {
        "fast, 100,000 points": (fast.husimi, 10**5),
        "fast, 100 points": (fast.husimi, 100),
        "plain formula in NumPy": (baselines.lambert_husimi, 10**4),
        "QuTiP, 50×50 grid": (with_qutip("husimi"), 2500),
        "reference, 20 digits": (exact("husimi", "auto"), 1),
        "reference, unstrided": (exact("husimi", "direct"), 1),
    },
    "W": {
        "fast, 100,000 points": (fast.wigner, 10**5),
        "fast, 100 points": (fast.wigner, 100),
        "plain formula in NumPy": (np.vectorize(baselines.full_sum_wigner, [float]), 1),
        "QuTiP, 50×50 grid": (with_qutip("wigner"), 2500),
        "reference, 20 digits": (exact("wigner", "auto"), 1),
        "reference, unstrided": (exact("wigner", "fourier"), 1),
    },
}


def curve(work, count):
    times = {}
    for alpha in AMPLITUDES:
        gamma = 0.5 / alpha ** (5 / 3)
        call = partial(work, alpha, on_state(alpha, gamma, count), gamma)
        try:
            with np.errstate(all="ignore"):
                call()
                seconds, _ = best_time(call, budget=LONGEST)
        except (ArithmeticError, reference.BudgetError):
            break
        times[alpha] = seconds / count
        if seconds > LONGEST:
            break
    return times


def measure():
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    colours = ("#0072b2", "#56b4e9", "#e69f00", "#d55e00", "#009e73", "#777777")
    drawn = 0
    for axes, (name, methods) in zip(
        figure.subplots(1, 2, sharey=True), METHODS.items(), strict=True
    ):
        for (label, method), colour, marker in zip(methods.items(), colours, "osD^vx", strict=True):
            times = curve(*method)
            axes.loglog(list(times), list(times.values()), marker=marker, color=colour, label=label)
            drawn += len(times)
        axes.set(title=name, xlabel="|α|, at χ = 0.5")
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("seconds a point")
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    PICTURE.parent.mkdir(exist_ok=True)
    figure.savefig(PICTURE, dpi=100)
    yield Row(f"times drawn in {PICTURE}", drawn, "")
