"""Test a certificate's statements at its own points, without asking for the same digits.

Another release or processor may draw other points, round otherwise and reach other radii. None of
that makes a stored statement false, so each is tested against new enclosures.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from flint import arb

from reference.precision import working_bits
from verify.certification.claims import judge_circle, scope_of, witness
from verify.certification.request import Request, read_complex
from verify.certification.survey import Knobs, Survey
from verify.enclosure import Enclosure, Verdict, enclose, overall
from verify.errors import InputError
from verify.oracle import Judgement, Oracle
from verify.oracle.oracle import FIRST_DIGITS, MAX_DIGITS

Data = Mapping[str, Any]
_SPARE_DIGITS = 10
_LARGEST_KNOB = 10**20  # the default k_max can be past what --k-max takes
_SHARE_OF_ERROR = 1e-3  # a value may also move by this much of its error: a diverged sum does
_IMPROVED = (Verdict.UNDECIDED, Verdict.PASS)
_MALFORMED = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, InputError)


class Objection(NamedTuple):
    text: str
    conclusive: bool = True
    """False if another environment could honestly have written what is objected to."""


def audit(stored: Data, fresh: Data, oracle: Oracle) -> list[Objection]:
    """`fresh` is what the stored request gives here and now."""
    objections: list[Objection] = []
    try:
        objections.extend(_whole(stored, fresh, oracle))
    except _MALFORMED as error:
        objections.append(Objection(f"an entry is missing or malformed: {error!r:.100}"))
    return objections


def _whole(stored: Data, fresh: Data, oracle: Oracle) -> Iterator[Objection]:
    request, claims = Request.from_data(stored["request"]), stored["claims"]
    yield from _unknown_keys(stored, fresh, "the certificate")
    if [*map(_subject, claims)] != [*map(_subject, fresh["claims"])]:
        yield Objection("claims: they are not those that the request asks for")
        return
    if stored["verdict"] != overall(Verdict(claim["verdict"]) for claim in claims):
        yield Objection("verdict: it does not follow from the claims")
    # The circles come last, and include the points that a budget left out.
    betas = {claim["function"]: _betas(claim) for claim in claims}
    surveys = {name: Survey(request, name, oracle, betas[name]) for name in request.functions}
    for index, (claim, now) in enumerate(zip(claims, fresh["claims"], strict=True)):
        for text, conclusive in _claim(claim, now, surveys[claim["function"]]):
            yield Objection(f"claims[{index}]: {text}", conclusive)
    for name, knobs in stored["advice"].items():
        if knobs is not None and knobs != fresh["advice"][name]:
            replace(request, **knobs)  # refuses knobs out of range
            survey = surveys[name]
            if not (survey.passes(knobs) and (name == "husimi" or survey.circles_pass(knobs))):
                yield Objection(f"advice.{name}: these knobs do not pass here", False)


def _claim(claim: Data, now: Data, survey: Survey) -> Iterator[Objection]:
    entries, knobs = claim["entries"], claim["knobs"]
    yield from _unknown_keys(claim, now, "the claim")
    # Only the default k_max is free to change between releases.
    free = {"k_max": None} if survey.request.k_max is None else {}
    if knobs.keys() != now["knobs"].keys() or knobs | free != now["knobs"] | free:
        yield Objection("its knobs are not those of the request")
        return
    if not all(type(knob) is int and 0 <= knob < _LARGEST_KNOB for knob in knobs.values()):
        raise ValueError("a knob is out of range")
    if _betas(claim) != [point.beta for point in survey.points[: len(entries)]]:
        yield Objection("its points are not those of the circles")
        return
    yield from _totals(claim)
    yield from (_points if claim["kind"] == "points" else _circles)(entries, knobs, survey)
    # Points picked by hand, or values nudged within rounding, must not buy a better verdict.
    if now["verdict"] != claim["verdict"] and (claim["verdict"], now["verdict"]) != _IMPROVED:
        yield Objection(f"its request gives the verdict {now['verdict']} here", False)


def _totals(claim: Data) -> Iterator[Objection]:
    entries = claim["entries"]
    if claim["scope"] != scope_of(claim["kind"], len(entries)):
        yield Objection("its scope is not that of its entries")
    if claim["verdict"] != overall(Verdict(entry["verdict"]) for entry in entries):
        yield Objection("its verdict does not follow from its entries")
    lowers, uppers = zip(*map(_interval, entries or [{"error": ["0", "inf"]}]), strict=True)
    lower, upper = _interval(claim)
    parts = ("truncation", "asymptotics") if claim["kind"] == "circles" else ()
    covered = (_bound(claim[part]) >= _bound(entry[part]) for part in parts for entry in entries)
    if lower > max(lowers) or upper < max(uppers) or not all(covered):
        yield Objection("its bounds do not follow from its entries")
    if entries and entries[claim["worst"]]["verdict"] != claim["verdict"]:
        yield Objection("its worst entry is not the worst")


def _points(entries: Sequence[Data], knobs: Knobs, survey: Survey) -> Iterator[Objection]:
    request, points = survey.request, survey.points[: len(entries)]
    values = [float(entry["value"]) for entry in entries]
    judgements = survey.oracle.judge(survey.function, points, values, request.tolerance)
    survey.judgements = judgements
    returned = survey.values(knobs)
    if len(returned) < len(values):
        yield Objection("the formula is over budget at some of its points", False)
    for index, ball in enumerate(_finer_balls(entries, judgements, survey)):
        entry, value, judged = entries[index], values[index], judgements[index]
        where = f"entry {index}"
        if index < len(returned) and not _is_credible(value, returned[index], judged, request):
            yield Objection(f"{where}: the formula gives {returned[index]!r}, not {value!r}")
        if entry["verdict"] not in (Verdict.UNDECIDED, judged.verdict):
            text = f"{where}: its value has the verdict {judged.verdict}"
            yield Objection(text, judged.verdict is not Verdict.UNDECIDED)
        if ball is None:
            if entry["exact"] is not None or _interval(entry) != _edges(judged.enclosure):
                yield Objection(f"{where}: no exact value here: {judged.reason}", False)
            continue
        if entry["exact"] is not None and not _ball(entry["exact"]).overlaps(ball):
            yield Objection(f"{where}: its ball misses the exact value")
        lower, upper = _interval(entry)
        least, most = _edges(enclose(value, ball, request.tolerance))
        if not max(lower, least) <= min(upper, most):
            yield Objection(f"{where}: its bounds miss the error, which is {least:.3g}")


def _circles(entries: Sequence[Data], knobs: Knobs, survey: Survey) -> Iterator[Objection]:
    for index, (entry, bound) in enumerate(zip(entries, survey.circles(knobs), strict=True)):
        where, (lower, upper) = f"entry {index}", _interval(entry)
        stated = {part: _bound(entry[part]) for part in ("truncation", "asymptotics")}
        for part, claimed in (stated | {"total": upper}).items():
            if claimed < (proven := Decimal(getattr(bound, part))):
                text = f"{where}: the {part} bound proven here is only {proven:.3g}"
                yield Objection(text, 2 * claimed < proven)
        shown = judge_circle(bound, survey.request.atol)
        if lower > 0 or entry["verdict"] == Verdict.FAIL:
            seen = witness(survey, knobs, index)
            if lower > Decimal(seen.upper) or seen.upper == math.inf:
                yield Objection(f"{where}: its lower bound is not shown", seen.upper < math.inf)
            shown = seen if seen.verdict is Verdict.FAIL else shown
        if entry["verdict"] not in (Verdict.UNDECIDED, shown.verdict):
            text = f"{where}: its circle has the verdict {shown.verdict}"
            yield Objection(text, shown.verdict is not Verdict.UNDECIDED)


def _finer_balls(
    entries: Sequence[Data], judgements: Sequence[Judgement], survey: Survey
) -> list[arb | None]:
    """Exact values well past the last digit that each entry states, where they can be had."""
    groups = defaultdict(list)
    for index, entry in enumerate(entries):
        texts = [*entry["error"], *(entry["exact"] or {}).values()]
        sizes = (abs(arb(text)) for text in texts)
        places = [-float(size.log_base(10)) for size in sizes if size > 0 and size.is_finite()]
        last = min(max([FIRST_DIGITS, *places]) + _SPARE_DIGITS, MAX_DIGITS)
        groups[10 * math.ceil(last / 10)].append(index)
    balls = [judged.exact for judged in judgements]
    for digits, members in groups.items():
        points = [survey.points[index] for index in members]
        finer = survey.oracle.values(survey.function, points, digits=digits)
        for index, ball in zip(members, finer, strict=True):
            if isinstance(ball, arb):
                balls[index] = ball
    return balls


def _is_credible(stored: float, returned: float, judged: Judgement, request: Request) -> bool:
    """Whether the formula now does as well as the stored double, or differs from it by rounding."""
    if not math.isfinite(stored):
        return True
    if judged.exact is not None:
        error = enclose(returned, judged.exact, request.tolerance)
        if error.upper <= judged.enclosure.lower:
            return True
    # About |α| terms carry the phase |α|²Γ.
    a = abs(request.alpha)
    rounding = 1e-13 + 1e-15 * a * (1 + a * a * min(abs(request.gamma), math.pi))
    return abs(stored - returned) <= max(rounding, _SHARE_OF_ERROR * judged.enclosure.lower)


def _unknown_keys(stored: Data, fresh: Data, holder: str) -> Iterator[Objection]:
    for key in sorted(stored.keys() - fresh.keys()):
        yield Objection(f"{holder} has an unknown entry {key!r:.40}", False)


def _subject(claim: Data) -> tuple[str, str, str]:
    return claim["kind"], claim["function"], claim["covers"]


def _betas(claim: Data) -> list[complex]:
    return [read_complex(entry["beta"]) for entry in claim["entries"]]


def _bound(text: str) -> Decimal:
    if not isinstance(text, str) or not Decimal(text) >= 0:
        raise ValueError("a bound must be decimal text, 0 or more")
    return Decimal(text)


def _interval(holder: Data) -> tuple[Decimal, Decimal]:
    lower, upper = holder["error"]
    return _bound(lower), _bound(upper)


def _edges(enclosure: Enclosure) -> tuple[Decimal, Decimal]:
    return Decimal(enclosure.lower), Decimal(enclosure.upper)


def _ball(text: Data) -> arb:
    with working_bits(4 * MAX_DIGITS):
        ball = arb(text["midpoint"]) + arb(0, 1) * arb(text["radius"])
    if not ball.is_finite():
        raise ValueError("a ball must be finite")
    return ball
