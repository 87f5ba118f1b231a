"""The verdict that follows from a certificate's claims, and the scope within which it holds."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reports.notation import SYMBOLS
from verify.enclosure import Verdict, overall
from verify.spans import Span

Data = Mapping[str, Any]


class Conclusion(NamedTuple):
    verdict: Verdict
    scope: str
    """It completes "Verdict: pass …"."""


def conclude(claims: Sequence[Data], scope: str | None, radius: Span | None = None) -> Conclusion:
    """`scope` and `radius` are those that were asked for."""
    counted = deciding(claims, scope)
    verdict = overall(Verdict(claim["verdict"]) for claim in counted)
    planes = [claim for claim in claims if claim["kind"] == "plane"]
    if verdict is Verdict.FAIL:
        return Conclusion(verdict, _failure(counted, planes, radius.high if radius else math.inf))
    proven = [claim for claim in planes if claim["verdict"] == Verdict.PASS]
    unproven = [claim for claim in planes if claim["verdict"] != Verdict.PASS]
    if planes and not unproven:
        if verdict is Verdict.PASS:
            return Conclusion(verdict, _everywhere(claims, planes))
        return Conclusion(verdict, f"for the rounding at {_sample(counted)}; {_proven(proven)}")
    if any(claim["kind"] == "plane" for claim in counted if claim in unproven):
        parts = [f"for {planes[0]['scope']}: {_open(unproven)}"]
    else:
        sample = [claim for claim in counted if claim["function"] not in _functions(proven)]
        parts = [f"for {_sample(sample)} only", *([_open(unproven)] if unproven else [])]
    return Conclusion(verdict, "; ".join(parts + ([_proven(proven)] if proven else [])))


def deciding(claims: Sequence[Data], scope: str | None) -> list[Data]:
    """The claims that the verdict rests on.

    A decided plane covers the circles, and needs no points that were over budget. An open one
    leaves the verdict to the points, unless it is all that was asked for.
    """
    planes = {claim["function"]: claim for claim in claims if claim["kind"] == "plane"}
    sampled = {claim["function"] for claim in claims if claim["kind"] != "plane"}

    def counts(claim: Data) -> bool:
        plane = planes.get(claim["function"])
        if plane is None or claim["verdict"] == Verdict.FAIL:
            return True
        if plane["verdict"] == Verdict.UNDECIDED:
            return claim is not plane or scope == "plane" or claim["function"] not in sampled
        return claim is plane or (claim["kind"] == "points" and bool(claim["entries"]))

    return [claim for claim in claims if counts(claim)]


def radii_text(low: float, high: float) -> str:
    return f"{low:.15g} ≤ |β| ≤ {high:.15g}" if high < math.inf else f"|β| ≥ {low:.15g}"


def _everywhere(claims: Sequence[Data], planes: Sequence[Data]) -> str:
    text = f"for {planes[0]['scope']}, less the discs named, in exact arithmetic"
    judged = [claim for claim in claims if claim["kind"] == "points" and claim["entries"]]
    if not judged:
        return f"{text}; rounding was not judged"
    only = f" of {_names(judged)} only" if len(judged) < len(planes) else ""
    return f"{text}; and in doubles at {_sample(judged)}{only}"


def _failure(counted: Sequence[Data], planes: Sequence[Data], end: float) -> str:
    refuted = [claim for claim in planes if claim["verdict"] == Verdict.FAIL]
    if not refuted:
        failed = [claim for claim in counted if claim["verdict"] == Verdict.FAIL]
        text = f"for {_names(failed)} at {_sample(failed)}"
        proven = [claim for claim in planes if claim["verdict"] == Verdict.PASS]
        return f"{text}; {_proven(proven)}" if proven else text
    parts = [f"for the claim about {refuted[0]['scope']}: a witness refutes {_names(refuted)}"]
    parts += (
        f"{SYMBOLS[claim['function']]} holds for {radii_text(claim['holds_from'], end)}"
        for claim in refuted
        if claim["holds_from"] is not None
    )
    return "; ".join(parts)


def _proven(planes: Sequence[Data]) -> str:
    return f"{_names(planes)} {_are(planes)} proven for {planes[0]['scope']} in exact arithmetic"


def _open(planes: Sequence[Data]) -> str:
    return f"the plane is open for {_names(planes)}"


def _sample(claims: Sequence[Data]) -> str:
    counts = {
        kind: sum(
            len(claim["entries"]) + claim.get("bulk", {}).get("count", 0)
            for claim in claims
            if claim["kind"] == kind
        )
        for kind in ("points", "circles")
    }
    parts = [
        f"{count:,} {kind[:-1] if count == 1 else kind}" for kind, count in counts.items() if count
    ]
    return " and ".join(parts) or "no points"


def _functions(claims: Sequence[Data]) -> list[str]:
    return list(dict.fromkeys(claim["function"] for claim in claims))


def _names(claims: Sequence[Data]) -> str:
    return " and ".join(SYMBOLS[function] for function in _functions(claims))


def _are(claims: Sequence[Data]) -> str:
    return "is" if len(_functions(claims)) == 1 else "are"
