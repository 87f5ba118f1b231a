"""The (|α|, Γ) plane in cells: where the paper's formulas are proven, and where refuted."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeVar

from reports.content import (
    Axis,
    Block,
    Cell,
    Column,
    Figure,
    Finding,
    Map,
    Series,
    Table,
    Value,
)
from reports.notation import SYMBOLS, bound, bound_below, number
from verify.enclosure import FUNCTIONS, Function
from verify.geometry import chi_of, gamma_of
from verify.plane.region import Knobs, Region, Span
from verify.studies.methods import rivals
from verify.studies.proofs import STATUSES, Effort, Proven, Task, prove_all
from verify.studies.sampling import FLOOR, log_grid, sample_states, sweep
from verify.studies.study import PAPER, TOLERANCES, Context, Range, Study

# It leaves out about 10⁻¹⁴, and stops short of the pole at kΓ = π/2 for as long as |αΓ| ≤ 0.1.
_K_PER_ALPHA = 15.5
_FOR_BANANAS = Effort(seconds=15.0)
_MOST_WRAPPED = 2  # |αΓ| in a cell, beyond which a longer proof gains little
_AXES = Axis("|α|", log=True), Axis("|Γ|", log=True)
_ERROR = Axis("absolute error", log=True, limits=(1e-15, 1.0))
_DIGITS = Axis("correct digits", limits=(0.0, 16.0))

Item = TypeVar("Item")


class _Grid(NamedTuple):
    amplitudes: Sequence[Span]
    gammas: Sequence[Span]
    marks: Sequence[Series]

    @property
    def cells(self) -> list[Region]:
        return [Region(a, gamma) for gamma in self.gammas for a in self.amplitudes]

    def map(self, title: str, colour: Axis, values: list[Value], borders: bool = False) -> Map:
        x, y = (list(map(_centre, spans)) for spans in (self.amplitudes, self.gammas))
        rows = [values[i : i + len(x)] for i in range(0, len(values), len(x))]
        levels = TOLERANCES if borders else ()
        return Map(title, *_AXES, colour, x, y, rows, series=self.marks, borders=levels)


def run(context: Context) -> Iterator[Block]:
    gammas = _spans(context, context.gammas or (1e-12, 1.0))
    grid = _Grid(_spans(context, context.amplitudes), gammas, _marks(context))
    proofs = {function: _prove(context, function, grid.cells) for function in FUNCTIONS}
    yield _finding(grid, proofs)
    panels = []
    for function, found in proofs.items():
        symbol = SYMBOLS[function]
        bounds = [one.bound for one in found]
        panels.append(grid.map(f"{symbol}: proven bound", _ERROR, bounds, borders=True))
        panels.append(grid.map(f"{symbol}: witnessed error", _ERROR, [p.witnessed for p in found]))
    yield Figure(
        "plane",
        "The paper's formulas at order 0, with one branch for Q and "
        f"k_max = ⌈{_K_PER_ALPHA}|α|⌉ for W. (a, c) A colour bounds the error for every state in "
        "the cell, Γ of either sign, and every β. Each border goes round the cells that are proven "
        f"for one tolerance. A refuted cell holds a witness over {number(TOLERANCES[0])}; an open "
        "one has neither that nor a bound. (b, d) The error at the worst witness found in the "
        "cell, so the truth lies between the two maps. Nothing happens at χ = 1: the formulas are "
        "limited by dimness, and by wrapping, which W feels from |αΓ| ≈ 0.1 and Q from about 0.5. "
        "Q is itself small for a wide state, and so is its absolute error.",
        panels,
    )
    yield _counts(grid, proofs)
    yield _listing(grid, proofs)
    yield _measured(context, grid)


def _prove(context: Context, function: Function, cells: Sequence[Region]) -> list[Proven]:
    """A cell with bananas in it gets a second, longer try if a loose bound leaves it open."""
    knobs = Knobs(k_per_alpha=Fraction(_K_PER_ALPHA))
    tasks = [Task(function, cell, knobs, TOLERANCES) for cell in cells]
    proofs = prove_all(context, tasks)
    again = [
        index
        for index, (cell, proof) in enumerate(zip(cells, proofs, strict=True))
        if _meets_bananas(cell)
        and cell.alpha.high * cell.gamma.high <= _MOST_WRAPPED
        and "open" in map(proof.status, TOLERANCES)
        and proof.upper > _FOR_BANANAS.sharpness * proof.lower
    ]
    better = prove_all(context, [tasks[index] for index in again], _FOR_BANANAS)
    for index, proof in zip(again, better, strict=True):
        proofs[index] = proof
    return proofs


def _spans(context: Context, span: Range) -> list[Span]:
    return [Span(*ends) for ends in pairwise(log_grid(span, context.pick(13, 25)))]


def _centre(span: Span) -> float:
    return float(f"{math.sqrt(span.low * span.high):.12g}")


def _meets_bananas(cell: Region) -> bool:
    """Whether any state of the cell is in the banana regime."""
    return cell.alpha.high > 30 and chi_of(max(cell.alpha.low, 30), cell.gamma.low) <= 3


def _of_bananas(grid: _Grid, items: Sequence[Item]) -> list[Item]:
    return [item for cell, item in zip(grid.cells, items, strict=True) if _meets_bananas(cell)]


def _finding(grid: _Grid, proofs: dict[Function, list[Proven]]) -> Finding:
    """One sentence to cite: the largest box of cells that is proven for both functions."""
    tolerance, width = TOLERANCES[1], len(grid.amplitudes)
    worst = [max(pair, key=lambda one: one.upper) for pair in zip(*proofs.values(), strict=True)]
    boxes = (
        [j * width + i for j in range(top + 1) for i in range(left, right + 1)]
        for top in range(len(grid.gammas))
        for left in range(width)
        for right in range(left, width)
    )
    proven = (box for box in boxes if all(worst[n].status(tolerance) == "proven" for n in box))
    lead = "For whole ranges of states:"
    if not (best := max(proven, key=len, default=None)):
        return Finding(lead, f"no box from the least |Γ| up is proven to {number(tolerance)}.")
    first, last = grid.cells[best[0]], grid.cells[best[-1]]
    # Limits that are shown rounded must still lie inside the box.
    ends = (first.alpha.low, last.alpha.high), (first.gamma.low, last.gamma.high)
    alphas, gammas = (f"{bound(low, 3)} to {bound_below(high, 3)}" for low, high in ends)
    sizes = (f"{bound(max(proofs[f][n].upper for n in best))} for {SYMBOLS[f]}" for f in FUNCTIONS)
    return Finding(
        lead,
        f"for all |α| from {alphas} and all |Γ| from {gammas}, the error of the paper's formulas "
        f"over the plane is proven to be at most {' and '.join(sizes)}, at order 0 with one branch "
        f"and k_max = ⌈{_K_PER_ALPHA}|α|⌉.",
    )


def _counts(grid: _Grid, proofs: dict[Function, list[Proven]]) -> Table:
    rows: list[list[Cell]] = []
    for function, found in proofs.items():
        for tolerance in TOLERANCES:
            statuses = [one.status(tolerance) for one in found]
            tallies = Counter(statuses), Counter(_of_bananas(grid, statuses))
            rows.append([SYMBOLS[function], tolerance, *(t[s] for t in tallies for s in STATUSES)])
    labels = [*STATUSES, *(f"bananas: {status}" for status in STATUSES)]
    return Table(
        "plane-counts",
        "How many cells are proven over their whole extent, refuted by a witness, or open. The "
        "last three columns count the cells that reach into the banana regime, |α| ≥ 30 and χ ≤ 3.",
        [Column("function"), *(Column(label, "number") for label in ("tolerance", *labels))],
        rows,
    )


def _listing(grid: _Grid, proofs: dict[Function, list[Proven]]) -> Table:
    ends = ("|α| from", "|α| to", "|Γ| from", "|Γ| to")
    columns = [Column("function"), *(Column(label, "number") for label in ends)]
    columns += [Column("witnessed", "least"), Column("bound", "bound"), Column("witness")]
    rows: list[list[Cell]] = [
        [SYMBOLS[function], *cell.alpha, *cell.gamma, one.witnessed, one.bound, one.flags]
        for function, found in proofs.items()
        for cell, one in zip(grid.cells, found, strict=True)
    ]
    caption = "Each cell, with its witness as the flags of `kerrcert eval`."
    return Table("plane-cells", caption, columns, rows, folded=True)


def _measured(context: Context, grid: _Grid) -> Figure:
    """`fast` and the user's function are programs: they can be tried, and not proven."""
    sign = math.copysign(1, context.state.gamma)
    states = [context.moved(_centre(c.alpha), sign * _centre(c.gamma)) for c in grid.cells]
    panels, counts = [], []
    for function in FUNCTIONS:
        samples = sample_states(context, function, states, context.pick(1, 3), seconds=0.05)
        for rank, method in enumerate(rivals(context, function)):
            errors = sweep(context, method, samples, scaled=True)
            digits = [e if isinstance(e, str) else -math.log10(max(e, FLOOR)) for e in errors]
            panels.append((rank, grid.map(f"{SYMBOLS[function]}: {method.name}", _DIGITS, digits)))
            if not rank:
                counts.append(_least(SYMBOLS[function], digits))
    return Figure(
        "plane-sampled",
        "Correct digits, −log₁₀(worst error ÷ peak), at seeded points of the state in the middle "
        f"of each cell{context.with_noise}. This is a test and no proof. `fast` keeps "
        f"{' and '.join(counts)}. Hatched cells are over the work allowed for an exact value.",
        [panel for _, panel in sorted(panels, key=lambda pair: pair[0])],
    )


def _least(symbol: str, digits: Sequence[Value]) -> str:
    measured = [value for value in digits if not isinstance(value, str)]
    if not measured:
        return f"an unknown number of digits of {symbol}"
    least = math.floor(10 * min(measured)) / 10
    return f"at least {number(least)} digits of {symbol} in the {len(measured)} cells measured"


def _marks(context: Context) -> list[Series]:
    ends = [context.amplitudes[0] / 10, context.amplitudes[1] * 10]
    marks = [
        Series("χ = 1", ends, [gamma_of(a, 1) for a in ends], "line"),
        Series("|αΓ| = 1", ends, [1 / a for a in ends], "dashed"),
        Series("paper's example", [abs(PAPER.alpha)], [PAPER.gamma], "points", colour=6),
    ]
    if (gamma := abs(context.state.gamma)) and not context.is_papers_example:
        marks.append(Series("this state", [context.amplitude], [gamma], "points", 0))
    return marks


STUDY = Study("plane", "The (|α|, Γ) plane", 40, run, noisy=True)
