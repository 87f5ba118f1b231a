"""The contour of the Fresnel integral, outside the segments through its saddles (lemma 7)."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from flint import arb

from verify.plane.husimi.box import INFINITE, Box, peak
from verify.plane.husimi.saddle import Saddle

_PIECES = 3
_HIGHEST, _LOWEST = 1.0, -1.5


class Node(NamedTuple):
    """A corner z of the contour: Φ + Re z = x modulo 2π, Im z = y, and Re z = ρ + shift."""

    x: arb
    y: arb
    shift: arb


def outer_bound(box: Box, saddles: Sequence[Saddle], lengths: Sequence[float]) -> arb:
    """At least the part of |S| that the segments leave. The saddles run from left to right."""
    ends = [_segment_ends(*pair) for pair in zip(saddles, lengths, strict=True)]
    if box.is_weak:
        return _half_line(box, ends[0][0], -1) + _half_line(box, ends[0][1], 1)
    total = arb(0)
    for (_, start), (end, _) in pairwise(ends):
        total += _link(box, start, end._replace(x=end.x + 2 * arb.pi()))
    for side, saddle, end in ((-1, saddles[0], ends[0][0]), (1, saddles[-1], ends[-1][1])):
        trough = _trough(box, saddle.turns, side)
        total += _link(box, end, trough) + _half_line(box, trough, side)
    return total


def half_line_exponent(box: Box, turns: int, side: int) -> float:
    """About minus the logarithm of the half-line from the trough on this side of a saddle."""
    angle = (box.angle.high if side > 0 else box.angle.low) + 2 * math.pi * turns
    s = max(math.pi - side * angle, 0.0) * side / float(box.rho_high)
    return float(box.lam_low) * ((1 + s) * math.log1p(s) - s if s > -1 else 1.0)


def _segment_ends(saddle: Saddle, length: float) -> tuple[Node, Node]:
    sine, cosine = (arb.pi() / 4 + (1 + saddle.w).arg() / 2).sin_cos()
    across, down = length * cosine, length * sine
    x, y = saddle.xi.real, saddle.xi.imag
    return (
        Node(x - across, y + down, saddle.shift - across),
        Node(x + across, y - down, saddle.shift + across),
    )


def _trough(box: Box, turns: int, side: int) -> Node:
    """Any height is valid. Chernoff's is the best for a half-line, but a steep link costs more."""
    x = side * arb.pi()
    shift = x - box.label(turns)
    s = float(shift) / float(box.rho_high)
    height = -math.log1p(s) if s > -1 else _HIGHEST
    return Node(x, arb(max(_LOWEST, min(height, _HIGHEST))), shift)


def _half_line(box: Box, start: Node, side: int) -> arb:
    if not side * start.y < 0:
        return INFINITE
    rate = -_height(box, arb(1), start.y, start.shift)
    if not rate > 0:
        return INFINITE
    return (-box.nu_low * rate).exp() / (start.y.abs_lower() * (2 * arb.pi() * box.nu_low).sqrt())


def _link(box: Box, start: Node, end: Node) -> arb:
    """A straight piece, bounded on the rectangles round its thirds."""
    nodes = [
        Node(*((a * (_PIECES - n) + b * n) / _PIECES for a, b in zip(start, end, strict=True)))
        for n in range(_PIECES + 1)
    ]
    highest = -INFINITE
    for first, second in pairwise(nodes):
        x, y, shift = (a.union(b) for a, b in zip(first, second, strict=True))
        highest = highest.max(_height(box, x.cos().upper().max(arb(0)), y, shift))
    length = (end.x - start.x).abs_upper() + (end.y - start.y).abs_upper()
    return length * peak(-highest, box.nu_low) / (2 * arb.pi()).sqrt()


def _height(box: Box, cosine: arb, y: arb, shift: arb) -> arb:
    """At least ρ(cosine·e^{−y} − 1 + y) + shift·y. That is convex in y, so its ends decide."""
    low, high = (
        (box.rho * (cosine * (-end).exp() - 1 + end) + shift * end).upper()
        for end in (y.lower(), y.upper())
    )
    return low.max(high).upper()
