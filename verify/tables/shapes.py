"""Laying axes, meshes and each frame's state along the values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.enclosure import FUNCTIONS
from verify.errors import InputError
from verify.tables.columns import assemble
from verify.tables.names import AXIS_ROLES
from verify.tables.table import EMPTY, Given, Places, Reals, Table, require_within_limit

Arrays = dict[str, NDArray[Any]]
Shape = tuple[int, ...]
Plane = tuple[int, int]

AXES_FLAGS = "--x LOW:HIGH and --y LOW:HIGH"
_POINT_ROLES = ("beta", *AXIS_ROLES)
_NOWHERE = Places(())


def tabulate(
    arrays: Arrays,
    given: Given,
    warnings: Sequence[str],
    places: Places = _NOWHERE,
    *,
    column_major: bool = False,
) -> Table:
    """`arrays` are by role, in the shapes that the file has."""
    warnings = list(warnings)
    function = next(function for function in FUNCTIONS if function in arrays)
    shape = arrays[function].shape or (1,)
    require_within_limit(math.prod(shape), f"an array of shape {shape}")
    if 0 in shape:
        raise InputError(EMPTY)
    arrays = {role: _tidied(role, array, shape) for role, array in arrays.items()}
    plane = None
    if _is_list_of_points(arrays, function):
        arrays, shape = {role: array.ravel() for role, array in arrays.items()}, (max(shape),)
    elif len(shape := _unflattened(arrays, shape, given, warnings)) > 1:
        arrays |= {role: _reshaped(arrays[role], shape) for role in FUNCTIONS if role in arrays}
        arrays, plane = _as_grids(arrays, shape, given, warnings, column_major)
    for role, array in arrays.items():
        if not _spreads(array, shape, exactly=role in FUNCTIONS):
            hint = "; one of them is transposed" if array.shape == shape[::-1] else ""
            raise InputError(
                f"{role} has the shape {array.shape}, but {function} has {shape}{hint}"
            )
    return assemble(arrays, shape, given, replace(places, shape=shape), warnings, plane)


def planes(shape: Shape, *, column_major: bool = False) -> list[Plane]:
    """Which two axes could be the grid's, likeliest first: frames are seldom the most."""
    ends = [(len(shape) - 2, len(shape) - 1), (0, 1)][:: -1 if column_major else 1]
    return sorted(dict.fromkeys(ends), key=lambda plane: -shape[plane[0]] * shape[plane[1]])


def by_size(shape: Shape) -> str:
    return "×".join(map(str, shape))


def axis_from(flag: Reals, count: int, name: str) -> Reals:
    if len(flag) == count:
        return flag
    if len(flag) != 2 or count == 1:
        raise InputError(f"{name} gives {len(flag)} points, but the values call for {count}")
    return np.linspace(flag[0], flag[1], count)


def agrees(flag: Reals | None, axis: NDArray[Any]) -> bool:
    """Whether a flag describes an axis in the file, which may have few digits."""
    if flag is None or len(flag) not in (2, len(axis)) or len(axis) < 2:
        return False
    return np.allclose(axis_from(flag, len(axis), ""), axis, rtol=0, atol=1e-5 * np.ptp(flag))


def _tidied(role: str, array: NDArray[Any], shape: Shape) -> NDArray[Any]:
    """A scalar in any shape, and [real, imaginary] as JSON has complex numbers."""
    if role in FUNCTIONS:
        return array
    is_pair = array.shape == (*shape, 2) or (array.shape == (2,) and 2 not in shape)
    if role in ("alpha", "beta") and is_pair and np.isrealobj(array):
        return np.ascontiguousarray(array, float).view(complex)[..., 0]
    return array.reshape(()) if array.size == 1 and role not in _POINT_ROLES else array


def _is_list_of_points(arrays: Arrays, function: str) -> bool:
    """Vectors of one length, whether saved flat, as rows or as columns."""
    betas = [array for role, array in arrays.items() if role in _POINT_ROLES]
    vectors = all(np.squeeze(array).ndim <= 1 for array in arrays.values())
    return vectors and bool(betas) and all(beta.size == arrays[function].size for beta in betas)


def _unflattened(arrays: Arrays, shape: Shape, given: Given, warnings: list[str]) -> Shape:
    """The grid's shape, if its values were saved as one run."""
    counts = tuple(arrays[role].size for role in AXIS_ROLES if role in arrays)
    if len(shape) > 1 or len(counts) < 2 or min(counts) < 2 or math.prod(counts) != shape[0]:
        return shape
    fastest = "y" if given.transposed else "x"
    warnings.append(f"the values are one run; they were read with {fastest} varying fastest")
    return counts if given.transposed else counts[::-1]


def _reshaped(values: NDArray[Any], shape: Shape) -> NDArray[Any]:
    return values.reshape(shape) if values.shape == (math.prod(shape),) else values


