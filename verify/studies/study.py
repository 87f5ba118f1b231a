"""What a study is, and what it is given."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from reports.content import Block
from reports.notation import number
from verify.enclosure import Function, Point
from verify.errors import InputError
from verify.geometry import chi_of
from verify.oracle import Oracle
from verify.state import NOISELESS, State

PAPER = State(2700.0, 1e-6)
TOLERANCES = (1e-3, 1e-6, 1e-9, 1e-12)

Range = tuple[float, float]
Choice = TypeVar("Choice")


@dataclass(frozen=True)
class Method:
    """A way to compute Q or W in doubles, whose error is wanted.

    `evaluate` takes points of one state. Where they are dear it may answer only the first few,
    or none. `portable` lets it run on the oracle's workers.
    """

    name: str
    function: Function
    evaluate: Callable[[Sequence[Point]], Sequence[float]]
    colour: int = 3
    portable: bool = False


@dataclass(frozen=True)
class Context:
    """The state that the report is about, the ranges of its sweeps, and the means to compute."""

    oracle: Oracle
    state: State = PAPER
    amplitudes: Range = (1.0, 1e6)
    gammas: Range | None = None
    """The range of |Γ|; None leaves it to each study."""
    full: bool = False
    candidate: Method | None = None
    """The user's function; it gives NaN where it raised, crashed or hung."""

    def __post_init__(self) -> None:
        for size in (math.hypot(self.state.alpha.real, self.state.alpha.imag), *self.amplitudes):
            if not 0.1 <= size <= 1e7:
                raise InputError(f"a report covers |α| from 0.1 to 1e7; got {size:g}")
        for size in (abs(self.state.gamma), *(self.gammas or ())):
            if size and not 1e-30 <= size <= 1e3:
                raise InputError(f"a report covers Γ = 0 and |Γ| from 1e-30 to 1e3; got {size:g}")

    @property
    def amplitude(self) -> float:
        return abs(self.state.alpha)

    @property
    def chi(self) -> float:
        return chi_of(self.amplitude, self.state.gamma)

    @property
    def label(self) -> str:
        noise = (f"{k.replace('_', ' ')} = {number(v, 4)}" for k, v in self.noise.items())
        pure = f"|α| = {number(self.amplitude, 6)}, Γ = {number(self.state.gamma, 4)}"
        return ", ".join([pure, *noise])

    @property
    def noise(self) -> dict[str, float]:
        """The keywords that give the state's noise."""
        return self.state.noise.keywords()

    @property
    def with_noise(self) -> str:
        """Words for a caption whose samples take the noise."""
        return ", with this state's noise" if self.noise else ""

    @property
    def pure(self) -> "Context":
        """The same without the noise, which the paper's formulas do not have."""
        return replace(self, state=self.state._replace(noise=NOISELESS))

    @property
    def is_papers_example(self) -> bool:
        return (self.amplitude, self.state.gamma) == (PAPER.alpha, PAPER.gamma)

    def dimmed(self, largest: float) -> "Context":
        """The state, or one of the same χ at |α| = `largest`, for work that grows with |α|."""
        if self.amplitude <= largest:
            return self
        gamma = math.remainder(self.gamma_at(largest), math.pi)
        return replace(self, state=self.state._replace(alpha=largest, gamma=gamma))

    def moved(self, alpha: complex, gamma: float) -> State:
        """Another state with the same noise."""
        return State(complex(alpha), gamma, self.state.noise)

    def comparing(self, candidate: Method) -> "Context":
        return replace(self, candidate=candidate)

    def gamma_at(self, amplitude: float) -> float:
        """The Γ that gives this state's χ at another |α|."""
        return self.state.gamma * math.pow(self.amplitude / amplitude, 5 / 3)

    def pick(self, usual: Choice, full: Choice) -> Choice:
        """The first in a usual run, the second under --full."""
        return full if self.full else usual


@dataclass(frozen=True)
class Study:
    """One section of the report. A module of this package offers one under the name `STUDY`.

    `name` is what --only takes, and sections come in the order of `position`. If `run` raises an
    input error, the section keeps the blocks yielded so far and says why the rest was skipped.
    A study that is not `noisy` is given the state without its noise, and its section says so.
    """

    name: str
    title: str
    position: int
    run: Callable[[Context], Iterable[Block]]
    noisy: bool = False
