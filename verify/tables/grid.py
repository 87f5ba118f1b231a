"""Grids: reading values beside their axes, and writing them so that they read back."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from verify.enclosure import Function
from verify.errors import InputError
from verify.files import atomic_file, document
from verify.tables.columns import INPUT_COLUMNS, assemble
from verify.tables.table import Given, Table, require_within_limit

GRID_VERSION = 1
_ROWS_A_WRITE = 10_000


def has_axes(matrix: NDArray[Any]) -> bool:
    """Whether the first row and column, less their corner, could be axes."""
    with np.errstate(invalid="ignore", over="ignore"):
        steps = [np.diff(axis.real.astype(float)) for axis in (matrix[0, 1:], matrix[1:, 0])]
    return all(step.size and ((step > 0).all() or (step < 0).all()) for step in steps)


def bordered_grid(matrix: NDArray[Any], given: Given, place: Callable[[int, int], str]) -> Table:
    """Values with Re β along the first row and Im β down the first column, unless transposed."""
    if given.alpha is None or given.gamma is None or given.function is None:
        raise InputError(
            "it looks like a grid with its axes in the first row and column, "
            "which needs --alpha, --gamma and --function"
        )
    across, down, values = matrix[:1, 1:], matrix[1:, :1], matrix[1:, 1:]
    real, imaginary = (down, across) if given.transposed else (across, down)
    columns = {"beta_re": real, "beta_im": imaginary, given.function: values}
    width = values.shape[1]
    return assemble(
        columns, values.shape, given, lambda at: place(at // width + 1, at % width + 1), []
    )


def write_grid(
    path: Path,
    *,
    function: Function,
    alpha: complex,
    gamma: float,
    beta: ArrayLike,
    values: ArrayLike,
) -> None:
    """Save values on any two-dimensional mesh of β, as .npz or .csv, without rounding."""
    alpha, gamma = complex(alpha), float(gamma)
    nodes, heights = np.asarray(beta, complex), np.asarray(values, float)
    if nodes.ndim != 2 or nodes.shape != heights.shape:
        raise InputError(f"β {nodes.shape} and the values {heights.shape} must be one 2-D shape")
    require_within_limit(nodes.size, f"{nodes.size:,} points")
    suffix = path.suffix.lower()
    if suffix not in (".npz", ".csv"):
        raise InputError(f"cannot write {path}: a grid is saved as .npz or .csv")
    with atomic_file(path) as stream:
        if suffix == ".npz":
            arrays = {"alpha": alpha, "gamma": gamma, "beta": nodes, function: heights}
            np.savez(stream, **document("grid", GRID_VERSION, arrays))
            return
        stream.write(f"{','.join(INPUT_COLUMNS)},{function}\n".encode())
        row = f"{alpha.real!r},{alpha.imag!r},%r,%r,{gamma!r},%r\n"
        table = np.stack([nodes.real, nodes.imag, heights], axis=-1).reshape(-1, 3)
        for start in range(0, len(table), _ROWS_A_WRITE):
            chunk = table[start : start + _ROWS_A_WRITE]
            stream.write((row * len(chunk) % tuple(chunk.ravel().tolist())).encode())
