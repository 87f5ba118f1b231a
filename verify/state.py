"""A state as one value: α, Γ and the noise it meets; and a point of its phase space."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, NamedTuple, Self

from verify.arguments import number, real
from verify.errors import InputError


@dataclass(frozen=True, order=True, repr=False)
class Noise:
    """The five parameters of docs/noise.md, as doubles. False in a condition if none is set."""

    loss: float = 0.0
    thermal: float = 0.0
    dephasing: float = 0.0
    efficiency: float = 1.0
    added_noise: float = 0.0

    def __post_init__(self) -> None:
        for name in NOISE_NAMES:
            object.__setattr__(self, name, noise_parameter(name, getattr(self, name)))

    def __bool__(self) -> bool:
        return bool(self.keywords())

    def __repr__(self) -> str:
        return f"Noise({', '.join(f'{k}={v!r}' for k, v in self.keywords().items())})"

    def __str__(self) -> str:
        """As in "loss = 0.01, added noise = 2"; empty if none is set."""
        return ", ".join(f"{k.replace('_', ' ')} = {_text(v)}" for k, v in self.keywords().items())

    @property
    def acts(self) -> bool:
        """Whether it changes a state. A warm bath does nothing without loss."""
        return bool(self.keywords().keys() - {"thermal"})

    def keywords(self) -> dict[str, Any]:
        """The parameters that are set, for `f(alpha, beta, gamma, **keywords)`."""
        return {name: value for name, value in vars(self).items() if value != _DEFAULTS[name]}

    def flags(self) -> str:
        """The flags that give the same doubles."""
        return " ".join(f"{flag_of(name)} {_text(v)}" for name, v in self.keywords().items())

    def to_json(self) -> dict[str, float]:
        """All five parameters, by name."""
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        """Read the parameters among the entries of `data`. One that is absent is not set."""
        return cls(**{name: _stored(name, data[name]) for name in NOISE_NAMES if name in data})


_DEFAULTS = {field.name: field.default for field in fields(Noise)}
NOISE_NAMES = tuple(_DEFAULTS)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def noise_parameter(name: str, value: Any, *, called: str | None = None) -> float:
    """The double for one parameter, or a refusal that names it as the user `called` it."""
    double = real(called or name, value)
    if name == "efficiency" and not 0 <= double <= 1:
        raise InputError(f"{called or name} must be from 0 to 1; got {_text(double)}")
    if not 0 <= double < math.inf:
        raise InputError(f"{called or name} must be finite, and 0 or more; got {_text(double)}")
    return double + 0.0  # −0 would have a cache key of its own


NOISELESS = Noise()


class State(NamedTuple):
    alpha: complex
    gamma: float
    noise: Noise = NOISELESS

    @classmethod
    def read(cls, alpha: Any, gamma: Any, **noise: Any) -> Self:
        """The state for a caller's arguments, each checked."""
        state = cls(number("alpha", alpha), real("gamma", gamma), Noise(**noise))
        if not (cmath.isfinite(state.alpha) and math.isfinite(state.gamma)):
            raise InputError(f"α and Γ must be finite, not {alpha} and {gamma}")
        return state

    def at(self, beta: complex) -> "Point":
        return Point(self.alpha, beta, self.gamma, self.noise)

    def evaluate(self, function: Any, beta: Any, **options: Any) -> Any:
        """Call a Q or W with kerrcert's arguments. A pure state passes no noise keyword."""
        return function(self.alpha, beta, self.gamma, **self.noise.keywords(), **options)

    def __str__(self) -> str:
        parts = (f"α = {_text(self.alpha)}", f"Γ = {_text(self.gamma)}", str(self.noise))
        return ", ".join(filter(None, parts))

    def to_json(self) -> dict[str, Any]:
        """Entries to merge into a document: `alpha`, `gamma` and the five parameters."""
        alpha = [self.alpha.real, self.alpha.imag]
        return {"alpha": alpha, "gamma": self.gamma, **self.noise.to_json()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        parts = data.get("alpha")
        if not (isinstance(parts, list) and len(parts) == 2):
            raise InputError(f"alpha must be stored as [real, imaginary]; got {parts!r}")
        alpha = complex(*(_stored("alpha", part) for part in parts))
        gamma = _stored("gamma", data.get("gamma"))
        return cls.read(alpha, gamma, **Noise.from_json(data).keywords())


class _Arguments(NamedTuple):
    alpha: complex
    beta: complex
    gamma: float


class Point(_Arguments):
    """The very doubles that a candidate receives.

    It unpacks as (alpha, beta, gamma). The noise travels beside the three, as it does in a call,
    so `f(*point)` drops it: use `point.evaluate(f)`.
    """

    alpha: complex
    beta: complex
    gamma: float
    noise: Noise = NOISELESS

    def __new__(cls, alpha: complex, beta: complex, gamma: float, noise: Noise = NOISELESS) -> Self:
        point = super().__new__(cls, alpha, beta, gamma)
        if noise is not NOISELESS and noise:
            vars(point)["noise"] = noise
        return point

    @property
    def state(self) -> State:
        return State(self.alpha, self.gamma, self.noise)

    def evaluate(self, function: Any, **options: Any) -> Any:
        return self.state.evaluate(function, self.beta, **options)

    def _replace(self, **changes: Any) -> Self:  # type: ignore[override]
        noise = changes.pop("noise", self.noise)
        return type(self)(*_Arguments(*self)._replace(**changes), noise)

    __replace__ = _replace

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a point cannot be changed; use _replace({name}=...)")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple):
            return NotImplemented
        return tuple.__eq__(self, other) and self.noise == getattr(other, "noise", NOISELESS)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((*self, self.noise)) if vars(self) else tuple.__hash__(self)

    def __repr__(self) -> str:
        plain = super().__repr__()
        return f"{plain[:-1]}, noise={self.noise!r})" if self.noise else plain


def _stored(name: str, value: Any) -> float:
    if type(value) not in (int, float):
        raise InputError(f"{name} must be a number; got {value!r}")
    return real(name, value)


def _text(value: complex) -> str:
    """The shortest text that reads back as the same double."""
    return repr(complex(value)).strip("()") if value.imag else repr(value.real).removesuffix(".0")
