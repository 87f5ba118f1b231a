"""A sample of judged values, and how well a model of the candidate accounts for it."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

import fast
from verify.checking.cases import Case
from verify.checking.conventions import STANDARD, Complexes, Convention, Floats, Translation
from verify.enclosure import Function, Point, Tolerance, Verdict
from verify.geometry import LARGEST_AMPLITUDE
from verify.spans import amplitude
from verify.state import NOISE_NAMES, Noise, State

Probe = Callable[[Sequence[Point]], Sequence[float]]
Item = TypeVar("Item")

_FAILING, _PASSING = 160, 80
# A state that wraps round the origin costs `fast` about |α| terms a point, for each model.
_WORK = 30_000
# A model fits a value if it leaves this share of the error; loose enough for asymptotic code.
_FITS, _MATCHES = 0.02, 1e-6


class Fit(NamedTuple):
    explained: int
    """Failing values whose error the model removes."""
    failing: int
    weight: int
    """How unlikely that is by chance. Two ways of giving zero agree for no reason, and weigh 0."""
    contradicted: int
    """Passing values that the model would have fail."""

    def convinces(self, choices: int = 1) -> bool:
        """`choices` counts what was picked to make the model fit; each takes more evidence."""
        if self.explained < 2:
            return False
        share = self.explained / self.failing
        if self.contradicted > self.explained / 10:  # a slip in only one path of the code
            return share >= 0.8 and self.weight >= 9 * choices
        return share >= 0.25 and self.weight >= max(3 * choices, self.failing / 10)

    def merit(self, choices: int = 1) -> float:
        """Each further choice must explain a good deal more."""
        return (self.explained + self.weight / 3 - self.contradicted) * 0.85**choices

    def __str__(self) -> str:
        rest = ", though not all of the passing ones" if self.contradicted else ""
        return f"That accounts for {self.explained} of {self.failing} wrong values examined{rest}."


@dataclass(frozen=True)
class Evidence:
    """Finite values beside the exact ones, at the candidate's own arguments."""

    function: Function
    convention: Convention
    tolerance: Tolerance
    alpha: Complexes
    beta: Complexes
    gamma: Floats
    value: Floats
    exact: Floats
    failed: NDArray[np.bool_]
    noise: dict[str, Floats]
    """All five parameters, or none if every state is pure."""

    @classmethod
    def gather(cls, cases: Sequence[Case], tolerance: Tolerance, convention: Convention) -> Self:
        measured = [
            case
            for case in cases
            if math.isfinite(case.error.upper)
            and max(map(amplitude, case.point[:2])) <= LARGEST_AMPLITUDE
        ]
        failing = _affordable([one for one in measured if one.verdict is Verdict.FAIL], _FAILING)
        passing = _affordable([one for one in measured if one.verdict is Verdict.PASS], _PASSING)
        kept = failing + passing
        noises = [case.point.noise for case in kept]
        return cls(
            cases[0].function,
            convention,
            tolerance,
            np.array([case.point.alpha for case in kept], complex),
            np.array([case.point.beta for case in kept], complex),
            np.array([case.point.gamma for case in kept], float),
            np.array([case.value for case in kept], float),
            np.array([case.exact for case in kept], float),
            np.arange(len(kept)) < len(failing),
            {name: np.array([getattr(one, name) for one in noises]) for name in NOISE_NAMES}
            if any(noises)
            else {},
        )

    @property
    def error(self) -> Floats:
        return abs(self.value - self.exact)

    @property
    def allowed(self) -> Floats:
        return self.tolerance.atol + self.tolerance.rtol * abs(self.exact)

    @property
    def vanished(self) -> NDArray[np.bool_]:
        """Failing values that are next to nothing where the state is."""
        return self.failed & (abs(self.value) < 1e-4 * abs(self.exact))

    def models(self, function: Function, conventions: Sequence[Convention]) -> Floats:
        """A row for each convention: what a right `function` gives at these arguments."""
        ours = [
            Translation(one).to_standard(self.alpha, self.beta, self.gamma) for one in conventions
        ]
        factors = np.array([[Translation(one).factor] for one in conventions])
        return factors * getattr(fast, function)(
            *map(np.array, zip(*ours, strict=True)), **self.noise
        )

    def by_state(self, among: NDArray[np.bool_]) -> dict[State, list[int]]:
        """The indices of these points, by their state."""
        columns = (column.tolist() for column in (self.alpha, self.gamma, *self.noise.values()))
        states = defaultdict(list)
        for index, (alpha, gamma, *noise) in enumerate(zip(*columns, strict=True)):
            if among[index]:
                states[State(alpha, gamma, Noise(*noise))].append(index)
        return states

    def right_values(self) -> Floats:
        return self.models(self.function, [self.convention])[0]

    def fit(self, model: Floats) -> Fit:
        left = abs(self.value - model)
        fits = self.failed & (left <= _FITS * self.error)
        scale = np.minimum(abs(self.value), self.error)
        weight = np.sum(fits & (left < _FITS * scale)) + 2 * np.sum(
            fits & (left < _MATCHES * scale)
        )
        contradicted = ~self.failed & (
            left > 10 * self.allowed + 1e-9 * Translation(self.convention).factor
        )
        return Fit(int(fits.sum()), int(self.failed.sum()), int(weight), int(contradicted.sum()))

    def standard(self) -> Self:
        """The same evidence in kerrcert's own convention."""
        translation = Translation(self.convention)
        alpha, beta, gamma = translation.to_standard(self.alpha, self.beta, self.gamma)
        factor = translation.factor
        return replace(
            self,
            convention=STANDARD,
            alpha=alpha,
            beta=beta,
            gamma=gamma,
            value=self.value / factor,
            exact=self.exact / factor,
        )

    def extended(self, points: Sequence[Point], probe: Probe) -> Self:
        """With the candidate's values at more points, which are judged in doubles only."""
        alpha, beta, gamma = map(np.array, zip(*points, strict=True))
        more = replace(self, alpha=alpha, beta=beta, gamma=gamma, value=np.array(probe(points)))
        more = replace(more, exact=more.right_values())
        more = replace(more, failed=more.error > more.allowed + 1e-9)
        finite = np.isfinite(more.value)
        arrays: dict[str, Any] = {
            name: np.concatenate([getattr(self, name), getattr(more, name)[finite]])
            for name in ("alpha", "beta", "gamma", "value", "exact", "failed")
        }
        return replace(self, **arrays)


def spread(items: Sequence[Item], count: int) -> list[Item]:
    """Up to `count` items, evenly from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(count, len(items)))
    return [items[round(place)] for place in places]


def wraps(alpha: complex, gamma: float) -> bool:
    return abs(alpha) * abs(gamma) > 0.02


def _affordable(cases: list[Case], count: int) -> list[Case]:
    """An even sample, dimmest first, that stops where the models would become slow."""
    sample = sorted(spread(cases, count), key=lambda case: abs(case.point.alpha))
    work = np.cumsum([abs(one.point.alpha) * wraps(*one.point[::2]) for one in sample])
    return sample[: np.searchsorted(work, _WORK, side="right")]
