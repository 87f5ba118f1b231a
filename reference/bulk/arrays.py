"""Q or W at an array of points, from a model or from single balls, whichever is cheaper."""

import math
import numbers
from typing import Any

import numpy as np
from flint import acb

from reference import driver
from reference.bulk.harmonics import Harmonics
from reference.bulk.layout import Proposal, propose
from reference.bulk.model import Model
from reference.bulk.pairs import Floats, rounded, upward
from reference.bulk.points import batches, read_points
from reference.errors import BudgetError, InputError
from reference.inputs.exact import Exact
from reference.inputs.point import Point
from reference.inputs.request import check_request
from reference.inputs.state import State
from reference.plan import BUDGET
from reference.precision import working_bits

LEAST_ATOL = 1e-16  # a double near 2/π may be 0.56e-16 from the truth
ARRAY_BUDGET = 10 * BUDGET  # nominal seconds for all the single balls of one call

_MODEL_FLOOR = {"wigner": 4e-15, "husimi": 2e-15}  # rounding leaves about this much
_POINT_SECONDS = 1.5e-6  # for a point of a model
_PLANNING_SECONDS = 5e-4  # for choosing the route of a single ball
_QUICK = 0.15  # no model is built in less
_PROBES = 8


def enclose(
    function: str,
    alpha: Any,
    betas: Any,
    gamma: Any,
    *,
    atol: float = 1e-13,
    loss: Any = 0,
    thermal: Any = 0,
    dephasing: Any = 0,
    efficiency: Any = 1,
    added_noise: Any = 0,
) -> tuple[Floats, Floats]:
    """Proven values of "husimi" or "wigner" at an array of points β: midpoints and radii.

    Both are float64 arrays in the shape of `betas`. The true value is within the radius of the
    midpoint, and no radius exceeds `atol`. A β that is not finite gives NaN in both.

    Many points share one model of the state, which takes about a second to build and a microsecond
    a point, so pass them in one call. A few points, or a state too rich for a model, take one ball
    each. The noise is as for `husimi`.
    """
    state = State.read(alpha, gamma, loss, thermal, dephasing, efficiency, added_noise)
    job, points = _Job(function, state, atol), read_points(betas)
    by_balls, refusal = job.ball_seconds(points)
    proposal = job.proposal() if by_balls > _QUICK else None
    if proposal and (refusal or _seconds(proposal, points.size) < by_balls):
        model = job.build(proposal)
        if model is not None:
            midpoints, radii = model.enclose(points)
            job.fill(points, midpoints, radii)
            return midpoints, radii
    if refusal:
        raise BudgetError(refusal)
    midpoints = np.full(points.shape, np.nan)
    radii = np.where(np.isfinite(points), np.inf, np.nan).copy(order="C")
    job.fill(points, midpoints, radii)
    return midpoints, radii


def enclose_seconds(
    function: str, alpha: Any, betas: Any, gamma: Any, *, atol: float = 1e-13, **noise: Any
) -> float:
    """The nominal seconds that `enclose` would take; infinite if it would refuse."""
    job, points = _Job(function, State.read(alpha, gamma, **noise), atol), read_points(betas)
    by_balls, refusal = job.ball_seconds(points)
    by_model = _seconds(job.proposal(), points.size) if by_balls > _QUICK else math.inf
    return by_model if refusal else min(by_balls, by_model)


def model_seconds(
    function: str, alpha: Any, gamma: Any, count: int, *, atol: float = 1e-13, **noise: Any
) -> float:
    """Nominal seconds to build a model and evaluate it `count` times; infinite if none serves."""
    return _seconds(_Job(function, State.read(alpha, gamma, **noise), atol).proposal(), count)


def build_model(
    function: str,
    alpha: Any,
    gamma: Any,
    *,
    atol: float = 1e-13,
    outside: float = math.inf,
    **noise: Any,
) -> Model:
    """A model of the whole plane with a radius of at most `atol`, or a BudgetError.

    `outside` asks for a smaller bound on the function where the model is zero.
    """
    job = _Job(function, State.read(alpha, gamma, **noise), atol)
    proposal = job.proposal(outside)
    model = proposal and job.build(proposal)
    if not model:
        raise BudgetError(f"no model of {function} reaches {atol:g} for this state; {_REACH}")
    return model


_REACH = (
    "a model holds bananas up to chi = |gamma|*|alpha|^(5/3) of about 1.2, any gamma up to "
    "|alpha| of about 25, and an atol down to about 5e-15"
)


def _seconds(proposal: Proposal | None, count: int) -> float:
    return proposal.seconds + count * _POINT_SECONDS if proposal else math.inf


class _Job:
    def __init__(self, function: str, state: State, atol: Any) -> None:
        check_request(function, 1)
        is_number = isinstance(atol, numbers.Real) and not isinstance(atol, bool)
        if not (is_number and LEAST_ATOL <= atol < math.inf):
            raise InputError(
                f"atol: expected a finite number of at least {LEAST_ATOL:g}, which is all that a "
                f"double holds, got {atol!r}; husimi and wigner give more digits"
            )
        Point(state, Exact()).check_sharp()
        self.function, self.state, self.atol = function, state, float(min(atol, 1e-3))
        self.options = state.noise._asdict() if state.noise else {}
        self.options["digits"] = math.ceil(-math.log10(self.atol / 4))
        self.harmonics = Harmonics(function, state)

    def proposal(self, outside: float = math.inf) -> Proposal | None:
        if self.atol < _MODEL_FLOOR[self.function]:
            return None
        return propose(self.harmonics, min(self.atol / 4, outside))

    def build(self, proposal: Proposal) -> Model | None:
        model = Model.build(self.harmonics, proposal.layout, self.atol / 16)
        return model if model is not None and model.radius <= self.atol else None

    def ball_seconds(self, points: np.ndarray) -> tuple[float, str]:
        """The nominal cost of single balls, judged from a few, and any reason to refuse them."""
        count, probes = 0, []
        for _, z in batches(points):
            finite = z[np.isfinite(z)]
            count += len(finite)
            probes += _scattered(finite.tolist() if len(finite) < 64 else finite[::61].tolist())
        alpha, gamma = self.state.alpha, self.state.gamma
        try:
            costs = [
                driver.estimate(self.function, alpha, beta, gamma, **self.options).seconds
                for beta in _scattered(probes)
            ]
        except BudgetError as error:
            return math.inf, str(error)
        seconds = count * (_PLANNING_SECONDS + sum(costs) / max(len(costs), 1))
        if seconds <= ARRAY_BUDGET:
            return seconds, ""
        return seconds, (
            f"{count} single balls need about {seconds:.0f} s, over the work budget of "
            f"{ARRAY_BUDGET:.0f} s for one call, and no model serves ({_REACH}); pass fewer points"
        )

    def fill(self, points: np.ndarray, midpoints: Floats, radii: Floats) -> None:
        """Put a single ball wherever the radius is infinite."""
        alpha, gamma = self.state.alpha, self.state.gamma
        for index in np.flatnonzero(radii == np.inf):
            beta = complex(points.flat[index])
            ball = driver.evaluate(self.function, alpha, beta, gamma, **self.options).value
            with working_bits(128):
                middle, error = rounded(acb(ball))
                midpoints.flat[index], radii.flat[index] = middle.real, upward(error)


def _scattered(items: list[complex]) -> list[complex]:
    """A few of the items, at steps of the golden ratio, which no grid's rows keep in time with."""
    if len(items) <= _PROBES:
        return items
    return [items[int(len(items) * ((0.5 + 0.618034 * i) % 1))] for i in range(_PROBES)]
