"""Errors along a path through the (|α|, Γ) plane, and the power laws that they should follow.

The first term that a formula leaves out predicts its error. For Q that is 2·Re t₁ with
t₁ = iΓ(5u²/12 − u/4)/(1 + w), u = w/(1 + w) and w = −2iΓ|α|² at the peak, which tends to Γ²|α|²
for small |w| and to 1/6|α|² for large. For W it is Debye's 1/8z = 1/32|α|². Each further order
gains a factor |α|⁻². All these are relative to the peak.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from reports.content import Axis, Cell, Column, Series, Table
from reports.notation import SYMBOLS, number
from verify.enclosure import FUNCTIONS, Function
from verify.state import State
from verify.studies.methods import rivals
from verify.studies.proofs import Proven, curves, of_state, prove_all
from verify.studies.sampling import Sample, sample_states, sweep
from verify.studies.study import Context, Range

ERROR_AXIS = Axis("absolute error", log=True, limits=(1e-20, 1.0))
USABLE = 1e-3
"""The share of the peak up to which a formula counts as usable."""

_AGREEMENT = 0.15
_TRUNCATION = 1e-20  # a smaller error of W is soon that of its k_max, which follows no such law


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
    """Errors along a path: proven for the paper's formula by order, and sampled for the others."""

    path: Path
    function: Function
    proofs: Sequence[Sequence[Proven]]
    peaks: Sequence[float]
    """A lower bound on the largest value of each state without noise; 0 where it is too dear."""
    sampled: Sequence[Series] = ()

    def series(self) -> list[Series]:
        x = self.path.x
        proven = [
            curve
            for order, proofs in enumerate(self.proofs)
            for curve in curves(f"order {order}", x, proofs, colour=order)
        ]
        known = [row for row in zip(x, self.path.states, self.peaks, strict=True) if row[2]]
        places, peaks = [row[0] for row in known], [row[2] for row in known]
        first = [peak * _first_omitted(self.function, state) for _, state, peak in known]
        return [
            *proven,
            *self.sampled,
            Series("predicted, order 0", places, first, "dashed", colour=6),
            Series("peak", places, peaks, "line", colour=5),
        ]

    def slopes(self) -> Iterator[list[Cell]]:
        """A row for each law that at least three of the points can test."""
        is_fixed = self.path.gamma_rate + 2 * self.path.alpha_rate == 0
        laws = _LAWS_AT_FIXED_TURN if is_fixed else _LAWS
        for law in (law for law in laws if law.function == self.function):
            if law.order >= len(self.proofs):
                continue
            proofs = self.proofs[law.order]
            points = zip(self.path.x, self.path.states, proofs, self.peaks, strict=True)
            least = _TRUNCATION if law.function == "wigner" else 0.0
            kept = [
                (x, proof.lower / peak)
                for x, state, proof, peak in points
                if peak and proof.is_sharp and proof.lower > least and _applies(law, state)
            ]
            if len(kept) < 3:
                continue
            log_x, log_error = np.log(np.array(kept, float)).T
            fitted = round(float(np.polyfit(log_x, log_error, 1)[0]), 2) + 0.0
            predicted = law.gamma_power * self.path.gamma_rate
            predicted += law.alpha_power * self.path.alpha_rate
            verdict = "agrees" if abs(fitted - predicted) <= _AGREEMENT else "differs"
            formula = f"{SYMBOLS[law.function]}, order {law.order}"
            yield [formula, self.path.name, law.where, len(kept), predicted, fitted, verdict]

    def status(self, index: int) -> str:
        """Of the claim that order 0 is within `USABLE` of the peak, at one state."""
        peak = self.peaks[index]
        return self.proofs[0][index].status(USABLE * peak) if peak else "open"

    def usable(self) -> range:
        """The longest run of states at which that claim is proven."""
        runs = groupby(range(len(self.peaks)), self.status)
        proven = (list(run) for status, run in runs if status == "proven")
        longest = max(proven, key=len, default=None)
        return range(longest[0], longest[-1] + 1) if longest else range(0)

    def limit(self, variable: str) -> str:
        """Words for the usable range."""
        symbol, x, usable = SYMBOLS[self.function], self.path.x, self.usable()
        if not usable:
            return f"for {symbol} at none of the states swept"
        words = f"for {symbol} at each step of {variable} from {number(x[usable[0]], 2)} to "
        words += number(x[usable[-1]], 2)
        beyond = [n for n in (usable.start - 1, usable.stop) if 0 <= n < len(x)]
        ends = ", ".join(f"{self.status(n)} at {number(x[n], 2)}" for n in beyond)
        return f"{words} ({ends or 'the whole sweep'})"


def trace(
    context: Context, function: Function, path: Path, *, orders: int = 2, seconds: float = 0.3
) -> Trace:
    """`seconds` limits the reference's work on a point that is sampled."""
    proofs = [
        prove_all(context, [of_state(function, state, order=order) for state in path.states])
        for order in range(orders)
    ]
    pure = sample_states(context, function, path.states, context.pick(1, 4), seconds)
    curves = sampled(context, function, path, seconds, None if context.noise else pure)
    return Trace(path, function, proofs, [sample.peak for sample in pure], curves)


def sampled(
    context: Context,
    function: Function,
    path: Path,
    seconds: float = 0.3,
    samples: Sequence[Sample] | None = None,
) -> list[Series]:
    """The worst errors of `fast` and any candidate along the path, with the state's noise."""
    states = [context.moved(state.alpha, state.gamma) for state in path.states]
    samples = samples or sample_states(context, function, states, context.pick(1, 4), seconds)
    return [
        Series(f"{m.name}, sampled", path.x, sweep(context, m, samples), colour=m.colour)
        for m in rivals(context, function)
    ]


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
        f"Slopes of log(witnessed error ÷ peak) against log {variable}: {agreeing} of {len(rows)} "
        f"are within {_AGREEMENT} of the prediction. A fit takes the states with |α| ≥ 5 and "
        "|αΓ| ≤ 0.08 whose bound is within a factor 10 of the witness. For W it stops at an error "
        f"of {number(_TRUNCATION)}, below which the cut at k_max takes over."
    )
    return Table(name, caption, columns, rows)


def _first_omitted(function: Function, state: State) -> float:
    amplitude, gamma = abs(state.alpha), state.gamma
    if function == "wigner":
        return 1 / (32 * amplitude**2)
    w = -2j * gamma * amplitude**2
    u = w / (1 + w)
    return abs(2 * (1j * gamma * (5 * u * u / 12 - u / 4) / (1 + w)).real)


def _applies(law: Law, state: State) -> bool:
    amplitude, gamma = abs(state.alpha), abs(state.gamma)
    is_banana = amplitude >= 5 and amplitude * gamma <= 0.08
    return is_banana and law.turns[0] <= gamma * amplitude**2 <= law.turns[1]
