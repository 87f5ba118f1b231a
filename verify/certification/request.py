"""What a certificate is asked to show: all of its inputs, checked."""

from dataclasses import asdict, dataclass
from typing import Any, Self

from fast.asymptotic import debye, k_max, saddles
from verify.enclosure import FUNCTIONS, Function, Tolerance
from verify.errors import InputError
from verify.files import json_complex

FORMULAS = ("paper", "fast")
MAX_POINTS = 1000
_KNOBS = {
    "branches": (1, saddles.MAX_BRANCHES),
    "order": (0, debye.MAX_ORDER),
    "k_max": (0, k_max.MAX_TERMS),
}
_ONLY_OF = {"branches": "husimi", "k_max": "wigner"}


@dataclass(frozen=True)
class Request:
    """`points` counts the points in each region. A knob left at None takes its default."""

    alpha: complex
    gamma: float
    atol: float
    rtol: float = 0.0
    formula: str = "paper"
    function: Function | None = None
    points: int = 8
    seed: int = 0
    branches: int | None = None
    order: int | None = None
    k_max: int | None = None

    def __post_init__(self) -> None:
        Tolerance(self.atol, self.rtol)
        if self.formula not in FORMULAS:
            raise InputError(f"--formula must be paper or fast; got {self.formula!r}")
        if self.function not in (None, *FUNCTIONS):
            raise InputError(f"--function must be husimi or wigner; got {self.function!r}")
        _require_whole("points", self.points, 1, MAX_POINTS)
        _require_whole("seed", self.seed, 0, 2**53)
        for name, (least, most) in _KNOBS.items():
            if getattr(self, name) is None:
                continue
            if self.formula != "paper":
                raise InputError(f"{_flag(name)} is a knob of --formula paper; fast has none")
            if self.function is not None and _ONLY_OF.get(name, self.function) != self.function:
                raise InputError(f"{_flag(name)} is a knob of --function {_ONLY_OF[name]} only")
            _require_whole(name, getattr(self, name), least, most)

    @property
    def tolerance(self) -> Tolerance:
        return Tolerance(self.atol, self.rtol)

    @property
    def functions(self) -> tuple[Function, ...]:
        return FUNCTIONS if self.function is None else (self.function,)

    def to_data(self) -> dict[str, Any]:
        return asdict(self) | {"alpha": json_complex(self.alpha)}

    @classmethod
    def from_data(cls, data: Any) -> Self:
        try:
            doubles = {name: _double(data[name]) for name in ("gamma", "atol", "rtol")}
            return cls(**data | doubles | {"alpha": read_complex(data["alpha"])})
        except KeyError as error:
            raise InputError(f"its request has no entry {error}") from None
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"its request cannot be used: {error}") from None


def read_complex(pair: Any) -> complex:
    real, imaginary = pair
    return complex(_double(real), _double(imaginary))


def _double(value: Any) -> float:
    if type(value) not in (int, float):
        raise TypeError(f"{value!r} is not a number")
    return float(value)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _require_whole(name: str, value: Any, least: int, most: int) -> None:
    if type(value) is not int or not least <= value <= most:
        raise InputError(
            f"{_flag(name)} must be a whole number from {least} to {most:,}; got {value!r}"
        )
