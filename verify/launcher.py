"""Start the command with kerrcert's own packages, whatever else bears their names.

The wheel also holds this file as the top-level module `_kerrcert`, which is the entry point: a
user's `verify.py` on the path would hide any entry point inside `verify`. So it imports nothing of
kerrcert at first. The path itself is left alone, for a candidate's process inherits it.
"""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

PACKAGES = ("fast", "reference", "reports", "verify")


class _OwnPackages:
    def __init__(self, root: str) -> None:
        self._root = root

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [self._root]) if name in PACKAGES else None


def root() -> str:
    """The folder of the four packages. An editable install keeps them away from `_kerrcert`."""
    here = os.path.dirname(os.path.abspath(__file__))
    for folder in (here, os.path.dirname(here), *sys.path):
        if os.path.isfile(os.path.join(folder, "verify", "launcher.py")):
            return os.path.abspath(folder)
    raise ImportError("kerrcert's packages are missing; install it again")


def prefer_own_packages() -> None:
    """For a process that runs no code of the user's: the command, or a worker."""
    sys.meta_path.insert(0, _OwnPackages(root()))


def main() -> None:
    try:
        prefer_own_packages()
        from verify.cli.main import main as command
    except Exception as error:
        print(f"kerrcert: cannot start: {error}", file=sys.stderr)
        sys.exit(70)
    command()


if __name__ == "__main__":
    main()
elif __name__ == "__worker__":
    prefer_own_packages()
