"""Proven bounds on the minimum of W and on its negative volume (docs/methods/extremes.md)."""

import math
from collections.abc import Callable

import numpy as np
from flint import arb

from reference import BudgetError
from reference.bulk import Model, build_model, model_seconds
from reference.precision import working_bits
from verify.enclosure import round_down, round_up
from verify.errors import InputError
from verify.observables.patches import Patches, floors, patches_of, rounding
from verify.state import State

MINIMUM_WIDTH, VOLUME_WIDTH = 1e-8, 1e-4

Bounds = tuple[float, float]

_MODEL_RADIUS, _MODEL_SECONDS = 1e-11, 120.0
_OUTSIDE_VOLUME = 1e-7
_MOST_PATCHES = 10_000_000  # in one pass; past them the bounds stay wider
_SUMS = 1e-8  # more than the relative rounding of a sum of that many positive terms


class Extremes:
    def __init__(self, state: State) -> None:
        with working_bits(64):
            self._disc, self._beyond = _far_field(state)
        options = {"atol": _MODEL_RADIUS, **state.noise.keywords()}
        try:
            if model_seconds("wigner", state.alpha, state.gamma, 1, **options) > _MODEL_SECONDS:
                raise BudgetError("it would be too large")
            outside = _OUTSIDE_VOLUME / round_up(self._disc)
            self.model: Model = build_model(
                "wigner", state.alpha, state.gamma, outside=outside, **options
            )
        except BudgetError as error:
            raise InputError(
                f"this state has no proven model, so only estimates: {error}"
            ) from None
        self._floors = floors(self.model.spline)
        self._error = math.nextafter(self.model.inside + rounding(self.model.spline), math.inf)

    def minimum(self, known: float = 0.0) -> Bounds:
        """Of W over the plane, where W is `known` to be this low somewhere. W tends to 0."""
        best = aim = min(known, 0.0)  # `aim` leaves out the radius, which no halving can remove
        floor, gap = 0.0, MINIMUM_WIDTH / 2

        def is_open(patches: Patches, last: np.ndarray) -> np.ndarray:
            nonlocal best, aim, floor
            c = patches.coefficients
            corner = c[:: len(c) - 1, :: c.shape[1] - 1].min()  # a value of the spline
            best = min(best, math.nextafter(corner + self._error, math.inf))
            aim, least = min(aim, corner), c.min(axis=(0, 1))
            opened: np.ndarray = (least < aim - gap) & ~last
            floor = min(floor, least[~opened].min(initial=0.0))
            return opened

        chosen = self._floors < aim - gap
        floor = float(self._floors[~chosen].min(initial=0.0))
        self._refine(chosen, is_open)
        lowest = math.nextafter(floor - self._error, -math.inf)
        return min(lowest, -self.model.outside), best

    def volume(self, width: float = VOLUME_WIDTH) -> Bounds:
        """Of ∫max(−W, 0) d²β."""
        allowed = width
        for _ in range(6):
            (lower, upper), complete = self._volume(allowed, width / 20)
            if upper - lower <= width or not complete:
                break
            # The gaps of the patches along a line of zeros add up to allowed^(1/2) or ^(2/3).
            allowed *= min(max((0.7 * width / (upper - lower)) ** 1.7, 1e-4), 0.5)
        return lower, upper

    def _volume(self, allowed: float, neglected: float) -> tuple[Bounds, bool]:
        """With patches whose bounds differ by at most `allowed`."""
        chart = self.model.chart
        with working_bits(64):
            # The area of a cell, over its radius in rows.
            unit = 2 * arb.pi() * arb(chart.step) ** 2 / (chart.columns * chart.stride)
            area = unit * (chart.inner + arb(chart.rows) / 2) * chart.rows * chart.columns
        faint, enough = neglected / round_up(area), allowed / float(unit)
        sums = np.zeros(2)

        def is_open(patches: Patches, last: np.ndarray) -> np.ndarray:
            c, (height, breadth) = patches.coefficients, patches.sizes
            down, across, _ = c.shape
            centres = np.arange(1, down + 1)[:, np.newaxis] / (down + 1)
            weights = (chart.inner + patches.x + height * centres) * (
                height * breadth / (down * across)
            )
            lower = np.maximum(-(weights * c.sum(axis=1)).sum(axis=0), 0)
            upper = -(weights * np.minimum(c, 0).sum(axis=1)).sum(axis=0)
            opened: np.ndarray = (upper - lower > enough) & ~last
            sums[:] += lower[~opened].sum(), upper[~opened].sum()
            return opened

        complete = self._refine(self._floors < -faint, is_open)
        with working_bits(64):
            lower = unit * sums[0] * (1 - _SUMS) - area * self._error
            upper = unit * sums[1] * (1 + _SUMS) + area * (arb(faint) + self._error)
            upper += self._disc * self.model.outside + self._beyond
            return (max(round_down(lower), 0.0), round_up(upper)), complete

    def _refine(
        self, chosen: np.ndarray, is_open: Callable[[Patches, np.ndarray], np.ndarray]
    ) -> bool:
        """Halve the chosen cells until none is open, and say whether the budget lasted."""
        count = 0
        for first in patches_of(self.model.spline, chosen):
            waiting = [first]
            while waiting:
                patches = waiting.pop()
                count += len(patches)
                last = ~patches.can_be_halved | (count > _MOST_PATCHES)
                if (opened := is_open(patches, last)).any():
                    waiting += patches.take(np.flatnonzero(opened)).halved()
        return count <= _MOST_PATCHES


def _far_field(state: State) -> tuple[arb, arb]:
    """The area of a disc about the origin, and a bound on ∫|W| outside it (lemma X3)."""
    noise = state.noise
    heat = arb(noise.thermal) * min(noise.loss, 1.0) + noise.added_noise
    photons = arb(state.alpha.real) ** 2 + arb(state.alpha.imag) ** 2
    return arb.pi() * 128 / 3 * (photons + 80 * (heat + 1)), 514 * (heat + 1) * arb(-40).exp()
