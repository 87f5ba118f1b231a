"""Checks that need no reference: integrals of a candidate against their closed forms.

    ∫W = ∫Q = 1,    π∫W² = Tr ρ²,    ⟨â⟩ = ∫βW = ∫βQ,    ⟨n⟩ = ∫(|β|² − 1/2)·W = ∫(|β|² − 1)·Q.

The rule is trapezoidal in the angle and Gauss–Legendre in the radius. The two means are integrated
about their expected values and compared in units of the state's own spread, so that a shift of a
bright state shows as clearly as that of a faint one.
"""

import math
import sys
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from flint import arb
from scipy.special import roots_legendre

from verify.arguments import real
from verify.digits import private_mpmath
from verify.enclosure import Verdict, decide
from verify.geometry import Floats, Geometry
from verify.observables import closed_forms
from verify.observables.circles import Candidate, Circles
from verify.state import Noise

MAX_POINTS = 100_000_000

# Two rules that differ in extent and in every node; their distance estimates the error.
_FINE_LEVEL, _COARSE_LEVEL = 1e-16, 1e-13
_LONGEST_PANEL = 32.0


@dataclass(frozen=True)
class Moment:
    """One integral. `error` is its scaled distance from `expected`, known to about `resolution`."""

    name: str
    value: complex
    expected: complex
    error: float
    resolution: float
    points: int

    def verdict(self, tolerance: float) -> Verdict:
        """Judged as if `resolution` were a bound, which it is not: this is no certificate."""
        if not math.isfinite(self.error):
            return Verdict.FAIL
        return decide(arb(self.error, self.resolution), arb(tolerance))


def moments(
    candidate: Candidate,
    function: str,
    alpha: complex,
    gamma: float,
    *,
    max_points: int = MAX_POINTS,
    loss: float = 0,
    thermal: float = 0,
    dephasing: float = 0,
    efficiency: float = 1,
    added_noise: float = 0,
) -> list[Moment]:
    """Normalisation, purity (W only), ⟨â⟩ and ⟨n⟩ of `candidate(alpha, array of β, gamma)`.

    The candidate also gets, as keywords, those noise parameters that are set.
    """
    geometry = Geometry(alpha, gamma, Noise(loss, thermal, dephasing, efficiency, added_noise))
    most = real("max_points", max_points)
    fine, coarse = (_Rule(geometry, function, level) for level in (_FINE_LEVEL, _COARSE_LEVEL))
    fine.circles.require(fine.size + coarse.size, most, "the moments")
    points = fine.size * fine.circles.count + coarse.size * coarse.circles.count

    mean, spread = closed_forms.mean_amplitude(geometry)
    photons, deviation = closed_forms.mean_photons(geometry)
    purity = closed_forms.purity(geometry) if function == "wigner" else 1.0
    expectations = {
        "normalisation": (1.0, 1.0),
        "purity": (purity, purity),
        "mean amplitude": (mean, spread),
        "mean photon number": (photons, max(deviation, 1.0)),
    }
    with np.errstate(invalid="ignore", over="ignore"):
        defects, others = (rule.defects(candidate, mean, purity) for rule in (fine, coarse))
    # Rounding the nodes to doubles leaves noise, most of which averages out.
    rounding = sys.float_info.epsilon * (50 + geometry.amplitude) + geometry.grain(function) / 10
    results = []
    for (name, (expected, scale)), defect, other in zip(
        expectations.items(), defects, others, strict=True
    ):
        if name == "purity" and function != "wigner":
            continue
        distance = math.hypot((defect - other).real, (defect - other).imag) / scale
        error = math.hypot(defect.real, defect.imag) / scale
        if not math.isfinite(distance):
            error = distance = math.inf
        value = expected + (defect if name == "mean amplitude" else defect.real)
        resolution = distance + rounding
        results.append(Moment(name, value, expected, error, resolution, points))
    return results


class _Rule:
    def __init__(self, geometry: Geometry, function: str, level: float) -> None:
        # W² has √2 times the harmonics of W, as both fall off like Gaussians.
        self.circles = Circles(geometry, function, level, 1.5 if function == "wigner" else 1.05)
        self.width = geometry.width(function)
        self.panels = _panels(geometry, function, self.circles.sector.radial, -math.log(level))
        self.size = sum(parts * order for _, _, parts, order in self.panels)

    def defects(self, candidate: Candidate, mean: complex, expected_purity: float) -> list[complex]:
        """The four integrals, each less its closed form."""
        a = self.circles.geometry.amplitude
        radial, weights = self._nodes()
        weights *= (a + radial) * self.circles.step
        excess = radial * (2 * a + radial) - self.width
        totals = np.array([-1, -expected_purity, 0, 0], dtype=complex)
        for rows, beta, values in self.circles.sample(candidate, radial):
            mass = values.sum(axis=1)
            purity = np.pi * np.square(values).sum(axis=1)
            offset = ((beta - mean) * values).sum(axis=1)
            totals += (np.array([mass, purity, offset, excess[rows] * mass]) * weights[rows]).sum(1)
        return [complex(total) for total in totals]

    def _nodes(self) -> tuple[Floats, Floats]:
        nodes, weights = [], []
        for start, stop, parts, order in self.panels:
            x, w = roots_legendre(order)
            for left, right in pairwise(np.linspace(start, stop, parts + 1)):
                nodes.append(left + (right - left) * (x + 1) / 2)
                weights.append((right - left) * w / 2)
        return np.concatenate(nodes), np.concatenate(weights)


def _panels(
    geometry: Geometry, function: str, radial: tuple[float, float], depth: float
) -> list[tuple[float, float, int, int]]:
    """(start, stop, equal parts, nodes a part) for the radial integral.

    Once the angle is integrated out, the integrands are as smooth as exp(−4x²), except for two:
    the first harmonic turns as exp(4iab·sin Γ) near b = a·|cos Γ| (for Q, half as fast and near
    b = a), and W² has the fringes exp(8iab) near the origin.
    """
    a, reach = geometry.amplitude, math.sqrt(depth * 2 * geometry.width("wigner"))
    zones = [_first_harmonic(geometry, reach)]
    if function == "wigner":
        zones.append((-a, reach / 2, 8 * a))
    smooth = math.sqrt(depth) / geometry.finest
    edges = {centre + side * half for centre, half, _ in zones for side in (-1, 1)}
    edges = {*radial, *(edge for edge in edges if radial[0] + 1 < edge < radial[1] - 1)}
    panels = []
    for start, stop in pairwise(sorted(edges)):
        middle = (start + stop) / 2
        rates = [rate for centre, half, rate in zones if abs(middle - centre) < half]
        wavenumber = max(4 * smooth, 3 * smooth + max(rates, default=0.0))
        parts = math.ceil(
            (stop - start) * max(1 / (_LONGEST_PANEL * geometry.finest), wavenumber / 2000)
        )
        phase = wavenumber * (stop - start) / parts / 2
        panels.append((start, stop, parts, math.ceil(phase / 2 + 3 * phase ** (1 / 3)) + 2))
    return panels


def _first_harmonic(geometry: Geometry, reach: float) -> tuple[float, float, float]:
    """The radial offset about which it lies, its reach, and how fast it turns."""
    with private_mpmath(closed_forms.bits_for(geometry.state)) as mp:
        _, m, excess = map(complex, closed_forms.harmonic(mp, geometry.state, 1))
    inverse = 1 / (0.5 + excess)
    centre = (m * inverse).real / inverse.real
    turning = 2 * abs(((m - centre) * inverse).imag) + 2 * reach * abs(inverse.imag)
    return abs(centre) - geometry.amplitude, reach, turning
