"""The working precision that the formulas need."""

import math
from contextlib import AbstractContextManager

from flint import ctx

_GUARD_BITS = 40


def working_precision(digits: int, radius: float) -> AbstractContextManager[object]:
    """Exponents as large as radius² cancel, where `radius` is the larger of |α| and |β|."""
    cancelled = 2 * math.log2(2 + radius)
    return ctx.workprec(math.ceil(digits * math.log2(10) + cancelled) + _GUARD_BITS)
