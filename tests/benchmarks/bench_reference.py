"""The reference: the stride against the unstrided sums, and its cost from |α| = 1e3 to 1e6."""

import statistics
from functools import partial

from flint import acb, arb, ctx

import reference
from reference.driver import estimate
from tests.benchmarks.harness import Row, best_time, duration
from tests.support.regimes import EXAMPLE, on_banana

DIGITS = 20


def plain_wigner(alpha, beta, gamma, k_max):
    """The Fourier–Bessel sum as written, with FLINT's Bessel function and no tail bound."""
    with ctx.workprec(256):
        a, b, total = abs(acb(alpha)), abs(acb(beta)), arb(0)
        phi = (acb(alpha) * acb(beta).conjugate()).arg() - gamma
        for k in range(k_max + 1):
            turn = acb(0, k * arb(gamma)).exp()
            weight = (acb(-2 * b * b, k * phi) - a * a * (1 + turn * turn)).exp()
            total += (2 if k else 1) * (weight * (4 * a * b * turn).bessel_i(k)).real
        return 2 * total / arb.pi()


def timed(function, point, method="auto", repeats=9):
    work = partial(reference.evaluate, function, *point, digits=DIGITS, method=method)
    return best_time(work, repeats=repeats)


def account(seconds, result):
    return f"{duration(seconds)}, {result.terms} terms, radius {float(result.value.rad()):.0e}"


def against_unstrided(function, method, name, target):
    strided, unstrided = timed(function, EXAMPLE), timed(function, EXAMPLE, method, repeats=3)
    assert strided[1].value.overlaps(unstrided[1].value)
    detail = f"{account(*strided)}; against {account(*unstrided)}"
    work = f"reference.{function}, {DIGITS} digits, against {name}"
    return Row(work, unstrided[0] / strided[0], "×", detail, at_least=target)


def against_plain_sum():
    seconds, result = timed("wigner", EXAMPLE)
    k_max = estimate("wigner", *EXAMPLE, digits=DIGITS, method="fourier").terms
    plain_seconds, plain = best_time(partial(plain_wigner, *EXAMPLE, k_max), repeats=1)
    error = float(abs(plain - result.value).upper())
    detail = f"{account(seconds, result)}; against {duration(plain_seconds)}, error {error:.0e}"
    work = f"reference.wigner, {DIGITS} digits, against the plain sum of FLINT's Bessel functions"
    return Row(work, plain_seconds / seconds, "×", detail, at_least=100)


def growth_with_alpha(function):
    """Mean time over the same places on the ridge and in the fringes, at χ = 0.5."""
    times = {}
    for a in (1e3, 1e4, 1e5, 1e6):
        thickness = 0.3 / a ** (1 / 3)
        places = [(x, y * thickness) for x in (-1, 0, 1) for y in (0.2, 0, -1, -3)]
        points = [on_banana(a, 0.5, *place) for place in places]
        times[a] = statistics.mean(timed(function, point, repeats=3)[0] for point in points)
    detail = ", ".join(f"{duration(seconds)} at {a:.0e}" for a, seconds in times.items())
    work = f"reference.{function}, cost per point from |α| = 1e3 to 1e6, dearest over cheapest"
    return Row(work, max(times.values()) / min(times.values()), "×", detail, at_most=2)


def measure():
    yield against_unstrided("wigner", "fourier", "its unstrided sum", 100)
    yield against_plain_sum()
    yield against_unstrided("husimi", "direct", "its windowed sum", 20)
    yield growth_with_alpha("wigner")
    yield growth_with_alpha("husimi")
