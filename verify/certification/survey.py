"""One function of one state, at seeded points in each of its regions, under any knobs."""

from functools import partial

import numpy as np

import fast
from fast import asymptotic
from reference.driver import estimate
from verify.certification.circle import CircleBound, bound_circle
from verify.certification.doubles import with_notes
from verify.certification.knobs import Settings
from verify.certification.request import Request
from verify.enclosure import Function, Verdict, enclose
from verify.geometry import Geometry
from verify.oracle import Judgement, Oracle
from verify.oracle.oracle import first_precision
from verify.plane.region import inside, modulus_span

MAX_TERMS = 60_000_000
"""Terms of the paper's W, or twenty times the saddles of its Q, over all points of one trial."""
_SHARE_BESIDE_PLANE = 4  # the points then judge only the rounding, and need not be so many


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
        self.state = request.state
        self.regions: list[str] = []
        if betas is None:
            self.regions, betas = seeded_points(request, function, request.points)
        self.points = [self.state.at(beta) for beta in betas]
        self.notes: list[str] = []
        self.judgements: list[Judgement] = []
        self._values: dict[tuple[tuple[str, int], ...], list[float]] = {}
        self._circles: dict[tuple[int, int], list[CircleBound]] = {}

    def values(self, knobs: Settings) -> list[float]:
        """The formula in doubles, at as many of the first points as the budget allows."""
        key = tuple(sorted(knobs.items()))
        if key not in self._values:
            terms = 1 + knobs.get("k_max", 0) + 20 * knobs.get("branches", 0)
            count = MAX_TERMS // terms
            if self.request.has_plane:
                count = max(count // _SHARE_BESIDE_PLANE, min(count, 1))
            betas = [point.beta for point in self.points[:count]]
            self._values[key] = self._evaluate(betas, knobs) if betas else []
        return self._values[key]

    def add(self, beta: complex, region: str, value: float) -> None:
        """List one more point of `fast`, with the value that it had in a larger call."""
        self.values({}).append(value)
        self.points.append(self.state.at(beta))
        self.regions.append(region)

    def judge(self, knobs: Settings) -> list[Judgement]:
        """Judge those values, and keep the exact ones for `passes`."""
        values = self.values(knobs)
        points = self.points[: len(values)]
        self.judgements = self.oracle.judge(self.function, points, values, self.request.tolerance)
        return self.judgements

    def routes(self, knobs: Settings) -> list[str | None]:
        """The reference's choice for each judged point. The cache holds balls, and no routes."""
        routes: list[str | None] = []
        for point, value, judged in zip(
            self.points, self.values(knobs), self.judgements, strict=False
        ):
            if judged.exact is None:
                routes.append(None)
                continue
            digits, relative = first_precision(value, self.request.tolerance)
            plan = point.evaluate(
                partial(estimate, self.function), digits=digits, relative=relative
            )
            routes.append(plan.route)
        return routes

    @property
    def has_exact_values(self) -> bool:
        return bool(self.judgements) and all(each.exact is not None for each in self.judgements)

    def passes(self, knobs: Settings) -> bool:
        """Whether other knobs pass at the points already judged."""
        pairs = list(zip(self.values(knobs), self.judgements, strict=False))
        return bool(pairs) and all(
            judged.exact is not None
            and enclose(value, judged.exact, self.request.tolerance).verdict is Verdict.PASS
            for value, judged in pairs
        )

    def is_lost_in_rounding(self, knobs: Settings) -> bool:
        """Whether knobs that hold in exact arithmetic fail in doubles."""
        seen = max((judged.enclosure.upper for judged in self.judgements), default=0.0)
        if not self.has_exact_values or seen < self.request.atol / 100:
            return False
        return bool(self.values(knobs)) and not self.passes(knobs)

    def circles(self, knobs: Settings) -> list[CircleBound]:
        """The all-angle bound on the circle through each point."""
        key = k_max, order = knobs["k_max"], knobs["order"]
        if key not in self._circles:
            bound = partial(bound_circle, k_max=k_max, order=order)
            self._circles[key] = self.oracle.map(bound, self.points, label="circles")
        return self._circles[key]

    def circles_pass(self, knobs: Settings) -> bool:
        """As `circles`, but it stops at the first bound above atol."""
        key = knobs["k_max"], knobs["order"]
        bounds = self._circles.get(key) or (bound_circle(point, *key) for point in self.points)
        return all(bound.total <= self.request.atol for bound in bounds)

    def _evaluate(self, betas: list[complex], knobs: Settings) -> list[float]:
        evaluate = getattr(asymptotic if self.request.formula == "paper" else fast, self.function)
        values, notes = with_notes(self.state.evaluate, evaluate, betas, **knobs)
        self.notes += notes
        return [float(value) for value in values]


def seeded_points(
    request: Request, function: Function, count: int
) -> tuple[list[str], list[complex]]:
    """`count` points in each region, with their regions' names. Each is within --radius."""
    samples = Geometry(*request.state).points(function, count, seed=request.seed)
    regions = list(samples) * count
    betas = np.stack(list(samples.values()), axis=1).ravel().tolist()
    if request.radius is None:
        return regions, betas
    moved = [inside(beta / (abs(beta) or 1) or 1, abs(beta), request.radius) for beta in betas]
    stays = [all(map(request.radius.holds, modulus_span(beta))) for beta in betas]
    return (
        [region if stay else "edge" for region, stay in zip(regions, stays, strict=True)],
        [old if stay else new for old, new, stay in zip(betas, moved, stays, strict=True)],
    )
