"""The distribution of a quadrature, as homodyne detection measures it.

Where the state has photons, n = n₀ + m with |m| ≲ 12a, the chirp exp(iΓm²) is a short Fourier
series Σ w_j·exp(imφ_j): cut it off smoothly further out, and take an FFT. The state is then the
superposition Σ w_j·exp(−in₀φ_j)·|α_c·exp(iφ_j)⟩ of coherent states about its centre α_c, and its
wave function is a sum of Gaussians. A banana needs only small φ_j, so the FFT strides over m.
Every phase is taken relative to α_c, which is found in extended precision.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, special

from fast.arguments import numbers, positive
from fast.damped import WIGNER, DampedState
from fast.damped_harmonics import Damping
from fast.kernels import double_double as dd
from fast.kernels.circle_constants import modulo_pi
from fast.kernels.compiled import Complexes, Floats, count_below, kernel, unordered_sum
from fast.kernels.double_double import Pair
from fast.kernels.elementary import cos_of_turns, exp, exp_remainder
from fast.noise import Noise, checked
from fast.projection import project
from fast.threads import in_slices

MAX_AMPLITUDE = 1e15
MAX_COHERENT_STATES = 5_000_000

_REACH = 6.5  # exp(−x²) is below 1e-18 from here on
_POINTS_A_SLICE = 256


def quadrature(
    alpha: ArrayLike,
    x: ArrayLike,
    gamma: ArrayLike,
    *,
    angle: ArrayLike = 0.0,
    g: float = math.sqrt(2),
    loss: ArrayLike = 0,
    thermal: ArrayLike = 0,
    dephasing: ArrayLike = 0,
    efficiency: ArrayLike = 1,
    added_noise: ArrayLike = 0,
) -> Floats:
    """The probability density of (â·e^{−i·angle} + â†·e^{i·angle})/g at `x`.

    With the default `g`, as in QuTiP, angle 0 is the position and π/2 the momentum. All arguments
    but `g` broadcast, the noise of docs/noise.md too; a NaN, or a state that is not finite, gives
    NaN in its place alone.
    """
    g = positive("g", g)
    noise = checked(loss, thermal, dephasing, efficiency, added_noise)
    states = np.broadcast(
        numbers("alpha", alpha, complex).astype(complex, copy=False),
        numbers("gamma", gamma, float).astype(float, copy=False),
        numbers("angle", angle, float).astype(float, copy=False),
        *(array.astype(float, copy=False) for array in noise),
    )
    x, owner = np.broadcast_arrays(
        numbers("x", x, float).astype(float, copy=False),
        np.arange(states.size).reshape(states.shape),
    )
    density = np.full(x.size, np.nan)
    if x.size:
        places = np.argsort(owner, axis=None, kind="stable").reshape(states.size, -1)
        for state, place in zip(states, places, strict=True):
            if np.isfinite(state).all():
                density[place] = _density(state, x.flat[place], g)
    return density.reshape(x.shape)[()]


def _density(state: tuple[Any, ...], x: Floats, g: float) -> Floats:
    alpha, gamma, angle, *parameters = (part.item() for part in state)
    a, reduced = math.hypot(alpha.real, alpha.imag), modulo_pi(gamma)
    if a > MAX_AMPLITUDE:
        raise ValueError(f"|α| = {a:g} is past the quadrature's limit, {MAX_AMPLITUDE:g}")
    if not (noise := Noise(*parameters)).is_none:
        kerr = (gamma, 0.0) if noise.loss else reduced
        return project(DampedState(alpha, kerr, Damping.of(noise, WIGNER)), x, angle, g)
    phi, weights = _chirp_series(a, reduced[0])
    middle, shifts, phases = _coherent_states(alpha, reduced, modulo_pi(angle / 2), phi)
    order = np.argsort(shifts.real)
    terms = (shifts.real, shifts.imag / math.pi, np.abs(weights), np.angle(weights) + phases)
    p, rates, sizes, phases = (part[order] for part in terms)
    turns = phases / (2 * math.pi)

    def evaluate(part: slice) -> Floats:
        return _superpose(x[part], g / 2, middle, p, rates, sizes, turns)

    return np.concatenate(in_slices(evaluate, x.size, _POINTS_A_SLICE)) * g / math.sqrt(2 * math.pi)


def _chirp_series(a: float, gamma: float) -> tuple[Floats, Complexes]:
    """φ_j and w_j such that Σ w_j·exp(imφ_j) = exp(iΓm²) wherever the state has photons."""
    edge, softness = 13 * a + 25, a / 2 + 1
    extent = edge + 9 * softness
    widest = 2 * abs(gamma) * extent + 9 / softness
    stride = max(1, math.floor(math.pi / widest))
    if not 2 * extent / stride < MAX_COHERENT_STATES:
        raise ValueError(
            f"the quadrature at |α| = {a:g} and this Γ is a sum of {2 * extent / stride:.1e} "
            f"coherent states, and the limit is {MAX_COHERENT_STATES:.0e}; take a smaller |α| or Γ"
        )
    count = fft.next_fast_len(math.ceil(2 * extent / stride))
    index = fft.ifftshift(np.arange(count) - count // 2)
    m = index * float(stride)
    cutoff = special.ndtr((edge - np.abs(m)) / softness)
    weights = fft.fft(cutoff * np.exp(1j * gamma * m**2), norm="forward")
    return index * (2 * math.pi / (count * stride)), weights


@kernel
def _coherent_states(
    alpha: complex, gamma: Pair, half_angle: Pair, phi: Floats
) -> tuple[Pair, Complexes, Floats]:
    """Re α_c in the frame of the quadrature, and each state's shift from α_c and its phase."""
    photons = dd.norm(alpha.real, alpha.imag)
    excess = dd.fraction(photons)  # a² − n₀
    odd = dd.subtract(dd.scale(dd.subtract(photons, excess), 2.0), (1.0, 0.0))
    turn = dd.phasor(dd.subtract(dd.multiply(gamma, odd), dd.scale(half_angle, 2.0)))
    along, across = dd.rotate(((alpha.real, 0.0), (alpha.imag, 0.0)), turn)
    shifts, phases = np.empty(phi.size, np.complex128), np.empty(phi.size)
    for j in range(phi.size):
        bend = exp_remainder(1j * phi[j])  # cos φ − 1 + i(sin φ − φ)
        shift = complex(along[0], across[0]) * (bend + 1j * phi[j])
        shifts[j] = shift
        phases[j] = photons[0] * bend.imag + excess[0] * phi[j] - shift.real * shift.imag
    return along, shifts, phases


@kernel
def _superpose(
    x: Floats, scale: float, middle: Pair, p: Floats, rates: Floats, sizes: Floats, turns: Floats
) -> Floats:
    """|Σ_j sizes_j·exp(−(ξ − p_j)² + 2πi(rates_j·ξ + turns_j))|² at ξ = scale·x − middle."""
    squares = np.empty(x.size)
    real, imag = np.empty(256), np.empty(256)
    for i in range(x.size):
        xi = dd.subtract(dd.exact_product(x[i], scale), middle)[0]
        total, stop = 0j, count_below(p, xi + _REACH)
        for start in range(count_below(p, xi - _REACH), stop, real.size):
            near = slice(start, min(start + real.size, stop))
            centre, rate, size, turn = p[near], rates[near], sizes[near], turns[near]
            for j in range(centre.size):
                height = size[j] * exp(-((xi - centre[j]) ** 2))
                phase = rate[j] * xi + turn[j]
                real[j], imag[j] = height * cos_of_turns(phase), height * cos_of_turns(phase - 0.25)
            total += complex(unordered_sum(real[: centre.size]), unordered_sum(imag[: centre.size]))
        squares[i] = math.nan if math.isnan(x[i]) else total.real**2 + total.imag**2
    return squares
