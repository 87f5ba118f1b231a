"""Bounds that locate no saddle: on the sum S, and on any term of the formula (lemmas 1 to 4)."""

from typing import NamedTuple

from flint import acb, arb

from verify.plane.husimi.box import INFINITE, Box, chernoff
from verify.plane.husimi.series import majorant
from verify.plane.region import DISC

_WIDEST_REACH = 0.85
_NEAR_THE_MERGER = ((0.5, 0.54), (0.25, 0.9), (0.0625, 0.99))
"""A saddle with |1 + w| below the first number is at least as deep as the second."""


class Depth(NamedTuple):
    """Every saddle whose label is this far from 0 weighs at most e^{−λ·depth}."""

    depth: arb
    reach: arb
    """The s₁ of lemma 2."""


def depth_beyond(box: Box, distance: arb) -> Depth:
    far, spread = float(distance), 1 + float(box.rho_high)
    return depth_within(box, distance, arb(min(far / (spread + 0.7 * far / spread), _WIDEST_REACH)))


def depth_within(box: Box, distance: arb, reach: arb) -> Depth:
    """Lemma 2, for any reach up to the widest."""
    angle = (distance - box.rho_high * reach).lower()
    if not (reach > 0 and angle > 0):
        return Depth(arb(0), arb(0))
    across = 2 * (1 - reach) * (angle.min(arb(3)) / 2).sin() ** 2
    return Depth(chernoff(reach).min(across).lower().max(arb(0)), reach)


def sum_bound(box: Box, far: Depth) -> arb:
    """At least |S|, given the depth beyond the box's least |ε|."""
    if not (far.depth > 0 and box.gamma.low > 0):
        return arb(1)
    length = 2 * box.rho_high * far.reach + 2 * far.reach.atanh()
    middle = length / (2 * arb(box.gamma.low)).sqrt()
    half_lines = 2 / (box.nu_low.sqrt() * far.reach.log1p())
    weight = (-box.lam_low * far.depth).exp()
    return ((middle + half_lines) * weight / (2 * arb.pi()).sqrt()).min(arb(1))


def term_bound(box: Box, far: Depth, order: int) -> arb:
    """At least the modulus of one term of the formula, from a saddle at this depth."""
    gap, depth, largest = _singular_gap(box).sqrt().lower(), far.depth, arb(0)
    for edge, deeper in (*_NEAR_THE_MERGER, (0.0, 1.0)):
        series = series_bound(box.gamma.high, gap.max(arb(edge)), order)
        largest = largest.max((-box.lam_low * depth).exp() * series)
        if gap >= edge:
            break
        depth = depth.max(arb(deeper))
    return largest


def _singular_gap(box: Box) -> arb:
    """At most |eZ + 1|, and at most 1. It can be below ½ only for ρ from 0.18 to 0.56."""
    e = arb(1).exp()
    low, high = box.rho_low.max(arb(0.18)), box.rho_high.min(arb(0.56))
    if low > high:
        return (e * box.rho_low - 1).max(arb(0.5)).min(arb(1))
    rho = low.union(high)
    z = e * rho * acb(0, box.angle.ball - rho - arb.pi() / 2).exp()
    gap = (z + 1).abs_lower().max((e * rho - 1).abs_lower())
    return gap.max(disc_gap(box.radius.high)).min(arb(0.5))


def weak_term_bound(box: Box, order: int) -> arb:
    """The same for any saddle but the principal one, in a weak box."""
    weight = (-box.nu_low * 136 / 100).exp()
    return weight * series_bound(box.gamma.high, arb(154) / 100, order)


def disc_gap(radius: float) -> arb:
    """At most |eZ + 1| outside the disc, for |β| ≤ radius."""
    return DISC / (2 * arb(max(radius, DISC)))


def series_bound(gamma: float, gap: arb, order: int) -> arb:
    """At least |series|/√|1 + w| wherever |1 + w| ≥ gap."""
    gap = gap.lower()
    if not gap > 0:
        return INFINITE
    step, ratio = gamma / gap, 1 + 1 / gap
    return sum((step**n * majorant(n, ratio) for n in range(order + 1)), arb(0)) / gap.sqrt()
