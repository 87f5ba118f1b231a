"""Choose the window and the grid for a picture of a state, and fill it from `fast`."""

import cmath
import math
import warnings
from typing import TYPE_CHECKING

import numpy as np

import fast
from reports.picture import Picture, draw, new_axes
from verify.arguments import number, real
from verify.errors import InputError
from verify.geometry import Floats, Geometry, Window
from verify.observables.circles import terms_a_point
from verify.state import Noise, State

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.image import AxesImage

MAX_SIZE = 4000

_LEVEL = 2e-3  # fainter than this, a value has the colour of zero
_LEAST_SIZE, _LARGEST_AUTOMATIC_SIZE = 600, 2400
_WANTED_DENSITY, _LEAST_DENSITY = 5.0, 2.0  # nodes a period of the finest pattern
_MOST_PERIODS = _LARGEST_AUTOMATIC_SIZE / _LEAST_DENSITY
_PERIODS_OF_A_PART = 60
_USUAL_TERMS, _MOST_TERMS = 2 * 10**10, 2 * 10**11


def plot(
    function: str,
    alpha: complex,
    gamma: float,
    *,
    ax: "Axes | None" = None,
    centre: complex | None = None,
    width: float | None = None,
    size: int | None = None,
    colorbar: bool = True,
    loss: float = 0,
    thermal: float = 0,
    dephasing: float = 0,
    efficiency: float = 1,
    added_noise: float = 0,
) -> "AxesImage":
    """Draw "husimi" or "wigner" on `ax`, or on a new pyplot figure, and return the image.

    The window holds the whole state, unless `width` asks for a square about `centre` (by default
    the peak). `size` is the number of nodes a side; by default it follows the finest fringes.
    """
    state = State(alpha, gamma, Noise(loss, thermal, dephasing, efficiency, added_noise))
    picture = compute(function, state, centre=centre, width=width, size=size)
    if not picture.resolved:
        warnings.warn(
            f"the state is finer than {len(picture.x)} nodes a side can show; "
            "zoom in with centre= and width=",
            fast.AccuracyWarning,
            stacklevel=2,
        )
    return draw(picture, new_axes() if ax is None else ax, colorbar=colorbar)


def compute(
    function: str,
    state: State,
    *,
    centre: complex | None = None,
    width: float | None = None,
    size: int | None = None,
) -> Picture:
    geometry = Geometry(*state)
    geometry.require_resolvable(function)
    if size is not None and not (isinstance(size, int | np.integer) and 2 <= size <= MAX_SIZE):
        raise InputError(f"the size must be a whole number from 2 to {MAX_SIZE}; got {size}")
    partial = False
    if centre is None and width is None:
        window, partial = _automatic_window(geometry, function)
        periods = geometry.periods(function, window)
    else:
        window, whole = (
            _zoom(geometry, centre, width),
            geometry.window(function, _LEVEL, aligned=False),
        )
        periods = geometry.periods(function, whole) * (_sides(window) / _sides(whole)).max()
    terms = terms_a_point(geometry, function)
    size = size or _automatic_size(periods, terms)
    if size**2 * terms > _MOST_TERMS:
        raise InputError(
            f"W of this state takes about {terms:.0e} terms a node, and a picture may take "
            f"{_MOST_TERMS:.0e} in all; that allows a size of {math.isqrt(_MOST_TERMS // terms)}"
        )
    x, y = window.axes(size, size)
    beta = window.beta(x, y)
    return Picture(
        function=function,
        parameters={"α": geometry.alpha, "Γ": geometry.gamma, **geometry.noise.keywords()},
        origin=window.origin,
        direction=window.direction,
        x=x,
        y=y,
        beta=beta,
        values=geometry.state.evaluate(getattr(fast, function), beta),
        resolved=bool(size >= _LEAST_DENSITY * periods),
        partial=partial,
    )


def _automatic_window(geometry: Geometry, function: str) -> tuple[Window, bool]:
    """The whole state, or the middle of a banana too fine for any grid; and which of the two."""
    # Fringes fade as they get finer, so the more there are, the sooner they can be left out.
    fading = 0.015 * min(geometry.effective_chi, 2) if geometry.shape == "banana" else 0.0
    level = max(_LEVEL, fading)
    window = geometry.window(function, level)
    if geometry.periods(function, window) <= _MOST_PERIODS:
        return window, False
    if geometry.shape == "banana":
        while geometry.periods(function, window) > _PERIODS_OF_A_PART and level < 1 - 1e-14:
            level **= 0.8
            window = geometry.window(function, level)
        return window, True
    if geometry.periods("husimi", window) > _MOST_PERIODS:
        raise InputError(
            f"this {geometry.shape} is {2 * geometry.amplitude:.3g} across and its parts are 1 "
            "wide, so a picture of the whole would be blank; give a width (and a centre) to zoom in"
        )
    return window, False


def _automatic_size(periods: float, terms: int) -> int:
    if periods > _MOST_PERIODS:
        size = _LARGEST_AUTOMATIC_SIZE // 2  # a larger grid would miss the pattern just as well
    else:
        size = min(max(math.ceil(_WANTED_DENSITY * periods), _LEAST_SIZE), _LARGEST_AUTOMATIC_SIZE)
    affordable = math.isqrt(_USUAL_TERMS // terms)
    return min(size, max(affordable, 3 * _PERIODS_OF_A_PART))


def _zoom(geometry: Geometry, centre: complex | None, width: float | None) -> Window:
    if width is None:
        raise InputError("a centre needs a width as well")
    centre = geometry.peak if centre is None else number("the centre", centre)
    width = real("the width", width)
    if not cmath.isfinite(centre):
        raise InputError(f"the centre must be finite; got {centre}")
    if not 0 < width < 1e100:
        raise InputError(f"the width must be positive, and below 1e100; got {width}")
    if width < 1e-12 * max(abs(centre.real), abs(centre.imag), 1):
        raise InputError(f"a width of {width:g} is too small for doubles to tell its nodes apart")
    x, y = ((middle - width / 2, middle + width / 2) for middle in (centre.real, centre.imag))
    return Window(0j, 1 + 0j, x, y)


def _sides(window: Window) -> Floats:
    return np.ptp([window.x, window.y], axis=1)
