"""Newton's method with a trust radius, run from many starts at once."""

from collections.abc import Callable

import numpy as np

from verify.geometry import Complexes, Floats

_H = 0.01  # the step of the differences
_STENCIL = _H * np.array([0, 1, -1, 1j, -1j, 1 + 1j, -1 - 1j])
_MOST_STEPS = 60


def descend(
    height: Callable[[Complexes], Floats], starts: Complexes
) -> tuple[complex, float, float]:
    """The lowest minimum found, its height, and how much lower Newton's model still goes.

    Points of the plane are complex numbers, in units over which `height` changes little.
    """
    places, trust = starts.copy(), np.ones(len(starts))
    stencils = height(places[:, np.newaxis] + _STENCIL)
    for _ in range(_MOST_STEPS):
        moves, gains = _newton(stencils)
        level, lowest = stencils[:, 0], stencils[:, 0].min()
        active = (gains > 1e-12 * abs(lowest)) & (trust > 1e-4) & (level - 4 * gains <= lowest)
        if not active.any():
            break
        moves = moves[active] * np.minimum(1, trust[active] / np.abs(moves[active]))
        trials = height((places[active] + moves)[:, np.newaxis] + _STENCIL)
        better = trials[:, 0] < level[active]
        trust[active] = np.abs(moves) * np.where(better, 2, 0.25)
        moved = np.flatnonzero(active)[better]
        places[moved] += moves[better]
        stencils[moved] = trials[better]
    best = stencils[:, 0].argmin()
    return complex(places[best]), float(stencils[best, 0]), float(_newton(stencils)[1][best])


def _newton(stencils: Floats) -> tuple[Complexes, Floats]:
    """Each stencil's step, and the fall it predicts. Curvatures count by size, so it goes down."""
    middle, right, left, up, down, up_right, down_left = stencils.T
    gradient = np.stack([right - left, up - down], axis=-1) / (2 * _H)
    xx, yy = right + left - 2 * middle, up + down - 2 * middle
    xy = (up_right + down_left - 2 * middle - xx - yy) / 2
    curvatures, axes = np.linalg.eigh(np.moveaxis(np.array([[xx, xy], [xy, yy]]), -1, 0) / _H**2)
    slopes = np.einsum("nij,ni->nj", axes, gradient)
    lengths = slopes / np.maximum(np.abs(curvatures), 1e-9 * np.abs(middle)[:, np.newaxis] + 1e-300)
    moves = -np.einsum("nij,nj->ni", axes, lengths)
    return moves[:, 0] + 1j * moves[:, 1], (slopes * lengths).sum(axis=1) / 2
