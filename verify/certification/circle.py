"""A bound on the error of the paper's W formula at every angle of a circle |β| = b:

    |W − W̃| ≤ Σ_{|k|>k_max} |c_k|  +  Σ_{|k|≤k_max} |c_k − c̃_k|.
               truncation             Bessel asymptotics

W̃ is the formula in exact arithmetic. The bound says nothing about the rounding of a program that
evaluates it. See docs/methods/circle-bound.md.
"""

import heapq
import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from flint import acb, arb

from reference.bounds.tails import fourier_tail
from verify.certification.blocks import Block, Circle
from verify.enclosure import Point, round_up
from verify.formulas.precision import working_precision

MAX_STEPS = 1000
"""Blocks halved or terms computed for one sum. A banana needs about fifty at any |α|."""

_DIGITS = 15
_SLACK = 0.02  # the share of a sum that may come from blocks left coarse
_NEGLIGIBLE = 1e-40


class CircleBound(NamedTuple):
    truncation: float
    asymptotics: float
    total: float
    over_budget: bool
    """The work ran out. The bounds still hold, but may be far above the error, or infinite."""


def bound_circle(
    point: Point, k_max: int, order: int, *, steps: int = MAX_STEPS, fineness: int = 1
) -> CircleBound:
    """The bound on the circle of radius exactly |point.beta|. More `fineness` lowers it."""
    sum_blocks = partial(_sum_blocks, slack=_SLACK / fineness)
    with working_precision(_DIGITS, max(abs(point.alpha), abs(point.beta), k_max)):
        circle = Circle(point, fineness)
        a = abs(acb(point.alpha))
        far = max(2 * k_max, math.ceil(24 * abs(point.alpha)) + 60)
        near, tail_done = sum_blocks(circle.size, None, k_max + 1, far, steps)
        truncation = min(round_up(2 * near + tail_bound(a, far)), round_up(tail_bound(a, k_max)))

        error, exact = partial(circle.error, order=order), partial(circle.exact_error, order=order)
        if point.alpha == 0 or point.beta == 0:  # the formula has no value there
            return CircleBound(truncation, math.inf, math.inf, False)
        constant, _ = sum_blocks(error, exact, 0, 0, 1)
        others, sum_done = sum_blocks(error, exact, 1, k_max, steps)
        asymptotics = round_up(constant + 2 * others)
        total = round_up(arb(truncation) + arb(asymptotics))
        return CircleBound(truncation, asymptotics, total, not (tail_done and sum_done))


def tail_bound(a: arb, k_max: int) -> arb:
    """The closed-form bound on Σ_{|k|>k_max} |c_k|, for every β and Γ."""
    return fourier_tail("wigner", a, a, k_max)  # W's bound does not depend on |β|


def _sum_blocks(
    bound_block: Callable[[int, int], Block],
    bound_term: Callable[[int], float] | None,
    first: int,
    last: int,
    steps: int,
    slack: float,
) -> tuple[arb, bool]:
    """Halve the heaviest coarse block until those left do not matter; say if the steps sufficed.

    The blocks always cover first ≤ k ≤ last, so their sum is a bound whenever the loop stops.
    """
    coarse: list[tuple[float, int, int]] = []
    settled = arb(0)
    fresh = [bound_block(first, last)] if first <= last else []
    for steps_left in range(steps, -1, -1):
        for block in fresh:
            if block.sharp:
                settled += block.bound
            else:
                heapq.heappush(coarse, (-block.bound, block.first, block.last))
        heaviest = -coarse[0][0] if coarse else 0.0
        done = heaviest * len(coarse) <= max(slack * float(settled), _NEGLIGIBLE)
        if done or steps_left == 0:
            break
        _, low, high = heapq.heappop(coarse)
        if low < high:
            middle = (low + high) // 2
            fresh = [bound_block(low, middle), bound_block(middle + 1, high)]
        else:
            bound = min(heaviest, bound_term(low)) if bound_term else heaviest
            fresh = [Block(bound, low, high, True)]
    return settled + sum((arb(-bound) for bound, _, _ in coarse), arb(0)), done
