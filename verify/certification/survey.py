"""One function of one state, at seeded points in each of its regions, under any knobs."""

from functools import partial

import fast
from fast import asymptotic
from reference.driver import estimate
from verify.certification.circle import CircleBound, bound_circle
from verify.certification.doubles import with_notes
from verify.certification.request import Request
from verify.enclosure import Function, Point, Verdict, enclose
from verify.geometry import Geometry
from verify.oracle import Judgement, Oracle
from verify.oracle.oracle import first_precision

Knobs = dict[str, int]

MAX_TERMS = 60_000_000
"""Terms of the paper's W, or twenty times the saddles of its Q, over all points of one trial."""


class Survey:
    """The points take the regions in turn, so that a budget which cuts them short keeps each."""

    def __init__(
        self,
        request: Request,
        function: Function,
        oracle: Oracle,
        betas: list[complex] | None = None,
    ) -> None:
        """`betas` takes the place of the seeded points; such points have no regions."""
        self.request, self.function, self.oracle = request, function, oracle
        self.regions: list[str] = []
        if betas is None:
            geometry = Geometry(request.alpha, request.gamma)
            samples = geometry.points(function, request.points, seed=request.seed)
            self.regions = list(samples) * request.points
            betas = [complex(beta) for turn in zip(*samples.values(), strict=True) for beta in turn]
        self.points = [Point(request.alpha, beta, request.gamma) for beta in betas]
        self.notes: list[str] = []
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

    def routes(self, knobs: Knobs) -> list[str | None]:
        """The reference's choice for each judged point. The cache holds balls, and no routes."""
        routes: list[str | None] = []
        for point, value, judged in zip(
            self.points, self.values(knobs), self.judgements, strict=False
        ):
            if judged.exact is None:
                routes.append(None)
                continue
            digits, relative = first_precision(value, self.request.tolerance)
            plan = estimate(self.function, *point, digits=digits, relative=relative)
            routes.append(plan.route)
        return routes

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
        values, notes = with_notes(evaluate, self.request.alpha, betas, self.request.gamma, **knobs)
        self.notes += notes
        return [float(value) for value in values]
