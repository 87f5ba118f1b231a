"""`kerrcert observe`: the negative volume and the minimum of W."""

import math
from decimal import ROUND_CEILING, Context
from typing import TYPE_CHECKING, Any

from verify.cli import options
from verify.files import document, json_complex, to_json

if TYPE_CHECKING:
    from verify.observables.negativity import Negativity

VERSION = 1


def observe(
    alpha: options.Alpha = None,
    photons: options.Photons = None,
    gamma: options.Gamma = None,
    as_json: options.Json = False,
) -> None:
    """Find W's negative volume and minimum, and certify its sign."""
    state = options.read_alpha(alpha, photons), options.read_gamma(gamma)

    from verify.observables.negativity import negativity

    found = negativity(*state)
    if as_json:
        print(to_json(document("observables", VERSION, _as_data(*state, found))), end="")
    else:
        print(_as_text(found))


def _as_data(alpha: complex, gamma: float, found: "Negativity") -> dict[str, Any]:
    return {
        "alpha": json_complex(alpha),
        "gamma": gamma,
        "negative_volume": found.volume,
        "negative_volume_error_estimate": found.volume_error,
        "minimum": found.minimum,
        "minimum_error_estimate": found.minimum_error,
        "beta": json_complex(found.beta),
        "upper_bound": found.upper_bound if math.isfinite(found.upper_bound) else None,
        "certified_negative": found.certified_negative,
    }


def _as_text(found: "Negativity") -> str:
    if found.certified_negative:
        bound = Context(prec=9, rounding=ROUND_CEILING).create_decimal(found.upper_bound)
        sign = f"negative, certified: W ≤ {bound:g} at that β"
    elif math.isfinite(found.upper_bound):
        sign = "not certified: no negative value was found"
    else:
        sign = "not certified: that point is past the reference's budget"
    rows = {
        "negative volume": _with_error(found.volume, found.volume_error),
        "minimum of W": _with_error(found.minimum, found.minimum_error),
        "at β": str(found.beta).strip("()"),
        "sign": sign,
    }
    return "\n".join(f"{name:<17}{text}" for name, text in rows.items())


def _with_error(value: float, error: float) -> str:
    """The value to the decimal place of its error, which then covers that rounding as well."""
    places = min(-math.floor(math.log10(max(error, 1e-12))), 12)
    units = math.ceil(error * 10**places + 0.5)
    return f"{value:z.{places}f} ± {units / 10**places:.2g} (estimate)"
