"""⟨â⟩, ⟨n⟩ and the purity of any state. docs/methods/noise-geometry.md derives them."""

import math
from typing import Any, NamedTuple

from scipy.special import ive

from verify.digits import private_mpmath
from verify.geometry import Geometry
from verify.observables.circles import top_harmonic
from verify.state import State

_PURITY_DEPTH, _PURITY_TERMS = 40.0, 100
_DEBYE_FROM = 1e5  # where three terms of the expansion reach a double's last bit


class Harmonic(NamedTuple):
    """c_k(b) = factor·exp(−(b² + m²)/w)·I_k(2mb/w)/(πw), where w is `excess` plus ½ or 1."""

    factor: Any
    m: Any
    excess: Any


def harmonic(mp: Any, state: State, k: int) -> Harmonic:
    alpha, gamma, noise = state
    a, theta = abs(mp.mpc(alpha)), k * mp.mpf(gamma)
    rate, heating = noise.loss - 2j * theta, mp.mpf(noise.loss) * noise.thermal
    half = mp.sqrt(rate**2 - 8j * theta * heating) / 2
    s = mp.sinh(half) / half if half else mp.one
    q = mp.cosh(half) + rate * s / 2
    exponent = rate / 2 + 2j * theta * a * a * s / q - mp.mpf(noise.dephasing) * k * k / 2
    excess = noise.efficiency * heating * s / q + noise.added_noise
    return Harmonic(mp.exp(exponent) / q, mp.sqrt(noise.efficiency) * a / q, excess)


def bits_for(state: State) -> int:
    sizes = (state.gamma, state.noise.loss, state.noise.thermal)
    return 256 + sum(max(0, math.frexp(size)[1]) for size in sizes)


def mean_amplitude(geometry: Geometry) -> tuple[complex, float]:
    """⟨â⟩, and the root-mean-square distance of W from it."""
    alpha, gamma, noise = state = geometry.state
    with private_mpmath(bits_for(state)) as mp:
        first = harmonic(mp, state, 1)
        mean = first.factor * first.m * mp.sign(mp.mpc(alpha)) * mp.expj(-gamma)
        coherent = abs(mp.mpc(alpha)) ** 2 * noise.efficiency * mp.exp(-noise.loss)
        variance = coherent - abs(mean) ** 2 + geometry.width("wigner")
        return complex(mean), float(mp.sqrt(variance))


def mean_photons(geometry: Geometry) -> tuple[float, float]:
    """⟨n⟩, and the standard deviation of n."""
    a, excess = geometry.amplitude, geometry.damping.excess
    deviation = math.hypot(a * math.sqrt(1 + 2 * excess), math.sqrt(excess * (1 + excess)))
    return a * a + excess, deviation


def purity(geometry: Geometry) -> float:
    """Tr ρ² = π∫W², as a sum over the harmonics of W. Where they are smooth in k, it strides."""
    state = geometry.state
    if not state.noise.acts:
        return 1.0
    if geometry.lobes == 1 and not geometry.smeared(math.exp(-_PURITY_DEPTH)):
        state = state._replace(gamma=geometry.residual)
    top = math.ceil(top_harmonic(geometry, "wigner", _PURITY_DEPTH))
    stride = max(1, top // _PURITY_TERMS) if top * abs(state.gamma) < 2 else 1
    with private_mpmath(bits_for(state)) as mp:
        shares = [_share(mp, harmonic(mp, state, k), k) for k in range(0, top + 1, stride)]
    return stride * (2 * math.fsum(shares) - shares[0])


def _share(mp: Any, term: Harmonic, k: int) -> float:
    """2π²∫|c_k|²·b db, by Weber's second exponential integral."""
    width = 0.5 + mp.re(term.excess)
    weight = abs(term.factor) ** 2 * mp.exp(2 * mp.im(term.m) ** 2 / width) / (2 * width)
    return float(weight * _scaled_bessel(mp, k, abs(term.m) ** 2 / width))


def _scaled_bessel(mp: Any, k: int, z: Any) -> Any:
    """e^{−z}·I_k(z). SciPy's gives up near z = 10⁹."""
    if z < _DEBYE_FROM:
        return ive(k, float(z))
    r = mp.hypot(k, z)
    t = (k / r) ** 2
    series = 1 + (3 - 5 * t) / (24 * r) + (81 - 462 * t + 385 * t * t) / (1152 * r * r)
    return mp.exp(r - z - k * mp.asinh(k / z)) / mp.sqrt(2 * mp.pi * r) * series
