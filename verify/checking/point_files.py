"""Writing points so that any language reads the very same doubles."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from verify.enclosure import Point
from verify.errors import InputError
from verify.files import atomic_file, write_atomically
from verify.tables.columns import INPUT_COLUMNS

_DELIMITERS = {".csv": ",", ".tsv": "\t", ".txt": " ", ".dat": " ", "": ","}


def points_text(points: Iterable[Point], delimiter: str) -> str:
    rows = (delimiter.join(map(repr, row)) for row in _matrix(points).tolist())
    return "\n".join([delimiter.join(INPUT_COLUMNS), *rows, ""])


def write_points(path: Path, points: Iterable[Point]) -> None:
    suffix = path.suffix.lower()
    if suffix in _DELIMITERS:
        write_atomically(path, points_text(points, _DELIMITERS[suffix]))
        return
    if suffix not in (".npy", ".npz"):
        raise InputError(f"cannot write {path}: name it .csv, .tsv, .txt, .dat, .npy or .npz")
    with atomic_file(path) as stream:
        if suffix == ".npy":
            np.save(stream, _matrix(points))
        else:
            columns: dict[str, Any] = dict(zip(INPUT_COLUMNS, _matrix(points).T, strict=True))
            np.savez(stream, **columns)


def _matrix(points: Iterable[Point]) -> np.ndarray:
    return np.array([(a.real, a.imag, b.real, b.imag, gamma) for a, b, gamma in points], float)
