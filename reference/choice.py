"""Which route to take: the cheapest plan that a method allows, or a refusal that says why."""

from collections.abc import Iterable

from flint import arb

from reference.bounds import noisy_tails, tails
from reference.bounds.damping import Damping
from reference.errors import BudgetError, InputError
from reference.inputs.point import Point
from reference.plan import BUDGET, Goal, Plan
from reference.precision import plus_minus
from reference.routes import (
    direct,
    fock,
    fourier,
    master,
    rational,
    series,
    strided_husimi,
    strided_series,
)

_QUICK = 5e-4  # nominal seconds: planning another route would cost as much as running this one


def choose(function: str, method: str, point: Point, goal: Goal) -> Plan:
    """A plan within the budget. Call it with FLINT's precision at `point.coarse_bits`."""
    noisy = point.state.noise is not None
    if noisy and method in ("rational", "series"):
        raise InputError(
            f"method '{method}' holds only for a pure state; with noise, choose from auto, direct, "
            "fourier, strided"
        )
    if method == "rational" and point.state.pi_multiple is None:
        raise InputError(
            "method 'rational' needs gamma as an exact rational multiple of pi, written as text "
            "like '2*pi*3/7' (no float but 0 is one); method 'auto' takes any gamma"
        )
    plan = _plan(function, method, point, goal)
    if plan is not None and plan.cost <= BUDGET:
        return plan
    need = "far more" if plan is None or plan.cost > 1e9 else f"about {plan.cost:.2g} s"
    other = None if method == "auto" else _cheapest(function, point, goal, quickly=True)
    if other is not None and other.cost <= BUDGET:
        advice = f"method 'auto' would work, by the route '{other.route}'"
    elif noisy:
        advice = "ask for fewer or absolute digits"
    else:
        advice = (
            "ask for fewer or absolute digits, or give gamma as a simple fraction of pi, such as "
            "'pi/3', for method 'rational'"
        )
    raise BudgetError(
        f"{function} by method '{method}' at |alpha| = {point.coarse.a.mid().str(6, radius=False)} "
        f"is over the work budget of {BUDGET:.0f} s (it needs {need}); {advice}"
    )


def _plan(function: str, method: str, point: Point, goal: Goal) -> Plan | None:
    match method:
        case "direct" if point.state.noise is not None:
            return master.plan(function, point, point.state.noise, goal)
        case "direct":
            return direct.plan(point, goal) if function == "husimi" else fock.plan(point, goal)
        case "rational":
            return rational.plan(function, point, goal)
        case "fourier":
            return fourier.plan(function, point, goal)
        case "series":
            return series.plan(point, goal)
        case "strided":
            return _bound(function, point, goal) or _strided_or_not(function, point, goal)
    return _cheapest(function, point, goal)


def ceiling(function: str, point: Point) -> arb:
    """A bound on Q or |W| over the whole circle through β."""
    if point.state.noise is None:
        return tails.ceiling(function, point.coarse.a, point.coarse.b)
    return noisy_tails.ceiling(function, Damping(function, point.coarse, point.state.noise.balls()))


def _bound(function: str, point: Point, goal: Goal) -> Plan | None:
    """0 ± a bound, where the whole circle through β is too far from the state to matter."""
    largest = ceiling(function, point)
    if not largest < goal.tolerance:
        return None
    return Plan("bound", 0, 0, point.coarse_bits, lambda: plus_minus(largest))


def _strided_or_not(function: str, point: Point, goal: Goal) -> Plan | None:
    """The strided sum; where no stride is proven, the same sum with stride 1."""
    if function == "wigner" or point.state.noise is not None:
        return strided_series.plan(function, point, goal) or fourier.plan(function, point, goal)
    plain = direct.plan(point, goal)
    return strided_husimi.plan(point, goal, max(0.05, _cost(plain))) or plain


def _cheapest(function: str, point: Point, goal: Goal, *, quickly: bool = False) -> Plan | None:
    """Each planner is told the cost to beat. `quickly` skips those that take long themselves."""
    if point.state.noise is not None:
        return _bound(function, point, goal) or _cheapest_noisy(function, point, goal, quickly)
    best = (
        _bound(function, point, goal)
        or rational.plan(function, point, goal)
        or rational.plan_nearby(function, point, goal)
    )
    if _cost(best) < _QUICK:
        return best
    cap = 0.2 if quickly else BUDGET
    if function == "husimi":
        best = _least([best, direct.plan(point, goal)])
        return _least([best, strided_husimi.plan(point, goal, min(cap, _cost(best)))])
    best = _least([best, series.plan(point, goal)])
    if _cost(best) > strided_series.OVERHEAD:
        best = _least([best, strided_series.plan(function, point, goal)])
    if best is not None and best.route == "strided" and best.cost < 0.02:
        return best
    return _least([best, fourier.plan(function, point, goal, min(cap, _cost(best)))])


def _cheapest_noisy(function: str, point: Point, goal: Goal, quickly: bool) -> Plan | None:
    best = strided_series.plan(function, point, goal) if point.coarse.b > 8 else None
    if best is not None and best.cost < 0.02:
        return best
    return _least(
        [best, fourier.plan(function, point, goal, min(0.2 if quickly else BUDGET, _cost(best)))]
    )


def _cost(plan: Plan | None) -> float:
    return BUDGET if plan is None else min(plan.cost, BUDGET)


def _least(plans: Iterable[Plan | None]) -> Plan | None:
    return min(filter(None, plans), key=lambda plan: plan.cost, default=None)
