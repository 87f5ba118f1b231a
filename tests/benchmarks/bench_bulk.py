"""`reference.enclose`, its model included, against one ball a point."""

import tracemalloc
from functools import partial

import numpy as np

import reference
from tests.benchmarks.harness import Row, best_time, duration
from tests.benchmarks.workloads import EXAMPLE, cartesian_grid, on_state

DIGITS = 13  # of the single balls, as `enclose` has by default
MILLION = 10**6


def in_bulk(function, alpha, betas, gamma):
    """The seconds for all the points, and the largest radius."""
    work = partial(reference.enclose, function, alpha, betas, gamma)
    seconds, (_, radii) = best_time(work, repeats=3)
    return seconds, radii.max()


def by_balls(function, alpha, betas, gamma):
    """The mean seconds for a point, over a seeded sample."""
    some = np.random.default_rng(0).choice(betas.reshape(-1), 100).tolist()
    single = partial(getattr(reference, function), digits=DIGITS)
    seconds, _ = best_time(lambda: [single(alpha, beta, gamma) for beta in some], repeats=3)
    return seconds / len(some)


def against_balls(name, function, alpha, betas, gamma, target):
    seconds, radius = in_bulk(function, alpha, betas, gamma)
    single = by_balls(function, alpha, betas, gamma)
    detail = f"{duration(seconds)}, radius {radius:.0e}; against {duration(single)} a point"
    work = f"enclose, {name}, against reference.{function}"
    return Row(work, single * betas.size / seconds, "×", detail, at_least=target)


def growth_with_alpha(function):
    a, gamma = EXAMPLE
    states = EXAMPLE, (1e6, gamma * (a / 1e6) ** (5 / 3))
    (dim, _), (bright, radius) = (
        in_bulk(function, a, on_state(a, g, MILLION), g) for a, g in states
    )
    detail = f"{duration(bright)}, radius {radius:.0e}; against {duration(dim)}"
    work = f"enclose, 1e6 points of {function} at |α| = 1e6, over the example at the same χ"
    return Row(work, bright / dim, "×", detail, at_most=2)


def growth_with_count():
    alpha, gamma = EXAMPLE
    betas = on_state(alpha, gamma, 10 * MILLION)
    few, many = (in_bulk("wigner", alpha, points, gamma)[0] for points in (betas[:MILLION], betas))
    detail = f"{duration(many)}; against {duration(few)}"
    yield Row("enclose, 1e7 points of W, over 1e6", many / few, "×", detail, at_most=11)

    tracemalloc.start()
    try:
        results = reference.enclose("wigner", alpha, betas, gamma)
        extra = tracemalloc.get_traced_memory()[1] - sum(result.nbytes for result in results)
    finally:
        tracemalloc.stop()
    work = "enclose, 1e7 points of W: memory beyond input and output"
    yield Row(work, extra / 1e6, "MB", "the peak of Python's and NumPy's allocations", at_most=500)


def measure():
    alpha, gamma = EXAMPLE
    betas = on_state(alpha, gamma, MILLION)
    for function, target in (("wigner", 300), ("husimi", 100)):
        yield against_balls("1e6 points of the example", function, alpha, betas, gamma, target)
        yield growth_with_alpha(function)
    for name, alpha, gamma in (
        ("a cat at |α| = 5", 5, np.pi / 2),
        ("|α| = 10, Γ = 0.02", 10, 0.02),
    ):
        grid = cartesian_grid(alpha, gamma, 500)
        for function in ("wigner", "husimi"):
            yield against_balls(f"500×500 grid, {name}", function, alpha, grid, gamma, 100)
    yield from growth_with_count()
