"""Make a certificate: the request, the claims, the advice, and how they were obtained."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from verify.certification.advice import advise, default_k_max
from verify.certification.claims import circles_claim, points_claim
from verify.certification.environment import environment
from verify.certification.request import Request
from verify.certification.survey import Knobs, Survey
from verify.enclosure import Function, Verdict, overall
from verify.files import document
from verify.geometry import Geometry
from verify.oracle import Oracle

KIND, VERSION = "certificate", 1


def make_certificate(request: Request, oracle: Oracle) -> dict[str, Any]:
    """The result depends on the request and the environment alone."""
    geometry = Geometry(request.alpha, request.gamma)
    claims, advice = [], {}
    for function in request.functions:
        survey, knobs = Survey(request, function, oracle), _knobs(request, function)
        claims.append(points_claim(survey, knobs))
        if request.formula == "paper":
            if function == "wigner":
                claims.append(circles_claim(survey, knobs))
            advice[function] = advise(survey)
    body = {
        "verdict": overall(Verdict(claim["verdict"]) for claim in claims).value,
        "request": request.to_data(),
        "state": {"shape": geometry.shape, "lobes": geometry.lobes, "chi": geometry.chi},
        "advice": advice,
        "methods": _methods(request, claims),
        "environment": environment(),
        "claims": claims,
    }
    certificate = document(KIND, VERSION, body)
    return certificate | {"sha256": digest(certificate)}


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


def _knobs(request: Request, function: Function) -> Knobs:
    if request.formula == "fast":
        return {}
    if function == "husimi":
        return {"branches": request.branches or 1, "order": request.order or 0}
    k_max = default_k_max(request) if request.k_max is None else request.k_max
    return {"k_max": k_max, "order": request.order or 0}


def _methods(request: Request, claims: list[dict[str, Any]]) -> dict[str, str]:
    used = {
        claim["function"]: sorted({entry["route"] for entry in claim["entries"]} - {None})
        for claim in claims
        if claim["kind"] == "points"
    }
    routes = (f"{function} by {', '.join(names) or 'no route'}" for function, names in used.items())
    methods = {
        "formula": "fast.asymptotic" if request.formula == "paper" else "fast",
        "exact": f"reference: {'; '.join(routes)}",
    }
    if request.formula == "paper" and "wigner" in request.functions:
        methods["circles"] = "Cauchy's estimate and Debye's remainder on blocks of k, in balls"
    return methods
