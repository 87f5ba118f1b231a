"""How much more noise a state can take before its negative volume falls to a given fraction."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

from scipy.optimize import brentq

from verify.arguments import real, switch
from verify.display import Displayed
from verify.errors import InputError
from verify.geometry import Geometry
from verify.observables.extremes import Extremes
from verify.observables.negativity import negative_volume
from verify.observables.wording import interval, rows, with_error
from verify.state import Noise, State

PARAMETERS = ("loss", "efficiency", "dephasing", "added_noise")

_SHARPNESS = 1e-4  # of each volume beside the change that is sought, and of the root
_LEAST_VOLUME = 1e-7  # a hundred times what the quadrature leaves out
_BRACKETS, _NARROWEST_VOLUME = (0.01, 0.1, 0.5), 2e-6
_STEP, _MOST_STEPS = 3.0, 60


@dataclass(frozen=True)
class Affordable(Displayed):
    """The value of each parameter at which it alone brings the negative volume down to `volume`.

    They are estimates, and `errors` holds their estimated errors by name. `loss_bounds`, if it was
    asked for, is proven: the volume is above the goal at one end and below it at the other.
    """

    fraction: float
    volume: float
    loss: float
    efficiency: float
    dephasing: float
    added_noise: float
    errors: dict[str, float]
    loss_bounds: tuple[float, float] | None = None

    def __str__(self) -> str:
        table = {
            name.replace("_", " "): with_error(getattr(self, name), self.errors[name])
            for name in PARAMETERS
        }
        if self.loss_bounds is not None:
            table["loss, proven"] = interval(self.loss_bounds)
        goal = f"{100 * self.fraction:.10g} % of itself, {self.volume:.4g}"
        return f"The negative volume falls to {goal}, at any one of:\n{rows(table)}"

    def to_json(self) -> dict[str, Any]:
        """Plain data for `json.dump`."""
        return {
            "fraction": self.fraction,
            "negative_volume": self.volume,
            **{name: getattr(self, name) for name in PARAMETERS},
            "error_estimates": dict(self.errors),
            "loss_bounds": self.loss_bounds and list(self.loss_bounds),
        }


def affordable(
    alpha: complex,
    gamma: float,
    fraction: float = 0.5,
    *,
    certified: bool = False,
    loss: float = 0,
    thermal: float = 0,
    dephasing: float = 0,
    efficiency: float = 1,
    added_noise: float = 0,
) -> Affordable:
    """The loss, efficiency, dephasing or added noise that leaves `fraction` of the negative volume.

    The fraction is of the state as given, and each parameter is worsened alone from its given
    value. With `certified`, the loss also gets a proven bracket.
    """
    state = State(alpha, gamma, Noise(loss, thermal, dephasing, efficiency, added_noise))
    fraction, certified = read_fraction(fraction), switch("certified", certified)
    search = Search(state, fraction)
    values, errors = {}, {}
    for name in PARAMETERS:
        values[name], errors[name] = search.solve(name)
    bounds = search.bracket(values["loss"]) if certified else None
    return Affordable(fraction, search.goal, **values, errors=errors, loss_bounds=bounds)


def read_fraction(fraction: float, called: str = "fraction") -> float:
    if not 0 < (double := real(called, fraction)) < 1:
        raise InputError(f"{called} must lie between 0 and 1, such as 0.5; got {double:g}")
    return double


class Search:
    """Worsens one parameter of a state at a time, until the volume reaches the goal."""

    def __init__(self, state: State, fraction: float) -> None:
        self.state, self.fraction = Geometry(*state).state, fraction
        self.start, self._start_error = negative_volume(state)
        self.goal = fraction * self.start
        self._change = min(self.goal, self.start - self.goal)
        if not self._change > max(_LEAST_VOLUME, 10 * fraction * self._start_error):
            raise InputError(
                f"the negative volume is {with_error(self.start, self._start_error)}, so a fall "
                f"to {fraction:.10g} of it is too small to follow"
            )

    def solve(self, name: str) -> tuple[float, float]:
        """The parameter's value, and its estimated error."""

        @cache
        def measure(step: float) -> tuple[float, float]:
            return negative_volume(self._worsened(name, step), _SHARPNESS * self._change)

        def surplus(step: float) -> float:
            # Noise takes the volume away about exponentially, so this is nearly straight.
            return math.log(max(measure(step)[0], 1e-3 * self.goal) / self.goal)

        low = high = self._guess(name)
        for _ in range(_MOST_STEPS):
            if surplus(high) > 0:
                low, high = high, high * _STEP
            elif surplus(low) <= 0:
                low, high = low / _STEP, low
            else:
                break
        else:
            raise InputError(f"no {name} brings the negative volume to {self.goal:.4g}")
        step = brentq(surplus, low, high, xtol=1e-300, rtol=_SHARPNESS)
        volume, error = measure(step)
        doubt = abs(volume - self.goal) + error + self.fraction * self._start_error
        nearby = 0.9 * step
        shift = doubt * (step - nearby) / max(measure(nearby)[0] - volume, doubt / 10)
        value, moved = (getattr(self._worsened(name, s).noise, name) for s in (step, step + shift))
        return value, 2 * abs(moved - value) + math.ulp(value)

    def bracket(self, loss: float) -> tuple[float, float]:
        """Losses about this one, with volumes that are proven to be above and below the goal."""
        step = loss - self.state.noise.loss
        for share in _BRACKETS:
            width = max(share * self._change / 4, _NARROWEST_VOLUME)
            ends = [self._worsened("loss", step * (1 + sign * share)) for sign in (-1, 1)]
            start, milder, harsher = (Extremes(one).volume(width) for one in (self.state, *ends))
            least, most = (Fraction(self.fraction) * Fraction(end) for end in start)
            if milder[0] > most and harsher[1] < least:
                return ends[0].noise.loss, ends[1].noise.loss
        raise InputError("the negative volume is too small for a proven bracket of the loss")

    def _worsened(self, name: str, step: float) -> State:
        given = getattr(self.state.noise, name)
        value = given * math.exp(-step) if name == "efficiency" else given + step
        return self.state._replace(noise=replace(self.state.noise, **{name: value}))

    def _guess(self, name: str) -> float:
        """The step that about doubles the square of `Geometry.smoothing`, for a half."""
        geometry = Geometry(*self.state)
        a = geometry.amplitude
        stretch = a * min(abs(geometry.shear), 1.0) if geometry.shape == "banana" else a
        weights = {
            "loss": (1 + 4 * self.state.noise.thermal) * (1 + stretch**2 / 3),
            "efficiency": 3 + stretch**2,
            "dephasing": 4 * a * a,
            "added_noise": 6 + 2 * stretch**2,
        }
        return -math.log(self.fraction) * geometry.smoothing**2 / weights[name]
