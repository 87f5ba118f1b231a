"""Where to lay a contour: across saddles, and around high ground.

Nothing here is part of a proof. `contour.Path` bounds the error of whatever it is given.
"""

import math
from typing import NamedTuple

from flint import acb, arb

from reference.bounds.contour import Path

MARGIN = 4.0  # ends of lines lie this far below the level, in e-folds
_DETOURS = 12


class Crossing(NamedTuple):
    """A segment to sum along, and the widths of its strip."""

    start: acb
    end: acb
    widths: tuple[arb, arb]


def crossing(path: Path, centre: acb, unit: acb, span: arb) -> Crossing | None:
    """The line centre + t·unit, as far as it is above the level. None if it does not descend.

    At a saddle, `unit` is the direction of steepest descent with E″·unit² = −1. The ends are
    low enough for links of length `span` to start from them.
    """
    low_ground = path.level - span.log() - MARGIN

    def height(t: complex) -> float:
        return float(path.exponent(centre + unit * t).real - low_ground)

    depth = height(0)
    if not depth < 1e6:
        return None
    guess = math.sqrt(2 * max(depth, 0) + 8)
    extents = []
    for sign in (-1, 1):
        t = sign * guess
        while not height(t) < 0:
            t *= 1.1
            if abs(t) > 3 * guess:
                return None
        extents.append(t)
    low, high = extents

    def stride(width: float) -> float:
        top = max(height(complex(t, width)) for t in (low, low / 2, 0, high / 2, high))
        return abs(width) / max(top, 1)

    widths = []
    for sign in (1, -1):
        width, best = sign * guess, stride(sign * guess)
        while (narrower := stride(0.7 * width)) > best:
            width, best = 0.7 * width, narrower
        widths.append(abs(unit * width))
    return Crossing(
        (centre + unit * low).mid(), (centre + unit * high).mid(), (widths[0], widths[1])
    )


def airy_line(path: Path, middle: acb, scale: acb) -> tuple[acb, acb] | None:
    """Centre and unit of one line past two merging saddles, or None if they are well apart.

    Near them E ≈ E(middle) + i(ζs + s³/3) at middle + scale·s, which is Airy's integrand.
    """
    value, slope = path.exponent.jet(middle)
    zeta = (slope * scale / acb(0, 1)).mid()
    root = zeta.sqrt()
    if not abs(zeta * root) < 1.5 * (value.real - 2 * (zeta * root).real / 3 - path.level):
        return None
    height = root.real.max(arb(1)).mid()
    centre = middle + scale * acb(-zeta.imag / (2 * height), height)
    return centre.mid(), (scale / (2 * height).sqrt()).mid()


def travel(path: Path, target: acb) -> None:
    """Link the path to `target`, bending it sideways wherever it meets high ground."""
    ahead, detours = [target], _DETOURS
    while ahead:
        obstacle = path.link(ahead[-1], insist=detours == 0)
        if obstacle is None:
            ahead.pop()
        elif (bend := _downhill(path, obstacle.worst, ahead[-1] - path.position)) is None:
            detours = 0
        else:
            ahead.append(bend)
            detours -= 1


def _downhill(path: Path, z: acb, chord: acb) -> acb | None:
    """A point below the level, at right angles to `chord` from z, and at most half a chord away."""
    normal = acb(0, 0.5) * chord
    low_ground = path.level - abs(chord).log()
    value, slope = path.exponent.jet(z)
    best, tilt = value.real.mid(), (slope * normal).real.mid()
    step, found = ((low_ground - best - MARGIN) / tilt / 4).mid(), z
    if not abs(step) < 1:
        step = -tilt.sgn() / 4
    while abs(step) <= 1 and (lower := path.exponent(z + normal * step).real.mid()) < best:
        best, found, step = lower, z + normal * step, step * 1.5
    return found.mid() if best < low_ground else None
