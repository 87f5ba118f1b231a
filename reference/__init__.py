"""Exact values of the Husimi and Wigner functions of a Kerr state, as balls that hold the truth.

A float means its exact binary value. Integers, fractions and text ("1e-6", "pi/2") are exact, and
mpmath numbers and FLINT balls are taken as they are. Importing this package lets balls be pickled.
"""

from typing import TYPE_CHECKING, Any

from reference import pickling
from reference.circles import Circle, circle
from reference.driver import Evaluation, evaluate, husimi, wigner
from reference.errors import BudgetError, InputError

if TYPE_CHECKING:
    from reference.bulk import enclose

__all__ = [
    "BudgetError",
    "Circle",
    "Evaluation",
    "InputError",
    "circle",
    "enclose",
    "evaluate",
    "husimi",
    "wigner",
]


def __getattr__(name: str) -> Any:
    if name == "enclose":  # on first use, since it alone needs NumPy
        from reference.bulk import enclose

        return enclose
    raise AttributeError(f"module 'reference' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


pickling.register()
