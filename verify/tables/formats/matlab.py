"""Reading MATLAB's files up to version 7. Version 7.3 is HDF5."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from verify.tables.arrays import read_entries
from verify.tables.entries import Entry, reporting_damage
from verify.tables.formats.trees import entries_of
from verify.tables.table import Given, Table

_NUMBERS = ("double", "single", "int", "uint")


def read(file: Path, given: Given) -> Table:
    return read_entries(_entries(file), given)


def _entries(file: Path) -> Iterator[Entry]:
    @cache
    def load(name: str) -> Any:
        with reporting_damage(), warnings.catch_warnings(action="ignore"):
            found = scipy.io.loadmat(file, None, False, variable_names=[name], simplify_cells=True)
            return found[name]

    def numbers(name: str) -> Any:
        return np.asarray(load(name))

    with reporting_damage():
        variables = scipy.io.whosmat(file, appendmat=False)
    for name, shape, kind in variables:
        if name.startswith("__"):
            continue
        if kind in ("struct", "cell"):
            yield from (replace(one, column_major=True) for one in entries_of(load(name), (name,)))
            continue
        holds = None if kind.startswith(_NUMBERS) else f"MATLAB's {kind}, not plain numbers"
        sides = tuple(side for side in shape if side != 1)
        yield Entry((name,), sides, partial(numbers, name), holds, column_major=True)
