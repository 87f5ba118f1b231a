"""Which terms of the Fourier series to compute, with a proven bound on all the others."""

from collections import deque
from dataclasses import dataclass

from flint import arb

from reference.bounds import tails
from reference.bounds.damping import Damping
from reference.bounds.noisy_tails import Envelope
from reference.heuristics import cuts
from reference.inputs.point import Point, Polar
from reference.plan import BUDGET, MAX_BITS
from reference.precision import magnitude_bits

GLANCE = 1e-4  # a limit in nominal seconds that suffices for a state that does not wrap
_SCAN_COST = 1.5e-6  # of looking through one period of θ for significant k
_BLOCK_COST = 5e-5  # of bounding one block of a noisy state's k


@dataclass(frozen=True)
class Selection:
    """The runs of k ≥ 0 to compute. Every other |c_k| up to k_max is at most `threshold`.

    `accuracy` is the relative accuracy, in bits, that should keep a term within the threshold.
    """

    runs: list[range]
    k_max: int
    threshold: arb
    tail: arb
    accuracy: int
    seconds: float = 0

    @property
    def terms(self) -> int:
        return sum(run.stop - run.start for run in self.runs)

    @property
    def left_out(self) -> arb:
        """A bound on Σ|c_k| over all k, of either sign, that are not computed."""
        return self.tail + 2 * (self.k_max + 1 - self.terms) * self.threshold


def select(function: str, point: Point, tolerance: arb, limit: float = BUDGET) -> Selection | None:
    """The k that matter at this tolerance, or None if even finding them costs over `limit`."""
    if point.state.noise is None:
        return _pure(function, point.coarse, tolerance, min(limit, 0.5))
    damping = Damping(function, point.coarse, point.state.noise.balls())
    return _noisy(Envelope(damping), tolerance, min(limit, 0.5))


def _pure(function: str, polar: Polar, tolerance: arb, limit: float) -> Selection | None:
    a, b, _, gamma = polar
    height = tails.ceiling(function, a, b) if function == "husimi" else arb(1)
    height /= (1 + a * b).sqrt()
    if _accuracy(height, tolerance) > MAX_BITS:
        return None
    k_max = cuts.fourier_k_max(function, a, b, tolerance / 8)
    if not (seconds := _scan_cost(k_max, gamma)) < limit:
        return None
    threshold = _threshold(tolerance, k_max)
    runs = _runs(tails.significant_bands(function, polar, k_max, threshold))
    tail = tails.fourier_tail(function, a, b, k_max)
    return Selection(runs, k_max, threshold, tail, _accuracy(height, threshold), seconds)


def _noisy(envelope: Envelope, tolerance: arb, limit: float) -> Selection | None:
    damping = envelope.damping
    height = envelope.height / (1 + damping.centre * damping.polar.b / damping.width).sqrt()
    if not height.is_finite() or _accuracy(height, tolerance) > MAX_BITS:
        return None
    k_max = cuts.noisy_k_max(envelope, tolerance / 8)
    threshold, gamma = _threshold(tolerance, k_max), abs(damping.polar.gamma)
    seconds = _scan_cost(k_max, gamma.min(arb.pi() / 2))
    glance, radians = limit <= GLANCE, k_max * gamma * (1 + damping.heat)
    if k_max < 16 or (glance and radians < 0.01):
        runs, seconds = [range(k_max + 1)], 0.0
    elif damping.heat.is_zero() and seconds < limit and (glance or radians > 1):
        runs = _runs(envelope.bands(k_max, threshold))
    elif glance:
        runs, seconds = [range(_last_significant(envelope, k_max, threshold) + 1)], 0.0
    else:
        runs, seconds = (
            _blocks(envelope, k_max, threshold, min(2000, int(limit / _BLOCK_COST))),
            0.0,
        )
    accuracy = _accuracy(height, threshold)
    return Selection(runs, k_max, threshold, envelope.tail(k_max), accuracy, seconds)


def _last_significant(envelope: Envelope, k_max: int, threshold: arb) -> int:
    """Drop blocks from the top, as long as few bounds prove much negligible."""
    last, parts = k_max, 2
    for _ in range(40):
        first = last - last // parts
        if first and envelope.block(first, last) <= threshold:
            last = first - 1
        elif (parts := 2 * parts) > 32:
            break
    return last


def _blocks(envelope: Envelope, k_max: int, threshold: arb, count: int) -> list[range]:
    """Halve 0..k_max, longest first, and drop the blocks that `count` bounds prove negligible."""
    waiting, kept = deque([(0, k_max)]), []
    gamma = abs(envelope.damping.polar.gamma)
    while waiting and count:
        first, last = waiting.popleft()
        count -= 1
        if envelope.block(first, last) <= threshold:
            continue
        length = last - first + 1
        if length <= 16 or (8 * length <= first and length * gamma < 0.02):
            kept.append((first, last))
        else:
            middle = (first + last) // 2
            waiting += [(first, middle), (middle + 1, last)]
    return [range(first, last + 1) for first, last in sorted([*kept, *waiting])]


def _runs(bands: list[tails.Band]) -> list[range]:
    return [run for band in bands for run in band.runs() if run]


def _threshold(tolerance: arb, k_max: int) -> arb:
    return (tolerance / (16 * (k_max + 1))).mid()


def _scan_cost(k_max: int, gamma: arb) -> float:
    return float(k_max * gamma / arb.pi() * _SCAN_COST)


def _accuracy(height: arb, error: arb) -> int:
    return max(8, magnitude_bits(height / error) + 2)
