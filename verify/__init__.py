"""Judge implementations of Q and W against the exact reference."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from verify import strategies
    from verify.certification.api import certify, replay
    from verify.checking.api import assert_accurate, check, hunt
    from verify.checking.conventions import Convention
    from verify.checking.result import CheckResult
    from verify.errors import InputError
    from verify.observables.affordable import affordable
    from verify.observables.moments import moments
    from verify.observables.negativity import negativity
    from verify.picture import plot
    from verify.studies.api import report

__all__ = [
    "CheckResult",
    "Convention",
    "InputError",
    "affordable",
    "assert_accurate",
    "certify",
    "check",
    "hunt",
    "moments",
    "negativity",
    "plot",
    "replay",
    "report",
    "strategies",
]

# Names load on first use, so that the command line starts without NumPy, Numba or FLINT.
_HOMES = {
    "CheckResult": "verify.checking.result",
    "Convention": "verify.checking.conventions",
    "InputError": "verify.errors",
    "affordable": "verify.observables.affordable",
    "assert_accurate": "verify.checking.api",
    "certify": "verify.certification.api",
    "check": "verify.checking.api",
    "hunt": "verify.checking.api",
    "moments": "verify.observables.moments",
    "negativity": "verify.observables.negativity",
    "plot": "verify.picture",
    "replay": "verify.certification.api",
    "report": "verify.studies.api",
}

# The other packages that a name needs, if not all three. A user's own `fast.py` or `reports.py`
# is no obstacle to the rest.
_NEEDS = {
    **dict.fromkeys(("InputError", "moments"), ()),
    **dict.fromkeys(("CheckResult", "Convention", "strategies"), ("reference",)),
    **dict.fromkeys(("assert_accurate", "check", "hunt"), ("reference",)),
    **dict.fromkeys(("affordable", "negativity"), ("fast", "reference")),
    "plot": ("fast", "reports"),
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from verify.packages import require_own

    require_own(*_NEEDS.get(name, ("fast", "reference", "reports")))
    if name == "strategies":
        return import_module("verify.strategies")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
