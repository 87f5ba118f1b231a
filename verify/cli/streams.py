"""Standard streams whose troubles cannot be taken for a verdict."""

import io
import sys
from typing import Any

from verify.errors import InputError


class _Outlet(io.FileIO):
    """Drops what it cannot write, so that `| head` changes neither the status nor saved files."""

    lost = False

    def write(self, data: Any) -> int:
        if not self.lost:
            try:
                return super().write(data)
            except OSError as error:
                self.lost = True
                if self.fileno() == 1 and not isinstance(error, BrokenPipeError):
                    raise InputError(f"cannot write to stdout: {error.strerror}") from error
        return len(data)


def guard_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if not stream.isatty():
            outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
            stream = io.TextIOWrapper(outlet, stream.encoding, line_buffering=True)
            setattr(sys, name, stream)
        stream.reconfigure(errors="backslashreplace")  # not every console has α and Γ
