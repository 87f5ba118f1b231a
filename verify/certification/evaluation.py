"""One point: the exact ball, the fast value and their distance."""

import sys
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import fast
import reference
from reference.inputs.exact import Exact
from verify.certification.doubles import with_notes
from verify.certification.outward import ball_text, error_text
from verify.enclosure import Function, Point, Tolerance, enclose
from verify.files import document, json_complex, json_number

_SPARE_DIGITS = 3  # so that rounding the midpoint adds little to the printed radius


def evaluate_point(
    function: Function,
    point: Point,
    *,
    gamma_over_pi: Fraction | None,
    digits: int,
    relative: bool,
    method: str,
) -> dict[str, Any]:
    """If `gamma_over_pi` is given, the reference takes that Γ, and `fast` the double in `point`."""
    gamma = point.gamma if gamma_over_pi is None else Exact(pi=(gamma_over_pi, Fraction()))
    noise = point.noise.keywords()
    exact = reference.evaluate(
        function,
        point.alpha,
        point.beta,
        gamma,
        digits=digits,
        method=method,
        relative=relative,
        **noise,
    )
    returned, notes = with_notes(partial(getattr(fast, function), **noise), *point)
    value = float(returned)
    if gamma_over_pi:
        notes.append("the distance includes rounding Γ to the double that fast receives")
    distance = enclose(value, exact.value, Tolerance(atol=sys.float_info.max))
    body = {
        "function": function,
        "alpha": json_complex(point.alpha),
        "beta": json_complex(point.beta),
        "gamma": point.gamma,
        **(point.noise.to_json() if noise else {}),
        "gamma_over_pi": str(gamma_over_pi) if gamma_over_pi else None,
        "exact": ball_text(exact.value, digits + _SPARE_DIGITS),
        "route": exact.route,
        "terms": exact.terms,
        "bits": exact.bits,
        "fast": json_number(value),
        "distance": error_text(distance),
        "notes": notes,
    }
    return document("evaluation", 2 if noise else 1, body)


def summarise_point(result: Mapping[str, Any]) -> str:
    lower, upper = result["distance"]
    return "\n".join(
        [
            f"exact     {result['exact']['midpoint']} ± {result['exact']['radius']}",
            f"fast      {result['fast']:.16e}" if upper != "inf" else f"fast      {result['fast']}",
            f"distance  between {lower} and {upper}",
            f"route     {result['route']}; terms: {result['terms']:,}, bits: {result['bits']:,}",
            *(f"note      {note}" for note in result["notes"]),
        ]
    )
