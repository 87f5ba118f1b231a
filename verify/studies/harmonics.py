"""The terms of W's Fourier series on one circle, for studies of where to cut it."""

import cmath
import math
from collections.abc import Sequence

import numpy as np
from flint import arb
from numpy.typing import NDArray
from scipy import fft

from fast.asymptotic import closed_form_k_max
from fast.asymptotic.debye import Harmonics
from fast.asymptotic.polar import to_polar
from reference.precision import working_bits
from reports.content import Series
from verify.certification import circle
from verify.enclosure import Point, round_up
from verify.geometry import Geometry
from verify.state import State

LARGEST_AMPLITUDE = 1e4
"""These studies sum every term many times over, so a brighter state is dimmed at fixed χ."""

ORDER = 3
"""Debye's order where the asymptotics should not hide the truncation."""


def terms(point: Point, last: int) -> NDArray[np.complex128]:
    """c_k·e^{ikΦ₀} for 0 ≤ k ≤ `last`, from Debye's expansion."""
    a, b, phi, gamma = (part[0] for part in to_polar(*point)[:4])
    with np.errstate(all="ignore"):
        return Harmonics(a, gamma, np.arange(last + 1)).terms(b, phi, ORDER)


def strided_sums(points: Sequence[Point], stride: int) -> list[float]:
    """The paper's W at points of one state, from every `stride`-th term."""
    alpha, _, gamma = points[0]
    polar = to_polar(alpha, [point.beta for point in points], gamma)
    k = np.arange(0, closed_form_k_max(alpha) + 1, stride)
    series, weight = Harmonics(polar.a[0], polar.gamma[0], k), stride * np.where(k, 2.0, 1.0)
    with np.errstate(all="ignore"):
        places = zip(polar.b, polar.phi, strict=True)
        return [float(np.sum(weight * series.terms(b, phi, 0).real)) for b, phi in places]


def safe_stride(state: State, betas: NDArray[np.complex128]) -> int:
    """The longest stride whose turned copies of the state keep clear of these points."""
    sector = Geometry(*state).sector("wigner", 1e-19)
    radial = abs(betas) - sector.amplitude
    angles = np.angle(betas / sector.ray * np.exp(-1j * sector.shear * radial))
    width = max(angles.max() - sector.angle[0], sector.angle[1] - angles.min())
    return max(1, int(0.9 * 2 * math.pi / width))


def on_ridge(state: State, depth: float = 0.0) -> Point:
    """The point towards the state's peak on the circle |β| = |α| − `depth`."""
    return state.at(Geometry(*state).ray * (abs(state.alpha) - depth))


def sizes(label: str, point: Point, last: int) -> Series:
    """|c_k| against k/|α|, at a few hundred k."""
    step = 1 + last // 600
    heights = np.maximum(abs(terms(point, last)[::step]), 1e-300)
    k = np.arange(0, last + 1, step)
    return Series(label, (k / abs(point.alpha)).tolist(), heights.tolist(), "line")


def worst_turn(point: Point, all_terms: NDArray[np.complex128], k_max: int) -> Point:
    """The point of the same circle where the terms past `k_max` add up most, found by an FFT.

    This only chooses where to look: the error there still comes from the reference.
    """
    left_out = np.nan_to_num(all_terms[k_max + 1 :], posinf=0, neginf=0)
    if not abs(left_out).max(initial=0) > 0:
        return point
    k = np.arange(k_max + 1, len(all_terms))
    count = fft.next_fast_len(4 * len(left_out))
    angle = 2 * math.pi * int(abs(fft.ifft(left_out, count)).argmax()) / count
    # That is the top of the envelope; move to the nearest crest of the wave under it.
    turned = left_out * np.exp(1j * k * angle)
    angle -= cmath.phase(turned.sum()) / np.average(k, weights=abs(left_out) / abs(left_out).max())
    mirror = -1 if point.gamma < 0 else 1
    return point._replace(beta=point.beta * cmath.exp(-1j * mirror * angle))


def tail_bound(amplitude: float, k_max: int) -> float:
    """The proven bound on what a cut at `k_max` leaves out, for every β and Γ."""
    with working_bits(128):
        return round_up(circle.tail_bound(arb(amplitude), k_max))
