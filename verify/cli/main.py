"""The command's process. It imports next to nothing until Ctrl-C is taken care of."""

import sys

from verify.cli.supervisor import CRASHED, continue_supervised, exit_with
from verify.launcher import prefer_own_packages


def main() -> None:
    try:
        prefer_own_packages()
        continue_supervised()

        from verify.cli.commands import run
        from verify.cli.streams import guard_streams

        guard_streams(json="--json" in sys.argv)
        run()
    except SystemExit as stop:
        exit_with(stop.code)
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        sys.exit(CRASHED)
