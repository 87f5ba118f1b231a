"""The corrected formulas of arXiv:2311.18395 in ball arithmetic, transcribed as they are written.

A ball here holds the exact value of a *formula*, not of Q or W. Its distance from the reference is
the formula's own error, and its distance from `fast.asymptotic` is double rounding.
"""

from verify.formulas.fourier import wigner
from verify.formulas.saddles import husimi

__all__ = ["husimi", "wigner"]
