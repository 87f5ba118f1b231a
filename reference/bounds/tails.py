"""Proven bounds on what each sum leaves out. The proofs are in docs/methods/tails.md.

Every bound holds for any value of its free parameter, so that may be chosen roughly.
"""

from collections.abc import Iterator
from typing import NamedTuple

from flint import arb, ctx

from reference.inputs.point import Polar
from reference.precision import ceil_int, floor_int, nearest

_BLOCKS = 8


def poisson_tail(mean: arb, edge: int, *, upper: bool) -> arb:
    """Chernoff's bound on P(n ≥ edge), or on P(n ≤ edge), for a Poisson variable (T1)."""
    if edge < 0 and not upper:
        return arb(0)
    mean = mean.upper() if upper else mean.lower()
    if not (edge > mean if upper else edge < mean):
        return arb(1)
    if mean.is_zero():
        return arb(0)
    return (edge - mean + edge * (mean / edge).log() if edge else -mean).exp()


def outside_window(mean: arb, window: range) -> arb:
    """A bound on the Poisson probability outside `window`."""
    below = poisson_tail(mean, window.start - 1, upper=False)
    return below + poisson_tail(mean, window.stop, upper=True)


def ceiling(function: str, a: arb, b: arb) -> arb:
    """A bound on Q or |W| over the whole circle |β| = b, for every Γ (T2)."""
    if function == "husimi":
        return (-(a - b) * (a - b)).exp() / arb.pi()
    gap = (b - a).lower().max(arb(0))
    return 2 * (-2 * gap * gap).exp() / arb.pi()


def fourier_tail(function: str, a: arb, b: arb, k_max: int) -> arb:
    """A bound on Σ|c_k| over |k| > k_max, for every Γ (T3)."""
    spread = _spread(function, a, b)
    if (a * b).is_zero():
        return arb(0)
    u = _best_shift(function, spread, k_max + 1)
    return 2 * _envelope(function, a, b, k_max + 1, u) / -(-u).expm1()


def _spread(function: str, a: arb, b: arb) -> arb:
    return (2 * a * b if function == "husimi" else 2 * a * a).abs_upper()


def _best_shift(function: str, spread: arb, k: int) -> arb:
    u = (k / spread).asinh()
    return (u if function == "husimi" else u / 2).mid()


def _envelope(function: str, a: arb, b: arb, k: int, u: arb) -> arb:
    """The bound on |c_k| that holds for every Γ."""
    if function == "husimi":
        half = (u / 2).sinh()
        return ceiling(function, a, b) * (4 * a * b * half * half - k * u).exp()
    lift = a * u.sinh()
    return 2 * (2 * lift * lift - k * u).exp() / arb.pi()


class Band(NamedTuple):
    """The k of `block` for which kΓ lies between `near` and `far` from a multiple of π.

    Angles are integers, in units of π/`period`; `step` is Γ in those units.
    """

    block: range
    near: int
    far: int
    step: int
    period: int

    def runs(self) -> Iterator[range]:
        """The band's k as ascending runs of consecutive integers."""
        block, near, far, step, period = self
        if step == 0:
            yield block if near <= 0 else range(0)
            return
        start = block.start
        for turn in range(start * step // period, block.stop * step // period + 1):
            base = turn * period
            for low, high in ((near, far), (period - far, period - near)):
                first = max(start, -(-(base + low) // step))
                stop = min(block.stop, (base + high) // step + 1)
                if first < stop:
                    yield range(first, stop)
                    start = stop


def significant_bands(function: str, polar: Polar, k_max: int, threshold: arb) -> list[Band]:
    """Bands that hold every k in 0..k_max with |c_k| > threshold (T4). Γ must not be negative."""
    a, b, _, gamma = polar
    period = 1 << (ctx.prec - 4)
    step = max(0, nearest(gamma / arb.pi() * period))
    slip = ceil_int(abs(gamma / arb.pi() * period - step) * k_max)
    edges = sorted({(k_max + 1) * j // _BLOCKS for j in range(_BLOCKS + 1)})
    bands = []
    for block in map(range, edges, edges[1:]):
        cosines = _significant_cosines(function, a, b, block.start, threshold)
        if cosines is not None:
            least, most = cosines
            near = floor_int(most.acos() / arb.pi() * period) - slip
            far = ceil_int(least.acos() / arb.pi() * period) + slip
            bands.append(Band(block, max(near, 0), min(far, period // 2), step, period))
    return bands


def _significant_cosines(
    function: str, a: arb, b: arb, k: int, threshold: arb
) -> tuple[arb, arb] | None:
    """Limits on |cos θ| outside which every coefficient from k on is at most `threshold`."""
    if not a * b > 0:
        return arb(0), arb(1)
    u = _best_shift(function, _spread(function, a, b), k)
    room = (_envelope(function, a, b, k, u) / threshold).log().upper()
    if room <= 0:
        return None
    if function == "husimi":
        low, high = u.cosh() - room / (2 * a * b), u.cosh() + 1
    else:
        low, high = (b - (room / 2).sqrt()) / a, (b + (room / 2).sqrt()) / a
    if not (low.is_finite() and high.is_finite()):
        return arb(0), arb(1)
    low, lift = low.lower().max(arb(0)), u.sinh()
    least, most = (low * low - lift * lift).lower(), (high * high - lift * lift).upper()
    if least > 1 or most < 0:
        return None
    return (
        least.sqrt().lower() if least > 0 else arb(0),
        most.sqrt().upper().min(arb(1)) if most < 1 else arb(1),
    )
