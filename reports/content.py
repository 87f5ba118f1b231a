"""What a page is made of: sections of text, tables and figures, as plain data.

Studies build these classes, `results.json` stores them, and the rest of `reports` draws them.
Text is never markup. On the page, `backticks` mark code, and x^{y} and x_{y} are set as in TeX.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Gap = Literal["skipped", "undecided", "not finite", "refuted", "open"]
"""Why a point has no number: it was not computed, its enclosure is too wide, or it is NaN or ∞.

In place of a bound: a witness shows that none is worth proving, or none was found.
"""

Value = float | Gap
Cell = bool | int | float | str | None


@dataclass(frozen=True)
class Axis:
    label: str
    log: bool = False
    limits: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.limits and not (0 if self.log else -math.inf) < self.limits[0] < self.limits[1]:
            raise ValueError(f"the axis {self.label!r} cannot have the limits {self.limits}")


@dataclass(frozen=True)
class Series:
    """One curve: "joined" is markers with lines between. Equal `colour`s look alike."""

    label: str
    x: Sequence[float]
    y: Sequence[Value]
    style: Literal["joined", "line", "dashed", "points", "rings"] = "joined"
    colour: int | None = None

    def __post_init__(self) -> None:
        if len(self.x) != len(self.y):
            raise ValueError(f"the series {self.label!r} has x and y of different lengths")


@dataclass(frozen=True)
class Guide:
    """A labelled straight line at one value of x or of y."""

    axis: Literal["x", "y"]
    value: float
    label: str


@dataclass(frozen=True)
class Curves:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    guides: Sequence[Guide] = ()


@dataclass(frozen=True)
class Map:
    """Colour over a grid: `values[j][i]` belongs to `(xs[i], ys[j])`. `series` are drawn on top.

    A "diverging" palette is centred on zero, and "steps" gives each whole number its own colour.
    For each of `borders`, a line goes round the cells whose value is at most that.
    """

    title: str
    x: Axis
    y: Axis
    colour: Axis
    xs: Sequence[float]
    ys: Sequence[float]
    values: Sequence[Sequence[Value]]
    palette: Literal["sequential", "diverging", "steps"] = "sequential"
    series: Sequence[Series] = ()
    borders: Sequence[float] = ()

    def __post_init__(self) -> None:
        widths = {len(row) for row in self.values}
        if not self.xs or widths != {len(self.xs)} or len(self.values) != len(self.ys):
            raise ValueError(f"the values of the map {self.title!r} do not fill its grid")
        if (self.x.log and min(self.xs) <= 0) or (self.y.log and min(self.ys) <= 0):
            raise ValueError(f"the map {self.title!r} has a logarithmic axis that reaches 0")


Panel = Curves | Map


@dataclass(frozen=True)
class Figure:
    """`name` becomes the name of its files. The caption says what to conclude."""

    name: str
    caption: str
    panels: Sequence[Panel]

    def __post_init__(self) -> None:
        _require_plain(self.name)
        if not self.panels:
            raise ValueError(f"the figure {self.name!r} has no panels")


@dataclass(frozen=True)
class Column:
    """How a column is shown: "bound" rounds up, "least" down, and "verdict" colours a word."""

    label: str
    kind: Literal["text", "number", "exact", "bound", "least", "verdict"] = "text"


@dataclass(frozen=True)
class Table:
    """A `folded` table shows its caption alone, until the reader opens it."""

    name: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    folded: bool = False

    def __post_init__(self) -> None:
        _require_plain(self.name)
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError(f"a row of the table {self.name!r} does not match its columns")


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Finding:
    """A conclusion that the page shows at its top, with a link to the section that found it."""

    lead: str
    text: str


Block = Paragraph | Table | Figure | Finding


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[Block]

    def __post_init__(self) -> None:
        _require_plain(self.name)


@dataclass(frozen=True)
class Report:
    """`provenance` holds (label, text) pairs: settings, methods and library versions."""

    title: str
    subtitle: str
    sections: Sequence[Section]
    provenance: Sequence[tuple[str, str]] = ()

    def __post_init__(self) -> None:
        names = [block.name for block in self.exhibits()]
        if repeated := {name for name in names if names.count(name) > 1}:
            raise ValueError(f"two figures or tables are named {min(repeated)!r}")

    def findings(self) -> list[tuple[Section, Finding]]:
        pairs = ((section, block) for section in self.sections for block in section.blocks)
        return [(section, block) for section, block in pairs if isinstance(block, Finding)]

    def exhibits(self) -> list[Figure | Table]:
        blocks = (block for section in self.sections for block in section.blocks)
        return [block for block in blocks if isinstance(block, Figure | Table)]


def _require_plain(name: str) -> None:
    """Names become file names and anchors, so one read from a file must not lead elsewhere."""
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]{0,63}", name):
        raise ValueError(f"the name {name!r} may hold only a-z, 0-9 and hyphens")
