"""Band-limited interpolation in a table of W over radius (rows) and sheared angle (columns).

Both kernels use the window exp(β(√(1 − t²) − 1)), whose spectrum falls to e^−β. Across the
columns it is the kernel itself, and the Fourier coefficients are divided by its spectrum first.
Across the rows it tapers a sinc, so that the rows are plain samples and a table can be any band.
"""

from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from fast.kernels import lanes
from fast.kernels.compiled import Floats, fma, inlined, kernel

ROW_TAPS, COLUMN_TAPS = 2 * lanes.WIDTH, lanes.WIDTH
PASS_BAND = 0.89  # radians a row, up to which the rows' kernel is exact to 1e-15
_DEGREE = 15


def _window(t: Floats, sharpness: float) -> Floats:
    return np.exp(-sharpness * t * t / (1 + np.sqrt(np.maximum(1 - t * t, 0))))


def _column_kernel(x: Floats) -> Floats:
    return _window(x / (COLUMN_TAPS / 2), 2.3 * COLUMN_TAPS)


def _row_kernel(x: Floats) -> Floats:
    return np.sinc(x) * _window(x / (ROW_TAPS / 2), 36.0)


def column_spectrum(radians_per_column: Floats) -> Floats:
    """What interpolation across the columns multiplies a wave by."""
    taps = np.arange(1.0, COLUMN_TAPS / 2)
    return 1 + 2 * (np.cos(np.outer(radians_per_column, taps)) * _column_kernel(taps)).sum(axis=1)


def _tap_polynomials() -> Floats:
    """Column t holds tap t's weight as a polynomial in the place within a cell, from −1 to 1."""
    nodes = chebyshev.chebpts1(4 * _DEGREE)

    def distances(taps: int) -> Floats:
        return nodes[:, np.newaxis] / 2 + (taps - 1) / 2 - np.arange(taps)

    weights = np.hstack([_row_kernel(distances(ROW_TAPS)), _column_kernel(distances(COLUMN_TAPS))])
    basis = chebyshev.chebvander(nodes, _DEGREE)
    series = np.zeros((_DEGREE + 1, weights.shape[1]))
    for _ in range(2):  # the second round fits what rounding left of the first
        series += np.linalg.lstsq(basis, weights - basis @ series, rcond=None)[0]
    to_powers = np.zeros((_DEGREE + 1, _DEGREE + 1))
    for n, unit in enumerate(np.eye(_DEGREE + 1)):
        to_powers[: n + 1, n] = chebyshev.cheb2poly(unit)
    return np.ascontiguousarray(to_powers @ series)


_TAPS = _tap_polynomials()


@kernel
def interpolate(
    table: Floats,
    first_row: float,
    step: float,
    columns_per_turn: float,
    places: Floats,
    out: Floats,
) -> None:
    """W at each place. Row n of the table is at d = (first_row + n)·step.

    Its last COLUMN_TAPS columns repeat its first, and column 0 is COLUMN_TAPS/2 − 1 before c = 0.
    """
    width, inverse_step, zero = table.shape[1], 1 / step, lanes.repeat(0.0)
    period = float(width - COLUMN_TAPS)
    for point in range(out.size):
        d, d_low, c = places[point, 0], places[point, 1], places[point, 2]
        row, column = np.floor(d * inverse_step), np.floor(c * columns_per_turn)
        down = 2 * (fma(-row, step, d) + d_low) * inverse_step - 1
        across = 2 * fma(c, columns_per_turn, -column) - 1
        left = column - period * np.floor((column + 0.5) / period)
        corner = (int(row - first_row) - ROW_TAPS // 2 + 1) * width + int(left)

        upper_weights, lower_weights = _weights(down, 0), _weights(down, lanes.WIDTH)
        upper = lower = zero
        for i in range(lanes.WIDTH):
            line, weight = lanes.load(table, corner + i * width), lanes.lane(upper_weights, i)
            upper = lanes.multiply_add(line, lanes.repeat(weight), upper)
            line = lanes.load(table, corner + (i + lanes.WIDTH) * width)
            lower = lanes.multiply_add(line, lanes.repeat(lanes.lane(lower_weights, i)), lower)
        weights = _weights(across, ROW_TAPS)
        products = lanes.multiply_add(upper, weights, lanes.multiply_add(lower, weights, zero))
        out[point] = lanes.total(products)


@inlined
def _weights(x: float, first_tap: int) -> Any:
    weights, row = lanes.repeat(0.0), ROW_TAPS + COLUMN_TAPS
    for power in range(_DEGREE, -1, -1):
        coefficients = lanes.load(_TAPS, power * row + first_tap)
        weights = lanes.multiply_add(weights, lanes.repeat(x), coefficients)
    return weights
