"""A table of points and values, whatever file it came from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from verify.enclosure import Function
from verify.errors import InputError
from verify.state import NOISE_NAMES, Noise, Point, State

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]

MAX_POINTS = 10_000_000
MAX_BYTES = 2 << 30
EMPTY = "it has no rows of numbers, and an empty table is no pass"
NO_RANGE = "a table takes one alpha and one gamma, not a range; only a stack of frames takes Γ so"


@dataclass(frozen=True)
class Given:
    """What the user says of a file, beside what it holds."""

    function: Function | None = None
    alpha: complex | None = None
    gamma: float | None = None
    transposed: bool = False
    x: Reals | None = None
    """An axis in full, or its two ends."""
    y: Reals | None = None
    gammas: tuple[float, float] | None = None
    """Γ of the first and the last frame of a stack."""
    names: Mapping[str, str] = field(default_factory=dict)
    """The name in the file, by role."""
    group: str | None = None
    """The one group or sheet to read."""
    noise: Mapping[str, float] = field(default_factory=dict)
    noisy: bool = False

    @property
    def reads_noise(self) -> bool:
        return bool(self.noisy or self.noise or self.names.keys() & set(NOISE_NAMES))

    @property
    def gives_axes(self) -> bool:
        return self.x is not None or self.y is not None

    @property
    def state(self) -> dict[str, complex]:
        """The flags that stand in for columns."""
        flags = {"alpha": self.alpha, "gamma": self.gamma, **self.noise}
        return {name: flag for name, flag in flags.items() if flag is not None}


@dataclass(frozen=True)
class Places:
    """Where each point stands in a file: an array's index, or a row and column of text."""

    shape: tuple[int, ...]
    skipped: tuple[int, int] = (0, 0)
    """Rows and columns of labels before the values."""
    rows: NDArray[np.integer] | None = None
    """The line of text that each row is on."""

    def __call__(self, at: int) -> str:
        index = [int(one) for one in np.unravel_index(at, self.shape)]
        index[:2] = (one + skipped for one, skipped in zip(index, self.skipped, strict=False))
        if self.rows is None:
            return f"index {index}"
        return f"row {self.rows[index[0]]}" + (f", column {index[1] + 1}" if index[1:] else "")


@dataclass(frozen=True, kw_only=True)
class Table:
    """Flat arrays of one length, as the file has them: no convention is applied."""

    alpha: Complexes
    beta: Complexes
    gamma: Reals
    noise: Mapping[str, Reals]
    """Only the parameters that a column or a flag gave."""
    values: Mapping[Function, Reals]
    place: Callable[[int], str]
    """Where a point stands in the file, such as "row 17"."""
    shape: tuple[int, ...]
    grid_axes: tuple[int, int] | None
    """Those axes of `shape` that are a grid's rows and columns; others count frames."""
    turned: bool
    """Whether reading has dealt with `Given.transposed`, as it does for grids."""
    from_file: tuple[str, ...]
    """The inputs that no flag gave."""
    warnings: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.beta)

    def state(self, at: int) -> State:
        noise = Noise(**{name: float(column[at]) for name, column in self.noise.items()})
        return State(complex(self.alpha[at]), float(self.gamma[at]), noise)

    def point(self, at: int) -> Point:
        return self.state(at).at(complex(self.beta[at]))


def require_within_limit(count: int, what: str) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"it has {what}; the limit is {MAX_POINTS:,} points. Split the table, or thin it"
        )


def require_size(size: int, limit: int | None = None) -> None:
    """`size` counts bytes, once unpacked."""
    if size > (limit := limit or MAX_BYTES):
        raise InputError(
            f"its content is over the limit of {limit / 2**30:g} GiB. Split it, or thin it"
        )
