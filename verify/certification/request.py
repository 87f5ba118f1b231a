"""What a certificate is asked to show: all of its inputs, checked."""

import math
from dataclasses import dataclass, fields
from typing import Any, Self

from fast.asymptotic import debye, k_max, saddles
from verify.enclosure import FUNCTIONS, Function, Tolerance
from verify.errors import InputError
from verify.files import json_complex, json_number
from verify.geometry.places import LARGEST_AMPLITUDE
from verify.plane.region import DISC, EVERY_RADIUS, Region, modulus_span
from verify.spans import Span
from verify.state import NOISE_NAMES, NOISELESS, Noise, State, flag_of

FORMULAS = ("paper", "fast")
SCOPES = ("points", "plane")
MAX_POINTS = 1000
MAX_BULK = 1_000_000
MAX_WINDINGS = 100
"""Of |α|·|Γ| in a range. The paper's W fails from about 0.1."""
_KNOBS = {
    "branches": (1, saddles.MAX_BRANCHES),
    "order": (0, debye.MAX_ORDER),
    "k_max": (0, k_max.MAX_TERMS),
}
_ONLY_OF = {"branches": "husimi", "k_max": "wigner", "k_per_alpha": "wigner"}


@dataclass(frozen=True)
class Request:
    """`points` counts the points in each region, and `bulk` those that a model judges beside them.

    A knob or a scope left at None takes its default.
    """

    alpha: complex | Span
    gamma: float | Span
    atol: float
    rtol: float = 0.0
    formula: str = "paper"
    function: Function | None = None
    points: int = 8
    seed: int = 0
    branches: int | None = None
    order: int | None = None
    k_max: int | None = None
    k_per_alpha: float | None = None
    radius: Span | None = None
    scope: str | None = None
    bulk: int = 0
    noise: Noise = NOISELESS

    def __post_init__(self) -> None:
        Tolerance(self.atol, self.rtol)
        if self.formula not in FORMULAS:
            raise InputError(f"--formula must be paper or fast; got {self.formula!r}")
        if self.function not in (None, *FUNCTIONS):
            raise InputError(f"--function must be husimi or wigner; got {self.function!r}")
        _require_whole("points", self.points, 1, MAX_POINTS)
        _require_whole("seed", self.seed, 0, 2**53)
        _require_whole("bulk", self.bulk, 0, MAX_BULK if self.formula == "fast" else 0)
        if self.noise and self.formula == "paper":
            raise InputError(
                f"the paper's formulas are those of a pure state, and have no {self.noise.flags()}"
                "; certify a noisy state with --formula fast"
            )
        self._check_knobs()
        self._check_ranges()
        self._check_scope()

    @property
    def tolerance(self) -> Tolerance:
        return Tolerance(self.atol, self.rtol)

    @property
    def functions(self) -> tuple[Function, ...]:
        return FUNCTIONS if self.function is None else (self.function,)

    @property
    def is_range(self) -> bool:
        """Whether it is about many states, and so has no points."""
        return isinstance(self.alpha, Span) or isinstance(self.gamma, Span)

    @property
    def has_plane(self) -> bool:
        return self.formula == "paper" and self.scope != "points"

    @property
    def state(self) -> State:
        assert not isinstance(self.alpha, Span) and not isinstance(self.gamma, Span)
        return State(self.alpha, self.gamma, self.noise)

    @property
    def region(self) -> Region:
        gamma = self.gamma if isinstance(self.gamma, Span) else Span(self.gamma, self.gamma)
        if isinstance(self.alpha, Span):
            return Region(self.alpha, gamma, self.radius or EVERY_RADIUS)
        return Region(modulus_span(self.alpha), gamma, self.radius or EVERY_RADIUS, self.alpha)

    def to_data(self) -> dict[str, Any]:
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        del data["noise"]
        for name, value in data.items():
            if isinstance(value, Span):
                data[name] = {"low": value.low, "high": json_number(value.high)}
            elif name == "alpha":
                data[name] = json_complex(value)
        return data | self.noise.to_json()

    @classmethod
    def from_data(cls, data: Any) -> Self:
        try:
            given = {name: value for name, value in data.items() if name not in NOISE_NAMES}
            given |= {name: _double(data[name]) for name in ("atol", "rtol")}
            for name, read in (("alpha", read_complex), ("gamma", _double)):
                given[name] = (_span if isinstance(data[name], dict) else read)(data[name])
            if data.get("radius") is not None:
                given["radius"] = _span(data["radius"])
            return cls(**given, noise=Noise.from_json(data))
        except KeyError as error:
            raise InputError(f"its request has no entry {error}") from None
        except (AttributeError, TypeError, ValueError, OverflowError) as error:
            raise InputError(f"its request cannot be used: {error}") from None

    def _check_knobs(self) -> None:
        for name in (*_KNOBS, "k_per_alpha"):
            if getattr(self, name) is None:
                continue
            if self.formula != "paper":
                raise InputError(f"{flag_of(name)} is a knob of --formula paper; fast has none")
            if self.function is not None and _ONLY_OF.get(name, self.function) != self.function:
                raise InputError(f"{flag_of(name)} is a knob of --function {_ONLY_OF[name]} only")
            if name in _KNOBS:
                _require_whole(name, getattr(self, name), *_KNOBS[name])
        if self.k_per_alpha is not None:
            if self.k_max is not None:
                raise InputError("give --k-max or --k-per-alpha, not both")
            if type(self.k_per_alpha) not in (int, float) or not 0 < self.k_per_alpha <= 1000:
                raise InputError(
                    f"--k-per-alpha must be above 0, and 1000 at most; got {self.k_per_alpha!r}"
                )

    def _check_ranges(self) -> None:
        for name in ("alpha", "gamma", "radius"):
            if isinstance(ends := getattr(self, name), Span):
                _require_range(name, ends)
        if not isinstance(self.alpha, Span):
            State.read(self.alpha, 0 if isinstance(self.gamma, Span) else self.gamma)
        elif not isinstance(self.gamma, Span):
            State.read(0, self.gamma)
        brightest = self.alpha.high if isinstance(self.alpha, Span) else _modulus(self.alpha)
        if brightest > LARGEST_AMPLITUDE:
            raise InputError(f"doubles cannot resolve a state beyond |α| = {LARGEST_AMPLITUDE:g}")
        if self.is_range and (turns := brightest * self.region.gamma_size.high) > MAX_WINDINGS:
            raise InputError(
                f"this range reaches |α|·|Γ| = {turns:.3g}, and a proof beyond {MAX_WINDINGS} "
                "cannot be afforded. A state wraps round the origin from about 0.1, where the "
                "paper's W fails; take a smaller range, or one state"
            )

    def _check_scope(self) -> None:
        if self.scope not in (None, *SCOPES):
            raise InputError(f"--scope must be points or plane; got {self.scope!r}")
        if self.formula == "fast" and (self.is_range or self.scope == "plane"):
            raise InputError(
                f"{'a range' if self.is_range else '--scope plane'} needs a proof, which only the "
                "paper's formulas have; fast is judged at points, one state at a time"
            )
        if self.is_range and self.scope == "points":
            raise InputError("--scope points takes one state; a range is proven over the plane")
        if self.has_plane and self.radius and self.radius.high <= DISC:
            raise InputError(
                f"--radius ends at {self.radius.high:g}, and a proof leaves out a disc of radius "
                f"{DISC:g}, so it might cover nothing; take a larger one, or --scope points"
            )
        if self.is_range and not self.atol:
            raise InputError("a range is proven in absolute error, so it needs --atol")


