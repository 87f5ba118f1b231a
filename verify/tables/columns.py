"""What each column is, and how columns and flags make a table."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.enclosure import FUNCTIONS, Function
from verify.errors import InputError
from verify.tables.table import Given, Reals, Table

INPUT_COLUMNS = ("alpha_re", "alpha_im", "beta_re", "beta_im", "gamma")
VALUE_ROLES = (*FUNCTIONS, "value")
WIDEST_UNNAMED = len(INPUT_COLUMNS) + len(FUNCTIONS)
MAX_IMAGINARY = 1e-12

_GREEK = str.maketrans({"α": "alpha", "β": "beta", "γ": "gamma"})
_NAMES = {name: name for name in ("alpha", "beta", "gamma", *FUNCTIONS)} | {
    spelling: f"{quantity}_{part}"
    for quantity in ("alpha", "beta")
    for part, words in (("re", ("re", "real")), ("im", ("im", "imag")))
    for word in words
    for spelling in (quantity + word, word + quantity)
}
# These could be anything, so they count only where no proper name does the job.
_AXES = {"x": "beta_re", "xvec": "beta_re"} | dict.fromkeys(("y", "yvec", "p", "pvec"), "beta_im")
_SHORT_VALUES = {"q": "husimi", "w": "wigner", "value": "value", "values": "value"}


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold().translate(_GREEK))


def known_names(names: Sequence[str]) -> list[str]:
    """The role of each name that could have one."""
    roles = _NAMES | _AXES | _SHORT_VALUES
    return [roles[plain] for plain in map(_plain, names) if plain in roles]


def named_roles(names: Sequence[str], given: Given) -> dict[str, int]:
    """The position of each column that is to be read, by its role."""
    plain = [_plain(name) for name in names]
    proper = {_NAMES[name] for name in plain if name in _NAMES}
    meanings = dict(_NAMES)
    if not proper & {"beta", "beta_re", "beta_im"}:
        meanings |= _AXES
    if not proper & set(FUNCTIONS):
        meanings |= _SHORT_VALUES
    roles: dict[str, int] = {}
    for position, name in enumerate(plain):
        if role := meanings.get(name):
            if role in roles:
                first = roles[role]
                raise InputError(
                    f"columns {first + 1} ({names[first]!r}) and {position + 1} "
                    f"({names[position]!r}) both give {role}; rename or remove one"
                )
            roles[role] = position
    found = "it has " + (", ".join(repr(name.strip()[:40]) for name in names[:20]) or "none")
    return _complete(roles, given, found)


def _complete(roles: dict[str, int], given: Given, found: str) -> dict[str, int]:
    for name in ("alpha", "beta"):
        parts = {f"{name}_re", f"{name}_im"}
        if parts <= roles.keys():
            roles.pop(name, None)
        elif parts & roles.keys():
            raise InputError(f"no column {(parts - roles.keys()).pop()}; {found}")
    if not roles.keys() & {"beta", "beta_re"}:
        raise InputError(f"no columns beta_re and beta_im, nor a complex beta; {found}")
    if given.alpha is None and not roles.keys() & {"alpha", "alpha_re"}:
        raise InputError(f"no columns alpha_re and alpha_im; add them, or give --alpha; {found}")
    if given.gamma is None and "gamma" not in roles:
        raise InputError(f"no column gamma; add it, or give --gamma; {found}")

    unnamed = roles.pop("value", None)
    if unnamed is not None and not roles.keys() & set(FUNCTIONS):
        if given.function is None:
            raise InputError("its values could be Q or W; give --function husimi or wigner")
        roles[given.function] = unnamed
    wanted = (given.function,) if given.function else FUNCTIONS
    if not roles.keys() & set(wanted):
        raise InputError(f"no column {' or '.join(wanted)}; {found}")
    return {role: at for role, at in roles.items() if role in wanted or role not in FUNCTIONS}


def default_names(width: int, given: Given, *, complex_cells: bool) -> list[str]:
    """Names for columns that have none: the standard order, less what the flags give."""
    names = ["alpha", "beta", "gamma"] if complex_cells else list(INPUT_COLUMNS)
    flagged = [name for name in ("alpha", "gamma") if getattr(given, name) is not None]
    names = [name for name in names if name.partition("_")[0] not in flagged]
    if width == len(names) + 1:
        return [*names, "value"]
    # With --function, a spare column is more likely to repeat a flag than to be Q.
    if width == len(names) + 2 and not (given.function and flagged):
        return [*names, *FUNCTIONS]
    raise InputError(
        f"its {width} columns have no known names. Name them, or use the order "
        f"{', '.join(names)}, then the values; a grid needs its axes in the first row and column"
    )


def unnamed_warning(names: Sequence[str]) -> str:
    return f"the columns have no names; they were read as {', '.join(names)}"


def assemble(
    columns: Mapping[str, NDArray[Any]],
    shape: tuple[int, ...],
    given: Given,
    place: Callable[[int], str],
    warnings: Sequence[str],
) -> Table:
    """`columns` are by role, and each broadcasts to `shape`."""
    warnings = list(warnings)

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

    inputs = {name: _joined(columns, name) for name in ("alpha", "beta", "gamma")}
    from_file = tuple(name for name in inputs if getattr(given, name, None) is None)
    for name in ("alpha", "gamma"):
        if (flag := getattr(given, name)) is None:
            continue
        if inputs[name] is not None and (differs := flat(inputs[name], complex) != flag).any():
            raise InputError(
                f"{place(int(differs.argmax()))}, column {name}: it differs from the flag's "
                f"{flag}; drop the flag, or the column"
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
    alpha, beta = flat(inputs["alpha"], complex), flat(inputs["beta"], complex)
    gamma = flat(np.real(inputs["gamma"]), float)
    return Table(alpha, beta, gamma, values, place, shape, from_file, tuple(warnings))


def _joined(columns: Mapping[str, NDArray[Any]], name: str) -> Any:
    if f"{name}_re" not in columns:
        return columns.get(name)
    real, imaginary = columns[f"{name}_re"].real, columns[f"{name}_im"].real
    joined = np.empty(np.broadcast_shapes(real.shape, imaginary.shape), complex)
    joined.real, joined.imag = real, imaginary  # arithmetic would lose the sign of a zero
    return joined
