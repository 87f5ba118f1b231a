"""The standard order of columns, and how columns and flags make a table."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.enclosure import FUNCTIONS, Function
from verify.errors import InputError
from verify.state import NOISE_NAMES
from verify.tables.table import NO_RANGE, Given, Reals, Table

INPUT_COLUMNS = ("alpha_re", "alpha_im", "beta_re", "beta_im", "gamma")
MAX_IMAGINARY = 1e-12


def widest_unnamed(given: Given) -> int:
    """Anything wider is a grid."""
    return len(INPUT_COLUMNS) + len(FUNCTIONS) + len(NOISE_NAMES) * given.noisy


def default_names(
    width: int, given: Given, *, complex_cells: bool, elsewhere: Collection[str] = ()
) -> list[str]:
    """Names for columns that have none: the standard order, less what is given in another way."""
    names = ["alpha", "beta", "gamma"] if complex_cells else list(INPUT_COLUMNS)
    names += NOISE_NAMES if given.noisy else ()
    flagged = {*given.state, *elsewhere}
    names = [name for name in names if not {name, name.partition("_")[0]} & flagged]
    if width == len(names) + 1:
        return [*names, "value"]
    # With --function, a spare column is more likely to repeat a flag than to be Q.
    if width == len(names) + 2 and not (given.function and flagged):
        return [*names, *FUNCTIONS]
    raise InputError(
        f"its {width} columns have no known names. Name them, number them as in --names "
        f"x=1,y=2,wigner=3, or use the order {', '.join(names)}, then the values. A matrix of "
        "values needs its axes, in the first row and column or from --x and --y"
    )


def unnamed_warning(names: Sequence[str]) -> str:
    return f"the columns have no names; they were read as {', '.join(names)}"


def assemble(
    columns: Mapping[str, NDArray[Any]],
    shape: tuple[int, ...],
    given: Given,
    place: Callable[[int], str],
    warnings: Sequence[str],
    grid_axes: tuple[int, int] | None = None,
) -> Table:
    """`columns` are by role, and each broadcasts to `shape`."""
    warnings = list(warnings)
    if given.gammas and "gamma" not in columns:
        raise InputError(NO_RANGE)
    if given.gives_axes and grid_axes is None:
        raise InputError("--x and --y are for a matrix without axes, and it lists its own points")

    def flat(array: Any, dtype: type) -> NDArray[Any]:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.broadcast_to(np.asarray(array, dtype), shape).reshape(-1)

    def refuse(wrong: NDArray[np.bool_], role: str, trouble: str) -> None:
        if wrong.any():
            index = int(flat(wrong, bool).argmax())
            number = np.broadcast_to(columns[role], shape).flat[index]
            raise InputError(f"{place(index)}, column {role}: {number} {trouble}")

    for role, column in columns.items():
        if role in FUNCTIONS:
            continue
        refuse(~np.isfinite(column), role, "is not a finite number")
        if role not in ("alpha", "beta") and np.iscomplexobj(column):
            refuse(column.imag != 0, role, "must be real")
        if role in NOISE_NAMES:
            refuse(column.real < 0, role, "must be 0 or more")
        if role == "efficiency":
            refuse(column.real > 1, role, "must be from 0 to 1")

    joined = {name: _joined(columns, name) for name in ("alpha", "beta", "gamma", *NOISE_NAMES)}
    inputs = {name: column for name, column in joined.items() if column is not None}
    from_flags = {*given.state, *["gamma"] * bool(given.gammas), *["beta"] * given.gives_axes}
    from_file = tuple(name for name in inputs if name not in from_flags)
    for name, flag in given.state.items():
        if name in inputs and (differs := np.asarray(inputs[name], complex) != flag).any():
            raise InputError(
                f"{place(int(flat(differs, bool).argmax()))}, column {name}: it differs from the "
                f"flag's {flag}; drop the flag, or the column"
            )
        inputs[name] = flag

    values: dict[Function, Reals] = {}
    for function in FUNCTIONS:
        if (value := columns.get(function)) is None:
            continue
        if np.iscomplexobj(value):
            value = np.where(np.isfinite(value), value, np.nan)
            refuse(abs(value.imag) > MAX_IMAGINARY, function, "is complex, but Q and W are real")
            if largest := abs(value.imag).max():
                warnings.append(f"{function}: imaginary parts up to {largest:.1e} were dropped")
        values[function] = flat(value.real, float)
    return Table(
        alpha=flat(inputs["alpha"], complex),
        beta=flat(inputs["beta"], complex),
        gamma=flat(np.real(inputs["gamma"]), float),
        noise={name: flat(np.real(inputs[name]), float) for name in NOISE_NAMES if name in inputs},
        values=values,
        place=place,
        shape=shape,
        grid_axes=grid_axes,
        turned=grid_axes is not None,
        from_file=from_file,
        warnings=tuple(warnings),
    )


def _joined(columns: Mapping[str, NDArray[Any]], name: str) -> Any:
    if f"{name}_re" not in columns:
        return columns.get(name)
    real, imaginary = columns[f"{name}_re"].real, columns[f"{name}_im"].real
    joined = np.empty(np.broadcast_shapes(real.shape, imaginary.shape), complex)
    joined.real, joined.imag = real, imaginary  # arithmetic would lose the sign of a zero
    return joined
