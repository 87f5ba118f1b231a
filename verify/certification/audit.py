"""Test a certificate's statements at its own points, without asking for the same digits.

Another release or processor may draw other points, round otherwise and reach other radii. None of
that makes a stored statement false, so each is tested against new enclosures.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from flint import arb

from reference.precision import working_bits
from verify.certification.circle import MAX_STEPS, CircleBound, bound_circle
from verify.certification.claims import judge_circle, scope_of, witness
from verify.certification.conclusion import conclude
from verify.certification.knobs import Settings
from verify.certification.objections import Data, Objection, read_bound, read_interval
from verify.certification.plane import Plane
from verify.certification.plane_audit import audit_plane
from verify.certification.request import Request, read_complex
from verify.certification.survey import Survey
from verify.enclosure import Enclosure, Verdict, enclose, overall
from verify.errors import InputError
from verify.oracle import Judgement, Oracle
from verify.oracle.oracle import FIRST_DIGITS, MAX_DIGITS
from verify.plane.region import modulus_span

_SPARE_DIGITS = 10
_LARGEST_KNOB = 10**20  # the default k_max can be past what --k-max takes
_SHARE_OF_ERROR = 1e-3  # a value may also move by this much of its error: a diverged sum does
_IMPROVED = (Verdict.UNDECIDED, Verdict.PASS)
_MALFORMED = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, InputError)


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
    verdict, scope = conclude(claims, request.scope, request.radius)
    if stored["verdict"] != verdict:
        yield Objection("verdict: it does not follow from the claims")
    if stored["scope"] != scope:
        yield Objection("scope: it does not follow from the claims")
    # The circles come after the points, and include those that a budget left out.
    betas = {claim["function"]: _betas(claim) for claim in claims if claim["kind"] != "plane"}
    surveys = {name: Survey(request, name, oracle, points) for name, points in betas.items()}
    planes = {name: Plane(request, name, oracle) for name in request.functions}
    for index, (claim, now) in enumerate(zip(claims, fresh["claims"], strict=True)):
        function = claim["function"]
        objections = [*_unknown_keys(claim, now, "the claim")]
        if not _has_the_knobs(claim["knobs"], now["knobs"], request):
            objections.append(Objection("its knobs are not those of the request"))
        elif claim["kind"] == "plane":
            objections += audit_plane(claim, now, planes[function])
        else:
            objections += _sampled(claim, now, surveys[function])
        yield from (Objection(f"claims[{index}]: {text}", sure) for text, sure in objections)
    for name, knobs in stored["advice"].items():
        advice = [(each["advice"][name], each["advice_scope"][name]) for each in (stored, fresh)]
        if knobs is None or advice[0] == advice[1]:
            continue
        replace(request, **{"k_max": None, "k_per_alpha": None} | knobs)  # refuses bad knobs
        if stored["advice_scope"][name] == "points":
            survey = surveys[name]
            passes = survey.passes(knobs) and (name == "husimi" or survey.circles_pass(knobs))
        else:
            passes = planes[name].prove(knobs, request.atol).upper <= request.atol
        if not passes:
            yield Objection(f"advice.{name}: these knobs do not pass here", False)


def _has_the_knobs(knobs: Settings, now: Settings, request: Request) -> bool:
    """Only the default cut is free to change between releases."""
    is_default = request.k_max is None and request.k_per_alpha is None
    free = dict.fromkeys(("k_max", "k_per_alpha")) if is_default else {}
    if knobs.keys() != now.keys() or knobs | free != now | free:
        return False
    for name, knob in knobs.items():
        if not ((type(knob) is int or name == "k_per_alpha") and 0 <= knob < _LARGEST_KNOB):
            raise ValueError("a knob is out of range")
    return True


def _sampled(claim: Data, now: Data, survey: Survey) -> Iterator[Objection]:
    entries, knobs = claim["entries"], claim["knobs"]
    if _betas(claim) != [point.beta for point in survey.points[: len(entries)]]:
        yield Objection("its points are not those of the circles")
        return
    radius = survey.request.region.radius
    if not all(radius.holds(end) for beta in _betas(claim) for end in modulus_span(beta)):
        yield Objection("one of its points is outside the radii of the request")
    yield from _totals(claim)
    if "bulk" in claim:
        yield from _bulk(claim["bulk"], now.get("bulk"))
    yield from (_points if claim["kind"] == "points" else _circles)(entries, knobs, survey)
    # Points picked by hand, or values nudged within rounding, must not buy a better verdict.
    if now["verdict"] != claim["verdict"] and (claim["verdict"], now["verdict"]) != _IMPROVED:
        yield Objection(f"its request gives the verdict {now['verdict']} here", False)


def _totals(claim: Data) -> Iterator[Objection]:
    entries = claim["entries"]
    bulk = [claim["bulk"]] if "bulk" in claim else []
    if claim["scope"] != scope_of(claim["kind"], len(entries) + sum(b["count"] for b in bulk)):
        yield Objection("its scope is not that of its entries")
    if claim["verdict"] != overall(Verdict(entry["verdict"]) for entry in [*entries, *bulk]):
        yield Objection("its verdict does not follow from its entries")
    intervals = map(read_interval, [*entries, *bulk] or [{"error": ["0", "inf"]}])
    lowers, uppers = zip(*intervals, strict=True)
    lower, upper = read_interval(claim)
    parts = ("truncation", "asymptotics") if claim["kind"] == "circles" else ()
    covered = (
        read_bound(claim[part]) >= read_bound(entry[part]) for part in parts for entry in entries
    )
    if lower > max(lowers) or upper < max(uppers) or not all(covered):
        yield Objection("its bounds do not follow from its entries")
    if entries and entries[claim["worst"]]["verdict"] != claim["verdict"]:
        yield Objection("its worst entry is not the worst")


def _bulk(stored: Data, now: Data | None) -> Iterator[Objection]:
    """Its points are not stored, so only this environment's own can speak for it."""
    if now is None or (stored["verdict"], stored["count"]) != (now["verdict"], now["count"]):
        yield Objection("its bulk of points has another count or verdict here", False)
        return
    (lower, upper), (least, most) = read_interval(stored), read_interval(now)
    # An upper bound is mostly the model's radius, which may differ between releases.
    if not max(lower, least) <= min(upper, most) or 2 * upper < most:
        yield Objection(f"the error on its bulk of points is {least} to {most} here", False)


