"""Errors along a path through the (|α|, Γ) plane, and the power laws that they should follow.

The first term that a formula leaves out predicts its error. For Q that is 2·Re t₁ with
t₁ = iΓ(5u²/12 − u/4)/(1 + w), u = w/(1 + w) and w = −2iΓ|α|² at the peak, which tends to Γ²|α|²
for small |w| and to 1/6|α|² for large. For W it is Debye's 1/8z = 1/32|α|². Each further order
gains a factor |α|⁻².
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from reports.content import Axis, Cell, Column, Series, Table, Value
from reports.notation import SYMBOLS
from verify.enclosure import FUNCTIONS, Function
from verify.geometry import chi_of
from verify.state import State
from verify.studies.methods import paper, rivals
from verify.studies.sampling import FLOOR, is_within, sample_states, sweep
from verify.studies.study import Context, Method, Range

ERROR_AXIS = Axis("worst error ÷ peak", log=True, limits=(FLOOR, 10.0))
USABLE = 1e-3
_AGREEMENT = 0.15


class Law(NamedTuple):
    """Error ∝ |Γ|^`gamma_power`·|α|^`alpha_power` in a banana whose |Γ||α|² lies in `turns`."""

    function: Function
    order: int
    gamma_power: int
    alpha_power: int
    turns: Range = (0, math.inf)

    @property
    def where(self) -> str:
        low, high = self.turns
        return f"|Γ||α|² ≥ {low}" if low else f"|Γ||α|² ≤ {high}" if high < math.inf else "any"


_LAWS = (
    Law("husimi", 0, 2, 2, (0, 0.03)),
    Law("husimi", 0, 0, -2, (7, math.inf)),
    Law("husimi", 1, 0, -4, (50, math.inf)),
    Law("wigner", 0, 0, -2),
    Law("wigner", 1, 0, -4),
)
# At fixed Γ|α|² the coefficients of Q's series are fixed too, so its laws need no limit.
_LAWS_AT_FIXED_TURN = tuple(Law(f, order, 0, -2 * order - 2) for f in FUNCTIONS for order in (0, 1))


@dataclass(frozen=True)
class Path:
    """States along which Γ ∝ x^`gamma_rate` and |α| ∝ x^`alpha_rate`."""

    name: str
    x: Sequence[float]
    states: Sequence[State]
    gamma_rate: float
    alpha_rate: float


@dataclass(frozen=True)
class Trace:
    """Errors along a path: the paper's formula at orders 0 and 1, `fast`, and any candidate."""

    path: Path
    function: Function
    methods: Sequence[Method]
    errors: Sequence[Sequence[Value]]

    def series(self) -> list[Series]:
        pairs = zip(self.methods, self.errors, strict=True)
        curves = [Series(m.name, self.path.x, errors, colour=m.colour) for m, errors in pairs]
        first = [_first_omitted(self.function, abs(s.alpha), s.gamma) for s in self.path.states]
        return [*curves, Series("predicted, order 0", self.path.x, first, "dashed", colour=6)]

    def slopes(self) -> Iterator[list[Cell]]:
        """A row for each law that at least three of the points can test."""
        is_fixed = self.path.gamma_rate + 2 * self.path.alpha_rate == 0
        laws = _LAWS_AT_FIXED_TURN if is_fixed else _LAWS
        for law in (law for law in laws if law.function == self.function):
            points = zip(self.path.x, self.path.states, self.errors[law.order], strict=True)
            kept = [(x, error) for x, state, error in points if _can_test(law, state, error)]
            if len(kept) < 3:
                continue
            log_x, log_error = np.log(np.array(kept, float)).T
            fitted = round(float(np.polyfit(log_x, log_error, 1)[0]), 2) + 0.0
            predicted = law.gamma_power * self.path.gamma_rate
            predicted += law.alpha_power * self.path.alpha_rate
            verdict = "agrees" if abs(fitted - predicted) <= _AGREEMENT else "differs"
            formula = f"{SYMBOLS[law.function]}, order {law.order}"
            yield [formula, self.path.name, law.where, len(kept), predicted, fitted, verdict]

    def usable(self) -> range:
        """The longest run of states in which the paper's formula is within `USABLE`."""
        errors = self.errors[0]
        runs = groupby(range(len(errors)), lambda index: is_within(errors[index], USABLE))
        longest = max((list(run) for good, run in runs if good), key=len, default=None)
        return range(longest[0], longest[-1] + 1) if longest else range(0)

    def unusable(self) -> str:
        """Words for an empty usable range."""
        measured = any(error not in ("skipped", "undecided") for error in self.errors[0])
        symbol = SYMBOLS[self.function]
        return (
            f"for {symbol} nowhere" if measured else f"is unknown for {symbol}, which was skipped"
        )


def trace(
    context: Context, function: Function, path: Path, *, seconds: float = 0.5, terms: float = 2e6
) -> Trace:
    """`seconds` limits the reference's work on a point, and `terms` the paper's W at order 0."""
    count = context.pick(4 if function == "husimi" else 2, 8)
    samples = sample_states(context, function, path.states, count, seconds)
    first = paper(context, function, 0, terms=terms)
    methods = [first, paper(context, function, 1), *rivals(context, function)]
    return Trace(path, function, methods, [sweep(context, method, samples) for method in methods])


def slope_table(name: str, variable: str, traces: Sequence[Trace]) -> Table:
    columns = [Column("formula"), Column("along"), Column("range"), Column("states", "number")]
    columns += [
        Column("predicted", "number"),
        Column("fitted", "number"),
        Column("verdict", "verdict"),
    ]
    rows = [row for each in traces for row in each.slopes()]
    agreeing = sum(row[-1] == "agrees" for row in rows)
    caption = (
        f"Slopes of log error against log {variable}: {agreeing} of {len(rows)} are within "
        f"{_AGREEMENT} of the prediction. A fit takes the states with |α| ≥ 5 and |αΓ| ≤ 0.08 "
        "whose error is well above double rounding."
    )
    return Table(name, caption, columns, rows)


def _first_omitted(function: Function, amplitude: float, gamma: float) -> float:
    if function == "wigner":
        return 1 / (32 * amplitude**2)
    w = -2j * gamma * amplitude**2
    u = w / (1 + w)
    return abs(2 * (1j * gamma * (5 * u * u / 12 - u / 4) / (1 + w)).real)


def _can_test(law: Law, state: State, error: Value) -> bool:
    amplitude, gamma = abs(state.alpha), abs(state.gamma)
    turn = gamma * amplitude**2
    applies = law.turns[0] <= turn <= law.turns[1]
    # The angle to the peak is rounded in long double. W, whose fringes are χ wide, feels that.
    gain = turn / (1 + chi_of(amplitude, gamma)) if law.function == "wigner" else 0.0
    rounding = 3e-16 + float(np.finfo(np.longdouble).eps) * amplitude * (1 + gain)
    is_banana = amplitude >= 5 and amplitude * gamma <= 0.08
    return is_banana and applies and not isinstance(error, str) and error > 30 * rounding
