"""Exact values of the Husimi and Wigner functions of a Kerr state, as balls that hold the truth.

A float means its exact binary value. Integers, fractions and text ("1e-6", "pi/2") are exact, and
mpmath numbers and FLINT balls are taken as they are.
"""

from reference.circles import Circle, circle
from reference.driver import Evaluation, evaluate, husimi, wigner
from reference.errors import BudgetError, InputError

__all__ = [
    "BudgetError",
    "Circle",
    "Evaluation",
    "InputError",
    "circle",
    "evaluate",
    "husimi",
    "wigner",
]
