"""The settings of the paper's formulas for a request, as a certificate stores them."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fast.asymptotic import closed_form_k_max
from verify.certification.request import Request
from verify.enclosure import Function
from verify.plane.region import Knobs
from verify.spans import Span

Settings = dict[str, Any]


def settings_of(request: Request, function: Function) -> Settings:
    if request.formula == "fast":
        return {}
    if function == "husimi":
        return {"branches": request.branches or 1, "order": request.order or 0}
    cut: Settings = default_cut(request)
    if request.k_max is not None:
        cut = {"k_max": request.k_max}
    elif request.k_per_alpha is not None:
        cut = {"k_per_alpha": request.k_per_alpha}
        if not isinstance(request.alpha, Span):
            cut = {"k_max": knobs_of(cut).k_max_at(request.alpha)}
    return cut | {"order": request.order or 0}


def default_cut(request: Request) -> Settings:
    """The closed form that leaves half of atol to the Bessel asymptotics."""
    tol = request.atol / 2 or 1e-16
    if not isinstance(request.alpha, Span):
        return {"k_max": closed_form_k_max(request.alpha, tol=tol)}
    if request.alpha.low < 1:
        return {"k_max": closed_form_k_max(request.alpha.high, tol=tol)}
    ratio = max(closed_form_k_max(a, tol=tol) / a for a in request.alpha)
    return {"k_per_alpha": math.ceil(10 * ratio) / 10}


def knobs_of(settings: Settings) -> Knobs:
    """k_per_alpha means the decimal that was typed, and not the double nearest to it."""
    knobs = Knobs(**settings)
    if knobs.k_per_alpha is None:
        return knobs
    return replace(knobs, k_per_alpha=Fraction(str(knobs.k_per_alpha)))
