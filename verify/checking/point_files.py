"""Writing points so that any language reads the very same doubles."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.files import atomic_file, write_atomically
from verify.state import NOISE_NAMES, Point
from verify.tables.columns import INPUT_COLUMNS

_DELIMITERS = {".csv": ",", ".tsv": "\t", ".txt": " ", ".dat": " ", "": ","}


def points_text(points: Sequence[Point], delimiter: str, noisy: bool) -> str:
    rows = (delimiter.join(map(repr, row)) for row in _matrix(points, noisy).tolist())
    return "\n".join([delimiter.join(_columns(noisy)), *rows, ""])


def write_points(path: Path, points: Sequence[Point], noisy: bool) -> None:
    suffix = path.suffix.lower()
    if suffix in _DELIMITERS:
        write_atomically(path, points_text(points, _DELIMITERS[suffix], noisy))
        return
    if suffix not in (".npy", ".npz"):
        raise InputError(f"cannot write {path}: name it .csv, .tsv, .txt, .dat, .npy or .npz")
    with atomic_file(path) as stream:
        if suffix == ".npy":
            np.save(stream, _matrix(points, noisy))
        else:
            columns: dict[str, Any] = dict(
                zip(_columns(noisy), _matrix(points, noisy).T, strict=True)
            )
            np.savez(stream, **columns)


def _columns(noisy: bool) -> tuple[str, ...]:
    return (*INPUT_COLUMNS, *NOISE_NAMES * noisy)


def _matrix(points: Sequence[Point], noisy: bool) -> np.ndarray:
    rows = np.array([(a.real, a.imag, b.real, b.imag, gamma) for a, b, gamma in points], float)
    noise = [[*point.noise.to_json().values()] for point in points]
    return np.hstack([rows, noise]) if noisy else rows
