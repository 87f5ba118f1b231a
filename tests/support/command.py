"""Run `kerrcert` in this process, which spares each test the imports."""

import contextlib
import io
from typing import NamedTuple
from unittest import mock

from verify.cli.commands import run


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def kerrcert(*arguments):
    out, err = io.StringIO(), io.StringIO()
    status = 0
    with (
        mock.patch("sys.argv", ["kerrcert", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            run()
        except SystemExit as stop:
            status = stop.code or 0
    return Outcome(status, out.getvalue(), err.getvalue())
