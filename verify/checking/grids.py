"""Put scattered points on the axes of a grid, for a function f(alpha, xvec, yvec, gamma)."""

from collections.abc import Sequence

from verify.checking.processes import Message

# A call costs the square of its points.
MOST_POINTS = 32


def grid_request(betas: Sequence[complex], transposed: bool) -> Message:
    """Ascending axes through every point, the shape to expect, and each point's cell in it.

    Re β runs along a row. The grid is never square, so rows cannot be mistaken for columns.
    """
    down = _axis([beta.imag for beta in betas], 2)
    across = _axis([beta.real for beta in betas], len(down) + 1)
    return {
        "axes": (down, across) if transposed else (across, down),
        "shape": (len(down), len(across)),
        "cells": [down.index(one.imag) * len(across) + across.index(one.real) for one in betas],
    }


def _axis(numbers: list[float], fewest: int) -> list[float]:
    """Filled up close to what is asked for, where the function is no likelier to break."""
    axis = set(numbers)
    filler = min(axis, key=abs)
    step = max(0.125, abs(filler) * 1e-15) * (-1 if filler > 0 else 1)
    while len(axis) < fewest:
        filler += step
        axis.add(filler)
    return sorted(axis)
