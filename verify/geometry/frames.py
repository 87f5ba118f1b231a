"""The two kinds of region that hold a state: a sheared sector, and a rectangle."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]


@dataclass(frozen=True)
class Sector:
    """Ranges of the radial offset |β| − a and of the sheared angle arg(β/ray) − shear·(|β| − a).

    The shear straightens the state: the ridge and the valleys of W are lines of constant angle.
    It keeps areas, so d²β = |β|·d(radial)·d(angle).
    """

    amplitude: float
    ray: complex
    shear: float
    radial: tuple[float, float]
    angle: tuple[float, float]

    def beta(self, radial: ArrayLike, angle: ArrayLike) -> Complexes:
        radial = np.asarray(radial, dtype=float)
        turn = np.exp(1j * (np.asarray(angle, dtype=float) + self.shear * radial))
        return (self.amplitude + radial) * turn * self.ray


@dataclass(frozen=True)
class Window:
    """The rectangle of β = origin + direction·(x + iy), with x and y in the given ranges."""

    origin: complex
    direction: complex
    x: tuple[float, float]
    y: tuple[float, float]

    def axes(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        return np.linspace(*self.x, columns), np.linspace(*self.y, rows)

    def beta(self, x: Floats, y: Floats) -> Complexes:
        """The grid of β on these axes, indexed [y, x]."""
        return self.origin + self.direction * (x[np.newaxis, :] + 1j * y[:, np.newaxis])

    @property
    def fringes(self) -> float:
        """How many periods of W, at most, cross a window that holds the whole state.

        A chord of length ℓ makes fringes of period π/ℓ, so both sides have the same count.
        """
        return (self.x[1] - self.x[0]) * (self.y[1] - self.y[0]) / math.pi
