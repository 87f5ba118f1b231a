"""Which points of a table become cases, with a ball each, and what is known of the others."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from verify.checking.cases import Tally
from verify.checking.conventions import Convention, Translation
from verify.checking.tabular.bulk import judge_by_models
from verify.checking.tabular.screening import allowance, largest, random_sample, screen
from verify.enclosure import Function, Tolerance
from verify.state import Point
from verify.tables.table import Indices, Table

MAX_BALLS = 1000

_SHOWN = 50  # the largest errors that a model found, and as many points at random


@dataclass(frozen=True)
class Selection:
    groups: dict[str, Indices]
    tally: Tally | None = None
    """The points that a model decided, without those in the groups."""
    screened: int = 0
    """How many points are not certified."""
    suspects: int = 0
    """How many of those differ from `fast` by more than the tolerance."""


@dataclass(frozen=True)
class Selector:
    table: Table
    tolerance: Tolerance
    convention: Convention
    seed: int

    def at_most(self, function: Function, count: int, among: Indices | None = None) -> Selection:
        """`count` of the points, chosen with `fast`."""
        group = "all points" if among is None else "left open by the model"
        among = np.arange(len(self.table)) if among is None else among
        if among.size <= count:
            return Selection({group: among})
        found = screen(
            self.table,
            function,
            self.tolerance,
            self.convention,
            among,
            count=count,
            seed=self.seed,
        )
        groups = {"furthest from fast": found.worst, "random sample": found.sample}
        return Selection(groups, None, among.size - count, found.suspects_left)

    def everything(self, function: Function, wanted: Collection[Point]) -> Selection:
        """As many points as can be certified. The `wanted` ones become cases."""
        table = self.table
        if len(table) <= MAX_BALLS:
            return self.at_most(function, MAX_BALLS)
        errors, exact = judge_by_models(
            table, function, self.tolerance, Translation(self.convention)
        )
        rest = errors.passed | errors.failed
        if not np.isfinite(errors.upper).any():
            return self.at_most(function, MAX_BALLS)
        opened = self.at_most(function, MAX_BALLS, np.flatnonzero(~rest))
        with np.errstate(all="ignore"):
            excess = errors.upper / allowance(self.tolerance, exact)
        # The sample comes first: it must not depend on the values, or baselines would not match.
        sample = random_sample(np.random.default_rng(self.seed), rest, abs(exact), _SHOWN)
        worst = np.sort(largest(np.where(rest, excess, -1.0), _SHOWN))
        worst = worst[rest[worst]]
        rest[worst] = False
        groups = {"largest errors": worst, "sample": sample}
        groups["in the baseline"] = listed = self._indices_of(wanted, rest)
        rest[listed] = False
        uppers = errors.upper[rest]
        counts = (int(np.count_nonzero(mask[rest])) for mask in (errors.passed, errors.failed))
        most = float(uppers[np.isfinite(uppers)].max(initial=0.0))
        tally = Tally(function, "all others", next(counts), next(counts), 0, most)
        kept = tally if uppers.size else None
        return Selection(groups | opened.groups, kept, opened.screened, opened.suspects)

    def _indices_of(self, points: Collection[Point], among: np.ndarray) -> Indices:
        near = np.flatnonzero(among & np.isin(self.table.beta, [point.beta for point in points]))
        return np.array([at for at in near.tolist() if self.table.point(at) in points], np.intp)
