"""What a route is asked for and what it offers, so that choosing is apart from running."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb

# Costs come from a fixed model, in seconds of a nominal core, so refusals are reproducible.
BUDGET = 120.0
MAX_BITS = 1_000_000


@dataclass(frozen=True)
class Goal:
    """An error of at most size·2^−bits, where `size` is a guess at the value's magnitude.

    A goal steers the work only. Whatever it says, a route's ball holds the true value.
    """

    size: arb
    bits: int

    @property
    def tolerance(self) -> arb:
        return (self.size * arb((1, -self.bits))).mid()


@dataclass(frozen=True)
class Plan:
    """A route made ready for one point. `run` is called with FLINT's precision at `bits`."""

    route: str
    cost: float
    terms: int
    bits: int
    run: Callable[[], arb]


def cost(count: int | float, bits: int, *, products: float = 0, functions: float = 0) -> float:
    """Nominal seconds for `count` terms, each of some complex products and exponentials."""
    if bits > MAX_BITS or count > 1e30:
        return float("inf")
    product = 0.35e-6 + 0.9e-6 * (bits / 1000) ** 1.5
    function = 2e-6 + 25e-6 * (bits / 1000) ** 1.8
    return count * (products * product + functions * function)