def _points(entries: Sequence[Data], knobs: Settings, survey: Survey) -> Iterator[Objection]:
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
            if entry["exact"] is not None or read_interval(entry) != _edges(judged.enclosure):
                yield Objection(f"{where}: no exact value here: {judged.reason}", False)
            continue
        if entry["exact"] is not None and not _ball(entry["exact"]).overlaps(ball):
            yield Objection(f"{where}: its ball misses the exact value")
        lower, upper = read_interval(entry)
        least, most = _edges(enclose(value, ball, request.tolerance))
        if not max(lower, least) <= min(upper, most):
            yield Objection(f"{where}: its bounds miss the error, which is {least:.3g}")


def _circles(entries: Sequence[Data], knobs: Settings, survey: Survey) -> Iterator[Objection]:
    for index, (entry, bound) in enumerate(zip(entries, survey.circles(knobs), strict=True)):
        where, (lower, upper) = f"entry {index}", read_interval(entry)
        stated = {part: read_bound(entry[part]) for part in ("truncation", "asymptotics")}
        stated["total"] = upper
        if any(claimed < Decimal(getattr(bound, part)) for part, claimed in stated.items()):
            # Another release may have had a slightly sharper bound. Finer blocks make up for it.
            finer = bound_circle(survey.points[index], **knobs, steps=4 * MAX_STEPS, fineness=4)
            bound = CircleBound._make(map(min, bound, finer))
        for part, claimed in stated.items():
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
    a = abs(request.state.alpha)
    rounding = 1e-13 + 1e-15 * a * (1 + a * a * min(abs(request.state.gamma), math.pi))
    return abs(stored - returned) <= max(rounding, _SHARE_OF_ERROR * judged.enclosure.lower)


def _unknown_keys(stored: Data, fresh: Data, holder: str) -> Iterator[Objection]:
    for key in sorted(stored.keys() - fresh.keys()):
        yield Objection(f"{holder} has an unknown entry {key!r:.40}", False)


def _subject(claim: Data) -> tuple[str, str, str]:
    return claim["kind"], claim["function"], claim["covers"]


def _betas(claim: Data) -> list[complex]:
    return [read_complex(entry["beta"]) for entry in claim["entries"]]


def _edges(enclosure: Enclosure) -> tuple[Decimal, Decimal]:
    return Decimal(enclosure.lower), Decimal(enclosure.upper)


def _ball(text: Data) -> arb:
    with working_bits(4 * MAX_DIGITS):
        ball = arb(text["midpoint"]) + arb(0, 1) * arb(text["radius"])
    if not ball.is_finite():
        raise ValueError("a ball must be finite")
    return ball
