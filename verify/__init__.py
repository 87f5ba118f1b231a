"""Judge implementations of Q and W against the exact reference."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from verify import strategies
    from verify.checking.api import assert_accurate, check
    from verify.checking.conventions import Convention
    from verify.checking.result import CheckResult
    from verify.errors import InputError
    from verify.observables.moments import moments
    from verify.observables.negativity import negativity
    from verify.picture import plot
    from verify.studies.api import report

__all__ = [
    "CheckResult",
    "Convention",
    "InputError",
    "assert_accurate",
    "check",
    "moments",
    "negativity",
    "plot",
    "report",
    "strategies",
]

# Names load on first use, so that the command line starts without NumPy, Numba or FLINT.
_HOMES = {
    "CheckResult": "verify.checking.result",
    "Convention": "verify.checking.conventions",
    "InputError": "verify.errors",
    "assert_accurate": "verify.checking.api",
    "check": "verify.checking.api",
    "moments": "verify.observables.moments",
    "negativity": "verify.observables.negativity",
    "plot": "verify.picture",
    "report": "verify.studies.api",
}


def __getattr__(name: str) -> Any:
    if name == "strategies":
        return import_module("verify.strategies")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
