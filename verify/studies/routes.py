"""What each exact route costs, and how many bits it loses."""

import cmath
import math
import time
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from flint import arb

import reference
from reference.choice import choose
from reference.driver import estimate
from reference.inputs.point import Point
from reference.inputs.request import METHODS
from reference.plan import Goal
from reference.precision import working_bits
from reports.content import Axis, Block, Curves, Figure, Series, Value
from reports.notation import SYMBOLS, number
from verify.enclosure import FUNCTIONS, Function
from verify.geometry import Geometry
from verify.state import State
from verify.studies.sampling import log_grid
from verify.studies.study import Context, Study

_DIGITS = 20
_GOAL_BITS = 130
_LOBES = 7
_CAT = f"pi/{_LOBES}"
_ROUTES = [route for route in METHODS["wigner"] if route != "auto"]


class _Work(NamedTuple):
    bits_lost: Value
    seconds: Value


def run(context: Context) -> Iterator[Block]:
    amplitudes = log_grid(context.amplitudes, context.pick(13, 25))
    limit = context.pick(1.0, 10.0)
    lost, cost, reach = [], [], []
    for function in FUNCTIONS:
        bits, seconds = [], []
        for colour, route in enumerate(_ROUTES):
            if route not in METHODS[function]:
                continue
            states = [State(a, context.gamma_at(a)) for a in amplitudes]
            work = context.oracle.map(
                partial(_measure, function, route, limit), states, label=route
            )
            bits.append(Series(route, amplitudes, [w.bits_lost for w in work], colour=colour))
            seconds.append(Series(route, amplitudes, [w.seconds for w in work], colour=colour))
            done = [a for a, w in zip(amplitudes, work, strict=True) if w.seconds != "skipped"]
            if function == "wigner" and done:
                reach.append(f"{route} to {number(done[-1], 2)}")
        x, symbol = Axis("|α|", log=True), SYMBOLS[function]
        lost.append(Curves(f"Bits lost, {symbol}", x, Axis("bits", function == "wigner"), bits))
        cost.append(Curves(f"Cost of a point, {symbol}", x, Axis("CPU seconds", log=True), seconds))
    yield Figure(
        "routes",
        f"One point of the ridge to {_DIGITS} digits, at χ = {number(context.chi, 2)}; the "
        f"rational route needs a fraction of π and takes Γ = {_CAT}. Bits lost are the working "
        "precision less the bits left in the ball, when rounding alone sets its radius. The Q→W "
        "series cancels bits in proportion to |α|², which soon rules it out. The routes that reach "
        "bright states lose them as log |α|. Only the strided and rational ones cost the same at "
        f"any brightness. Within {number(limit)} s by the reference's cost model, the routes for W "
        f"reach these |α|: {', '.join(reach) or 'none'}. Times are this machine's, measured once.",
        [*lost, *cost],
    )


def _measure(function: Function, route: str, limit: float, state: State) -> _Work:
    amplitude, gamma = abs(state.alpha), state.gamma
    inputs: tuple[float, complex, float | str] = amplitude, Geometry(*state).peak, gamma
    if route == "rational":
        inputs = amplitude, cmath.rect(amplitude, math.pi * (_LOBES - 1) / _LOBES), _CAT
    try:
        if estimate(function, *inputs, digits=_DIGITS, method=route).seconds > limit:
            return _Work("skipped", "skipped")
        start = time.process_time()
        reference.evaluate(function, *inputs, digits=_DIGITS, method=route)
        seconds = time.process_time() - start
        return _Work(_bits_lost(function, route, Point.read(*inputs)), seconds)
    except reference.BudgetError:
        return _Work("skipped", "skipped")


def _bits_lost(function: Function, route: str, point: Point) -> Value:
    """Starve a plan of precision until rounding, not truncation, sets the radius of its ball."""
    with working_bits(point.coarse_bits):
        plan = choose(function, route, point, Goal(arb(1), _GOAL_BITS))
    for bits in range(max(64, plan.bits - 4 * _GOAL_BITS), plan.bits + 1, _GOAL_BITS - 40):
        with working_bits(bits):
            kept = plan.run().rel_accuracy_bits()
        if kept > 8:
            return float(max(bits - kept, 1))
    return "undecided"


STUDY = Study("routes", "The exact routes", 85, run)
