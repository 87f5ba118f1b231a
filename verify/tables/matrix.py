"""One block of numbers with no names: a grid, inside its axes or bare, or else columns."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from verify.errors import InputError
from verify.tables.columns import default_names, unnamed_warning, widest_unnamed
from verify.tables.names import AXIS_ROLES, roles_by_name
from verify.tables.shapes import AXES_FLAGS, Arrays, agrees, by_size
from verify.tables.table import Given


class Block(NamedTuple):
    arrays: Arrays
    """By role. A grid lacks the axes that the flags are to give."""
    skipped: tuple[int, int]
    warnings: list[str]


def is_ordered(axis: NDArray[Any]) -> bool:
    with np.errstate(invalid="ignore", over="ignore"):
        steps = np.diff(axis.real.astype(float))
    return bool(steps.size and ((steps > 0).all() or (steps < 0).all()))


def counts_from(labels: NDArray[Any], *starts: int) -> bool:
    """Whether these number the rows or columns, as pandas does from 0 and R from 1."""
    return len(labels) > 1 and labels[0] in starts and bool((np.diff(labels) == 1).all())


def is_mesh(array: NDArray[Any]) -> bool:
    """One part of a rectangular mesh, or a complex one."""
    if array.ndim != 2 or min(array.shape) < 2:
        return False
    parts = (array.real, array.imag) if np.iscomplexobj(array) else (array,)
    return all(
        any((one == one[0]).all() and is_ordered(one[0]) for one in (part, part.T))
        for part in parts
    )


def read_block(
    block: NDArray[Any],
    given: Given,
    *,
    elsewhere: Collection[str] = (),
    may_count: tuple[bool, bool] = (False, False),
) -> Block:
    """`elsewhere` are the roles that the file fills in another place.

    `may_count` says whether the first row, and the first column, are written as an index would be.
    """
    if not block.size:
        raise InputError(f"its shape is {block.shape}; a table has rows of columns, one at least")
    block = np.atleast_2d(block)
    arrays: Arrays = {}
    warnings: list[str] = []
    skipped = (0, 0)
    if block.ndim == 2:
        if _is_bordered(block, given):
            arrays, skipped = _border(block, given, may_count, warnings), (1, 1)
        else:
            skipped = _labels(block, given, may_count, warnings)
        block = block[skipped[0] :, skipped[1] :]
    if not arrays and not given.gives_axes and (columns := _columns(block, given)) is not None:
        roles = column_roles(len(columns), given, warnings, np.iscomplexobj(block), elsewhere)
        return Block({role: columns[at] for role, at in roles.items()}, skipped, warnings)
    flags = dict(zip(AXIS_ROLES, (given.x, given.y), strict=True))
    missing = [role for role in AXIS_ROLES if role not in arrays and flags[role] is None]
    if missing:
        name = "x" if missing[0] == AXIS_ROLES[0] else "y"
        lacks, advice = ("axes", AXES_FLAGS) if missing[1:] else (name, f"--{name} LOW:HIGH")
        why = "".join(f"{warning}; " for warning in warnings)
        raise InputError(f"{why}its {by_size(block.shape)} values have no {lacks}; give {advice}")
    return Block(arrays | {"value": block}, skipped, warnings)


def column_roles(
    width: int,
    given: Given,
    warnings: list[str],
    complex_cells: bool,
    elsewhere: Collection[str] = (),
) -> dict[str, int]:
    """The positions of columns without names: as --names numbers them, or in the standard order."""
    if any(name.isdigit() and role not in elsewhere for role, name in given.names.items()):
        return roles_by_name([str(number + 1) for number in range(width)], given)[0]
    names = default_names(width, given, complex_cells=complex_cells, elsewhere=elsewhere)
    warnings.append(unnamed_warning(names))
    return {name: at for at, name in enumerate(names)}


def _columns(block: NDArray[Any], given: Given) -> NDArray[Any] | None:
    """The block with its columns first, if it holds points as well as values."""
    widest = widest_unnamed(given)
    if block.ndim == 2:
        if block.shape[1] <= widest or any(name.isdigit() for name in given.names.values()):
            return block.T
        # Saved as (x, y, values). Neither Q nor W reaches 1, so this is no narrow grid.
        large = [(abs(row) > 1).any() for row in block[: widest + 1]]
        return block if len(block) <= widest and any(large) and not large[-1] else None
    for columns in (np.moveaxis(block, -1, 0), block):
        if block.ndim == 3 and len(columns) <= widest and any(map(is_mesh, columns[:-1])):
            return columns
    return None


def _is_bordered(matrix: NDArray[Any], given: Given) -> bool:
    border = (matrix[0, 1:].real, matrix[1:, 0].real)
    if not all(map(is_ordered, border)):
        return False
    if np.isnan(matrix[0, 0]):
        return True
    steps = [np.diff(axis.astype(float)) for axis in border]
    even = all(len(step) > 1 and np.allclose(step, step[0], rtol=1e-3, atol=0) for step in steps)
    if given.gives_axes:
        return even
    # The edge of a bare matrix may rise or fall throughout, too.
    like_values = all(
        is_ordered(edge) and abs(edge).max() < 1 for edge in (matrix[0], matrix[:, 0])
    )
    return matrix.shape[1] > widest_unnamed(given) and (even or not like_values)


def _border(
    matrix: NDArray[Any], given: Given, may_count: tuple[bool, bool], warnings: list[str]
) -> Arrays:
    """The axes in the first row and column, less any that only numbers the columns or rows."""
    border = (matrix[0, 1:], matrix[1:, 0])
    order = -1 if given.transposed else 1
    roles, flags = AXIS_ROLES[::order], (given.x, given.y)[::order]
    both_count = all(may_count) and all(counts_from(axis, 0, 1) for axis in border)
    whole = all((axis == np.round(axis)).all() for axis in border)
    axes = {}
    for role, flag, axis, written_so, side in zip(
        roles, flags, border, may_count, ("row", "column"), strict=True
    ):
        labels = f"the first {side}, {axis[0].real:g}…{axis[-1].real:g},"
        suspect = written_so and counts_from(axis, 0)
        if both_count or (suspect and not whole) or (flag is not None and counts_from(axis, 0, 1)):
            warnings.append(f"{labels} looks like an index, and was not taken for an axis")
            continue
        if suspect:
            warnings.append(f"{labels} was taken for an axis. If it is an index, give {AXES_FLAGS}")
        axes[role] = axis
    if axes and not np.isnan(matrix[0, 0]):
        warnings.append("the first row and column were taken for the axes")
    return axes


def _labels(
    matrix: NDArray[Any], given: Given, may_count: tuple[bool, bool], warnings: list[str]
) -> tuple[int, int]:
    """Whether the first row, and the first column, are labels where the other may not be."""
    across, down = (given.x, given.y)[:: -1 if given.transposed else 1]
    is_grid = given.gives_axes or matrix.shape[1] > widest_unnamed(given)
    if min(matrix.shape) < 3:
        return 0, 0
    top = (may_count[0] and counts_from(matrix[0], 0)) or agrees(across, matrix[0])
    first = matrix[int(top) :, 0]
    left = is_grid and (counts_from(first, 0, 1) or agrees(down, first))
    for side in ["row"] * top + ["column"] * left:
        warnings.append(f"the first {side} holds labels, and was not taken for values")
    return int(top), int(left)
