"""The formulas of arXiv:2311.18395, corrected, with their knobs and no fallback.

They are here to be studied: outside their range they return a poor number, or one that is not
finite, without a warning. For values to rely on, call `fast.husimi` and `fast.wigner`.
"""

from fast.asymptotic.fourier import wigner
from fast.asymptotic.k_max import bisected_k_max, closed_form_k_max
from fast.asymptotic.saddles import husimi

__all__ = ["bisected_k_max", "closed_form_k_max", "husimi", "wigner"]
