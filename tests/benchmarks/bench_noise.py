"""What noise costs the reference."""

from functools import partial

import reference
from tests.benchmarks.harness import Row, best_time, duration
from tests.benchmarks.workloads import EXAMPLE
from verify.geometry import Geometry
from verify.state import NOISELESS, Noise

NOISE = Noise(loss=1e-3, thermal=0.1, efficiency=0.999)


def seconds(function, alpha, noise):
    gamma = EXAMPLE[1] * (EXAMPLE[0] / alpha) ** (5 / 3)
    points = Geometry(alpha, gamma, noise).sample(function, "ridge", 20).tolist()
    value = partial(getattr(reference, function), alpha, gamma=gamma, digits=20, **noise.keywords())
    return best_time(lambda: [value(beta) for beta in points])[0] / len(points)


def measure():
    for function in ("wigner", "husimi"):
        pure, noisy = (seconds(function, EXAMPLE[0], noise) for noise in (NOISELESS, NOISE))
        detail = f"{duration(noisy)}; against {duration(pure)}"
        yield Row(f"reference.{function}, noisy over pure", noisy / pure, "×", detail, at_most=3)
        dim, bright = (seconds(function, alpha, NOISE) for alpha in (1e3, 1e6))
        detail = f"{duration(dim)} and {duration(bright)}"
        work = f"reference.{function} with noise, |α| = 1e6 over 1e3"
        yield Row(work, bright / dim, "×", detail, at_most=2)
