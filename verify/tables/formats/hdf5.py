"""Reading HDF5, and so MATLAB 7.3, JLD2 and netCDF-4. Links to other files are not followed."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from verify.tables.arrays import read_entries
from verify.tables.entries import Entry, reporting_damage, require_few, typed_entries
from verify.tables.table import Given, Table

# These store columns first, so HDF5 shows each of their arrays with its axes reversed.
_COLUMN_MAJOR_HEADERS = (b"MATLAB", b"HDF5-based Julia", b"Julia data file")
_OCTAVE = "OCTAVE_NEW_FORMAT"
_INTERNAL = ("#", "_", "MATLAB_", "OCTAVE_")


def read(file: Path, given: Given) -> Table:
    with file.open("rb") as stream:
        column_major = stream.read(64).startswith(_COLUMN_MAJOR_HEADERS)
    with reporting_damage():
        root = h5py.File(file, "r", locking=False)
    with root:
        with reporting_damage():
            entries = list(_entries(root, column_major))
        return read_entries(entries, given)


def _entries(root: h5py.File, column_major: bool) -> Iterator[Entry]:
    nodes: list[tuple[tuple[str, ...], Any]] = [((), root)]

    def visit(name: str, node: Any) -> None:
        if not name.startswith(_INTERNAL):
            nodes.append((tuple(name.split("/")), node))
            require_few(len(nodes))

    root.visititems(visit)
    octave = any(_OCTAVE in node.attrs for _, node in nodes)
    for path, node in nodes:
        yield from _attributes(path, node)
        if not isinstance(node, h5py.Dataset) or node.shape is None or _is_only_a_length(node):
            continue
        if octave:  # each variable is a group of its type and its value
            if path[-1] != "value":
                continue
            path = tuple(part for part in path if part != "value") or path
        yield from _dataset(path, node, column_major or octave)


def _attributes(path: tuple[str, ...], node: Any) -> Iterator[Entry]:
    for name in node.attrs:
        try:
            attribute = node.attrs.get_id(name)
            usable = attribute.dtype.kind in "iufc" and attribute.shape is not None
        except TypeError:  # a type that NumPy lacks
            continue
        if usable and not name.startswith(_INTERNAL):
            yield Entry.of((*path, name), np.asarray(node.attrs[name]))


def _is_only_a_length(dataset: h5py.Dataset) -> bool:
    """netCDF fills a dimension that has no coordinates with zeros."""
    name = dataset.attrs.get("NAME")
    return isinstance(name, bytes) and b"not a netCDF variable" in name


def _dataset(path: tuple[str, ...], dataset: h5py.Dataset, column_major: bool) -> Iterator[Entry]:
    if holds := _holds(dataset):
        yield Entry(path, dataset.shape, partial(np.empty, 0), holds)
        return
    shape = dataset.shape
    if column_major:
        shape = tuple(side for side in shape[::-1] if side != 1)

    def fetch() -> NDArray[Any]:
        array = np.asarray(dataset[()] if names is None else dataset.fields(names)[()])
        return array.T.reshape(shape) if column_major else array

    dtype = dataset.dtype
    names = None
    if dtype.names and dtype.hasobject:  # a table with a column of text
        names = [name for name in dtype.names if not dtype[name].hasobject]
        dtype = np.dtype([(name, dtype[name]) for name in names])
    yield from typed_entries(path, shape, dtype, fetch, column_major=column_major)


def _holds(dataset: h5py.Dataset) -> str | None:
    if dataset.external or dataset.is_virtual:
        return "data of another file, which is not opened"
    try:
        is_text = dataset.dtype.hasobject and not dataset.dtype.names
    except TypeError:
        return "a type that NumPy lacks"
    kind = dataset.attrs.get("MATLAB_class")
    if is_text or (isinstance(kind, bytes) and kind in (b"char", b"logical", b"string", b"table")):
        return "text, cells or objects, not numbers"
    return "nothing" if "MATLAB_empty" in dataset.attrs else None
