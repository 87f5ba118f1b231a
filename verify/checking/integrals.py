"""The suite that needs no reference: a candidate's integrals against their closed forms."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from verify.checking.cases import Integral
from verify.checking.conventions import Complexes, Floats, Translation
from verify.checking.judging import Judge
from verify.checking.suites import standard_gamma, states_within, with_noise
from verify.enclosure import Verdict
from verify.errors import InputError
from verify.observables.moments import moments
from verify.spans import NoiseRanges, Range
from verify.state import State

SUITE = "integrals"
_STATES = ((0.8 - 0.6j, 0.3), (2 + 0j, math.pi / 2), (18 + 24j, 1e-3), (2700 + 0j, 1e-6))
_MOST_POINTS = 1_000_000


class _NoAnswerError(Exception):
    """The candidate gave no number at a node of the quadrature."""


def integrate(judge: Judge, alpha: Range, gamma: Range, noise: NoiseRanges) -> Iterator[Integral]:
    """Each deviation is scaled to a quantity of size 1, so atol + rtol is what it may be."""
    allowed = judge.tolerance.atol + judge.tolerance.rtol
    pairs = list(_STATES[:2] if noise.varied else _STATES)
    if alpha is not None or gamma is not None:
        pairs = states_within(alpha, standard_gamma(gamma, judge.convention))
    for state in with_noise(pairs, noise):
        integral = partial(
            Integral, alpha=state.alpha, gamma=state.gamma, allowed=allowed, noise=state.noise
        )
        try:
            values, keywords = partial(_values, judge, state), state.noise.keywords()
            for one in moments(
                values,
                judge.function,
                state.alpha,
                state.gamma,
                max_points=_MOST_POINTS,
                **keywords,
            ):
                verdict = one.verdict(allowed)
                coarse = f"the quadrature resolves only {one.resolution:.1e}"
                note = coarse if verdict is Verdict.UNDECIDED else None
                yield integral(one.name, deviation=one.error, verdict=verdict, note=note)
        except (_NoAnswerError, InputError) as error:
            verdict = Verdict.UNDECIDED if isinstance(error, InputError) else Verdict.FAIL
            yield integral("all", deviation=math.inf, verdict=verdict, note=str(error))


def _values(
    judge: Judge, state: State, alpha: complex, beta: Complexes, gamma: float, **noise: float
) -> Floats:
    translation, values = Translation(judge.convention), []
    points = [translation.from_standard(state.at(one)) for one in np.ravel(beta).tolist()]
    for answer in judge.candidate.evaluate(points):
        if answer.problem:
            raise _NoAnswerError(answer.problem)
        values.append(answer.real)
    return np.reshape(values, np.shape(beta)) / translation.factor
