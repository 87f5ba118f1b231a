"""Error enclosures and verdicts: the one place where pass, fail and undecided are decided.

Pass: the error's upper bound is within atol + rtol·|exact|. Fail: its lower bound is beyond,
or the value is not finite. Anything else, a NaN ball included, is undecided.
"""

import math
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from flint import arb

from verify.errors import InputError
from verify.state import Point as Point

Function = Literal["husimi", "wigner"]
FUNCTIONS: tuple[Function, ...] = ("husimi", "wigner")

# Ball arithmetic rounds outward, so these bits set only how sharp a verdict can be.
_GUARD_BITS = 128


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Tolerance:
    atol: float = 0.0
    rtol: float = 0.0

    def __post_init__(self) -> None:
        for name, value in (("atol", self.atol), ("rtol", self.rtol)):
            if not (math.isfinite(value) and value >= 0):
                raise InputError(f"{name} must be a finite number, 0 or more; got {value}")
        if self.atol == 0 and self.rtol == 0:
            raise InputError("atol and rtol are both 0, which no rounded value can meet")


@dataclass(frozen=True)
class Enclosure:
    """lower ≤ |value − exact| ≤ upper, both rounded outward."""

    lower: float
    upper: float
    verdict: Verdict


NOT_FINITE = Enclosure(math.inf, math.inf, Verdict.FAIL)
UNKNOWN = Enclosure(0.0, math.inf, Verdict.UNDECIDED)


def require_function(name: object) -> Function:
    for function in FUNCTIONS:
        if function == name:
            return function
    raise InputError(f"the function must be husimi or wigner, not {name!r}")


def enclose(value: float | arb, exact: arb, tolerance: Tolerance) -> Enclosure:
    """Bound the error of `value`, a double or a ball, and judge it."""
    if not isinstance(value, arb) and not math.isfinite(value):
        return NOT_FINITE
    with _working_bits(exact.bits() + _GUARD_BITS):
        error = abs((value if isinstance(value, arb) else arb(float(value))) - exact)
        if not error.is_finite():
            return UNKNOWN
        allowed = arb(tolerance.atol) + arb(tolerance.rtol) * abs(exact)
        return Enclosure(max(round_down(error), 0.0), round_up(error), decide(error, allowed))


def decide(error: arb, allowed: arb) -> Verdict:
    """Both comparisons are false on overlapping balls, so each verdict needs its own."""
    if error <= allowed:
        return Verdict.PASS
    if error > allowed:
        return Verdict.FAIL
    return Verdict.UNDECIDED


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """One failure fails the whole; a pass needs at least one point, and all of them passing."""
    seen = set(verdicts)
    if Verdict.FAIL in seen:
        return Verdict.FAIL
    return Verdict.PASS if seen == {Verdict.PASS} else Verdict.UNDECIDED


def largest(enclosures: Sequence[Enclosure]) -> Enclosure:
    """The enclosure of the largest of several errors."""
    return Enclosure(
        max(enclosure.lower for enclosure in enclosures or [UNKNOWN]),
        max(enclosure.upper for enclosure in enclosures or [UNKNOWN]),
        overall(enclosure.verdict for enclosure in enclosures),
    )


def round_up(ball: arb) -> float:
    """A double that is at or above every point of the ball."""
    if not ball.is_finite():
        return math.inf
    with _working_bits(_GUARD_BITS):
        edge = ball.upper()
        bound = float(edge)
        while bound != math.inf and not arb(bound) >= edge:
            bound = math.nextafter(bound, math.inf)
    return bound


def round_down(ball: arb) -> float:
    """A double that is at or below every point of the ball."""
    with _working_bits(_GUARD_BITS):
        return 0.0 - round_up(-ball)


def _working_bits(bits: int) -> AbstractContextManager[None]:
    # `verify.moments` needs this module, and works beside a user's own reference.py.
    from reference.precision import working_bits

    return working_bits(bits)
