"""Where to cut a sum so that its proven tail meets a tolerance."""

from flint import arb

from reference.bounds import fock_tails
from reference.bounds.noisy_tails import Envelope
from reference.bounds.tails import ceiling, fourier_tail, poisson_tail
from reference.inputs.state import NoiseBalls
from reference.precision import ceil_int, floor_int

_MAX_DIAGONAL = 1000


def poisson_window(mean: arb, tolerance: arb) -> range:
    """The n that carry all but `tolerance` of a Poisson distribution."""
    depth = (2 / tolerance).log().max(arb(1))
    spread = (2 * depth * mean.abs_upper()).sqrt()
    low, high = max(0, floor_int(mean - spread)), ceil_int(mean + spread + depth)
    # Bernstein's edge is generous for a small mean: bisect towards Chernoff's.
    inside = ceil_int(mean)
    for _ in range(6):
        middle = (inside + high + 1) // 2
        if poisson_tail(mean, middle, upper=True) < tolerance / 2:
            high = middle
        else:
            inside = middle
    return range(low, max(high, low + 1))


def fourier_k_max(function: str, a: arb, b: arb, tolerance: arb) -> int:
    """A k_max whose `fourier_tail` is within `tolerance`, from Bernstein's form of T3."""
    if (a * b).is_zero():
        return 0
    variance = (2 * a * b if function == "husimi" else 4 * a * a).abs_upper()
    peak = ceiling(function, a, b) if function == "husimi" else arb(1)
    depth = (peak * (4 + 2 * variance.sqrt()) / tolerance).log().max(arb(1))
    k_max = ceil_int((2 * depth * variance).sqrt())
    while (tail := fourier_tail(function, a, b, k_max)).is_finite() and tail > tolerance:
        k_max += 1 + k_max // 16
    return k_max


def noisy_k_max(envelope: Envelope, tolerance: arb) -> int:
    """A k_max whose tail is within `tolerance`, from the Gaussian form of N3."""
    if envelope.damping.product.is_zero():
        return 0
    spread = envelope.spread
    depth = (envelope.height * (4 + 2 * spread.sqrt()) / tolerance).log().max(arb(1))
    narrowing = 1 / (4 * spread) + envelope.damping.noise.dephasing / 2
    decohered = (depth / (narrowing + envelope.depth * envelope.pace**2)).sqrt()
    saturated = ((depth - envelope.depth).max(arb(0)) / narrowing).nonnegative_part().sqrt()
    k_max = max(0, floor_int(decohered.max(saturated).upper()))
    while (tail := envelope.tail(k_max)).is_finite() and tail > tolerance:
        k_max += 1 + k_max // 16
    return k_max


def diagonal_sizes(photons: arb, noise: NoiseBalls, tolerance: arb) -> list[int] | None:
    """How much of each diagonal of ρ to keep, or None if that is far too much."""
    count = 1
    while not fock_tails.diagonals_beyond(photons, count) < tolerance / 4:
        if (count := count + 1 + count // 16) > _MAX_DIAGONAL:
            return None
    share, size, sizes = tolerance / (4 * count), 1, []
    for k in range(count):
        while not fock_tails.diagonal_error(photons, noise, k, size) < share:
            if (size := size + 1 + size // 16) > _MAX_DIAGONAL:
                return None
        while size and fock_tails.diagonal_error(photons, noise, k, size - 1) < share:
            size -= 1
        sizes.append(size)
    return sizes
