"""The largest error of the paper's formulas over the plane, between a witness and a bound."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from fast.asymptotic import closed_form_k_max
from reports.content import Series, Value
from verify.enclosure import Function
from verify.plane.region import Knobs, Region, Witness
from verify.plane.search import prove, prover
from verify.state import State
from verify.studies.study import TOLERANCES, Context

STATUSES = ("proven", "refuted", "open")


class Effort(NamedTuple):
    """Stop at a bound of `sharpness` times the witness, or after `seconds` of nominal work.

    A witness above `hopeless` ends the matter, with no bound.
    """

    sharpness: float = 3.0
    seconds: float = 1.0
    hopeless: float = TOLERANCES[0]


USUAL = Effort()


class Task(NamedTuple):
    """The proof goes on while one of the `tolerances` is neither proven nor refuted."""

    function: Function
    region: Region
    knobs: Knobs
    tolerances: Sequence[float] = ()


class Proven(NamedTuple):
    """lower ≤ the largest error ≤ upper."""

    lower: float
    upper: float
    witness: Witness | None = None

    def status(self, tolerance: float) -> str:
        if self.upper <= tolerance:
            return "proven"
        return "refuted" if self.lower > tolerance else "open"

    @property
    def is_sharp(self) -> bool:
        return 0 < self.upper <= 10 * self.lower

    @property
    def bound(self) -> Value:
        if self.upper < math.inf:
            return self.upper
        return "refuted" if self.lower > TOLERANCES[0] else "open"

    @property
    def witnessed(self) -> Value:
        return self.lower or "skipped"

    @property
    def flags(self) -> str | None:
        """The witness, for `kerrcert eval`."""
        if self.witness is None:
            return None
        state, beta = State(self.witness.alpha, self.witness.gamma), self.witness.beta
        alpha = repr(state.alpha if state.alpha.imag else state.alpha.real).strip("()")
        return f"`--alpha={alpha} --gamma={state.gamma!r} --beta={repr(beta).strip('()')}`"


def of_state(
    function: Function, state: State, *, order: int = 0, branches: int = 1, k_max: int | None = None
) -> Task:
    """By default, with the knobs that `fast.asymptotic` takes by default."""
    k_max = closed_form_k_max(state.alpha) if k_max is None else k_max
    region = Region.of_state(complex(state.alpha), state.gamma)
    return Task(function, region, Knobs(order, branches, k_max))


def prove_all(context: Context, tasks: Sequence[Task], effort: Effort = USUAL) -> list[Proven]:
    if context.full:
        effort = effort._replace(sharpness=min(effort.sharpness, 2), seconds=4 * effort.seconds)
    return context.oracle.map(partial(_prove, effort), tasks, label="proofs")


def curves(label: str, x: Sequence[float], proofs: Sequence[Proven], colour: int) -> list[Series]:
    return [
        Series(f"{label}: bound", x, [proof.bound for proof in proofs], "line", colour),
        Series(f"{label}: witness", x, [proof.witnessed for proof in proofs], "points", colour),
    ]


def _prove(effort: Effort, task: Task) -> Proven:
    function, region, knobs, tolerances = task
    witness = prover(function).find_witness(region, knobs)
    lower = witness.error if witness else 0.0
    if lower > effort.hopeless:
        return Proven(lower, math.inf, witness)
    nearest = min((size for size in tolerances if size >= lower), default=0.0)
    proof = prove(
        function,
        region,
        knobs,
        atol=nearest,
        sharpness=effort.sharpness,
        budget=effort.seconds,
        witness=witness,
    )
    return Proven(proof.lower, proof.upper, proof.witness)
