"""Choose a route, run it, and raise the precision until the ball is as sharp as asked."""

from dataclasses import dataclass
from typing import Any

from flint import arb

from reference import direct, fock, fourier, tails
from reference.errors import BudgetError
from reference.plan import BUDGET, Goal
from reference.point import Point
from reference.precision import magnitude_bits, plus_minus, working_bits
from reference.request import check_request, decimal_tolerance


@dataclass(frozen=True)
class Evaluation:
    """A certified value, with the route that gave it, its terms and its working precision."""

    value: arb
    route: str
    terms: int
    bits: int


def evaluate(
    function: str,
    alpha: Any,
    beta: Any,
    gamma: Any,
    *,
    digits: int = 30,
    method: str = "auto",
    relative: bool = False,
) -> Evaluation:
    """As `husimi` or `wigner`, named by `function`, with an account of the work."""
    check_request(function, digits, method)
    point = Point.read(alpha, beta, gamma)
    with working_bits(point.coarse_bits):
        tolerance = decimal_tolerance(digits)
        top = tails.ceiling_of(function, point.coarse.a, point.coarse.b)
        if not relative and top < tolerance / 2:
            return Evaluation(plus_minus(top), "bound", 0, point.coarse_bits)
        goal = Goal(top.upper() if relative else arb(1), 2 - magnitude_bits(tolerance))
        while True:
            if function == "husimi" and method != "fourier":
                plan = direct.plan(point, goal)
            elif method == "direct":
                plan = fock.plan(point, goal)
            else:
                plan = fourier.plan(function, point, goal)
            if plan is None or plan.cost > BUDGET:
                raise BudgetError("over the work budget")
            with working_bits(plan.bits):
                value = plan.run()
            if value.rad() <= (tolerance * value.abs_lower() if relative else tolerance):
                return Evaluation(value, plan.route, plan.terms, plan.bits)
            goal = Goal(goal.size, 2 * goal.bits)


def husimi(
    alpha: Any,
    beta: Any,
    gamma: Any,
    *,
    digits: int = 30,
    method: str = "auto",
    relative: bool = False,
) -> arb:
    """A ball around Q(β) of radius at most 10^−digits, or 10^−digits·Q if `relative`."""
    options = {"digits": digits, "method": method, "relative": relative}
    return evaluate("husimi", alpha, beta, gamma, **options).value  # type: ignore[arg-type]


def wigner(
    alpha: Any,
    beta: Any,
    gamma: Any,
    *,
    digits: int = 30,
    method: str = "auto",
    relative: bool = False,
) -> arb:
    """A ball around W(β) of radius at most 10^−digits, or 10^−digits·|W| if `relative`."""
    options = {"digits": digits, "method": method, "relative": relative}
    return evaluate("wigner", alpha, beta, gamma, **options).value  # type: ignore[arg-type]
