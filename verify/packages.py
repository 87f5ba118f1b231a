"""Refuse to run on a user's own `fast`, `reference` or `reports` in place of kerrcert's.

Inside the user's interpreter a name can mean only one module, and theirs has the first claim.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from verify.errors import InputError
from verify.launcher import ROOT


def require_own(*names: str) -> None:
    """Import these packages of kerrcert, so that no later change of the path can hide them."""
    for name in names:
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            origin = getattr(find_spec(name), "origin", None)
        if origin is None or Path(origin).resolve() != Path(ROOT, name, "__init__.py").resolve():
            raise InputError(
                f"{origin or 'a module that is already loaded'} hides kerrcert's own package "
                f"`{name}`. Rename it, to my_{name} say, and start Python again; or use the "
                "kerrcert command, which works beside it"
            )
        import_module(name)
