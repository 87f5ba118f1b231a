"""The sampled claims of a certificate, as JSON data: at points, and on whole circles."""

from collections.abc import Sequence
from typing import Any

from flint import arb

from verify import formulas
from verify.certification.bulk import judge_bulk
from verify.certification.circle import MAX_STEPS, CircleBound
from verify.certification.knobs import Settings
from verify.certification.outward import ball_text, error_text, upper_text
from verify.certification.survey import Survey
from verify.enclosure import UNKNOWN, Enclosure, Verdict, decide, enclose, largest, overall
from verify.files import json_complex, json_number

MAX_WITNESS_TERMS = 100_000
_EXACT_DIGITS = 20
_SEVERITY = {Verdict.PASS: 0, Verdict.UNDECIDED: 1, Verdict.FAIL: 2}


def points_claim(survey: Survey, knobs: Settings) -> dict[str, Any]:
    """The error of the doubles that the formula returns, at the survey's points."""
    bulk = judge_bulk(survey) if survey.request.bulk else None
    values, judgements = survey.values(knobs), survey.judge(knobs)
    routes = survey.routes(knobs)
    entries = [
        {
            **_place(survey, index),
            "value": json_number(value),
            "exact": None if judged.exact is None else ball_text(judged.exact, _EXACT_DIGITS),
            "route": routes[index],
            **_outcome(judged.enclosure),
        }
        for index, (value, judged) in enumerate(zip(values, judgements, strict=True))
    ]
    notes = list(dict.fromkeys(survey.notes))
    reasons = [judged.reason for judged in judgements if judged.reason]
    if reasons:
        notes.append(f"no sharp exact value at {len(reasons)} of the points: {reasons[0]}")
    if len(values) < len(survey.points):
        others = "the other claims cover" if survey.request.has_plane else "the circles cover"
        notes.append(
            f"the formula's cost puts {len(survey.points) - len(values)} of the "
            f"{len(survey.points)} points over budget"
            + (f"; {others} them, but not their rounding" if "k_max" in knobs else "")
        )
    scope = scope_of("points", len(entries) + (bulk.points if bulk else 0))
    claim = _claim(survey, knobs, [judged.enclosure for judged in judgements], scope, notes)
    if bulk:
        whole = largest([bulk.enclosure, *(judged.enclosure for judged in judgements)])
        claim |= _outcome(whole) | {"bulk": {"count": bulk.points, **_outcome(bulk.enclosure)}}
    return {"kind": "points", "covers": "the doubles returned", **claim, "entries": entries}


def circles_claim(survey: Survey, knobs: Settings) -> dict[str, Any]:
    """The error of the paper's W in exact arithmetic, on the circle through each point."""
    bounds = survey.circles(knobs)
    enclosures = [judge_circle(bound, survey.request.atol) for bound in bounds]
    if survey.judgements:
        index = _worst([judged.enclosure for judged in survey.judgements])
        enclosures[index] = _with_witness(survey, knobs, index, enclosures[index])
    entries = [
        {**_place(survey, index), **_parts([bound]), **_outcome(enclosure)}
        for index, (bound, enclosure) in enumerate(zip(bounds, enclosures, strict=True))
    ]
    notes = []
    if spent := sum(bound.over_budget for bound in bounds):
        notes.append(
            f"{spent} of the circles are over the budget of {MAX_STEPS:,} steps; "
            "their bounds hold, but may be far above the error"
        )
    if overall(enclosure.verdict for enclosure in enclosures) is Verdict.UNDECIDED:
        notes.append("a circle passes only if its bound is within atol; one above it fails nothing")
    claim = _claim(survey, knobs, enclosures, scope_of("circles", len(bounds)), notes)
    covers = "the formula in exact arithmetic"
    return {"kind": "circles", "covers": covers, **claim, **_parts(bounds), "entries": entries}


def scope_of(kind: str, count: int) -> str:
    if kind == "circles":
        return f"every angle on these {count} circles"
    return f"these {count:{',' * (count >= 10_000)}} points" if count else "no points"


def judge_circle(bound: CircleBound, atol: float) -> Enclosure:
    """W has zeros on a circle, so rtol gives nothing. An upper bound alone never fails."""
    passed = decide(arb(bound.total), arb(atol)) is Verdict.PASS
    return Enclosure(0.0, bound.total, Verdict.PASS if passed else Verdict.UNDECIDED)


def witness(survey: Survey, knobs: Settings, index: int) -> Enclosure:
    """The error of the formula in balls at a judged point: a lower bound for its circle."""
    exact = survey.judgements[index].exact if index < len(survey.judgements) else None
    if exact is None or knobs["k_max"] > MAX_WITNESS_TERMS:
        return UNKNOWN
    value = formulas.wigner(*survey.points[index], **knobs)
    return enclose(value, exact, survey.request.tolerance)


def _with_witness(survey: Survey, knobs: Settings, index: int, circle: Enclosure) -> Enclosure:
    """Where the doubles fail, the formula in balls can show that its circle fails too."""
    if survey.judgements[index].verdict is not Verdict.FAIL or circle.verdict is Verdict.PASS:
        return circle
    seen = witness(survey, knobs, index)
    verdict = Verdict.FAIL if seen.verdict is Verdict.FAIL else Verdict.UNDECIDED
    return Enclosure(seen.lower, circle.upper, verdict)


def _claim(
    survey: Survey, knobs: Settings, enclosures: Sequence[Enclosure], scope: str, notes: list[str]
) -> dict[str, Any]:
    """`error` encloses the largest error in the scope; `worst` indexes the entry to look at."""
    return {
        "function": survey.function,
        "knobs": knobs,
        "scope": scope,
        **_outcome(largest(enclosures)),
        "worst": _worst(enclosures) if enclosures else None,
        "notes": notes,
    }


def _worst(enclosures: Sequence[Enclosure]) -> int:
    ranks = [(_SEVERITY[enclosure.verdict], enclosure.upper) for enclosure in enclosures]
    return ranks.index(max(ranks))


def _place(survey: Survey, index: int) -> dict[str, Any]:
    beta = survey.points[index].beta
    return {"region": survey.regions[index], "beta": json_complex(beta)}


def _outcome(enclosure: Enclosure) -> dict[str, Any]:
    return {"verdict": enclosure.verdict.value, "error": error_text(enclosure)}


def _parts(bounds: Sequence[CircleBound]) -> dict[str, str]:
    return {
        "truncation": upper_text(max(bound.truncation for bound in bounds)),
        "asymptotics": upper_text(max(bound.asymptotics for bound in bounds)),
    }