def read_complex(pair: Any) -> complex:
    real, imaginary = pair
    return complex(_double(real), _double(imaginary))


def _modulus(number: complex) -> float:
    return math.hypot(number.real, number.imag)


def _span(data: Any) -> Span:
    return Span(_double(data["low"]), math.inf if data["high"] == "inf" else _double(data["high"]))


def _double(value: Any) -> float:
    if type(value) not in (int, float):
        raise TypeError(f"{value!r} is not a number")
    return float(value)


def _require_range(name: str, ends: Span) -> None:
    low, high = ends
    given = f"{flag_of(name)} {low:g}:{high:g}"
    if not math.isfinite(low) or not (math.isfinite(high) or (name == "radius" and high > 0)):
        raise InputError(f"{given} must have finite ends")
    if low > high:
        raise InputError(f"{given} is reversed; write LOW:HIGH")
    if low == high:
        cure = "give it some width" if name == "radius" else "give one number for one value"
        raise InputError(f"{given} is empty; {cure}")
    if name != "gamma" and low < 0:
        raise InputError(f"{given} is a range of a modulus, so it cannot start below 0")
    if name == "radius" and low > 2 * LARGEST_AMPLITUDE:
        raise InputError(f"{given} starts beyond every state that doubles resolve")


def _require_whole(name: str, value: Any, least: int, most: int) -> None:
    if type(value) is not int or not least <= value <= most:
        raise InputError(
            f"{flag_of(name)} must be a whole number from {least} to {most:,}; got {value!r}"
        )
