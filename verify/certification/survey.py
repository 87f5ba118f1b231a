"""One function of one state, at seeded points in each of its regions, under any knobs."""

import warnings
from functools import partial

import fast
from fast import asymptotic
from verify.certification.circle import CircleBound, bound_circle
from verify.certification.request import Request
from verify.enclosure import Function, Point, Verdict, enclose
from verify.exact import Judgement, Oracle
from verify.geometry import Geometry

Knobs = dict[str, int]

MAX_TERMS = 60_000_000
"""Terms of the paper's W, or twenty times the saddles of its Q, over all points of one trial."""


class Survey:
    """The points take the regions in turn, so that a budget which cuts them short keeps each."""

    def __init__(self, request: Request, function: Function, oracle: Oracle) -> None:
        self.request, self.function, self.oracle = request, function, oracle
        samples = Geometry(request.alpha, request.gamma).points(
            function, request.points, seed=request.seed
        )
        self.regions = list(samples) * request.points
        self.points = [
            Point(request.alpha, complex(beta), request.gamma)
            for turn in zip(*samples.values(), strict=True)
            for beta in turn
        ]
        self.warnings: list[str] = []
        self.judgements: list[Judgement] = []
        self._values: dict[tuple[tuple[str, int], ...], list[float]] = {}
        self._circles: dict[tuple[int, int], list[CircleBound]] = {}

    def values(self, knobs: Knobs) -> list[float]:
        """The formula in doubles, at as many of the first points as the budget allows."""
        key = tuple(sorted(knobs.items()))
        if key not in self._values:
            terms = 1 + knobs.get("k_max", 0) + 20 * knobs.get("branches", 0)
            betas = [point.beta for point in self.points[: MAX_TERMS // terms]]
            self._values[key] = self._evaluate(betas, knobs) if betas else []
        return self._values[key]

    def judge(self, knobs: Knobs) -> list[Judgement]:
        """Judge those values, and keep the exact ones for `passes`."""
        values = self.values(knobs)
        points = self.points[: len(values)]
        self.judgements = self.oracle.judge(self.function, points, values, self.request.tolerance)
        return self.judgements

    @property
    def has_exact_values(self) -> bool:
        return bool(self.judgements) and all(each.exact is not None for each in self.judgements)

    def passes(self, knobs: Knobs) -> bool:
        """Whether other knobs pass at the points already judged."""
        pairs = list(zip(self.values(knobs), self.judgements, strict=False))
        return bool(pairs) and all(
            judged.exact is not None
            and enclose(value, judged.exact, self.request.tolerance).verdict is Verdict.PASS
            for value, judged in pairs
        )

    def circles(self, knobs: Knobs) -> list[CircleBound]:
        """The all-angle bound on the circle through each point."""
        key = k_max, order = knobs["k_max"], knobs["order"]
        if key not in self._circles:
            bound = partial(bound_circle, k_max=k_max, order=order)
            self._circles[key] = self.oracle.map(bound, self.points, label="circles")
        return self._circles[key]

    def circles_pass(self, knobs: Knobs) -> bool:
        """As `circles`, but it stops at the first bound above atol."""
        key = knobs["k_max"], knobs["order"]
        bounds = self._circles.get(key) or (bound_circle(point, *key) for point in self.points)
        return all(bound.total <= self.request.atol for bound in bounds)

    def _evaluate(self, betas: list[complex], knobs: Knobs) -> list[float]:
        evaluate = getattr(asymptotic if self.request.formula == "paper" else fast, self.function)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", fast.AccuracyWarning)
            values = evaluate(self.request.alpha, betas, self.request.gamma, **knobs)
        self.warnings += [str(w.message) for w in caught if w.category is fast.AccuracyWarning]
        return [float(value) for value in values]
