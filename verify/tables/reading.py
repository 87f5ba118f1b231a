"""Opening a table. Its first bytes tell its format, whatever it is called."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from verify.arguments import number, real
from verify.enclosure import require_function
from verify.errors import InputError
from verify.tables.arrays import read_npy, read_npz
from verify.tables.table import MAX_BYTES, Given, Table
from verify.tables.text import read_text

_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".npy", ".npz")


def is_table(target: str) -> bool:
    """Whether a target of `kerrcert check` names a table, not a function."""
    if os.path.exists(target):
        return not target.endswith(".py")
    return target.lower().endswith(_SUFFIXES)


def read_table(
    path: str | os.PathLike[str],
    *,
    function: str | None = None,
    alpha: complex | None = None,
    gamma: float | None = None,
    transposed: bool = False,
    x: Any = None,
    y: Any = None,
    names: Any = None,
) -> Table:
    """Read points and values; docs/tables.md has the formats.

    `alpha` and `gamma` stand in for columns. `function` picks a column, or names values that
    have no name. `transposed` says that a grid's values[i, j] lies at x[i], y[j].
    """
    if isinstance(alpha, tuple | list) or isinstance(gamma, tuple | list):
        raise InputError("a table takes one alpha and one gamma, not a range")
    given = Given(
        None if function is None else require_function(function),
        None if alpha is None else number("alpha", alpha),
        None if gamma is None else real("gamma", gamma),
        transposed,
    )
    try:
        with _seekable(Path(path)) as stream:
            start = stream.read(6)
            stream.seek(0)
            if start == b"\x93NUMPY":
                return read_npy(stream, given)
            if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                return read_npz(stream, given)
            return read_text(stream, given)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


@contextmanager
def _seekable(path: Path) -> Iterator[BinaryIO]:
    """The file itself, or a copy of what comes down a pipe."""
    with path.open("rb") as stream:
        if path.is_file():
            _require_size(path.stat().st_size)
            yield stream
            return
        with tempfile.TemporaryFile() as copy:
            while block := stream.read(1 << 20):
                copy.write(block)
                _require_size(copy.tell())
            copy.seek(0)
            yield copy


def _require_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it is over the limit of {MAX_BYTES >> 30} GiB. Split it, or thin it")
