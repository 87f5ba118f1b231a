"""Writing a grid so that it reads back."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from verify.enclosure import Function
from verify.errors import InputError
from verify.files import atomic_file, document
from verify.state import NOISELESS, Noise
from verify.tables.columns import INPUT_COLUMNS
from verify.tables.table import require_within_limit

GRID_VERSION = 2
_PURE_VERSION = 1  # a reader that knows no noise may open these, and must refuse the others
_ROWS_A_WRITE = 10_000


def write_grid(
    path: Path,
    *,
    function: Function,
    alpha: complex,
    gamma: float,
    beta: ArrayLike,
    values: ArrayLike,
    noise: Noise = NOISELESS,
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
    parameters = noise.to_json() if noise else {}
    with atomic_file(path) as stream:
        if suffix == ".npz":
            arrays = {"alpha": alpha, "gamma": gamma, "beta": nodes, function: heights}
            version = GRID_VERSION if noise else _PURE_VERSION
            np.savez(stream, **document("grid", version, arrays | parameters))
            return
        stream.write(f"{','.join([*INPUT_COLUMNS, *parameters, function])}\n".encode())
        rest = ",".join(map(repr, [gamma, *parameters.values()]))
        row = f"{alpha.real!r},{alpha.imag!r},%r,%r,{rest},%r\n"
        table = np.stack([nodes.real, nodes.imag, heights], axis=-1).reshape(-1, 3)
        for start in range(0, len(table), _ROWS_A_WRITE):
            chunk = table[start : start + _ROWS_A_WRITE]
            stream.write((row * len(chunk) % tuple(chunk.ravel().tolist())).encode())
