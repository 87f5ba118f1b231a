"""The ranges of smooth real functions on a segment, by Taylor's theorem (bulk.md, lemma 1).

The exponents here are differences of terms as large as |α|². Plain ball arithmetic on a segment
would lose them; in a power series the large terms cancel coefficient by coefficient.
"""

from collections.abc import Callable, Sequence
from typing import Any

from flint import acb, acb_series, arb, ctx

_LENGTH = 5


def ranges(functions: Callable[[Any], Sequence[Any]], start: acb, end: acb) -> list[arb] | None:
    """Balls that hold each of `functions(ν)` for all ν from start to end; None if there are none.

    Call it inside `working_bits`, whose lock also guards FLINT's global length of series.
    """
    centre, half = (start + end) / 2, (end - start) / 2
    odd, even = arb(0, 1), arb(0.5, 0.5)  # the ranges of the powers of t, for |t| ≤ 1
    found, ctx.cap = ctx.cap, _LENGTH
    try:
        at_centre = functions(acb_series([centre, half], prec=_LENGTH))
        anywhere = functions(acb_series([centre + half * odd, half], prec=_LENGTH))
    except (ValueError, ZeroDivisionError):  # a divisor may vanish
        return None
    finally:
        ctx.cap = found
    balls = [
        near[0] + (near[1] * odd + near[3] * odd) + (near[2] * even + far[4] * even)
        for near, far in zip(at_centre, anywhere, strict=True)
    ]
    whole = all(series.prec == _LENGTH for series in (*at_centre, *anywhere))
    return balls if whole and all(ball.is_finite() for ball in balls) else None
