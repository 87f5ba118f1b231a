"""Which terms the series of a noisy state needs, and where that state lies.

Without heat, the state is a dimmer pure one that has been turned by a random angle: dephasing, and
a kick of at most 2Γ for each photon that went unseen. So the pure state's sector widens by the
kicks, and its high orders are damped. Mild heat changes only the constants. With more heat the
state is at most 40 of its widths from the origin, and the whole series is taken.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fast.harmonics import Harmonics
from fast.kernels.compiled import Floats
from fast.kernels.damped_ladder import Channel, build_damped_ladder, rates, shrinkage
from fast.kernels.double_double import Pair
from fast.kernels.extent import WHOLE_TURN, highest_order, sector_of
from fast.kernels.ladder import LEVEL, RATIO, SAG, SMALLEST_RADIUS
from fast.noise import Noise

_MILD_HEAT = 1 / 3200  # thermal photons for each coherent one
_SAG_BY_HEAT = 2.0  # more than mild heat moves any ring that counts


def exact(pair: Pair) -> Fraction:
    return Fraction(pair[0]) + Fraction(pair[1])


def pair_of(number: Fraction) -> Pair:
    return float(number), float(number - Fraction(float(number)))


@dataclass(frozen=True)
class Damping:
    """What noise does to W (`vacuum` is 1/2) or Q (it is 1), whatever the state."""

    channel: Channel
    shrink: Fraction  # of the amplitude
    slowing: Fraction  # of the peak's turn
    thermal_photons: float
    width: float  # w, in the Gaussian exp(−|β|²/w) that the vacuum becomes

    @classmethod
    def of(cls, noise: Noise, vacuum: float) -> "Damping":
        omega = noise.added_noise + vacuum
        shrink, slowing = map(exact, shrinkage(noise.loss, noise.efficiency))
        photons = -noise.thermal * math.expm1(-noise.loss)
        return cls((*noise, vacuum), shrink, slowing, photons, noise.efficiency * photons + omega)

    @property
    def zoom(self) -> float:
        return math.sqrt(0.5 / self.width)


@dataclass(frozen=True, kw_only=True)
class DampedHarmonics(Harmonics):
    damping: Damping
    turn: Pair  # of the peak
    stiffness: float  # every order is damped by exp(−stiffness·sin²kΓ) or more

    def ladders(self, lowest: float, highest: float) -> Iterator[Floats]:
        least, most = -highest - self.reach, self.reach - lowest
        for steps in self._candidates(least, most):
            ladder = build_damped_ladder(
                self.alpha,
                self.gamma,
                self.damping.channel,
                self.damping.zoom,
                self.exact_amplitude,
                self.turn,
                self.shear,
                steps * self.stride,
                self.amplitude + lowest,
            )
            sags, sizes = ladder[SAG], ladder[LEVEL] + np.log(ladder[RATIO]) / 2
            kept = np.flatnonzero((sags >= least) & (sags <= most) & (sizes > -self.depth))
            if kept.size:
                yield ladder.take(kept[np.argsort(sags[kept], kind="stable")], axis=1)

    def _candidates(self, least: float, most: float) -> Iterator[Floats]:
        """The steps of each ladder, without those that plainly do not count."""
        if self.hankel_from == math.inf:  # strong heat moves the rings far, and they are few
            yield np.arange(self.count, dtype=float)
            return
        for steps, sags in self.steps_within(least - _SAG_BY_HEAT, most + _SAG_BY_HEAT):
            share = sags / self.amplitude
            yield steps[self.stiffness * share * (2 - share) < self.depth + 2]


def damped_harmonics_of(
    alpha: complex, gamma: Pair, damping: Damping, depth: float
) -> DampedHarmonics:
    loss, _, dephasing, *_ = damping.channel
    photons = Fraction(alpha.real) ** 2 + Fraction(alpha.imag) ** 2
    rough = Fraction(abs(alpha))
    amplitude = pair_of((rough + photons / rough) / 2 * damping.shrink * Fraction(damping.zoom))
    a, reach, rate = amplitude[0], math.sqrt(depth / 2), abs(gamma[0])
    k_max = highest_order(a, depth)
    if dephasing:
        k_max = min(k_max, math.sqrt(2 * depth / dephasing))
    left = (abs(alpha) * math.exp(-loss / 2)) ** 2
    mild = damping.thermal_photons <= _MILD_HEAT * left
    shear, stride, sector, sag, stiffness = 0.0, 1.0, WHOLE_TURN, a, 0.0
    if mild:
        slope, damping_rate = rates(alpha, damping.channel, damping.zoom)
        # With heat the kicks depend on the radius, and are not quite Gaussian.
        slack = (1 + 20 * math.sqrt(damping.thermal_photons / left)) ** 2
        stiffness = max(damping_rate, 0.0) / slack
        revives = k_max * rate > math.pi / 2 and 2 / 3 * loss * left < slack * depth
        if stiffness > depth and rate and not revives:
            k_max = min(k_max, math.asin(math.sqrt(depth / stiffness)) / rate)
        tilted = gamma[0] * max(slope / (4 * a), 1.0)
        theta = min(k_max * abs(tilted), math.pi / 2)
        sag = 2 * a * math.sin(theta / 2) ** 2
        if k_max >= 1 and a - sag - reach > SMALLEST_RADIUS:
            variance = 2 * stiffness * (slack * rate) ** 2 + dephasing
            kicks = math.sqrt(2 * depth * variance) + depth * rate * 2 * damping.thermal_photons
            shear = slope * gamma[0]
            stride, sector = sector_of(a, tilted, depth, theta, sag, kicks + 2 * depth * rate)
    kerr_turn = 2 * photons * exact(gamma)
    return DampedHarmonics(
        alpha,
        gamma,
        a,
        amplitude,
        depth,
        reach,
        shear,
        stride,
        int(k_max / stride) + 1,
        (-sag - reach, reach),
        sector,
        zoom=(damping.zoom, 0.0),
        lag=pair_of(kerr_turn * (1 - damping.slowing)),
        hankel_from=SMALLEST_RADIUS if mild else math.inf,
        damping=damping,
        turn=pair_of(kerr_turn * damping.slowing),
        stiffness=stiffness,
    )
