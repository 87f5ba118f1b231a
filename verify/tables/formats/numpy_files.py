"""Reading .npy and .npz. Every array's header is vetted before its data is touched."""

import math
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from verify.errors import InputError
from verify.state import NOISE_NAMES
from verify.tables import table
from verify.tables.arrays import read_entries
from verify.tables.entries import Entry, reporting_damage, typed_entries
from verify.tables.grid import GRID_VERSION
from verify.tables.table import Given, Table

MAGIC = b"\x93NUMPY"
_LONGEST_MARK = 400  # bytes of a grid's `format` or `version`


def read_npy(stream: IO[bytes], given: Given) -> Table:
    return read_entries(_one_after_another(stream), given)


def _one_after_another(stream: IO[bytes]) -> Iterator[Entry]:
    """`numpy.save` can be called again on one open file."""

    def fetch(start: int) -> NDArray[Any]:
        stream.seek(start)
        return npy.read_array(stream, allow_pickle=False)

    start = 0
    for number in count():
        shape, dtype = _header(stream)
        end = stream.tell() + math.prod(shape) * dtype.itemsize
        yield from typed_entries((f"arr_{number}",), shape, dtype, partial(fetch, start))
        if dtype.hasobject or end > table.MAX_BYTES or math.prod(shape) > 2 * table.MAX_POINTS:
            return
        stream.seek(start := end)
        if stream.read(len(MAGIC)) != MAGIC:
            return
        stream.seek(start)


def read_npz(archive: zipfile.ZipFile, given: Given) -> Table:
    def header(name: str) -> tuple[tuple[int, ...], np.dtype[Any]]:
        with reporting_damage(), archive.open(f"{name}.npy") as member:
            return _header(member)

    def fetch(name: str) -> NDArray[Any]:
        with reporting_damage(), archive.open(f"{name}.npy") as member:
            return npy.read_array(member, allow_pickle=False)

    def mark(name: str) -> Any:
        if name not in names:
            return None
        shape, dtype = header(name)
        usable = not shape and not dtype.hasobject and dtype.itemsize <= _LONGEST_MARK
        return fetch(name).tolist() if usable else None

    names = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]
    if mark("format") == "kerrcert-grid" and "version" in names:
        if (version := mark("version")) not in range(1, GRID_VERSION + 1):
            raise InputError(
                f"it is a version {version} grid, and this kerrcert reads up to version "
                f"{GRID_VERSION}; upgrade kerrcert"
            )
        if version > 1 and set(names) & set(NOISE_NAMES):
            given = replace(given, noisy=True)
    entries = (
        entry
        for name in names
        for entry in typed_entries(tuple(name.split("/")), *header(name), partial(fetch, name))
    )
    return read_entries(entries, given)


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    with reporting_damage():
        old = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
        if min(shape, default=0) < 0:
            raise ValueError(f"an array has the shape {shape}")
    return shape, dtype
