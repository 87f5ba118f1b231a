"""The bound on |W − W̃| over a slab: blocks of k, halved until halving gains little."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from flint import arb

from verify.plane.wigner.oscillation import choose_run, run_bound
from verify.plane.wigner.slab import Block, Slab

MAX_BLOCKS = 3000
"""For one sum. A banana takes about thirty at any |α|."""

BLOCK_SECONDS, BESSEL_SECONDS = 8e-5, 4e-4
MOST_SLACK, _FINEST_SLACK = 0.3, 0.004

Indices = tuple[int, int | None]


class _Piece(NamedTuple):
    first: int
    last: int | None
    block: Block
    size: float
    gain: float
    """A guess at what refining it would save."""


def halves(first: int, last: int | None, amplitude: float) -> tuple[Indices, Indices]:
    """Cut far from the middle if that is beyond the terms that matter."""
    reach = first + 8 + math.floor(min(max(4 * amplitude, first / 8), 1e300))
    middle = reach if last is None else min((first + last) // 2, reach)
    return (first, middle), (middle + 1, last)


class Sum:
    """Bounds on the terms of one kind in a slab, with k and −k taken together.

    Floats decide where to refine and when to stop. The pieces always cover every index.
    """

    def __init__(self, slab: Slab, kept: int, slack: float, blocks: int = MAX_BLOCKS) -> None:
        self._slab, self._kept, self._slack, self._blocks = slab, kept, slack, blocks
        self._a, self._gamma = float(slab.a.low), float(slab.gamma.high)
        self._is_narrow = not slab.stretched and slab.x.high < 1.2 * slab.x.low
        self.work = 0.0

    def bound(self, first: int, last: int | None, enough: float, beside: float = 0.0) -> arb:
        """At every angle. `beside` is the size of what the caller will add."""
        plain = self.moduli([(first, last)], enough, beside)
        run = None if plain <= enough else choose_run(self._slab, max(first, 1), last)
        if run is None:
            return plain
        self.work += 2 * BLOCK_SECONDS
        cancelled = 2 * run_bound(self._slab, run, self._kept)
        if not cancelled < plain:
            return plain
        outside = [(first, run.first - 1), (run.last + 1, last)]
        spent = float(cancelled)
        total = cancelled + self.moduli(outside, enough - spent, beside + spent)
        return total if total < plain else plain

    def moduli(self, ranges: Iterable[Indices], enough: float, beside: float = 0.0) -> arb:
        pieces = []
        for first, last in ranges:
            if first == 0 and (last is None or last >= 0):
                pieces.append(self._piece(0, 0))
                first = 1
            if last is None or first <= last:
                pieces.append(self._piece(first, last))
        blocks_left = self._blocks
        while blocks_left > 0 and not self._is_settled(pieces, enough, beside):
            worthwhile = max(piece.gain for piece in pieces) / 3
            before, pieces = pieces, []
            for piece in before:
                if piece.gain >= worthwhile and blocks_left > 0:
                    pieces += self._refined(piece)
                    blocks_left -= 2
                else:
                    pieces.append(piece)
        return sum((p.block.bound * (2 if p.first else 1) for p in pieces), arb(0))

    def _is_settled(self, pieces: list[_Piece], enough: float, beside: float) -> bool:
        total, gain = sum(p.size for p in pieces), sum(p.gain for p in pieces)
        if total == math.inf:
            return gain < math.inf or any(p.size == math.inf and p.gain == 0 for p in pieces)
        if total <= enough or gain <= _FINEST_SLACK * (total + beside):
            return True
        if self._slack >= MOST_SLACK and total - gain > enough > 0:
            return True  # the slab is coarse, and will be split whatever is gained here
        return gain <= self._slack * (total + beside) and total - gain > enough

    def _piece(self, first: int, last: int | None) -> _Piece:
        self.work += BLOCK_SECONDS
        block = self._slab.block(first, last, self._kept)
        size = float(block.bound) * (2 if first else 1)
        return _Piece(
            first, last, block, size, size * (self._looseness(block) if first == last else 1)
        )

    def _refined(self, piece: _Piece) -> list[_Piece]:
        if piece.first == piece.last:
            return [self._anchored(piece)]
        parts = [self._piece(*half) for half in halves(piece.first, piece.last, self._a)]
        total = sum(part.size for part in parts)
        if not 0 < total < math.inf:
            return parts
        saved = min(max(piece.size / total - 1, 0.0), 1.0)
        return [
            part._replace(gain=part.size * max(saved, self._looseness(part.block)))
            if self._is_short(part)
            else part
            for part in parts
        ]

    def _looseness(self, block: Block) -> float:
        """About the share of the bound that the Bessel function itself could remove."""
        if not self._is_narrow:
            return 0.0
        if block.parts is None:
            return 1.0
        return float(block.parts.rest / (block.parts.lead + block.parts.rest))

    def _is_short(self, piece: _Piece) -> bool:
        """Whether the next halving should save no larger a share than the last did."""
        count = math.inf if piece.last is None else piece.last - piece.first
        return 0 < count <= 2 * self._a and count * self._gamma < 0.1

    def _anchored(self, piece: _Piece) -> _Piece:
        self.work += BLOCK_SECONDS / 2
        bound = self._slab.anchored(piece.first, self._kept, piece.block)
        if bound is not None:
            self.work += BESSEL_SECONDS
            if bound < piece.block.bound:
                size = float(bound) * (2 if piece.first else 1)
                piece = piece._replace(block=piece.block._replace(bound=bound), size=size)
        return piece._replace(gain=0.0)
