"""Slips in writing the formula down, which no declared convention would make right."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import fast
from verify.checking.cases import Diagnosis
from verify.checking.conventions import Floats
from verify.checking.diagnosis.evidence import Evidence


def miswritten(evidence: Evidence, merit_to_beat: float) -> Diagnosis | None:
    """The mistake that fits best. The evidence is in kerrcert's own convention."""
    fits = [(evidence.fit(model), slip, text) for slip, text, model in _models(evidence)]
    fit, slip, text = max(fits, key=lambda one: one[0].merit())
    # These mimic other slips where α is real or Γ a fraction of π, so they must do clearly better.
    better = fit.merit() > 1.05 * merit_to_beat
    everywhere = fit.explained >= 0.8 * fit.failing and fit.contradicted <= fit.explained / 10
    return Diagnosis(slip, f"{text} {fit}") if better and everywhere and fit.convinces() else None


def _models(evidence: Evidence) -> Iterator[tuple[str, str, Floats]]:
    right = partial(getattr(fast, evidence.function), **evidence.noise)
    alpha, beta, gamma = evidence.alpha, evidence.beta, evidence.gamma
    yield (
        "alpha-phase",
        "It drops the phase of α, and uses |α|.",
        right(abs(alpha), beta, gamma),
    )
    yield (
        "conjugate",
        "It gives the value at the conjugate of β: a conjugation is missing, or y runs downwards.",
        right(alpha, beta.conj(), gamma),
    )
    yield (
        "conjugate",
        "It uses the conjugate of α; or both Γ and Im β have the other sign.",
        right(alpha.conj(), beta, gamma),
    )
    yield (
        "beta-sign",
        "It gives the value at −β, as when the state is displaced the wrong way.",
        right(alpha, -beta, gamma),
    )
    yield (
        "gamma-ignored",
        "It ignores Γ, and gives the coherent state.",
        right(alpha, beta, 0.0),
    )
    yield (
        "n-plus-one",
        "Its phase is Γn(n + 1), not Γn(n − 1), as when an index is off by one.",
        right(alpha * np.exp(2j * gamma), beta, gamma),
    )
