"""Sample a state on a layout, and bound all that the samples leave out (bulk.md, the theorem)."""

from typing import NamedTuple

import numpy as np
from flint import acb, arb

from reference.bulk import bells, samples, sector
from reference.bulk.bells import Bell
from reference.bulk.harmonics import Harmonics
from reference.bulk.pairs import rounded
from reference.bulk.tabulation import power_of_two
from reference.precision import working_bits

SECTOR = 0.5 - 2.0**-11  # of the period 2π/stride, to either side: all else is bounded


class Layout(NamedTuple):
    """The orders 0, stride, … up to `last`, at the radii j·step for j in `nodes`.

    The nodes are all positive, or else symmetric about 0 with no shear and no stride.
    """

    cover: list[Bell]  # proven; every other field is free
    last: int
    step: float
    nodes: range
    shear: float
    pivot: float
    level: float  # a term that stays below e^level is not sampled ...
    deep: float  # ... and nor is a node where it is below e^deep
    stride: int
    phase: arb
    lifts: tuple[float, float]


class Cuts(NamedTuple):
    """Bounds on what a trigonometric polynomial through the samples leaves out."""

    tail: arb  # the orders beyond the last
    sector: arb  # the other orders' sum, at angles outside the sector
    rim: arb  # the whole function, at radii outside the second node from each end
    interpolation: arb
    samples: arb  # their radii and rounding, and those taken as zero


def sample_state(harmonics: Harmonics, layout: Layout) -> tuple[np.ndarray, Cuts]:
    """A row of complex samples for each node and a column for each order, and the cuts."""
    nodes, stride = layout.nodes, layout.stride
    symmetric = nodes.start == 1 - nodes.stop and not layout.shear and stride == 1
    if not (symmetric or nodes.start > 0):
        raise ValueError("nodes that reach the origin must be symmetric, with no shear or stride")
    stops = [0, *(bell.orders.stop for bell in layout.cover)]
    if [bell.orders.start for bell in layout.cover] != stops[:-1]:
        raise ValueError("the bells must cover the orders from 0 on, without a gap")
    orders = range(0, layout.last + 1, stride)
    table = np.zeros((len(nodes), len(orders)), dtype=complex)
    interpolation = noise = arb(0)
    with working_bits(harmonics.bits - 64):
        for column, k in enumerate(orders):
            between, at_nodes = _sample_order(harmonics, layout, k, table[:, column])
            weight = stride * (2 if k else 1)
            interpolation, noise = interpolation + weight * between, noise + weight * at_nodes
        tail, rim = _tail_and_rim(harmonics, layout)
        return table, Cuts(tail, _outside_sector(harmonics, layout), rim, interpolation, noise)


def _sample_order(
    harmonics: Harmonics, layout: Layout, k: int, column: np.ndarray
) -> tuple[arb, arb]:
    """Fill the column. Returns the errors of interpolating, and of the samples (lemma 4)."""
    term, nodes, step = harmonics.at(acb(k)), layout.nodes, arb(layout.step)
    shift = bells.best_shift(term, k)
    bell = bells.single_bell(term, k, shift)
    if bell is None:
        return arb(0), arb.pos_inf()
    if bell.height < layout.level:
        return arb(0), bell.height.exp()

    left, right = step * (2 * nodes.start - 1) / 2, step * (2 * nodes.stop - 1) / 2
    rise = bells.growth(term, bell, shift, layout.shear, left, layout.deep)
    period = step * power_of_two(len(nodes))
    between = bells.interpolation_error(bell, rise, step, period, left, right)

    used = samples.needed(bell, layout.step, nodes, layout.deep)
    balls = samples.sample(term, bell, layout.phase, layout.shear, layout.step, used, layout.deep)
    squares = arb(0)
    for j, ball in zip(used, balls, strict=True):
        column[j - nodes.start], error = rounded(ball)
        squares += error * error
    below, beyond = bell.below(step * (used.start - 1)), bell.beyond(step * used.stop)
    squares += (used.start - max(nodes.start, 0)) * below * below
    squares += max(nodes.stop - used.stop, 0) * beyond * beyond
    if nodes.start < 0:  # c_k(−b) = (−1)^k·c_k(b)
        column[: -nodes.start] = (-1) ** k * column[: -nodes.start : -1]
        squares *= 2
    return between, squares.abs_upper().sqrt()


def _tail_and_rim(harmonics: Harmonics, layout: Layout) -> tuple[arb, arb]:
    cover, nodes = layout.cover, layout.nodes
    tail = rim = harmonics.envelope.tail(cover[-1].orders.stop - 1)
    inner, outer = (arb(layout.step) * j for j in (nodes.start + 1, nodes.stop - 2))
    for bell in cover:
        if bell.orders.stop - 1 > layout.last:
            tail += bell.size * bell.height.exp()
        rim += bell.size * bell.beyond(outer).max(bell.below(inner) if nodes.start > 0 else 0)
    return tail, rim


def _outside_sector(harmonics: Harmonics, layout: Layout) -> arb:
    if layout.stride == 1:
        return arb(0)
    step, nodes = arb(layout.step), layout.nodes
    radii = (step * nodes.start).union(step * nodes[-1])
    summand = sector.Summand(harmonics, layout.phase, layout.shear, layout.pivot, radii)
    level = layout.level - float(arb(layout.stride).log())
    half_angle = 2 * arb.pi() * SECTOR / layout.stride
    return sector.outside(summand, layout.last, half_angle, layout.lifts, level)
