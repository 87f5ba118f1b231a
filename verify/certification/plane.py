"""The claim of a certificate about every β: an interval round the largest error, and a witness."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from flint import arb

from reference.precision import working_bits
from reports.notation import SYMBOLS
from verify.certification.conclusion import radii_text
from verify.certification.knobs import Settings, knobs_of
from verify.certification.outward import error_text
from verify.certification.request import Request
from verify.enclosure import Enclosure, Function, Verdict, decide
from verify.files import json_complex
from verify.oracle import Oracle
from verify.oracle.progress import Bar
from verify.plane import search
from verify.plane.region import DISC, Bound, Cell, Witness
from verify.plane.wigner import find_pole
from verify.spans import Span
from verify.state import Point

COVERS = "the formula in exact arithmetic"
_DISC_CENTRES = {"husimi": "the β at which Z = −1/e", "wigner": "β = 0"}
_REACH = 12  # this far from the ridge, the state and both formulas are below 1e-60


class Plane:
    """The proofs about one function of a request, under any settings."""

    def __init__(self, request: Request, function: Function, oracle: Oracle) -> None:
        self.request, self.function, self.oracle = request, function, oracle
        self.region = request.region
        self.witnesses: list[Witness] = []

    def claim(self, settings: Settings) -> dict[str, Any]:
        proof = self.prove(settings)
        witness, atol, upper = proof.witness, self.request.atol, proof.upper
        # Advice and `holds_from` were proven by `holds`, so following them must pass.
        if proof.lower <= atol < upper and atol and self.holds(settings):
            upper = atol
        verdict = Verdict.PASS if upper <= atol and atol else Verdict.UNDECIDED
        if witness and self.refutes(witness):
            verdict = Verdict.FAIL
        found = [witness] if witness else []
        self.witnesses += found
        return {
            "kind": "plane",
            "covers": COVERS,
            "function": self.function,
            "knobs": settings,
            "scope": scope_of(self.request),
            "verdict": verdict.value,
            "error": error_text(Enclosure(proof.lower, upper, verdict)),
            "worst": 0 if witness else None,
            "discs": f"radius {DISC:g} round {_DISC_CENTRES[self.function]}",
            "holds_from": self._holds_from(settings) if verdict is Verdict.FAIL else None,
            "notes": self._notes(settings, proof, verdict),
            "entries": [_entry(each, upper, verdict) for each in found],
        }

    def prove(self, settings: Settings, atol: float | None = None) -> search.Proof:
        """With `atol`, only that bound is wanted, however far it is from the error."""
        budget = search.budget_of(self.region)
        with Bar(f"proving {SYMBOLS[self.function]}, % of budget", 100) as bar:
            spent = 0.0

            def run(bound: Callable[[Cell], Bound], cells: Sequence[Cell]) -> list[Bound]:
                nonlocal spent
                bounds = self.oracle.map(bound, cells, label=None)
                before, spent = spent, spent + 100 * sum(each.work for each in bounds) / budget
                bar.advance(min(int(spent), 99) - min(int(before), 99))
                return bounds

            return search.prove(
                self.function,
                self.region,
                knobs_of(settings),
                atol=self.request.atol if atol is None else atol,
                sharpness=search.SHARPNESS if atol is None else None,
                run=run,
            )

    def holds(self, settings: Settings, start: float | None = None) -> bool:
        """Whether a short proof shows the tolerance, for |β| ≥ `start` if that is given."""
        region = self.region
        if start is not None:
            region = replace(region, radius=Span(start, region.radius.high))
        budget = search.trial_budget(self.function, region)
        return search.holds(self.function, region, knobs_of(settings), self.request.atol, budget)

    def is_refuted(self, settings: Settings, *, seek: bool) -> bool:
        """By a witness against other settings or, with `seek`, by a new one."""
        prover, knobs = search.prover(self.function), knobs_of(settings)
        for old in reversed(self.witnesses[-2:]):
            if prover.error_at(old.alpha, old.beta, old.gamma, knobs)[0] > self.request.atol:
                return True
        new = prover.find_witness(self.region, knobs) if seek else None
        if new is None or new.error <= self.request.atol:
            return False
        self.witnesses.append(new)
        return True

    def refutes(self, witness: Witness) -> bool:
        """Whether its error is beyond atol + rtol·|exact|. The proof is never about rtol alone."""
        atol, rtol = self.request.atol, self.request.rtol
        if not witness.error > atol > 0:
            return False
        size = arb(1)  # above Q and |W|
        if rtol:
            point = Point(witness.alpha, witness.beta, witness.gamma)
            [exact] = self.oracle.values(self.function, [point])
            size = exact if isinstance(exact, arb) else size
        with working_bits(128):
            return decide(arb(witness.error), atol + rtol * abs(size)) is Verdict.FAIL

    def _holds_from(self, settings: Settings) -> float | None:
        """A round |β| from which the tolerance is proven, and the least that bisection finds."""
        beyond = abs(self.witnesses[-1].beta)
        radii = [r for r in _round_radii(self.region.alpha) if beyond < r < self.region.radius.high]
        if not radii or not self.holds(settings, radii[-1]):
            return None
        last = len(radii) - 1
        return radii[bisect_left(radii, True, 0, last, key=lambda r: self.holds(settings, r))]

    def _notes(self, settings: Settings, proof: search.Proof, verdict: Verdict) -> list[str]:
        if self.function == "wigner" and (pole := find_pole(self.region, knobs_of(settings))):
            return [
                f"the formula is unbounded here: term {pole.k} is infinite at "
                f"|Γ| = {pole.odd if pole.odd > 1 else ''}π/{2 * pole.k} and |β| = {pole.k}/(4|α|)"
            ]
        if verdict is not Verdict.UNDECIDED:
            return []
        if not self.request.atol:
            return ["the plane is proven in absolute error, so it is judged only with --atol"]
        if proof.lower > self.request.atol:
            return ["the witness is beyond atol but within rtol, which the plane cannot use"]
        if proof.out_of_budget:
            return ["the plane is open: its proof ran out of budget"]
        return ["the plane is open: no bound within the tolerance was proven, and no witness found"]


def scope_of(request: Request) -> str:
    low, high = request.radius or (0, math.inf)
    every = "every β" if (low, high) == (0, math.inf) else f"every β with {radii_text(low, high)}"
    return f"{every}, for every state in the range" if request.is_range else every


def _entry(witness: Witness, upper: float, verdict: Verdict) -> dict[str, Any]:
    return {
        "region": "witness",
        "alpha": json_complex(witness.alpha),
        "beta": json_complex(witness.beta),
        "gamma": witness.gamma,
        "verdict": verdict.value,
        "error": error_text(Enclosure(witness.error, upper, verdict)),
    }


def _round_radii(amplitudes: Span) -> list[float]:
    """Numbers of two digits, and whole ones across the ridge of the brightest state."""
    top = math.ceil(amplitudes.high)
    short = [float(f"{m}e{e}") for e in range(-3, 15) for m in range(10, 100)]
    ridge = [float(top + step) for step in range(-_REACH, _REACH + 1) if top + step > 0]
    return sorted({*(radius for radius in short if radius < top + _REACH), *ridge})
