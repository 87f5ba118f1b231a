"""Q or W at an array of points, as doubles with proven radii."""

import math
from typing import Any

import numpy as np
from flint import arb

from reference import driver
from reference.errors import BudgetError, InputError
from reference.inputs.request import check_request
from reference.precision import working_bits

_NO_NOISE = {"loss": 0, "thermal": 0, "dephasing": 0, "efficiency": 1, "added_noise": 0}


def enclose(
    function: str,
    alpha: Any,
    betas: Any,
    gamma: Any,
    *,
    atol: float = 1e-13,
    loss: Any = 0,
    thermal: Any = 0,
    dephasing: Any = 0,
    efficiency: Any = 1,
    added_noise: Any = 0,
) -> tuple[np.ndarray, np.ndarray]:
    """Midpoints and radii of "husimi" or "wigner" at an array of points β, in its shape.

    The true value is within the radius of the midpoint, and no radius exceeds `atol`.
    A β that is not finite gives NaN in both.
    """
    check_request(function, 1)
    if not 1e-16 <= atol < math.inf:
        raise InputError(f"atol: expected a number of at least 1e-16, got {atol!r}")
    given = zip(_NO_NOISE, (loss, thermal, dephasing, efficiency, added_noise), strict=True)
    noise = {name: value for name, value in given if value != _NO_NOISE[name]}
    points = np.asarray(betas, dtype=complex)
    midpoints, radii = np.full(points.shape, np.nan), np.full(points.shape, np.nan)
    digits = max(1, math.ceil(-math.log10(atol / 4)))
    for index in np.flatnonzero(np.isfinite(points)):
        beta = complex(points.flat[index])
        ball = driver.evaluate(function, alpha, beta, gamma, digits=digits, **noise).value
        with working_bits(128):
            midpoints.flat[index] = middle = float(ball)
            radius = float(abs(ball - arb(middle)).upper())
        radii.flat[index] = math.nextafter(radius, math.inf)
    return midpoints, radii


def model_seconds(
    function: str, alpha: Any, gamma: Any, count: int, *, atol: float = 1e-13, **noise: Any
) -> float:
    """Nominal seconds to build a model and evaluate it `count` times; infinite if none serves."""
    return math.inf


def build_model(function: str, alpha: Any, gamma: Any, *, atol: float = 1e-13, **noise: Any) -> Any:
    """A model of the whole plane with a radius of at most `atol`, or a BudgetError."""
    raise BudgetError("no model reaches this state")
