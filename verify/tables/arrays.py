"""Reading .npy and .npz. Every array's header is vetted before its data is touched."""

import math
import tokenize
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from verify.enclosure import FUNCTIONS
from verify.errors import InputError
from verify.tables.columns import (
    WIDEST_UNNAMED,
    assemble,
    default_names,
    named_roles,
    unnamed_warning,
)
from verify.tables.grid import GRID_VERSION, bordered_grid, has_axes
from verify.tables.table import (
    EMPTY,
    MAX_BYTES,
    Given,
    Table,
    require_within_limit,
)

Arrays = dict[str, NDArray[Any]]

_DAMAGE = (
    ValueError,
    EOFError,
    TypeError,
    SyntaxError,
    OverflowError,
    RuntimeError,  # an encrypted archive, or an unknown compression
    tokenize.TokenError,
    zipfile.BadZipFile,
    zlib.error,
)


def read_npy(stream: IO[bytes], given: Given) -> Table:
    with _reporting_damage():
        array = _load(stream, "the array")
    return _from_one_array(array, given)


def read_npz(stream: IO[bytes], given: Given) -> Table:
    with _reporting_damage(), zipfile.ZipFile(stream) as archive:
        names = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]
        if not names:
            raise InputError("it is a spreadsheet or an archive without arrays; save it as CSV")

        def load(name: str) -> NDArray[Any]:
            with archive.open(f"{name}.npy") as member:
                return _load(member, f"the array {name!r}")

        if {"format", "version"} <= set(names) and str(load("format")) == "kerrcert-grid":
            _require_known_version(load("version"))
        if len(names) == 1:
            return _from_one_array(load(names[0]), given)
        arrays = {role: load(names[at]) for role, at in named_roles(names, given).items()}
    return _from_named(arrays, given, [])


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"it is damaged or cut short ({error})") from error


def _require_known_version(version: NDArray[Any]) -> None:
    if version.tolist() not in range(1, GRID_VERSION + 1):
        raise InputError(
            f"it is a version {version} grid, and this kerrcert reads up to version "
            f"{GRID_VERSION}; upgrade kerrcert"
        )


def _load(stream: IO[bytes], what: str) -> NDArray[Any]:
    old = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
    if dtype.hasobject:
        raise InputError(f"{what} holds pickled objects, which are never loaded; save numbers")
    points = size = math.prod(shape)
    if len(shape) == 2 and size:  # it may be a few columns, or a grid inside its axes
        narrow = min(shape) <= WIDEST_UNNAMED
        points = max(shape) if narrow else (shape[0] - 1) * (shape[1] - 1)
    require_within_limit(points, f"an array of shape {shape}")
    if size * dtype.itemsize > MAX_BYTES:
        raise InputError(f"{what} is over the limit of {MAX_BYTES >> 30} GiB")
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)


def _from_one_array(array: NDArray[Any], given: Given) -> Table:
    if fields := array.dtype.names:
        roles = named_roles(fields, given)
        return _from_named({role: array[fields[at]] for role, at in roles.items()}, given, [])
    _require_numbers(array, "the array")
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"its shape is {array.shape}; a table has rows of columns, one at least")
    array = np.atleast_2d(array)
    if array.shape[1] > WIDEST_UNNAMED or np.isnan(array[0, 0]):
        if has_axes(array):
            return bordered_grid(array, given, lambda i, j: f"index [{i}, {j}]")
        raise InputError(
            f"its shape {array.shape} is neither a row for each point nor a grid with its axes. "
            "Save a grid with numpy.savez(file, xvec=x, yvec=y, wigner=values)"
        )
    names = default_names(array.shape[1], given, complex_cells=np.iscomplexobj(array))
    arrays = {role: array[:, at] for role, at in named_roles(names, given).items()}
    return _from_named(arrays, given, [unnamed_warning(names)])


def _require_numbers(array: NDArray[Any], what: str) -> None:
    if array.dtype.kind not in "iufc":
        raise InputError(f"{what} holds {array.dtype}, not numbers")


def _from_named(arrays: Arrays, given: Given, warnings: list[str]) -> Table:
    for role, array in arrays.items():
        _require_numbers(array, role)
    function = next(function for function in FUNCTIONS if function in arrays)
    shape = arrays[function].shape or (1,)
    require_within_limit(math.prod(shape), f"an array of shape {shape}")
    if 0 in shape:
        raise InputError(EMPTY)
    if _is_list_of_points(arrays, function):
        arrays, shape = {role: array.ravel() for role, array in arrays.items()}, (max(shape),)
    elif len(shape) == 2:
        arrays = _oriented(arrays, shape, given.transposed, warnings)
    for role, array in arrays.items():
        if not _spreads(array, shape, exactly=role in FUNCTIONS):
            hint = "; one of them is transposed" if array.shape == shape[::-1] else ""
            raise InputError(
                f"{role} has the shape {array.shape}, but {function} has {shape}{hint}"
            )
    return assemble(arrays, shape, given, _index_in(shape), warnings)


def _is_list_of_points(arrays: Arrays, function: str) -> bool:
    """Vectors of one length, whether saved flat, as rows or as columns."""
    betas = [array for role, array in arrays.items() if role.startswith("beta")]
    vectors = all(np.squeeze(array).ndim <= 1 for array in arrays.values())
    return vectors and all(beta.size == arrays[function].size for beta in betas)


def _oriented(
    arrays: Arrays, shape: tuple[int, ...], transposed: bool, warnings: list[str]
) -> Arrays:
    """Lay one-dimensional axes along the values, or turn a mesh that is declared transposed."""
    x, y = arrays.get("beta_re"), arrays.get("beta_im")
    if x is None or y is None or x.ndim != 1 or y.ndim != 1:
        if not transposed:
            return arrays
        return {role: array if role in FUNCTIONS else array.T for role, array in arrays.items()}
    declared = (len(x), len(y)) if transposed else (len(y), len(x))
    if shape == declared[::-1] != declared and not transposed:
        transposed = True
        warnings.append(
            f"the grid is transposed: its shape {shape} fits values[i, j] at x[i], y[j], and it "
            "was read so; --transposed declares that"
        )
    elif shape != declared:
        raise InputError(f"the values have the shape {shape}, but their axes call for {declared}")
    x, y = (x[:, None], y[None, :]) if transposed else (x[None, :], y[:, None])
    return arrays | {"beta_re": x, "beta_im": y}


def _spreads(array: NDArray[Any], shape: tuple[int, ...], *, exactly: bool) -> bool:
    """Stricter than broadcasting: a vector beside a matrix could run along either axis."""
    if exactly:
        return array.shape == shape
    if array.ndim != len(shape):
        return array.size == 1 and array.ndim < len(shape)
    return all(length in (1, full) for length, full in zip(array.shape, shape, strict=True))


def _index_in(shape: tuple[int, ...]) -> Callable[[int], str]:
    return lambda at: f"index [{', '.join(map(str, np.unravel_index(at, shape)))}]"
