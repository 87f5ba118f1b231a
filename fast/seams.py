"""Points on either side of the lines at which `fast` changes its method, for those who test it."""

import math

import numpy as np

from fast.damped import HUSIMI, WIGNER, damped_state
from fast.harmonics import FULL_DEPTH, Harmonics, harmonics_of
from fast.kernels import power_series, ridge
from fast.kernels.circle_constants import modulo_pi
from fast.kernels.compiled import Complexes, Floats
from fast.kernels.frame import is_coherent
from fast.kernels.husimi import SMALLEST_SADDLE
from fast.noise import Noise
from fast.series import places_of

_GAP = 1e-9  # from the seam, in widths of the state


def seams(
    function: str, alpha: complex, betas: Complexes, gamma: float, **noise: float
) -> Complexes:
    """Each β moved onto a seam, in turn just inside and just outside it; NaN if there is none."""
    betas = np.array(betas, complex)
    betas.flags.writeable = False  # as the kernels are compiled for
    harmonics = _harmonics(function, alpha, gamma, Noise(**noise))
    with np.errstate(all="ignore"):
        if harmonics is not None:
            choices = _series_seams(harmonics, betas)
        elif function == "husimi" and alpha and Noise(**noise).is_none:
            products = SMALLEST_SADDLE, power_series.LARGEST_PRODUCT, ridge.SMALLEST_PRODUCT
            choices = [_at_radius(betas, product / abs(alpha)) for product in products]
        else:
            return np.full(betas.size, complex(math.nan, math.nan))
    turn = np.arange(betas.size)
    return np.array(choices)[turn // 2 % len(choices), turn]


def _harmonics(function: str, alpha: complex, gamma: float, noise: Noise) -> Harmonics | None:
    reduced = (gamma, 0.0) if noise.loss else modulo_pi(gamma)
    if noise.is_none:
        summed = function == "wigner" and not is_coherent(abs(alpha), reduced[0])
        return harmonics_of(alpha, reduced, FULL_DEPTH) if summed else None
    state = damped_state(alpha, reduced, noise, WIGNER if function == "wigner" else HUSIMI)
    return None if state is None or state.is_gaussian else state.harmonics(FULL_DEPTH)


def _sides(count: int) -> Floats:
    return np.where(np.arange(count) % 2, _GAP, -_GAP)


def _at_radius(betas: Complexes, radius: float) -> Complexes:
    moved: Complexes = np.exp(1j * np.angle(betas)) * (radius + _sides(betas.size))
    return moved


def _series_seams(harmonics: Harmonics, betas: Complexes) -> list[Complexes]:
    a = harmonics.amplitude
    inner, outer = (a + edge for edge in harmonics.radial)
    radii = [b for b in (inner, harmonics.hankel_from, outer) if max(inner, 0.01) <= b <= outer]
    choices = [_at_radius(betas, radius / harmonics.zoom[0]) for radius in radii]
    if harmonics.stride > 1:
        places, indices = places_of(harmonics, betas, np.empty(betas.size))
        turns = np.full(betas.size, math.nan)
        turns[indices] = places[:, 2] - harmonics.sector[2] * places[:, 0]
        for edge in harmonics.sector[:2]:
            choices.append(
                betas * np.exp(1j * (2 * math.pi * (turns - edge) + _sides(betas.size) / a))
            )
    return choices
