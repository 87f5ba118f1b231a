"""Estimates and proven bounds as text. A printed bound rounds outward."""

import math
from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context


def rows(table: Mapping[str, str]) -> str:
    return "\n".join(f"{name:<17}{text}" for name, text in table.items())


def with_error(value: float, error: float) -> str:
    """The value to the decimal place of its error, which then covers that rounding as well."""
    places = max(0, -math.floor(math.log10(max(error, 1e-15 * abs(value), 1e-300))))
    units = math.ceil(error * 10**places + 0.5)
    doubt = f"± {units / 10**places:.{max(2, len(str(units)))}g} (estimate)"
    if 0 < abs(value) < 1e-4 and abs(value) > 10 * error:
        digits = places + math.floor(math.log10(abs(value)))
        return f"{value:.{digits}e} {doubt}"
    return f"{value:z.{places}f} {doubt}"


def at_most(bound: float, digits: int = 9) -> str:
    return f"{Context(prec=digits, rounding=ROUND_CEILING).create_decimal(bound):zg}"


def at_least(bound: float, digits: int = 9) -> str:
    return f"{Context(prec=digits, rounding=ROUND_FLOOR).create_decimal(bound):zg}"


def interval(bounds: tuple[float, float]) -> str:
    """Both ends, to two digits of the width."""
    lower, upper = bounds
    size = max(abs(lower), abs(upper))
    digits = 2 + math.ceil(math.log10(size / (upper - lower))) if upper > lower else 17
    digits = min(max(digits, 2), 17)
    return f"from {at_least(lower, digits)} to {at_most(upper, digits)}"