def _as_grids(
    arrays: Arrays, shape: Shape, given: Given, warnings: list[str], column_major: bool
) -> tuple[Arrays, Plane | None]:
    points = {role: arrays[role] for role in _POINT_ROLES if role in arrays}
    state = {role: one for role, one in arrays.items() if role not in (*FUNCTIONS, *points)}
    options = planes(shape, column_major=column_major)
    options.sort(key=lambda plane: _along_frames(state, shape, plane) is None)
    if _are_axes(points, shape):
        plane, laid = _along_axes(points, shape, options, given, warnings)
    elif given.gives_axes or (len(shape) > 2 and any(one.ndim != 2 for one in points.values())):
        return arrays, None  # every point is spelled out
    elif len(shape) == 2:
        turned = {role: one.T for role, one in (points | state).items() if given.transposed}
        return arrays | turned, options[0]
    else:
        meshes = {role: one.T if given.transposed else one for role, one in points.items()}
        size = tuple(np.max([mesh.shape for mesh in meshes.values()], axis=0))
        plane = next((at for at in options if shape[at[0] : at[1] + 1] == size), options[0])
        laid = {role: _along(mesh, plane, shape) for role, mesh in meshes.items()}
    if len(shape) > 2:
        state = _for_frames(state, shape, plane, given, warnings)
    return arrays | laid | state, plane


def _are_axes(points: Arrays, shape: Shape) -> bool:
    """A row beside a column is a mesh already, which says how the values lie."""
    if "beta" in points or any(np.squeeze(one).ndim > 1 for one in points.values()):
        return False
    if len(points) < 2 or any(one.ndim != len(shape) for one in points.values()):
        return all(one.ndim for one in points.values())
    return len({int(np.argmax(one.shape)) for one in points.values()}) == 1 and min(shape) > 1


def _along_axes(
    points: Arrays, shape: Shape, options: Sequence[Plane], given: Given, warnings: list[str]
) -> tuple[Plane, Arrays]:
    axes = [points[role].ravel() if role in points else None for role in AXIS_ROLES]
    flags = (given.x, given.y)
    if any(axis is None and flag is None for axis, flag in zip(axes, flags, strict=True)):
        raise InputError(f"its {by_size(shape)} values have no axes; give {AXES_FLAGS}")
    for transposed, plane in (
        (order, plane) for order in (given.transposed, True) for plane in options
    ):
        places = plane if transposed else plane[::-1]
        if all(one is None or len(one) == shape[at] for one, at in zip(axes, places, strict=True)):
            break
    else:
        counts = tuple("any" if axis is None else len(axis) for axis in axes)
        called_for = ", ".join(map(str, counts if given.transposed else counts[::-1]))
        raise InputError(
            f"the values have the shape {shape}, but their axes call for ({called_for})"
        )
    if transposed != given.transposed:
        warnings.append(
            f"the grid is transposed: its shape {shape} fits values[i, j] at x[i], y[j], and it "
            "was read so; --transposed declares that"
        )
    laid = {}
    for role, name, axis, flag, at in zip(AXIS_ROLES, "xy", axes, flags, places, strict=True):
        if axis is None:
            assert flag is not None
            axis = axis_from(flag, shape[at], name)
        elif flag is not None and not agrees(flag, axis):
            raise InputError(
                f"its own {name} runs from {axis[0]:g} to {axis[-1]:g}, and differs from --{name}; "
                "drop the flag"
            )
        laid[role] = _along(axis, (at,), shape)
    return plane, laid


def _along(array: NDArray[Any], places: Sequence[int], shape: Shape) -> NDArray[Any]:
    return np.expand_dims(array, [at for at in range(len(shape)) if at not in places])


def _along_frames(state: Mapping[str, NDArray[Any]], shape: Shape, plane: Plane) -> Arrays | None:
    """Each parameter along the frames that it counts, if that can be told."""
    frames = [at for at in range(len(shape)) if at not in plane]
    laid = dict(state)
    for role, array in state.items():
        if _spreads(array, shape, exactly=False):
            continue
        array = array.squeeze()
        fitting = [[at] for at in frames if array.shape == (shape[at],)]
        fitting += (
            [frames] if frames[1:] and array.shape == tuple(shape[at] for at in frames) else []
        )
        if len(fitting) != 1:
            return None
        laid[role] = _along(array, fitting[0], shape)
    return laid


def _for_frames(
    state: Arrays, shape: Shape, plane: Plane, given: Given, warnings: list[str]
) -> Arrays:
    frames = [at for at in range(len(shape)) if at not in plane and shape[at] > 1]
    laid = _along_frames(state, shape, plane)
    if laid is None:
        shapes = ", ".join(f"{role} {one.shape}" for role, one in state.items() if one.ndim)
        raise InputError(
            f"the values have the shape {shape}, and it is not clear how {shapes} count its "
            f"frames. Save each with {len(shape)} axes, of length 1 where it does not vary"
        )
    if given.gammas and len(frames) == 1:
        laid["gamma"] = _along(np.linspace(*given.gammas, shape[frames[0]]), frames, shape)
    for at in frames:
        varying = [role for role, one in laid.items() if one.ndim and one.shape[at] > 1]
        if not varying:
            raise InputError(
                f"it is a stack of {shape[at]} frames, but nothing gives each its state. Save a "
                "gamma for each, name it with --names gamma=NAME, or give --gamma FIRST:LAST; "
                "for noise that varies, give --noisy"
            )
        warnings.append(
            f"axis {at} of the {by_size(shape)} values was read as {shape[at]} frames, one for "
            f"each {' and '.join(varying)}"
        )
    return laid


def _spreads(array: NDArray[Any], shape: Shape, *, exactly: bool) -> bool:
    """Stricter than broadcasting: a vector beside a matrix could run along either axis."""
    if exactly:
        return array.shape == shape
    if array.ndim != len(shape):
        return array.size == 1 and array.ndim < len(shape)
    return all(length in (1, full) for length, full in zip(array.shape, shape, strict=True))
