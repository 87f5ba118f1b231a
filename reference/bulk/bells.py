"""Gaussian bounds on the coefficients, for real and for complex radii (bulk.md, lemmas 2 and 3)."""

from typing import Any, NamedTuple

from flint import acb, arb

from reference.bulk.harmonics import Harmonics, Term, parts
from reference.bulk.ranges import ranges
from reference.precision import norm

_SLACK = 1.5  # a block is halved until its bound is about this sharp, as a logarithm
_BLOCK_EFFORT = 8  # of one bound on a block, in bounds on single orders
_MAX_EFFORT = 5000


class Bell(NamedTuple):
    """|c_k(b)| ≤ exp(height − narrowness·(|b| − β)²) for each k of `orders`, with β in `centre`."""

    orders: range
    height: arb
    centre: arb
    narrowness: arb

    @property
    def size(self) -> int:
        """The number of its coefficients, of either sign of k."""
        return 2 * (self.orders.stop - self.orders.start) - (self.orders.start == 0)

    def below(self, radius: arb) -> arb:
        """A bound on |c_k(b)| for |b| ≤ radius."""
        return self._at_distance(self.centre - radius)

    def beyond(self, radius: arb) -> arb:
        """A bound on |c_k(b)| for |b| ≥ radius."""
        return self._at_distance(radius - self.centre)

    def half_width(self, level: float) -> float:
        """About how far from its centre it stays above e^level."""
        return (max(float(self.height) - level, 1) / float(self.narrowness)) ** 0.5

    def _at_distance(self, distance: arb) -> arb:
        gap = distance.lower().max(arb(0))
        return (self.height - self.narrowness * gap * gap).exp()


def best_shift(term: Term, k: int) -> arb:
    """The u that makes the bell lowest. Any u ≥ 0 gives a bound."""
    size = norm(term.rate).abs_upper()
    if not size > 0:
        return arb(0)
    return ((4 * abs(term.narrowness.real) * k / size).asinh() / 2).mid()


def _shape(term: Term, k: Any, shift: arb) -> tuple[Any, Any, Any]:
    """The height, the square of the centre, and the narrowness."""
    (x, y), rho, sinh = parts(term.rate), parts(term.narrowness)[0], shift.sinh()
    pull = (x * x + (x * x + y * y) * (sinh * sinh)) / (4 * rho)
    return term.log_size - k * shift + pull, pull / rho, rho


def _bell(orders: range, height: arb, square: arb, narrowness: arb) -> Bell | None:
    if not (height.is_finite() and square.is_finite() and narrowness > 0):
        return None
    centre = square.lower().max(arb(0)).sqrt().union(square.abs_upper().sqrt())
    return Bell(orders, height.upper(), centre, narrowness.lower())


def single_bell(term: Term, k: int, shift: arb) -> Bell | None:
    return _bell(range(k, k + 1), *_shape(term, k, shift))


def cover(harmonics: Harmonics, last: int, level: float) -> list[Bell] | None:
    """Bells for all orders from 0 to `last`, sharp where they exceed e^level; None if too many."""
    bells, waiting, effort = [], [range(last + 1)], 0
    while waiting:
        orders = waiting.pop()
        first, final = orders.start, orders.stop - 1
        middle = (first + final + 1) // 2
        term = harmonics.at(acb(middle))
        shift = best_shift(term, middle)
        bell = typical = single_bell(term, middle, shift)
        effort += 1 if first == final else _BLOCK_EFFORT
        if typical is None or effort > _MAX_EFFORT:
            return None
        if first < final:
            bell = _block_bell(harmonics, orders, shift)
        if bell is not None and (first == final or bell.height < level or _is_sharp(bell, typical)):
            bells.append(bell)
        elif final - first < 2 * _BLOCK_EFFORT:
            waiting += [range(k, k + 1) for k in reversed(orders)]
        else:
            waiting += [range(middle, final + 1), range(first, middle)]
    return bells


def _block_bell(harmonics: Harmonics, orders: range, shift: arb) -> Bell | None:
    def shape(nu: Any) -> tuple[Any, Any, Any]:
        return _shape(harmonics.at(nu), parts(nu)[0], shift)

    found = ranges(shape, acb(orders.start), acb(orders.stop - 1))
    return None if found is None else _bell(orders, *found)


def _is_sharp(bell: Bell, typical: Bell) -> bool:
    return (
        bell.height < typical.height + _SLACK
        and bell.centre.rad() * typical.narrowness.sqrt() < _SLACK / 2
        and bell.narrowness > typical.narrowness * 0.9
    )


class Growth(NamedTuple):
    """ln|c_k(z)·e^{−ik·shear·z}| ≤ height + drift·reach + bend·reach² where Im z = ±reach."""

    reach: arb
    drift: arb
    bend: arb


def growth(term: Term, bell: Bell, shift: arb, shear: float, left: arb, level: float) -> Growth:
    """Lemma 3 for Re z ≥ left. `bell` is that of the term and the shift."""
    k, x, y = bell.orders.start, term.rate.real, term.rate.imag
    twist, sinh, cosh = term.narrowness.imag, shift.sinh(), shift.cosh()
    bend = norm(term.narrowness) / term.narrowness.real
    reach = ((bell.height - level).max(arb(1)) / bend).sqrt().mid()
    lift = norm(term.rate) * sinh * sinh
    drift = (y * y + lift).abs_upper().sqrt() + 2 * abs(twist) * bell.centre + k * abs(arb(shear))

    along = (x * x + lift).sqrt()
    lean = -x * y / along
    least = (along * left - abs(lean) * reach).lower()
    if along > 0 and least > 0:  # no part of the mirror image, at −b, is in sight
        across = norm(term.rate) * sinh * cosh / along * reach
        excess = ((least * least + across * across).sqrt() - least) / reach
        drift = drift.min(abs(lean + 2 * twist * bell.centre + k * arb(shear)) + excess)
    return Growth(reach, drift, bend)


def interpolation_error(
    bell: Bell, rise: Growth, step: arb, period: arb, left: arb, right: arb
) -> arb:
    """Lemma 4, for nodes `step` apart that start and end half a step inside [left, right]."""
    band, reach = arb.pi() / step, rise.reach
    top = (bell.height + (rise.drift - band + rise.bend * reach) * reach).exp()
    long_edges = 2 * top / (arb.pi() * reach / period).tanh() / -(-2 * band * reach).expm1()
    inner = bell.below(left) if left >= 0 else bell.beyond(-left)
    short_edges = 4 * reach / (arb.pi() * step) * (top.max(inner) + top.max(bell.beyond(right)))
    return long_edges + short_edges
