"""The bound on |Q − Q̃| over one box, put together from the lemmas (the theorem)."""

import math
from bisect import bisect_left
from typing import NamedTuple

from flint import arb

from verify.enclosure import round_down, round_up
from verify.plane.husimi import far
from verify.plane.husimi.box import Box
from verify.plane.husimi.contour import half_line_exponent, outer_bound
from verify.plane.husimi.saddle import Saddle, enclose_saddle
from verify.plane.husimi.series import Series, expand
from verify.plane.region import Bound, Knobs

MOST_SADDLES = 300
_LARGEST_RHO = 1e100
_CRUDE_WORK, _SADDLE_WORK, _TERM_WORK = 1.5e-4, 5e-4, 1e-5


class _Part(NamedTuple):
    """What one saddle gives: `leading` times the series."""

    saddle: Saddle
    leading: arb
    series: Series

    @property
    def kept(self) -> arb:
        return self.leading * self.series.kept

    @property
    def omitted(self) -> arb:
        return self.leading * self.series.omitted


def bound_box(box: Box, gap: float, knobs: Knobs, enough: float) -> Bound:
    """`gap` is at most the distance between |α| and |β|."""
    if box.rho_high.is_zero():
        return Bound(0.0, _CRUDE_WORK)  # the formula is exact
    weight = (-arb(gap) * gap).exp() / arb.pi()
    depth = far.depth_beyond(box, arb(box.angle.size.low))
    exact = far.sum_bound(box, depth)
    formula = knobs.branches * far.term_bound(box, depth, knobs.order)
    crude = round_up(weight * exact.max(formula) ** 2)
    if crude <= enough or not box.rho_high < _LARGEST_RHO:
        return Bound(crude, _CRUDE_WORK)

    allowed = float(arb(enough) / weight)
    saddles = _near_saddles(box, knobs.branches, allowed)
    if not saddles:
        return Bound(crude, _CRUDE_WORK + _SADDLE_WORK / 3)
    parts = _expanded(box, saddles, knobs.order, allowed)
    work = _CRUDE_WORK + sum(_SADDLE_WORK + _TERM_WORK * part.series.terms**2 for part in parts)
    return Bound(min(crude, round_up(weight * _difference(box, parts, knobs))), work)


def _near_saddles(box: Box, branches: int, allowed: float) -> list[Saddle]:
    """Neighbouring saddles from left to right, as far as they matter and can be enclosed."""
    nearest = enclose_saddle(box, 0)
    if nearest is None or box.is_weak:
        return [nearest] if nearest else []
    needed = math.log(1e3 / min(max(allowed, 1e-300), 1.0))
    # Saddles that the formula leaves out are its error, and a few of them show that.
    most = min(branches + 4, MOST_SADDLES // 2)
    sides: dict[int, list[Saddle]] = {-1: [], 1: []}
    for side, found in sides.items():
        while len(found) < most and half_line_exponent(box, -side * len(found), side) < needed:
            saddle = enclose_saddle(box, -side * (len(found) + 1))
            if saddle is None:
                break
            found.append(saddle)
    return [*reversed(sides[-1]), nearest, *sides[1]]


def _expanded(box: Box, saddles: list[Saddle], order: int, allowed: float) -> list[_Part]:
    leading = [
        ((-box.lam_low * saddle.least_depth).exp() / (1 + saddle.w).abs_lower().sqrt()).upper()
        for saddle in saddles
    ]
    total = sum(leading, arb(0))
    return [
        _Part(saddle, size, expand(box, saddle, order, _negligible(allowed, size, total)))
        for saddle, size in zip(saddles, leading, strict=True)
    ]


def _negligible(allowed: float, size: arb, total: arb) -> float:
    share = float(allowed / (2 * size * total))
    return min(share, 1.0) if share >= 0 else 0.0


def _difference(box: Box, parts: list[_Part], knobs: Knobs) -> arb:
    """At least the distance between |S|² and |S̃|²."""
    saddles = [part.saddle for part in parts]
    outer = outer_bound(box, saddles, [part.series.length for part in parts])
    if box.is_weak:
        chosen, far_term = [True], far.weak_term_bound(box, knobs.order)
    else:
        left, right = box.label(saddles[0].turns + 1), box.label(saddles[-1].turns - 1)
        depth = far.depth_beyond(box, left.abs_lower().min(right.abs_lower()).lower())
        chosen = _surely_chosen(box, saddles, depth.depth, knobs.branches)
        far_term = far.term_bound(box, depth, knobs.order)
    sure = [part for part, is_sure in zip(parts, chosen, strict=True) if is_sure]
    unsure = [part for part, is_sure in zip(parts, chosen, strict=True) if not is_sure]
    free = knobs.branches - len(sure)
    strays = free * far_term if free else arb(0)

    sure.sort(key=lambda part: float(part.kept), reverse=True)
    candidates = sorted((part.kept.upper() for part in unsure), reverse=True)[:free]
    others = sum((part.kept for part in sure[1:]), sum(candidates, strays))
    missed = sum((part.kept + part.omitted for part in unsure), outer + strays)
    missed = sum((part.omitted for part in sure[1:]), missed)

    exact = sum((part.kept + part.omitted for part in parts), outer).upper()
    if not sure:
        return exact.max(others) ** 2
    first = sure[0]
    error = missed + first.omitted
    cross = first.leading**2 * first.series.along + first.kept * missed + others * error
    return (2 * cross + error**2).min(exact.max(first.kept + others) ** 2)


def _surely_chosen(box: Box, saddles: list[Saddle], far_depth: arb, branches: int) -> list[bool]:
    """Which saddles the formula takes at every point of the box, however it breaks a tie."""
    least = sorted(round_down(saddle.least_depth) for saddle in saddles)
    window = (2 * branches + 1) * arb.pi()
    chosen = []
    for saddle in saddles:
        most = math.nextafter(round_up(saddle.most_depth), math.inf)
        rivals = bisect_left(least, most) - 1  # it counts itself
        is_seen = abs(box.label(saddle.turns)) < window
        chosen.append(rivals < branches and is_seen and saddle.most_depth < far_depth)
    return chosen
