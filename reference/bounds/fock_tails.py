"""What a cut of the master equation's diagonals loses (docs/methods/noise.md, N8)."""

from flint import arb

from reference.bounds.tails import poisson_tail
from reference.inputs.state import NoiseBalls


def entries_lost(photons: arb, noise: NoiseBalls, sizes: list[int]) -> arb:
    """A bound on Σ|error| over all entries of ρ, if diagonal k keeps its first sizes[k]."""
    kept = (
        diagonal_error(photons, noise, k, size) * (2 if k else 1) for k, size in enumerate(sizes)
    )
    return sum(kept, 2 * diagonals_beyond(photons, len(sizes)))


def diagonal_error(photons: arb, noise: NoiseBalls, k: int, size: int) -> arb:
    """What diagonal k holds beyond `size` at the start, and what the bath lifts there."""
    absent = poisson_tail(photons, size, upper=True) * poisson_tail(photons, size + k, upper=True)
    heat = noise.loss * noise.thermal
    if heat.is_zero() or size == 0:
        return absent.sqrt()
    warmth = -noise.thermal * (-noise.loss).expm1()
    top = warm_tail(photons, warmth, size - 1) * warm_tail(photons, warmth, size - 1 + k)
    return absent.sqrt() + heat * (size * (size + k) * top).sqrt()


def diagonals_beyond(photons: arb, count: int) -> arb:
    """A bound on Σ|ρ_{n+k,n}| over all n, and all k ≥ count, at any time."""
    mean = photons.abs_upper()
    if not count > mean:
        return arb.pos_inf()
    return poisson_tail(mean, count, upper=True).sqrt() / (1 - (mean / count).sqrt())


def warm_tail(photons: arb, warmth: arb, edge: int) -> arb:
    """Chernoff's bound on P(n ≥ edge), for any displaced thermal state with no more of either."""
    photons, warmth = photons.abs_upper(), warmth.abs_upper()
    # Any s in [0, 1/warmth) will do. This one is near the best.
    s = (
        (edge - photons - warmth) / (photons + warmth * (edge + 1 + (photons * edge).sqrt()))
    ).mid()
    room = 1 - warmth * s
    if not (s > 0 and room > 0):
        return arb(1)
    return (photons * s / room - edge * s.log1p()).exp() / room
