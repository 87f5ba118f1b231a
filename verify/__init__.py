"""Judge implementations of Q and W against the exact reference."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from verify.errors import InputError

__all__ = [
    "InputError",
]

# Names load on first use, so that the command line starts without NumPy, Numba or FLINT.
_HOMES = {
    "InputError": "verify.errors",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
