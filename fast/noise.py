"""The five parameters of noise, as the public functions take them."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fast.arguments import numbers


class Noise(NamedTuple):
    loss: float = 0.0
    thermal: float = 0.0
    dephasing: float = 0.0
    efficiency: float = 1.0
    added_noise: float = 0.0

    @property
    def is_none(self) -> bool:
        """The bath acts through the loss alone."""
        return self._replace(thermal=0.0) == NOISELESS and self.thermal >= 0


NOISELESS = Noise()
_PLAIN = {int, float}


def checked(*values: ArrayLike) -> tuple[NDArray[Any], ...]:
    """The parameters as arrays, in the order of `Noise`, or none if they are the defaults."""
    if set(map(type, values)) <= _PLAIN and values == NOISELESS:
        return ()
    return tuple(map(_in_range, Noise._fields, values))


def _in_range(name: str, value: ArrayLike) -> NDArray[Any]:
    array = numbers(name, value, float)
    most = 1.0 if name == "efficiency" else math.inf
    refused = (
        (array < 0) | (array > most) | (np.isinf(array) if array.ndim else ~np.isfinite(array))
    )
    if refused.any():
        wanted = "from 0 to 1" if most == 1 else "finite and not negative"
        raise ValueError(f"{name} must be {wanted}; got {array[refused].flat[0]}")
    return array
