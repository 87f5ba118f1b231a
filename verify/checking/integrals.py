"""The suite that needs no reference: a candidate's integrals against their closed forms."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from verify.checking.candidate import Candidate
from verify.checking.conventions import Complexes, Convention, Floats, Translation
from verify.checking.ranges import Range
from verify.checking.result import Integral
from verify.checking.suites import standard_gamma, states_within
from verify.enclosure import Function, Point, Tolerance, Verdict
from verify.errors import InputError
from verify.observables.moments import moments

SUITE = "integrals"
_STATES = ((0.8 - 0.6j, 0.3), (2 + 0j, math.pi / 2), (18 + 24j, 1e-3), (2700 + 0j, 1e-6))
_MOST_POINTS = 1_000_000


class _NoAnswerError(Exception):
    """The candidate gave no number at a node of the quadrature."""


def integrate(
    candidate: Candidate,
    function: Function,
    convention: Convention,
    tolerance: Tolerance,
    alpha: Range,
    gamma: Range,
) -> Iterator[Integral]:
    """Each deviation is scaled to a quantity of size 1, so atol + rtol is what it may be."""
    allowed = tolerance.atol + tolerance.rtol
    ranged = alpha is not None or gamma is not None
    for state in states_within(alpha, standard_gamma(gamma, convention)) if ranged else _STATES:
        whole = partial(Integral, "all", *state, math.inf, allowed)
        try:
            values = partial(_values, candidate, convention)
            for one in moments(values, function, *state, max_points=_MOST_POINTS):
                verdict = one.verdict(allowed)
                coarse = f"the quadrature resolves only {one.resolution:.1e}"
                note = coarse if verdict is Verdict.UNDECIDED else None
                yield Integral(one.name, *state, one.error, allowed, verdict, note)
        except _NoAnswerError as error:
            yield whole(Verdict.FAIL, str(error))
        except InputError as error:
            yield whole(Verdict.UNDECIDED, str(error))


def _values(
    candidate: Candidate, convention: Convention, alpha: complex, beta: Complexes, gamma: float
) -> Floats:
    points = [Point(complex(alpha), one, gamma) for one in np.ravel(beta).tolist()]
    translation, values = Translation(convention), []
    for answer in candidate.evaluate(list(map(translation.from_standard, points))):
        if answer.problem:
            raise _NoAnswerError(answer.problem)
        values.append(answer.real)
    return np.reshape(values, np.shape(beta)) / translation.factor
