"""FLINT's global precision, and small conversions between balls and planning numbers."""

import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import acb, arb, ctx

LN2 = math.log(2)


class _Turns:
    """The lock on FLINT's precision, and what it was before the holder's outermost block."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.outermost: int | None = None


_turns = _Turns()


@contextmanager
def working_bits(bits: int) -> Iterator[None]:
    """Set FLINT's precision for a block. The setting is global, so threads take turns.

    Every change of the precision in `reference` and `verify` goes through here. Inside the block,
    do not wait for another thread that computes with balls, and do not `yield`.
    """
    turns = _turns
    with turns.lock:
        found, outermost = ctx.prec, turns.outermost
        try:
            turns.outermost = found if outermost is None else outermost
            ctx.prec = bits
            yield
        finally:
            ctx.prec = found
            turns.outermost = outermost


def _after_fork() -> None:
    """A thread that held the lock does not exist in the child: undo its block for it."""
    global _turns
    if _turns.lock.acquire(blocking=False):
        _turns.lock.release()
        return
    if _turns.outermost is not None:
        ctx.prec = _turns.outermost
    _turns = _Turns()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def magnitude_bits(x: arb | acb) -> int:
    """An integer e with |x| < 2^e, for a finite ball."""
    mantissa, exponent = x.abs_upper().man_exp()
    return int(exponent) + mantissa.bit_length()


def ceil_int(x: arb) -> int:
    """An integer at or above every point of a finite ball."""
    mantissa, exponent = x.upper().man_exp()
    if exponent >= 0:
        return int(mantissa) << int(exponent)
    return -(-int(mantissa) >> min(int(-exponent), mantissa.bit_length() + 1))


def floor_int(x: arb) -> int:
    """An integer at or below every point of a finite ball."""
    return -ceil_int(-x)


def nearest(x: arb) -> int:
    """An integer next to the midpoint of a finite ball."""
    return floor_int(x.mid() + 0.5)


def plus_minus(bound: arb) -> arb:
    """The ball 0 ± bound."""
    return arb(0, bound.abs_upper()) if bound.is_finite() else arb(0, math.inf)


def disc(bound: arb) -> acb:
    """A complex ball that holds every number of modulus up to `bound`."""
    error = plus_minus(bound)
    return acb(error, error)


def cis(angle: arb) -> acb:
    """e^{i·angle}."""
    return acb(0, angle).exp()


def norm(z: acb) -> arb:
    """|z|²."""
    return z.real * z.real + z.imag * z.imag
