"""The command's entry point, installed as the top-level module `_kerrcert`.

A user's `verify.py` on the path would hide any entry point inside `verify`. So this file stands
apart, and runs the launcher by its place, not by its name.
"""

import os
import runpy
import sys


def main() -> None:
    # An editable install keeps the packages in the checkout, which is on the path.
    for folder in (os.path.dirname(__file__), *sys.path):
        if os.path.isfile(launcher := os.path.join(folder, "verify", "launcher.py")):
            runpy.run_path(launcher)["start_command"]()
            return
    print("kerrcert: its packages are missing; install it again", file=sys.stderr)
    sys.exit(70)


if __name__ == "__main__":
    main()
