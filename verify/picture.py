"""Choose the window and the grid for a picture of a state, and fill it from `fast`."""

import cmath
import math
import warnings
from typing import TYPE_CHECKING

import numpy as np

import fast
from reports.picture import Picture, draw
from verify.errors import InputError
from verify.geometry import Geometry, Window

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.image import AxesImage

MAX_SIZE = 4000

_LEVEL = 2e-3  # fainter than this, a value has the colour of zero
_AUTOMATIC_SIZES = (600, 2400)
_WANTED_DENSITY, _LEAST_DENSITY = 5.0, 2.0  # nodes a period of the finest pattern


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
) -> "AxesImage":
    """Draw "husimi" or "wigner" on `ax`, or on a new pyplot figure, and return the image.

    The window holds the whole state, unless `width` asks for a square about `centre` (by default
    the peak). `size` is the number of nodes a side; by default it follows the finest fringes.
    """
    picture = compute(function, alpha, gamma, centre=centre, width=width, size=size)
    if not picture.resolved:
        warnings.warn(
            f"the state is finer than {len(picture.x)} nodes a side can show; "
            "zoom in with centre= and width=",
            fast.AccuracyWarning,
            stacklevel=2,
        )
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    return draw(picture, ax, colorbar=colorbar)


def compute(
    function: str,
    alpha: complex,
    gamma: float,
    *,
    centre: complex | None = None,
    width: float | None = None,
    size: int | None = None,
) -> Picture:
    state = Geometry(alpha, gamma)
    if centre is None and width is None:
        whole = window = state.window(function, _LEVEL)
    else:
        whole, window = state.window(function, _LEVEL, aligned=False), _zoom(state, centre, width)
    periods = _periods(function, whole, window)
    if size is None:
        least, most = _AUTOMATIC_SIZES
        wanted = math.ceil(_WANTED_DENSITY * periods)
        # A grid that would miss the pattern even at its largest may as well be quick.
        size = min(max(wanted, least), most) if _LEAST_DENSITY * periods <= most else least
    elif not (isinstance(size, int | np.integer) and 2 <= size <= MAX_SIZE):
        raise InputError(f"the size must be a whole number from 2 to {MAX_SIZE}; got {size}")
    x, y = window.axes(size, size)
    beta = window.beta(x, y)
    return Picture(
        function=function,
        alpha=state.alpha,
        gamma=state.gamma,
        origin=window.origin,
        direction=window.direction,
        x=x,
        y=y,
        beta=beta,
        values=getattr(fast, function)(state.alpha, beta, state.gamma),
        resolved=size >= _LEAST_DENSITY * periods,
    )


def _zoom(state: Geometry, centre: complex | None, width: float | None) -> Window:
    if width is None:
        raise InputError("a centre needs a width as well")
    centre = state.peak if centre is None else complex(centre)
    if not (cmath.isfinite(centre) and 0 < width < 1e100):
        raise InputError(f"the centre must be finite and the width positive; got {centre}, {width}")
    if width < 1e-12 * max(abs(centre.real), abs(centre.imag), 1):
        raise InputError(f"a width of {width:g} is too small for doubles to tell its nodes apart")
    x, y = ((middle - width / 2, middle + width / 2) for middle in (centre.real, centre.imag))
    return Window(0j, 1 + 0j, x, y)


def _periods(function: str, whole: Window, shown: Window) -> float:
    """How many periods of the finest pattern cross the part shown of the whole state's window."""
    sides = np.ptp([whole.x, whole.y], axis=1)
    # Q has no fringes: its finest detail is a ridge, about one unit wide.
    periods = whole.fringes if function == "wigner" else sides.min()
    return float(periods * (np.ptp([shown.x, shown.y], axis=1) / sides).max())
