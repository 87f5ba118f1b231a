"""A guess, in doubles, at the largest error of the paper's W on a circle. It proves nothing."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray
from scipy import special

from fast.asymptotic.debye import Harmonics, debye_polynomial

Indices = NDArray[np.int64]
_MOST_TERMS, _MOST_TURNS = 2048, 500_000
_WINDOW = 3.0  # terms with a·|cos θ| further than this from b are faint


class Peak(NamedTuple):
    error: float
    radius: float
    angle: float
    """Φ₀."""
    frequency: float
    """The k that carries the error."""


class _Patch(NamedTuple):
    k: Indices
    stride: int
    angle: float
    terms: NDArray[np.complex128]
    """At that angle, each with the weight of the terms that it stands for."""

    def at(self, angle: float) -> complex:
        offset = math.remainder(angle - self.angle, 2 * math.pi)
        if abs(offset) * self.stride > math.pi:
            return 0j
        return complex((self.terms * np.exp(1j * offset * self.k)).sum())


class Landscape:
    """The error for one state with 0 ≤ Γ ≤ π/2."""

    def __init__(self, a: float, gamma: float, cut: int, order: int) -> None:
        self.a, self.gamma, self.cut, self.order = a, gamma, cut, order
        self._last = int(min(76 * a + 300, 2.0**60))  # later terms underflow

    def seeds(self, least_radius: float) -> list[tuple[float, float]]:
        """Radii to start from, each with the scale on which the error changes there."""
        a, k = self.a, self.cut + 1 + min(self.a, 2 * self.a**2 / (self.cut + 1))
        lift = a * math.sinh(math.asinh(k / (2 * a * a)) / 2)
        seeds = [(a, 0.2), (math.hypot(a * math.cos(k * self.gamma), lift), 0.2)]
        if a < 5:
            seeds += [(a * share, a * share / 3) for share in (0.01, 0.1, 0.4, 0.7)]
        first = math.ceil(min(4 * a * least_radius, self._last))
        band = max(2 / a, min(self.gamma, 0.5))
        ks, stride = self._band(first, self._last, 0, band)
        if ks.size and stride == 1 and ks[0] > 0:
            cosine = np.abs(np.cos(ks * self.gamma)) + 1e-17
            score = -2 * (a * cosine) ** 2 - (ks / a) ** 2 / 8 - np.log(ks) / 3
            nearness = np.maximum(-np.log(cosine) - 2 / 3 * np.log(ks), 0)
            score += nearness * (0.25 + 1.5 * self.order) * (ks <= self.cut)
            seeds += [(k / (4 * a), k ** (1 / 3) / (8 * a)) for k in ks[np.argsort(-score)[:2]]]
        return seeds

    def peak(self, b: float) -> Peak:
        with np.errstate(all="ignore"):
            head = self._patch(b, 0, min(self.cut, self._last), self.order + 1)
            patches = [p for p in (head, self._patch(b, self.cut + 1, self._last, 0)) if p]
            best = Peak(0.0, b, 0.0, 1.0)
            top = max((np.abs(patch.terms).sum() for patch in patches), default=0.0)
            for patch in patches:
                weights = np.abs(patch.terms)
                if weights.sum() > top / 20:
                    frequency = max(float((weights / weights.sum() * patch.k).sum()), 1.0)
                    for angle in _best_angles(patch, frequency):
                        error = abs(sum(p.at(angle) for p in patches).real)
                        best = max(best, Peak(error, b, angle, frequency))
        return best

    def _patch(self, b: float, first: int, last: int, kept: int) -> _Patch | None:
        a, gamma, x = self.a, self.gamma, 4 * self.a * b
        last = int(min(last, max(first, 1.2 * x) + 30 + 5 * x ** (1 / 3)))
        window = _WINDOW + (first / (4 * a) if b < a / 2 else 0)
        k, stride = self._band(first, last, (min(b, a) - window) / a, (b + _WINDOW) / a)
        if k.size == 0:  # all are faint, and the first may be the least so
            k, stride = np.arange(first, min(last, first + 64) + 1), 1
        if k.size == 0:
            return None
        angle = 0.0
        if stride > 1:  # the angle at which the phases of the heaviest terms stand still
            theta = k * gamma
            cosine = np.cos(theta)
            weight = -2 * (b - a * np.abs(cosine)) ** 2 - k * (k / (2 * x))
            heaviest = float(theta[np.argmax(weight)])
            angle = gamma * (2 * a * a * math.cos(2 * heaviest) - x * abs(math.cos(heaviest)))
            angle += math.pi * (math.cos(heaviest) < 0)
        harmonics = Harmonics(np.longdouble(a), np.longdouble(gamma), k)
        leading = harmonics.terms(np.longdouble(b), np.longdouble(angle), 0)
        terms = leading * _relative_remainder(k, x * harmonics.turn, kept)
        terms *= np.where(k == 0, stride, 2 * stride)
        return _Patch(k, stride, angle, np.where(np.isfinite(terms), terms, 0))

    def _band(self, first: int, last: int, low: float, high: float) -> tuple[Indices, int]:
        """The heaviest k that have |cos θ| from low to high, or an even sample and its stride."""
        gamma = max(self.gamma, 1e-200)
        near, far = (math.acos(min(max(end, 0), 1)) for end in (high, low))
        if first > last:
            return np.arange(0), 1
        reach = min(last, math.hypot(first, 8 * self.a) + 30 + math.pi / gamma)
        turns = min(int((reach - first) * gamma / math.pi) + 2, _MOST_TURNS)
        zeros = math.pi * (math.floor(first * gamma / math.pi) + np.arange(turns)[:, None])
        starts = np.maximum(
            np.ceil((zeros + np.array([near, math.pi - far])).ravel() / gamma), first
        )
        ends = np.minimum(np.floor((zeros + np.array([far, math.pi - near])).ravel() / gamma), last)
        starts, ends = starts[starts <= ends], ends[starts <= ends]
        if starts.size == 0:
            return np.arange(0), 1
        ends = np.minimum(ends, math.floor(math.hypot(starts[0], 7 * self.a)) + 30)
        starts, ends = (
            each[starts <= ends][:_MOST_TERMS].astype(np.int64) for each in (starts, ends)
        )
        counts = ends - starts + 1
        if counts[0] > _MOST_TERMS:
            stride = -int(-counts[0] // _MOST_TERMS)
            return np.arange(starts[0] + (stride // 2 if starts[0] else 0), ends[0], stride), stride
        counts = np.minimum(counts, _MOST_TERMS)[np.cumsum(counts) - counts < 2 * _MOST_TERMS]
        offsets = starts[: counts.size] - np.cumsum(counts) + counts
        return np.unique(np.repeat(offsets, counts) + np.arange(counts.sum())), 1


def _best_angles(patch: _Patch, frequency: float) -> list[float]:
    """Where the sum's real part is largest on a grid, and by the peak of its modulus."""
    places = (patch.k - patch.k[0]) // patch.stride
    size = 1 << min(int(4 * places[-1] + 16).bit_length(), 13)
    terms, places = patch.terms, places % size
    folded = np.bincount(places, terms.real, size) + 1j * np.bincount(places, terms.imag, size)
    offsets = 2 * math.pi / patch.stride * np.fft.fftfreq(size)
    sums = np.fft.ifft(folded) * np.exp(1j * patch.k[0] * offsets)
    tallest = np.argmax(np.abs(sums))
    turned = offsets[tallest] - math.remainder(np.angle(sums[tallest]), math.pi) / frequency
    return [patch.angle + float(offset) for offset in (offsets[np.argmax(abs(sums.real))], turned)]


def _relative_remainder(k: Indices, z: NDArray[np.complex128], kept: int) -> NDArray[np.complex128]:
    """(J − J_kept)·√(2πs): the first omitted term, or by the Bessel function where that is poor."""
    order = k.astype(float)
    s = np.sqrt(z * z + order * order)

    def term(
        n: int, root: NDArray[np.complex128], index: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        return polyval((index / root) ** 2, [float(c) for c in debye_polynomial(n)]) * root**-n

    result = term(kept, s, order)
    poor = (s.real < 12 + 2 * kept) | (order * order * (1 + kept) > 0.5 * np.abs(s) ** 3)
    poor = np.flatnonzero(poor)[:256]
    if poor.size:
        order, z, s = order[poor], z[poor], s[poor]
        exact = special.ive(order, z) * np.exp(z.real - s + order * np.log((s + order) / z))
        exact = exact * np.sqrt(2 * np.pi * s) - sum(term(n, s, order) for n in range(kept))
        result[poor] = np.where(np.isfinite(exact), exact, result[poor])
    return result
