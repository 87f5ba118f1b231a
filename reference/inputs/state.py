"""A state as one value: α, Γ and the noise, each exactly as given."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb

from reference.inputs.exact import Exact
from reference.inputs.numbers import (
    Number,
    enclose,
    is_exact,
    is_zero,
    read,
    read_nonnegative,
    read_real,
)

_ONE = Exact.real(1)


class NoiseBalls(NamedTuple):
    """L, N, σ², η and n_add of docs/methods/noise.md."""

    loss: arb
    thermal: arb
    dephasing: arb
    efficiency: arb
    added_noise: arb


class Noise(NamedTuple):
    loss: Number
    thermal: Number
    dephasing: Number
    efficiency: Number
    added_noise: Number

    @classmethod
    def read(
        cls,
        loss: Any = 0,
        thermal: Any = 0,
        dephasing: Any = 0,
        efficiency: Any = 1,
        added_noise: Any = 0,
    ) -> "Noise | None":
        """None if the state stays pure, as it does in a warm bath without loss."""
        given = (loss, thermal, dephasing, efficiency, added_noise)
        if all(type(x) in (int, float) for x in given) and given == (0, 0, 0, 1, 0):
            return None
        noise = cls(
            *(
                read_nonnegative(name, x, at_most=1 if name == "efficiency" else None)
                for name, x in zip(cls._fields, given, strict=True)
            )
        )
        ideal = noise.efficiency == (_ONE if isinstance(noise.efficiency, Exact) else 1)
        if ideal and all(map(is_zero, (noise.loss, noise.dephasing, noise.added_noise))):
            return None
        return noise

    def balls(self) -> NoiseBalls:
        """The five numbers at the current precision."""
        return NoiseBalls(*(arb(0) if is_zero(x) else enclose(x).real for x in self))


@dataclass(frozen=True)
class State:
    alpha: Number
    gamma: Number
    noise: Noise | None = None

    @classmethod
    def read(cls, alpha: Any, gamma: Any, *noise: Any, **named: Any) -> "State":
        """`noise` and `named` are the arguments of `Noise.read`."""
        return cls(read("alpha", alpha), read_real("gamma", gamma), Noise.read(*noise, **named))

    @property
    def is_exact(self) -> bool:
        return all(map(is_exact, (self.alpha, self.gamma, *(self.noise or ()))))

    @property
    def is_periodic(self) -> bool:
        """Whether Γ counts modulo π only. A photon may be lost at any time, which ends that."""
        return self.noise is None or is_zero(self.noise.loss)

    @property
    def pi_multiple(self) -> Fraction | None:
        """Γ/π, if Γ was given as a rational multiple of π."""
        return self.gamma.pi_multiple if isinstance(self.gamma, Exact) else None
