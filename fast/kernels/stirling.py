"""The corrections to a saddle's contribution, through the associated Stirling numbers S₃.

With w the Lambert value of the saddle, the factor is Σ_n (iΓ/(1+w))^n · P_n(w/(1+w)), where

    P_n(r) = Σ_{j≤2n} S₃(2n+2j, j)/(n+j)! · (−r/2)^j.

The series is asymptotic: it diverges for every Γ, and at once near w = −1.
"""

from functools import cache
from math import comb, factorial


def stirling_table(size: int) -> list[list[int]]:
    """S₃(n, j) for n ≤ size: the partitions of n things into j blocks of three or more."""
    table = [[0] * (size // 3 + 1) for _ in range(size + 1)]
    table[0][0] = 1
    for n in range(2, size):
        for j in range(1, (n + 1) // 3 + 1):
            table[n + 1][j] = j * table[n][j] + comb(n, 2) * table[n - 2][j - 1]
    return table


@cache
def correction_polynomials(order: int) -> list[list[float]]:
    """The coefficients of P_0 to P_order, each from its constant term up."""
    table = stirling_table(6 * order)
    return [
        [table[2 * n + 2 * j][j] / (factorial(n + j) * (-2) ** j) for j in range(2 * n + 1)]
        for n in range(order + 1)
    ]
