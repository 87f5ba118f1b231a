"""What an audit can say against a certificate, and how it reads the bounds stored there."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

Data = Mapping[str, Any]


class Objection(NamedTuple):
    text: str
    conclusive: bool = True
    """False if another environment could honestly have written what is objected to."""


def read_bound(text: str) -> Decimal:
    if not isinstance(text, str) or not Decimal(text) >= 0:
        raise ValueError("a bound must be decimal text, 0 or more")
    return Decimal(text)


def read_interval(holder: Data) -> tuple[Decimal, Decimal]:
    lower, upper = holder["error"]
    return read_bound(lower), read_bound(upper)
