"""Slips of convention: the candidate is right, about something else."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from verify.checking.cases import Diagnosis
from verify.checking.conventions import Convention, Floats, Translation
from verify.checking.diagnosis.evidence import Evidence, Fit, Probe
from verify.checking.diagnosis.mistakes import miswritten
from verify.enclosure import FUNCTIONS, Function, Point

_HBARS = (0.5, 1.0, 2.0)
_GAMMA_FACTORS = (1, -1, 0.5, -0.5, 2, -2)
_USUAL_SCALES = {
    **{repr(number): number for number in (1, 2, 4, 0.5, 0.25, math.sqrt(2), math.sqrt(0.5))},
    **{"pi": math.pi, "2*pi": 2 * math.pi, "pi/2": math.pi / 2, "pi/4": math.pi / 4},
    **{"1/pi": 1 / math.pi, "2/pi": 2 / math.pi, "1/2/pi": 0.5 / math.pi, "pi*pi": math.pi**2},
}
_NAMES = {"husimi": "the Husimi function Q", "wigner": "the Wigner function W"}


class _Reading(NamedTuple):
    """One account of what the candidate computes."""

    function: Function
    convention: Convention
    slips: dict[str, str]
    fit: Fit

    @property
    def merit(self) -> float:
        return self.fit.merit(len(self.slips))


def other_convention(evidence: Evidence) -> tuple[Diagnosis | None, float]:
    """The usual slip that fits best, and the share of the failures that it explains."""
    readings = [
        reading
        for function in FUNCTIONS
        for reading in _readings(evidence, function)
        if reading.fit.convinces(len(reading.slips))
    ]
    best = max(readings, key=lambda reading: reading.merit, default=None)
    mistake = miswritten(evidence.standard(), best.merit if best else 0)
    if mistake or best is None:
        return mistake, 1.0 if mistake else 0.0
    sentence = "; ".join(best.slips.values())
    flags = f"--function={best.function} " if best.function != evidence.function else ""
    flags = (flags + best.convention.flags).strip()
    advice = "" if flags else " Leave out the convention that was declared."
    message = f"{sentence[0].upper()}{sentence[1:]}. {best.fit}{advice}"
    return Diagnosis("+".join(best.slips), message, flags), best.fit.explained / best.fit.failing


def state_elsewhere(evidence: Evidence, probe: Probe) -> Diagnosis | None:
    """Look where each slip would have moved the state."""
    ours = evidence.standard()
    brightest = np.argsort(-abs(ours.exact) * evidence.vanished)[:4]
    points = set()
    for convention, index in product(_conventions(evidence.convention), brightest):
        alpha, gamma = complex(ours.alpha[index]), float(ours.gamma[index])
        given = float(evidence.gamma[index])
        theirs = given * Translation(convention).gamma_factor
        turn = np.exp(1j * (2 * abs(alpha) ** 2 - 1) * (theirs - gamma))
        moved = Translation(convention).from_standard(Point(alpha, ours.beta[index] * turn, theirs))
        if not convention.n_squared:
            points.add(moved._replace(gamma=given))
    return other_convention(evidence.extended(sorted(points, key=repr), probe))[0]


def _conventions(declared: Convention) -> Iterator[Convention]:
    for hbar, factor, n_squared, transposed in product(
        dict.fromkeys((declared.hbar, *_HBARS)), _GAMMA_FACTORS, (False, True), (False, True)
    ):
        yield replace(
            declared,
            hbar=hbar,
            gamma_factor=Translation(declared).gamma_factor * factor,
            n_squared=n_squared,
            transposed=transposed,
        )


def _readings(evidence: Evidence, function: Function) -> Iterator[_Reading]:
    conventions = list(_conventions(evidence.convention))
    for unscaled, model in zip(conventions, evidence.models(function, conventions), strict=True):
        shape = model / Translation(unscaled).factor
        plain = (function, unscaled) == (evidence.function, evidence.convention)
        scales = _scales(evidence, shape / (2 * unscaled.hbar), any_number=plain)
        for convention in (unscaled, *(replace(unscaled, scale=scale) for scale in scales)):
            slips = dict(_differences(evidence, function, convention))
            fit = evidence.fit(Translation(convention).factor * shape)
            # A factor that could be any number has to fit nearly everywhere.
            free = convention != unscaled and str(convention.scale).lstrip("-") not in _USUAL_SCALES
            if slips and not (free and fit.explained < max(5, 0.9 * fit.failing)):
                yield _Reading(function, convention, slips, fit)


def _scales(evidence: Evidence, model: Floats, *, any_number: bool) -> list[str]:
    """The commonest ratio of value to model: a usual constant if it is near one."""
    ratios = (evidence.value / model)[evidence.failed & (abs(model) > 1e-6)]
    ratios = ratios[(abs(ratios) > 1e-50) & (abs(ratios) < 1e50)]
    if not ratios.size:
        return []
    near = abs(ratios[:, np.newaxis] / ratios - 1) < 0.01
    ratio = float(np.median(ratios[near[near.sum(axis=1).argmax()]]))
    sign = "-" if ratio < 0 else ""
    usual = [sign + text for text, one in _USUAL_SCALES.items() if abs(abs(ratio) / one - 1) < 0.01]
    usual = [text for text in usual if text != evidence.convention.scale]
    return usual or [f"{ratio:.13g}"] * any_number


def _differences(
    evidence: Evidence, function: Function, found: Convention
) -> Iterator[tuple[str, str]]:
    """Each slip's name and what it means."""
    declared = evidence.convention
    if function != evidence.function:
        slip = "q-for-w" if function == "husimi" else "w-for-q"
        yield slip, f"it computes {_NAMES[function]}, not {_NAMES[evidence.function]}"
    if found.hbar != declared.hbar:
        reading = {0.5: "β itself, not x + ip", 1: "x + ip, with β = (x + ip)/√2"}
        meant = reading.get(found.hbar, "x + ip, with β = (x + ip)/2")
        yield "xp-axes", f"it takes its second argument for {meant}"
    factor = Translation(found).gamma_factor / Translation(declared).gamma_factor
    if factor < 0:
        swapped = " or swapped" if function == "husimi" else ""  # Q(β, α, Γ) = Q(α, β, −Γ)
        yield "gamma-sign", f"the sign of Γ is reversed, or α and β are conjugated{swapped}"
    if abs(factor) != 1:
        size = "half" if abs(factor) < 1 else "twice"
        yield "gamma-factor", f"its phase is {size} ours, as between Hamiltonians with χ and χ/2"
    if found.n_squared != declared.n_squared:
        phases = ("Γn(n − 1)", "Γn²")
        yield (
            "n-squared",
            f"its phase is {phases[found.n_squared]}, not {phases[declared.n_squared]}",
        )
    if found.transposed != declared.transposed:
        yield "transposed", "the real and imaginary parts of β are swapped, as in a transposed grid"
    if found.scale != declared.scale:
        yield "constant-factor", f"its values carry the constant factor {found.scale}"
