"""Test a stored claim about the plane: its upper bound by a new proof, its lower at its witness."""

import math
from collections.abc import Iterator
from decimal import Decimal

from verify.certification.knobs import knobs_of
from verify.certification.objections import Data, Objection, read_interval
from verify.certification.plane import Plane
from verify.certification.request import read_complex
from verify.enclosure import Verdict
from verify.plane.husimi.witness import is_in_disc
from verify.plane.region import DISC, Witness, modulus_span
from verify.plane.search import prover


def audit_plane(claim: Data, now: Data, plane: Plane) -> Iterator[Objection]:
    """`now` is the claim that the same request gives here."""
    if claim == now:
        return
    for key in ("scope", "discs"):
        if claim[key] != now[key]:
            yield Objection(f"its {key} is not that of the request")
    entries = claim["entries"]
    if any(entry[key] != claim[key] for entry in entries for key in ("error", "verdict")):
        yield Objection("its bounds or its verdict are not those of its witness")
    if len(entries) > 1 or claim["worst"] != (0 if entries else None):
        yield Objection("its worst entry is not its one witness")
    yield from _upper(claim, now, plane)
    yield from _lower(claim, plane)
    start = claim["holds_from"]
    if start is not None and not (start >= 0 and plane.holds(claim["knobs"], float(start))):
        yield Objection(f"the tolerance is not proven here for |β| ≥ {start}", False)
    # A witness that was dropped must not buy the verdict of the points.
    if now["verdict"] == Verdict.FAIL != claim["verdict"]:
        yield Objection("its request is refuted here", claim["verdict"] == Verdict.PASS)


def _upper(claim: Data, now: Data, plane: Plane) -> Iterator[Objection]:
    upper = read_interval(claim)[1]
    if claim["verdict"] == Verdict.PASS:
        upper = min(upper, Decimal(plane.request.atol))
    seen, proven = read_interval(now) if claim["knobs"] == now["knobs"] else (0, Decimal("inf"))
    if upper < seen:
        yield Objection(f"it bounds the error by {upper:.3g}, and a witness here has {seen:.3g}")
    elif upper < proven:
        proof = plane.prove(claim["knobs"], float(upper))
        if not Decimal(proof.upper) <= upper:
            is_refuted = Decimal(proof.lower) > upper
            yield Objection(f"its bound of {upper:.3g} is not proven here", is_refuted)


def _lower(claim: Data, plane: Plane) -> Iterator[Objection]:
    lower, has_failed = read_interval(claim)[0], claim["verdict"] == Verdict.FAIL
    if not (lower or has_failed):
        return
    [entry] = claim["entries"]
    point = read_complex(entry["alpha"]), read_complex(entry["beta"]), float(entry["gamma"])
    if not _is_in_region(plane, *point):
        yield Objection("its witness is outside its scope")
        return
    least, most = prover(plane.function).error_at(*point, knobs_of(claim["knobs"]))
    if lower > Decimal(least):
        text = f"the error at its witness is from {least:.3g} to {most:.3g}"
        yield Objection(text, lower > Decimal(most))
    if has_failed and not plane.refutes(Witness(least, *point)):
        yield Objection("its witness does not refute the tolerance", most <= plane.request.atol)


def _is_in_region(plane: Plane, alpha: complex, beta: complex, gamma: float) -> bool:
    region = plane.region
    if not (math.isfinite(abs(alpha) + abs(beta)) and region.gamma.holds(gamma)):
        return False
    if plane.function == "husimi" and is_in_disc(alpha, beta, gamma):
        return False
    if plane.function == "wigner" and modulus_span(beta).low < DISC:
        return False
    if region.only_alpha is None:
        has_alpha = all(map(region.alpha.holds, modulus_span(alpha)))
    else:
        has_alpha = alpha == region.only_alpha
    return has_alpha and all(map(region.radius.holds, modulus_span(beta)))
