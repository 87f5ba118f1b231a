"""The ranges of |α|, Γ and the noise within which a user wants states to be chosen."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Complex, Real
from typing import Any, NamedTuple, Self

from flint import arb

from verify.arguments import switch
from verify.errors import InputError
from verify.state import NOISE_NAMES, NOISELESS, Noise, noise_parameter

Range = complex | tuple[float, float] | None


class Span(NamedTuple):
    """All real numbers from `low` to `high`."""

    low: float
    high: float

    @property
    def ball(self) -> arb:
        return arb(self.low).union(arb(self.high))

    @property
    def middle(self) -> float:
        """Geometric where the span covers a large ratio, so that halving finds any scale fast."""
        if 0 < 4 * self.low < self.high < math.inf:
            return math.sqrt(self.low) * math.sqrt(self.high)
        return self.low / 2 + self.high / 2

    def halves(self) -> tuple["Span", "Span"]:
        return Span(self.low, self.middle), Span(self.middle, self.high)

    @property
    def size(self) -> "Span":
        """The span of the absolute values."""
        return Span(max(self.low, -self.high, 0.0), max(-self.low, self.high))

    def holds(self, number: float) -> bool:
        return self.low <= number <= self.high

    def nearest(self, number: float) -> float:
        return min(max(number, self.low), self.high)


def amplitude(alpha: complex) -> float:
    """|α| without the last bits, which differ between turned copies of one state."""
    return float(f"{min(math.hypot(alpha.real, alpha.imag), 1e308):.12g}")


def span(wanted: Any, name: str) -> Span | None:
    """The range that a number or a pair (low, high) stands for."""
    if wanted is None:
        return None
    try:
        if isinstance(wanted, Complex if name == "alpha" else Real):
            low = high = amplitude(complex(wanted)) if name == "alpha" else float(wanted.real)
        else:
            low, high = (math.fsum([end]) for end in wanted)  # unlike float, fsum takes no text
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number or a pair (low, high); got {wanted!r}") from None
    if not (math.isfinite(low) and math.isfinite(high) and low <= high):
        raise InputError(f"the range of {name} must be finite and ascending; got {low} to {high}")
    if name == "alpha" and low < 0:
        raise InputError(f"the range of alpha is one of |α|, so it cannot start at {low}")
    return Span(low, high)


@dataclass(frozen=True)
class NoiseRanges:
    """If `varied`, each parameter moves within its span, or freely; if not, it is as given."""

    varied: bool = False
    spans: Mapping[str, Span] = field(default_factory=dict)

    @classmethod
    def read(cls, noisy: Any, **given: Range) -> Self:
        """A range for any parameter has the noise vary, as `noisy` does."""
        spans = {}
        for name, wanted in given.items():
            if isinstance(wanted, Real):
                wanted = noise_parameter(name, wanted)
            if ends := span(wanted, name):
                spans[name] = Span(*(noise_parameter(name, end) for end in ends))
        return cls(switch("noisy", noisy) or any(low < high for low, high in spans.values()), spans)

    @property
    def held(self) -> dict[str, float]:
        """The parameters that were given one value."""
        return {name: low for name, (low, high) in self.spans.items() if low == high}

    @property
    def moving(self) -> list[str]:
        return [name for name in NOISE_NAMES if self.varied and name not in self.held]

    def nearest(self, noise: Noise = NOISELESS) -> Noise:
        within = {name: ends.nearest(getattr(noise, name)) for name, ends in self.spans.items()}
        return replace(noise, **within)

    def placed(self, noise: Noise, turn: int) -> Noise:
        """Within the spans, whose ends and middles are taken in turn by successive states."""
        within = {
            name: ends.nearest((ends.high, ends.low, float(f"{sum(ends) / 2:.2g}"))[(turn + k) % 3])
            for k, (name, ends) in enumerate(self.spans.items())
        }
        return replace(noise, **within)


PURE = NoiseRanges()
