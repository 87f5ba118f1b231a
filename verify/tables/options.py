"""Checks on what a caller says of a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from verify.arguments import number, real, switch
from verify.enclosure import require_function
from verify.errors import InputError
from verify.state import NOISE_NAMES, noise_parameter
from verify.tables.names import role_of
from verify.tables.table import NO_RANGE, Given, Reals

_GROUP_ROLES = ("group", "sheet")


def read_given(
    *,
    function: str | None = None,
    alpha: Any = None,
    gamma: Any = None,
    transposed: bool = False,
    x: Any = None,
    y: Any = None,
    names: Any = None,
    noise: Mapping[str, Any] | None = None,
    noisy: bool = False,
) -> Given:
    """`alpha`, `gamma` and `noise` stand in for columns, and `x` and `y` for axes.

    `function` picks a column, or names values that have no name. `transposed` says that a grid's
    values[i, j] lies at x[i], y[j]. `noisy` has the columns of noise read.
    """
    ranged = isinstance(gamma, tuple | list)
    if isinstance(alpha, tuple | list) or (ranged and len(gamma) != 2):
        raise InputError(NO_RANGE)
    roles = _read_names({} if names is None else names)
    groups = [roles.pop(role) for role in _GROUP_ROLES if role in roles]
    given = Given(
        function=None if function is None else require_function(function),
        alpha=None if alpha is None else number("alpha", alpha),
        gamma=None if gamma is None or ranged else real("gamma", gamma),
        gammas=(real("gamma", gamma[0]), real("gamma", gamma[1])) if ranged else None,
        transposed=transposed,
        x=_read_axis("x", x),
        y=_read_axis("y", y),
        names=roles,
        group=next(iter(groups), None),
        noise={name: noise_parameter(name, value) for name, value in (noise or {}).items()},
        noisy=switch("noisy", noisy),
    )
    if not np.isfinite([*given.state.values(), *(given.gammas or ())]).all():
        raise InputError(f"α and Γ must be finite, not {alpha} and {gamma}")
    return given


def _read_axis(name: str, value: Any) -> Reals | None:
    if value is None:
        return None
    try:
        axis = np.array([real(name, one) for one in value])
    except TypeError:
        axis = np.empty(0)
    with np.errstate(over="ignore", invalid="ignore"):
        if len(axis) > 1 and 0 < np.ptp(axis) < np.inf:
            return axis
    raise InputError(
        f"{name} must be an axis, or its two ends, which are finite and differ; got {value!r:.80}"
    )


def _read_names(names: Any) -> dict[str, str]:
    if not isinstance(names, Mapping):
        raise InputError(f"names must be a mapping such as {{'x': 're'}}; got {names!r:.80}")
    roles: dict[str, str] = {}
    for key, name in names.items():
        role = key if key in _GROUP_ROLES else role_of(str(key))
        if role is None:
            raise InputError(
                f"--names knows no role {key!r}; there are x, y, beta, husimi, wigner, values, "
                f"alpha, alpha_re, alpha_im, gamma, {', '.join(NOISE_NAMES)}, group and sheet"
            )
        if role in roles or not str(name).strip():
            raise InputError(f"--names must give {key} one name")
        roles[role] = str(name).strip()
    return roles
