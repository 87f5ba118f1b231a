"""Make a process of ours import kerrcert's own packages, whatever else bears their names.

It is run as a file, before the name `verify` can be trusted. The path itself is left alone, for a
candidate's process inherits it.
"""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

PACKAGES = ("fast", "reference", "reports", "verify")
ROOT = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


class _OwnPackages:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [ROOT]) if name in PACKAGES else None


def prefer_own_packages() -> None:
    """For a process that runs no code of the user's: the command, or a worker."""
    sys.meta_path.insert(0, _OwnPackages())


def start_command() -> None:
    prefer_own_packages()
    from verify.cli.main import main

    main()
