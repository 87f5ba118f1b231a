"""Branch and bound: an interval round the largest error of one of the paper's formulas.

The cells cover the region at every step, so the largest of their bounds holds wherever the search
stops. Work is counted and not timed, so the result depends on neither the machine nor the workers.
"""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib import import_module
from itertools import count
from types import ModuleType
from typing import NamedTuple

from verify.enclosure import Function, Verdict
from verify.plane.region import Bound, Cell, Knobs, Region, Witness

SHARPNESS = 1.6
STATE_SECONDS = 8.0
RANGE_SECONDS = 60.0
_TRIAL_SECONDS = {"husimi": 1.5, "wigner": 0.4}
_SMALLEST = 1e-300
_REFUTED_SHARE = 0.5  # of the budget, once the upper bound can change no verdict
_FIRST_RETRY = 0.5  # nominal seconds before the witness is sought again, in the worst cell

Map = Callable[[Callable[[Cell], Bound], Sequence[Cell]], Iterable[Bound]]
"""Bounds cells, in order. It may use other processes."""


class Proof(NamedTuple):
    """lower ≤ the largest error in the region ≤ upper."""

    lower: float
    upper: float
    witness: Witness | None
    cells: int
    work: float
    out_of_budget: bool

    def verdict(self, atol: float) -> Verdict:
        if self.upper <= atol:
            return Verdict.PASS
        return Verdict.FAIL if self.lower > atol else Verdict.UNDECIDED


def prover(function: Function) -> ModuleType:
    """The package with `cover`, `find_witness` and `error_at` for this function."""
    return import_module(f"verify.plane.{function}")


def budget_of(region: Region) -> float:
    return STATE_SECONDS if region.is_one_state else RANGE_SECONDS


def trial_budget(function: Function, region: Region) -> float:
    """For one of the many calls of `holds` in a search for knobs or radii."""
    return _TRIAL_SECONDS[function] * (1 if region.is_one_state else 4)


def prove(
    function: Function,
    region: Region,
    knobs: Knobs,
    *,
    atol: float = 0.0,
    sharpness: float | None = SHARPNESS,
    budget: float | None = None,
    witness: Witness | None = None,
    run: Map = map,
) -> Proof:
    """Refine until upper ≤ sharpness·lower and `atol` is outside the interval.

    With `sharpness=None` only the side of `atol` is wanted, and a refuted claim has no upper bound.
    `budget` is in nominal seconds. `witness` spares the first search for one.
    """
    find_witness = prover(function).find_witness
    witness = witness or find_witness(region, knobs)
    budget = budget_of(region) if budget is None else budget

    def target() -> float | None:
        lower = witness.error if witness else 0.0
        if sharpness is None:
            return atol if lower <= atol else None
        aim = max(sharpness * lower, _SMALLEST) if lower else atol / 1000
        return min(aim, atol) if lower <= atol else aim

    if (aim := target()) is None:
        return Proof(witness.error if witness else 0.0, math.inf, witness, 0, 0.0, False)
    cover = Cover(prover(function).cover(region, knobs), aim, run)
    retry = _FIRST_RETRY
    while (aim := target()) is not None and cover.can_reach(aim):
        is_refuted = witness is not None and witness.error > atol > 0
        if cover.work >= (budget * _REFUTED_SHARE if is_refuted else budget):
            break
        if cover.work >= retry:
            retry *= 3
            rival = find_witness(cover.worst.region, knobs)
            if rival and (witness is None or rival.error > witness.error):
                witness = rival
                continue
        cover.refine(aim)
    lower = witness.error if witness else 0.0
    spent = aim is not None and cover.can_reach(aim)
    return Proof(lower, cover.upper, witness, cover.count, cover.work, spent)


def holds(function: Function, region: Region, knobs: Knobs, atol: float, budget: float) -> bool:
    """Whether `atol` is proven. The worst cell is followed down first, so a no comes quickly."""
    cells, work = list(prover(function).cover(region, knobs)), 0.0
    open_cells: list[tuple[float, Cell]] = []
    while True:
        for cell in cells:
            bound = cell.bound(atol)
            work += bound.work
            if not bound.upper <= atol:
                open_cells.append((bound.upper, cell))
        if not open_cells:
            return True
        open_cells.sort(key=lambda entry: entry[0])
        cells = list(open_cells.pop()[1].split())
        if not cells or work > budget:
            return False


class Cover:
    """Cells that cover a region, each with a proven bound. The lowest `rank` is split first."""

    def __init__(
        self,
        cells: Sequence[Cell],
        enough: float,
        run: Map,
        rank: Callable[[Cell, float], float] = lambda _, upper: -upper,
    ) -> None:
        self.work, self.count = 0.0, 0
        self.whole: list[tuple[Cell, float]] = []
        """The cells that cannot be split, with their bounds."""
        self._floor = 0.0
        self._open: list[tuple[float, int, float, Cell]] = []
        self._run, self._rank, self._tickets = run, rank, count()
        self._add([(cell, math.inf) for cell in cells], enough)

    @property
    def bounds(self) -> list[tuple[Cell, float]]:
        return [*self.whole, *((cell, upper) for _, _, upper, cell in self._open)]

    @property
    def upper(self) -> float:
        return max((upper for _, upper in self.bounds), default=0.0)

    @property
    def worst(self) -> Cell:
        return self._open[0][3]

    def can_reach(self, aim: float) -> bool:
        """Whether a split could bring the largest bound nearer to `aim`."""
        return bool(self._open) and self._open[0][2] > max(aim, self._floor)

    def refine(self, aim: float) -> None:
        """Split the first cells that are above `aim`. Batches grow, so that workers can share."""
        children: list[tuple[Cell, float]] = []
        for _ in range(min(4 + self.count // 8, 256)):
            if not self._open or self._open[0][2] <= aim:
                break
            _, _, upper, cell = heapq.heappop(self._open)
            parts = cell.split()
            children += [(part, upper) for part in parts]
            if not parts:
                self.whole.append((cell, upper))
                self._floor = max(self._floor, upper)
        self._add(children, aim)

    def _add(self, cells: list[tuple[Cell, float]], enough: float) -> None:
        bounds = self._run(partial(_bound, enough), [cell for cell, _ in cells])
        for (cell, inherited), (upper, work) in zip(cells, bounds, strict=True):
            upper = upper if upper < inherited else inherited
            heapq.heappush(self._open, (self._rank(cell, upper), next(self._tickets), upper, cell))
            self.work += work
            self.count += 1


def _bound(enough: float, cell: Cell) -> Bound:
    return cell.bound(enough)
