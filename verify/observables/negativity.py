"""The negative volume ∫max(−W, 0) d²β and the minimum of W.

On each circle W is interpolated by its Fourier series, and that is integrated between its zeros.
What remains has kinks in the radius, where valleys begin and end, so the radial rule is adaptive.
The lowest samples start the search for the minimum, and the reference decides the sign there.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

import fast
import reference
from verify.arguments import switch
from verify.display import Displayed
from verify.enclosure import round_down, round_up
from verify.files import document, json_complex
from verify.geometry import Complexes, Floats, Geometry
from verify.observables.circles import Circles
from verify.observables.descent import descend
from verify.observables.extremes import Extremes
from verify.observables.wording import at_least, at_most, interval, rows, with_error
from verify.state import Noise, State

MAX_POINTS = 50_000_000

_LEVEL = 1e-10  # what lies below this fraction of the peak is left out
_TARGET = 1e-7  # the radial rule aims at this error in the volume ...
_EFFORT = 3_000_000  # ... but stops refining for it after this many points
_UPSAMPLING = 6
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_FIRST_WIDTH = 4.0
_PANEL = [(name, float) for name in ("start", "width", "volume", "error", "height")]


@dataclass(frozen=True)
class Negativity(Displayed):
    """Both errors are estimates. `upper_bound` is proven: W(beta) is at or below it.

    `minimum_bounds` and `volume_bounds`, if they were asked for, are proven for the whole plane.
    """

    volume: float
    volume_error: float
    minimum: float
    minimum_error: float
    beta: complex
    upper_bound: float
    state: State = field(kw_only=True)
    minimum_bounds: tuple[float, float] | None = field(default=None, kw_only=True)
    volume_bounds: tuple[float, float] | None = field(default=None, kw_only=True)

    @property
    def certified_negative(self) -> bool:
        return self.upper_bound < 0

    def __str__(self) -> str:
        if self.certified_negative:
            sign = f"negative, certified: W ≤ {at_most(self.upper_bound)} at that β"
        elif math.isfinite(self.upper_bound):
            sign = "not certified: no negative value was found"
        else:
            sign = "not certified: that point is past the reference's budget"
        table = {
            "negative volume": with_error(self.volume, self.volume_error),
            "minimum of W": with_error(self.minimum, max(self.minimum_error, 1e-12)),
            "at β": str(self.beta).strip("()"),
            "sign": sign,
        }
        if self.minimum_bounds and self.volume_bounds:
            table["volume, proven"] = interval(self.volume_bounds)
            table["minimum, proven"] = interval(self.minimum_bounds)
            if self.minimum_bounds[1] >= 0:
                table["sign"] = f"W ≥ {at_least(self.minimum_bounds[0], 2)} everywhere, certified"
        return rows(table)

    def to_json(self) -> dict[str, Any]:
        """What `kerrcert observe --json` prints, as plain data."""
        alpha, gamma, noise = self.state
        body = {
            "alpha": json_complex(alpha),
            "gamma": gamma,
            **(noise.to_json() if noise else {}),
            "negative_volume": self.volume,
            "negative_volume_error_estimate": self.volume_error,
            "minimum": self.minimum,
            "minimum_error_estimate": self.minimum_error,
            "beta": json_complex(self.beta),
            "upper_bound": self.upper_bound if math.isfinite(self.upper_bound) else None,
            "certified_negative": self.certified_negative,
        }
        if self.minimum_bounds and self.volume_bounds:
            body["negative_volume_bounds"] = list(self.volume_bounds)
            body["minimum_bounds"] = list(self.minimum_bounds)
        return document("observables", 2 if noise else 1, body)


def negativity(
    alpha: complex,
    gamma: float,
    *,
    certified: bool = False,
    loss: float = 0,
    thermal: float = 0,
    dephasing: float = 0,
    efficiency: float = 1,
    added_noise: float = 0,
) -> Negativity:
    """The negative volume ∫max(−W, 0) d²β and the minimum of W, whose sign is certified.

    With `certified`, both also get proven bounds, which aim at widths of 1e-4 and 1e-8.
    """
    certified = switch("certified", certified)
    scan = _Scan(Geometry(alpha, gamma, Noise(loss, thermal, dephasing, efficiency, added_noise)))
    state = scan.geometry.state
    extremes = Extremes(state) if certified else None
    volume, volume_error = scan.integrate(_TARGET)
    beta, minimum, minimum_error = scan.minimum()
    try:
        exact = state.evaluate(reference.wigner, beta, digits=20)
    except reference.BudgetError:
        high = math.inf
    else:
        low, high = round_down(exact), round_up(exact)
        minimum_error += max(minimum - low, high - minimum)
    found = Negativity(volume, volume_error, minimum, minimum_error, beta, high, state=state)
    if extremes is None:
        return found
    return replace(found, minimum_bounds=extremes.minimum(high), volume_bounds=extremes.volume())


def negative_volume(state: State, target: float = _TARGET) -> tuple[float, float]:
    """The volume alone, and its estimated error, which aims at `target`."""
    return _Scan(Geometry(*state)).integrate(target)


class _Scan:
    """The circles sampled so far, and the lowest value seen on each."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.first_width = _FIRST_WIDTH * geometry.finest
        self.circles = Circles(geometry, "wigner", _LEVEL, density=2)
        self.lows = np.empty((3, 0))  # radial, angle, W
        self.sheared = geometry.lobes == 1 and self.circles.sector.radial[0] > -geometry.amplitude
        self.quarter_period = math.pi / 2 / self._radial_wavenumber()
        # Nodes of the rule are at most 0.18 of a panel apart.
        self.resolving_width = self.quarter_period / 0.18
        inner, outer = self.circles.sector.radial
        deep = {"banana": 8.0, "cat": 4.0 * geometry.lobes}.get(geometry.shape, math.inf)
        panels = 3 * (outer - inner) / self.first_width
        panels += 2 * min(deep, outer - inner) / self.resolving_width
        self.circles.require(panels * len(_NODES), MAX_POINTS, "the negativity")

    def _radial_wavenumber(self) -> float:
        """The fastest oscillation in the radius of any fringe that is deep enough to be lowest."""
        half_chord, longest = 2 * abs(self.geometry.shear), math.pi / 2
        if self.geometry.noise.acts:
            longest = self.geometry.half_chord(-math.log(_LEVEL))
            half_chord = min(half_chord, longest)
        rate = half_chord - math.sin(half_chord) if self.sheared else math.sin(longest)
        return 8 / self.geometry.finest + 4 * self.geometry.amplitude * rate

    def integrate(self, target: float) -> tuple[float, float]:
        """Halve the panels that are in doubt, for the volume or for the minimum."""
        inner, outer = self.circles.sector.radial
        edges = np.linspace(inner, outer, math.ceil((outer - inner) / self.first_width) + 1)
        panels = self._measure(edges[:-1], np.diff(edges))
        split = np.ones(len(panels), dtype=bool)
        while split.any():
            parents = panels[split]
            starts = np.concatenate([parents["start"], parents["start"] + parents["width"] / 2])
            halves = self._measure(starts, np.tile(parents["width"] / 2, 2))
            change = np.abs(halves["volume"].reshape(2, -1).sum(axis=0) - parents["volume"])
            # One difference can be small by accident, so a parent's doubt fades only gradually.
            halves["error"] = np.tile(np.maximum(change / 2, parents["error"] / 32), 2)
            panels = np.concatenate([panels[~split], halves])
            split = self._in_doubt(panels, target)
        volume = float(panels["volume"].sum())
        # The part left out, the interpolation on the circles, and the rounding of the nodes.
        floor = 10 * _LEVEL + 3e-7 * (volume + math.sqrt(volume))
        floor += self.geometry.grain("wigner") * volume / 2
        return volume, float(panels["error"].sum()) + floor

    def _in_doubt(self, panels: np.ndarray, target: float) -> np.ndarray:
        lowest = min(self.lows[2].min(), -_LEVEL)
        split = (panels["height"] > -0.6 * lowest) & (panels["width"] > self.resolving_width)
        if panels["error"].sum() > target:
            spare = (_EFFORT // self.circles.count - self.lows.shape[1]) // (2 * len(_NODES))
            worst = np.argsort(-panels["error"])[: max(0, spare - int(split.sum()))]
            split[worst[panels["error"][worst] > panels["error"].mean() / 2]] = True
        return split

    def _measure(self, start: Floats, width: Floats) -> np.ndarray:
        """Each panel's negative volume and largest |W|."""
        radial = (start[:, np.newaxis] + np.outer(width, (_NODES + 1) / 2)).ravel()
        area, angle, low, height = np.empty((4, len(radial)))
        for part, _, values in self.circles.sample(fast.wigner, radial):
            dense, cells = _interpolate(values)
            area[part] = negative_area(dense, cells) * self.circles.step / _UPSAMPLING
            angle[part] = self.circles.angle(dense.argmin(axis=1) / _UPSAMPLING)
            low[part] = dense.min(axis=1)
            height[part] = np.maximum(dense.max(axis=1), -low[part])
        self.lows = np.concatenate([self.lows, [radial, angle, low]], axis=1)
        rings = (area * (self.geometry.amplitude + radial)).reshape(len(start), -1)
        columns = [
            start,
            width,
            rings @ _WEIGHTS * width / 2,
            np.zeros(len(start)),
            height.reshape(len(start), -1).max(axis=1),
        ]
        return np.rec.fromarrays(columns, dtype=_PANEL)

    def minimum(self) -> tuple[complex, float, float]:
        """β and W at the minimum, and an estimate of how much lower W may go."""
        # The best circle in each half period, so that one valley cannot take all the places.
        order = np.argsort(self.lows[2])
        _, firsts = np.unique(self.lows[0, order] // (2 * self.quarter_period), return_index=True)
        radial, angle, lows = self.lows[:, order[np.sort(firsts)[:256]]]
        sector, unit = self.circles.sector, self.quarter_period
        if lows[0] > -_LEVEL:
            return complex(sector.beta(radial[0], angle[0])), float(lows[0]), 10 * _LEVEL

        # Valleys are straight in the sheared angle; near the origin they are so in β itself.
        def beta(place: ArrayLike) -> Complexes:
            if self.sheared:
                return sector.beta(np.real(place) * unit, np.imag(place) * self.circles.step)
            return np.multiply(place, unit)

        starts = sector.beta(radial, angle) / unit
        if self.sheared:
            starts = radial / unit + 1j * angle / self.circles.step
        place, lowest, fall = descend(
            lambda places: self.geometry.state.evaluate(fast.wigner, beta(places)),
            starts[lows < lows[0] / 2],
        )
        # Differences in place of derivatives and the grain of doubles leave the rest.
        return (
            complex(beta(place)),
            lowest,
            2 * fall + (1e-9 + 100 * self.geometry.grain("wigner") ** 2) * abs(lowest),
        )


def _interpolate(values: Floats) -> tuple[Floats, Floats]:
    """Each row's Fourier series on a finer grid, and its mean over each cell of that grid."""
    count = values.shape[1]
    spectrum = fft.rfft(values, norm="forward")[:, : (count + 1) // 2]
    cycles = np.arange(spectrum.shape[1]) / (count * _UPSAMPLING)
    averaged = spectrum * (np.sinc(cycles) * np.exp(1j * np.pi * cycles))
    dense, means = fft.irfft([spectrum, averaged], count * _UPSAMPLING, norm="forward")
    return dense, means


def negative_area(values: Floats, means: Floats) -> Floats:
    """∫max(−f, 0) along each periodic row, from f at unit steps and its mean over each step.

    Where f changes sign in a cell, it is taken as the parabola with those ends and that mean.
    """
    parts = np.minimum(means, 0)
    negative = values < 0
    row, cell = np.nonzero(negative != np.roll(negative, -1, axis=1))
    left, right = values[row, cell], values[row, (cell + 1) % values.shape[1]]
    mean = means[row, cell]
    zero = left / (left - right)
    bulge = mean - (left + right) / 2
    # One Newton step from the chord's zero to the parabola's, unless the slope there turns back.
    slope = right - left + 6 * bulge * (1 - 2 * zero)
    slope = np.where(slope / (right - left) > 0.1, slope, np.inf)
    zero = np.clip(zero - 6 * bulge * zero * (1 - zero) / slope, 0, 1)
    before = zero * (left + zero * ((right - left) / 2 + bulge * (3 - 2 * zero)))
    parts[row, cell] = np.minimum(np.where(left < 0, before, mean - before), 0)
    return -parts.sum(axis=1)
