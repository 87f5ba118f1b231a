"""Make a certificate: the request, the claims, the advice, and how they were obtained."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from verify.certification.advice import advise_for_plane, advise_for_points
from verify.certification.claims import circles_claim, points_claim
from verify.certification.conclusion import conclude
from verify.certification.environment import environment
from verify.certification.knobs import Settings, settings_of
from verify.certification.plane import Plane
from verify.certification.request import Request
from verify.certification.survey import Survey
from verify.enclosure import Verdict
from verify.files import document
from verify.geometry import Geometry
from verify.oracle import Oracle
from verify.state import NOISELESS

KIND, VERSION = "certificate", 2


def make_certificate(request: Request, oracle: Oracle) -> dict[str, Any]:
    """The result depends on the request and the environment alone."""
    sampled, planes, advice, advice_scope = [], [], {}, {}
    for function in request.functions:
        settings = settings_of(request, function)
        survey = None if request.is_range else Survey(request, function, oracle)
        if survey:
            sampled.append(points_claim(survey, settings))
            if request.formula == "paper" and function == "wigner":
                sampled.append(circles_claim(survey, settings))
        if request.has_plane:
            plane = Plane(request, function, oracle)
            planes.append(plane.claim(settings))
            advice[function], advice_scope[function] = _advise(plane, planes[-1], survey)
        elif survey and request.formula == "paper":
            advice[function], advice_scope[function] = advise_for_points(survey), "points"
    claims = sampled + planes
    verdict, scope = conclude(claims, request.scope, request.radius)
    body = {
        "verdict": verdict.value,
        "scope": scope,
        "request": request.to_data(),
        "state": _state(request),
        "advice": advice,
        "advice_scope": advice_scope,
        "methods": _methods(request, claims),
        "environment": environment(),
        "claims": claims,
    }
    certificate = document(KIND, VERSION, body)
    return certificate | {"sha256": digest(certificate)}


def upgraded(stored: Mapping[str, Any]) -> dict[str, Any]:
    """A certificate of any version in today's terms. Version 1 was always about points."""
    if stored["version"] >= 2:
        return dict(stored)
    since = {"k_per_alpha": None, "radius": None, "scope": "points", "bulk": 0}
    return {
        "scope": conclude(stored["claims"], "points").scope,
        "advice_scope": dict.fromkeys(stored["advice"], "points"),
        **stored,
        "version": VERSION,
        "request": since | NOISELESS.to_json() | stored["request"],
    }


def digest(certificate: Mapping[str, Any]) -> str:
    """A checksum of the content, whatever its layout. It shows edits; it is no signature."""
    content = {key: value for key, value in certificate.items() if key != "sha256"}
    return hashlib.sha256(json.dumps(_canonical(content), sort_keys=True).encode()).hexdigest()


def _canonical(data: Any) -> Any:
    """Many JSON tools write 2700.0 as 2700."""
    if isinstance(data, dict):
        return {key: _canonical(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_canonical(value) for value in data]
    return int(data) if isinstance(data, float) and data.is_integer() else data


def _advise(
    plane: Plane, claim: Mapping[str, Any], survey: Survey | None
) -> tuple[Settings | None, str]:
    """Settings for the plane or, where that stays open, for the points; and which it is."""
    settings = advise_for_plane(plane, claim["knobs"] if claim["verdict"] == Verdict.PASS else None)
    if survey is None:
        return settings, "plane"
    if settings:
        return None if survey.is_lost_in_rounding(settings) else settings, "plane"
    settings = None if plane.request.scope == "plane" else advise_for_points(survey)
    if settings and not (plane.request.atol and plane.is_refuted(settings, seek=True)):
        return settings, "points"
    return None, "plane"


def _state(request: Request) -> dict[str, Any] | None:
    if request.is_range:
        return None
    geometry = Geometry(*request.state)
    return {"shape": geometry.shape, "lobes": geometry.lobes, "chi": geometry.chi}


def _methods(request: Request, claims: list[dict[str, Any]]) -> dict[str, str]:
    used = {
        claim["function"]: sorted({entry["route"] for entry in claim["entries"]} - {None})
        for claim in claims
        if claim["kind"] == "points"
    }
    routes = (f"{function} by {', '.join(names) or 'no route'}" for function, names in used.items())
    methods = {
        "formula": "fast.asymptotic" if request.formula == "paper" else "fast",
        "exact": f"reference: {'; '.join(routes) or 'at the witnesses'}",
    }
    if request.has_plane:
        methods["plane"] = "branch and bound on boxes, in balls; witnesses in balls"
    if any("bulk" in claim for claim in claims):
        methods["bulk"] = "a proven model of the state, and single balls where it does not decide"
    if any(claim["kind"] == "circles" for claim in claims):
        methods["circles"] = "Cauchy's estimate and Debye's remainder on blocks of k, in balls"
    return methods
