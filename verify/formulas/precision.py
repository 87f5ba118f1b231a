"""The working precision that the formulas need."""

import math
from contextlib import AbstractContextManager

from reference.precision import working_bits

_GUARD_BITS = 40


def working_precision(digits: int, radius: float) -> AbstractContextManager[object]:
    """Exponents as large as radius² cancel, where `radius` is the larger of |α| and |β|."""
    cancelled = 2 * math.log2(2 + radius)
    return working_bits(math.ceil(digits * math.log2(10) + cancelled) + _GUARD_BITS)
