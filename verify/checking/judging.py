"""Run a function at given points and judge what it returns."""

from collections.abc import Sequence
from dataclasses import replace

from verify.checking.candidate import NOT_RUN, Answer, Candidate
from verify.checking.conventions import Convention, Translation
from verify.checking.result import Case, judged_case
from verify.checking.suites import Sample
from verify.enclosure import NOT_FINITE, UNKNOWN, Function, Tolerance
from verify.oracle import Oracle


def judge_samples(
    candidate: Candidate,
    function: Function,
    samples: Sequence[Sample],
    tolerance: Tolerance,
    convention: Convention,
    oracle: Oracle,
) -> tuple[Case, ...]:
    points = [sample.point for sample in samples]
    answers = candidate.evaluate(points)
    answered = [index for index, answer in enumerate(answers) if answer.value is not None]
    judgements = oracle.judge(
        function,
        [points[index] for index in answered],
        [answers[index].real for index in answered],
        tolerance,
        convention=Translation(convention),
    )
    judged = dict(zip(answered, judgements, strict=True))
    cases = []
    for index, (sample, point, answer) in enumerate(zip(samples, points, answers, strict=True)):
        where = (function, sample.suite, sample.label, point)
        if index in judged:
            case = judged_case(*where, answer.real, judged[index])
            cases.append(_if_real(case, answer, tolerance))
        else:
            error = UNKNOWN if answer is NOT_RUN else NOT_FINITE
            cases.append(Case(*where, None, None, error, answer.problem))
    return tuple(cases)


def _if_real(case: Case, answer: Answer, tolerance: Tolerance) -> Case:
    """A complex sum may leave a trace of an imaginary part; more than the tolerance is a fault."""
    assert answer.value is not None
    if case.note or abs(answer.value.imag) <= tolerance.atol + tolerance.rtol * abs(answer.real):
        return case
    return replace(case, value=None, error=NOT_FINITE, note=f"not real: {answer.value}")
