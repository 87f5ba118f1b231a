"""One point: choose a route, run it, and raise the precision until the ball is sharp enough."""

from dataclasses import dataclass
from typing import Any

from flint import arb

from reference.choice import ceiling, choose
from reference.errors import BudgetError, InputError
from reference.inputs.point import Point
from reference.inputs.request import check_request, decimal_tolerance
from reference.plan import BUDGET, Goal
from reference.precision import magnitude_bits, working_bits
from reference.routes import series, strided_husimi

# Cached values are keyed by this: raise it when a change to a route should retire them.
METHOD_VERSION = 1

# Nominal seconds for all further tries at a value that no ball has yet told from zero: where they
# may well end in a refusal, and at most.
_GAMBLE = 0.3
_PATIENCE = 5.0


@dataclass(frozen=True)
class Evaluation:
    """A certified value, with the route that gave it, its terms and its working precision."""

    value: arb
    route: str
    terms: int
    bits: int


@dataclass(frozen=True)
class Estimate:
    """What a first try would take. `seconds` comes from a fixed model, not from a clock."""

    route: str
    terms: int
    bits: int
    seconds: float


def husimi(
    alpha: Any,
    beta: Any,
    gamma: Any,
    *,
    digits: int = 30,
    method: str = "auto",
    relative: bool = False,
    loss: Any = 0,
    thermal: Any = 0,
    dephasing: Any = 0,
    efficiency: Any = 1,
    added_noise: Any = 0,
) -> arb:
    """A ball around Q(β) of radius at most 10^−digits, or 10^−digits·Q if `relative`.

    `method` is "auto", "direct", "rational", "fourier" or "strided".

    The noise is that of docs/noise.md: `loss` is κt, `thermal` the bath's photons, `dephasing` the
    phase variance, and `efficiency` and `added_noise` (in photons) belong to the detector.
    """
    point = Point.read(alpha, beta, gamma, loss, thermal, dephasing, efficiency, added_noise)
    return _refine("husimi", point, digits, method, relative).value


def wigner(
    alpha: Any,
    beta: Any,
    gamma: Any,
    *,
    digits: int = 30,
    method: str = "auto",
    relative: bool = False,
    loss: Any = 0,
    thermal: Any = 0,
    dephasing: Any = 0,
    efficiency: Any = 1,
    added_noise: Any = 0,
) -> arb:
    """A ball around W(β) of radius at most 10^−digits, or 10^−digits·|W| if `relative`.

    `method` is "auto", "direct", "rational", "fourier", "strided" or "series". The noise is as for
    `husimi`.
    """
    point = Point.read(alpha, beta, gamma, loss, thermal, dephasing, efficiency, added_noise)
    return _refine("wigner", point, digits, method, relative).value


def evaluate(
    function: str,
    alpha: Any,
    beta: Any,
    gamma: Any,
    *,
    digits: int = 30,
    method: str = "auto",
    relative: bool = False,
    loss: Any = 0,
    thermal: Any = 0,
    dephasing: Any = 0,
    efficiency: Any = 1,
    added_noise: Any = 0,
) -> Evaluation:
    """As `husimi` or `wigner`, named by `function`, with an account of the work."""
    point = Point.read(alpha, beta, gamma, loss, thermal, dephasing, efficiency, added_noise)
    return _refine(function, point, digits, method, relative)


def estimate(
    function: str,
    alpha: Any,
    beta: Any,
    gamma: Any,
    *,
    digits: int = 30,
    method: str = "auto",
    relative: bool = False,
    loss: Any = 0,
    thermal: Any = 0,
    dephasing: Any = 0,
    efficiency: Any = 1,
    added_noise: Any = 0,
) -> Estimate:
    """The work that `evaluate` would start with, or its refusal, without summing anything."""
    check_request(function, digits, method)
    point = Point.read(alpha, beta, gamma, loss, thermal, dephasing, efficiency, added_noise)
    with working_bits(point.coarse_bits):
        plan = choose(function, method, point, _first_goal(function, point, digits, relative))
    return Estimate(plan.route, plan.terms, plan.bits, plan.cost)


def _first_goal(function: str, point: Point, digits: int, relative: bool) -> Goal:
    point.check_sharp()
    size = arb(1)
    if relative and function == "husimi" and point.state.noise is None:
        size = strided_husimi.size(point)
    elif relative:
        size = ceiling(function, point).mid()
    return Goal(size, (8 if relative else 2) - magnitude_bits(decimal_tolerance(digits)))


def _refine(function: str, point: Point, digits: int, method: str, relative: bool) -> Evaluation:
    check_request(function, digits, method)
    with working_bits(point.coarse_bits):
        goal = _first_goal(function, point, digits, relative)
        plan, previous = choose(function, method, point, goal), arb.pos_inf()
        first_bits, first_cost, gambled = goal.bits, plan.cost, 0.0
        while True:
            with working_bits(plan.bits):
                value = plan.run()
            allowed = decimal_tolerance(digits) * (value.abs_lower() if relative else 1)
            if value.is_finite() and value.rad() <= allowed:
                return Evaluation(value, plan.route, plan.terms, plan.bits)
            if not (point.is_exact or value.rad() < previous / 2):
                raise InputError(
                    f"the input balls are too wide for {digits} digits: they give only "
                    f"{value.str(10)}; ask for fewer digits, or give exact inputs"
                )
            blind = not (value.is_finite() and allowed > 0)
            short = goal.bits if blind else magnitude_bits(value.rad() / allowed) + 8
            goal, previous = Goal(goal.size, goal.bits + short), value.rad()
            plan = choose(function, method, point, goal)
            if not blind:
                continue
            gambled += plan.cost
            # A contour has terms only where the integrand is near the value's size.
            likely = function == "husimi" or not relative or plan.route == "strided"
            patience = _PATIENCE if likely else min(_PATIENCE, _GAMBLE + 3 * first_cost)
            if gambled > patience and not (
                function == "wigner" and gambled < BUDGET and _least_in_reach(point, first_bits)
            ):
                raise BudgetError(
                    f"{function} is {value.str(5)} here, too close to zero for relative digits "
                    "within the work budget; ask for absolute digits"
                )


def _least_in_reach(point: Point, bits: int) -> bool:
    """Whether W could be had even at e^{−2(a+b)²}, the far side of a coherent state.

    It is rarely smaller, so a search for its size is then all but sure to end with a value.
    """
    if point.state.noise is not None:
        return False
    reach = point.coarse.a + point.coarse.b
    deepest = series.plan(point, Goal((-2 * reach * reach).exp().mid(), bits))
    return deepest is not None and deepest.cost < BUDGET / 4
