"""One saddle, enclosed for every point of a box (lemma 5).

Its place ξ = x + iy solves ξ − ρ(e^{iξ} − 1) = label, and its Lambert value is w = −iρe^{iξ}.
"""

import cmath
import math
from typing import NamedTuple

from flint import acb, arb

from reference.precision import disc
from verify.plane.husimi.box import Box, reciprocal

_NEWTON_STEPS = 12
_INFLATIONS = 3
_INFLATION = arb(0, 0.3)
_I = acb(0, 1)


class Saddle(NamedTuple):
    turns: int
    xi: acb
    w: acb
    shift: arb
    """Re z − ρ, which is x − label."""
    least_depth: arb
    most_depth: arb
    """The saddle weighs e^{−λ·depth}."""


def enclose_saddle(box: Box, turns: int) -> Saddle | None:
    """None if the box is too wide to show that the saddle is there and lies on the contour."""
    label = box.label(turns)
    xi = _by_newton(box.rho, label)
    if box.is_weak and (xi is None or not abs(box.rho * (_I * xi).exp()) < 1):
        xi = _principal(box.rho, label)
    if xi is None or not (box.is_weak or abs(xi.real) < arb.pi() / 2):
        return None
    turn = (_I * xi).exp()
    x, y = xi.real, xi.imag.intersection(box.rho * turn.imag)
    if not y > -1:
        return None
    w = acb(y, -box.rho * turn.real)
    shift = (x - label).intersection(box.rho * (turn.real - 1))
    return Saddle(turns, acb(x, y), w, shift, *_depths(x, y))


def _depths(x: arb, y: arb) -> tuple[arb, arb]:
    """Bound 1 − (1 + y)e^{−y}·cos x = 1 − f(y)·cos x, where f rises to 1 at 0 and then falls."""
    heights = [(1 + end) * (-end).exp() for end in (y.lower(), y.upper())]
    lowest = heights[0].min(heights[1])
    highest = heights[0].max(heights[1]) if y > 0 or y < 0 else arb(1)
    if not x.abs_upper() < arb.pi():
        cosine = x.cos()
        return _sorted_depths(lowest, highest, cosine.lower(), cosine.upper())
    return _sorted_depths(lowest, highest, x.abs_upper().cos(), x.abs_lower().cos())


def _sorted_depths(lowest: arb, highest: arb, least_cos: arb, most_cos: arb) -> tuple[arb, arb]:
    least = 1 - (highest * most_cos).max(lowest * most_cos)
    most = 1 - (lowest * least_cos).min(highest * least_cos)
    return least.lower().max(arb(0)).lower(), most.upper()


def _by_newton(rho: arb, label: arb) -> acb | None:
    """A rectangle that Newton's operator maps into itself holds a root, by Brouwer's theorem."""
    guess = _guess(float(rho), float(label))
    if guess is None:
        return None
    centre = acb(guess)
    residual = centre - label - rho * (_I * centre).expm1()

    def step(rectangle: acb) -> acb:
        return residual * reciprocal(_I * rho * (_I * rectangle).exp() - 1)

    move = step(centre)
    for _ in range(_INFLATIONS):
        real, imaginary = move.real.union(arb(0)), move.imag.union(arb(0))
        room = _INFLATION * (real.rad() + imaginary.rad()) / 8 + arb(0, 1e-300)
        real, imaginary = (part + _INFLATION * part.rad() + room for part in (real, imaginary))
        trial = acb(real, imaginary)
        move = step(centre + trial)
        if not move.is_finite():
            return None
        if trial.contains(move):
            return centre + move
    return None


def _principal(rho: arb, label: arb) -> acb:
    """In a weak box |e^{iξ}| ≤ e^{0.26}, and the principal saddle is a fixed point of this map."""
    xi = label + disc(rho * 23 / 10)
    for _ in range(2):
        xi = label + rho * (_I * xi).expm1()
    return xi


def _guess(rho: float, label: float) -> complex | None:
    xi = label / complex(1, -rho)
    for _ in range(_NEWTON_STEPS):
        if not abs(xi) < 20:
            return None
        x, y = xi.real, xi.imag
        real = math.expm1(-y) * math.cos(x) - 2 * math.sin(x / 2) ** 2
        u = complex(real, math.exp(-y) * math.sin(x))
        slope = 1 - 1j * rho * (1 + u)
        change = (xi - label - rho * u) / slope if slope else math.inf
        xi -= change
        if abs(change) <= 1e-9 * abs(xi):
            break
    return xi if cmath.isfinite(xi) else None
