"""The entry point. It imports next to nothing until Ctrl-C is taken care of."""

from verify.cli.supervisor import continue_supervised


def main() -> None:
    continue_supervised()

    from verify.cli.commands import run
    from verify.cli.streams import guard_streams

    guard_streams()
    run()
