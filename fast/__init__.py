"""Husimi and Wigner functions of Kerr states, in doubles."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fast import asymptotic
    from fast.accuracy import AccuracyWarning
    from fast.homodyne import quadrature
    from fast.q_function import husimi, log_husimi
    from fast.qutip_style import qutip_qfunc, qutip_wigner
    from fast.w_function import wigner

__all__ = [
    "AccuracyWarning",
    "asymptotic",
    "husimi",
    "log_husimi",
    "quadrature",
    "qutip_qfunc",
    "qutip_wigner",
    "wigner",
]

# Names load on first use, so that a program pays for Numba and SciPy only if it needs them.
_HOMES = {
    "AccuracyWarning": "fast.accuracy",
    "husimi": "fast.q_function",
    "log_husimi": "fast.q_function",
    "quadrature": "fast.homodyne",
    "qutip_qfunc": "fast.qutip_style",
    "qutip_wigner": "fast.qutip_style",
    "wigner": "fast.w_function",
}


def __getattr__(name: str) -> Any:
    if name == "asymptotic":
        return import_module("fast.asymptotic")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
