"""∫ B·e^E along a polygon: a strided sum on some sides, and a bound on all the others.

This is the proof of docs/methods/stride.md (lemmas 2 and 3) and nothing else. Where the vertices
lie is chosen elsewhere, and a poor choice only makes `error` large. Errors are stated for |B| ≤ 1.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from flint import acb, arb

from reference.bounds.segment import SPLITS, Exponent, Peak, peak
from reference.precision import ceil_int


class Strip:
    """The rectangle around a segment: `left` wide on its left hand and `right` on its right.

    For a symmetric exponent and a horizontal segment from the imaginary axis, it is the right half
    of a symmetric rectangle. Then it has no edge at `start`, and covers the real part only.
    """

    def __init__(
        self,
        exponent: Exponent,
        start: acb,
        end: acb,
        widths: tuple[arb, arb],
        enough: arb,
    ) -> None:
        self.exponent, self.start, self.end = exponent, start, end
        self.length = abs(end - start)
        mirrored = exponent.symmetric and start.real.is_zero() and start.imag == end.imag
        self.ends = [end] if mirrored else [start, end]
        normal = acb(0, 1) * (end - start) / self.length
        self.flanks = []
        for width, side in zip(widths, (normal, -normal), strict=True):
            width = width.abs_upper()
            shift = width * side
            top = peak(exponent, start + shift, end + shift, enough).bound
            self.flanks.append((width, shift, top))

    def reach(self) -> arb:
        """A bound on |z| over the rectangle."""
        corners = (z + shift for z in (self.start, self.end) for _, shift, _ in self.flanks)
        return max(corner.abs_upper() for corner in corners)

    def cells(self, level: arb) -> int | None:
        """How many cells bring each long edge's share of the aliasing to e^level."""
        needed = arb(1)
        for width, _, top in self.flanks:
            damping = (top + self.length.log() - level).max(arb(1))
            needed = needed.max(self.length * damping / (2 * arb.pi() * width))
        return ceil_int(needed) if needed.is_finite() and needed < 1e9 else None

    def aliasing(self, stride: arb, level: arb) -> arb:
        """Lemma 2: a bound on |stride·Σ g(midpoints) − ∫ g|, aiming at e^level for each edge."""
        total = arb(0)
        for width, shift, top in self.flanks:
            damping = 2 * arb.pi() * width / stride
            total += self.length * top.exp() / damping.expm1()
            for z in self.ends:
                side = peak(self.exponent, z, z + shift, level - width.log(), damping)
                total += width * side.bound.exp()
        return total


class Line(NamedTuple):
    start: acb
    end: acb
    cells: int


class Path:
    """A polygon that grows from `start`. Each piece aims at an error of e^level.

    It can only be extended, by `link` and `stride`, and each of them charges `error`. For a
    symmetric exponent, `error` covers only the integral's real part.
    `crests` is about how many peaks of |g| one link may pass, each of which takes work to bound.
    """

    def __init__(
        self,
        exponent: Exponent,
        start: acb,
        level: arb,
        *,
        crests: int = 0,
    ) -> None:
        self.exponent, self.level = exponent, level
        self.start = self.position = start
        self.splits = SPLITS + 64 * crests
        self.lines: list[Line] = []
        self.error = arb(0)
        self.reach = start.abs_upper()  # of |z|, over every point that the proof touches

    @property
    def terms(self) -> int:
        return sum(line.cells for line in self.lines)

    def joins(self, exponent: Exponent, *, end: acb) -> bool:
        """Whether this is a path for that very exponent, and has arrived at that very point."""
        return self.exponent is exponent and (self.position is end or self.position == end)

    def link(self, end: acb, *, insist: bool = True) -> Peak | None:
        """Go straight to `end`, bounding the integral by length × maximum.

        Unless `insist`, stay put and return the obstacle if the segment crosses high ground.
        """
        length = (end - self.position).abs_upper()
        if not length.is_zero():
            enough = self.level - length.log()
            found = peak(self.exponent, self.position, end, enough, splits=self.splits)
            if found.excess > 0 and not insist:
                return found
            self.error += length * found.bound.exp()
        self.position, self.reach = end, max(self.reach, end.abs_upper())
        return None

    def stride(self, end: acb, widths: tuple[arb, arb], stretch: float = 1) -> None:
        """Go straight to `end` by the midpoint rule. `stretch` lengthens the stride, for tests."""
        strip = Strip(self.exponent, self.position, end, widths, self.level)
        cells = strip.cells(self.level)
        if cells is None:
            self.link(end)
            return
        cells = math.ceil(cells / stretch)
        aliasing = strip.aliasing(strip.length / cells, self.level)
        for _ in range(4 if stretch == 1 else 0):  # the short edges may need a shorter stride
            if aliasing < 6 * self.level.exp():
                break
            cells += 1 + cells // 4
            aliasing = strip.aliasing(strip.length / cells, self.level)
        self.error += aliasing
        self.lines.append(Line(self.position, end, cells))
        self.position, self.reach = end, max(self.reach, strip.reach())

    def integral(self, integrand: Callable[[acb], acb]) -> acb:
        """The strided sums, which are within sup|B|·error of the integral."""
        total = acb(0)
        for start, end, cells in self.lines:
            half = (end - start) / (2 * cells)
            nodes = (start + half * odd for odd in range(1, 2 * cells, 2))
            total += 2 * half * sum(map(integrand, nodes), acb(0))
        return total
