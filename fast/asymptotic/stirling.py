"""The corrections to a saddle's contribution, through the associated Stirling numbers S₃.

With W the Lambert value of the saddle, the factor is

    Σ_n (iΓ/(1+W))^n · Σ_{j≤2n} S₃(2n+2j, j)/(n+j)! · (−W/(2(1+W)))^j.

The series is asymptotic: it diverges for every Γ, and at once near W = −1.
"""

from __future__ import annotations

from functools import cache
from math import comb, factorial

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

MAX_ORDER = 100  # the coefficients grow like n!, and soon after this they overflow


def stirling_table(size: int) -> list[list[int]]:
    """S₃(n, j) for n ≤ size: the partitions of n things into j blocks of three or more."""
    table = [[0] * (size // 3 + 1) for _ in range(size + 1)]
    table[0][0] = 1
    for n in range(2, size):
        for j in range(1, (n + 1) // 3 + 1):
            table[n + 1][j] = j * table[n][j] + comb(n, 2) * table[n - 2][j - 1]
    return table


@cache
def _polynomials(order: int) -> list[list[float]]:
    table = stirling_table(6 * order)
    return [
        [table[2 * n + 2 * j][j] / (factorial(n + j) * (-2) ** j) for j in range(2 * n + 1)]
        for n in range(order + 1)
    ]


def corrections(
    lambert: NDArray[np.complex128], gamma: NDArray[np.float64], order: int
) -> NDArray[np.complex128]:
    """The series up to and including Γ^order."""
    step, ratio = 1j * gamma / (1 + lambert), lambert / (1 + lambert)
    total = np.zeros_like(lambert)
    for polynomial in reversed(_polynomials(order)[1:]):
        total = (total + polyval(ratio, polynomial)) * step
    return 1 + total
