"""Temporary files and folders that must go even if the command is ended without warning."""

import os
from contextlib import suppress

_ledger: int | None = None


def report_to(descriptor: int) -> None:
    global _ledger
    _ledger = descriptor


def is_supervised() -> bool:
    return _ledger is not None


def declare(path: str | os.PathLike[str]) -> None:
    """Tell the supervisor, if there is one, of a temporary path that this process owns."""
    if _ledger is not None:
        os.write(_ledger, os.fsencode(os.path.abspath(path)) + b"\0")


def remove(entries: bytes) -> None:
    """Remove what still exists of the paths declared."""
    import shutil

    for path in entries.split(b"\0")[:-1]:  # what follows the last mark may be cut short
        with suppress(OSError):
            shutil.rmtree(path) if os.path.isdir(path) else os.unlink(path)
