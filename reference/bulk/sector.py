"""A bound on the truncated series at every angle outside a sector (bulk.md, lemmas 5 and 6)."""

from dataclasses import dataclass
from typing import Any

from flint import acb, arb

from reference.bulk.harmonics import Harmonics, parts
from reference.bulk.ranges import ranges

_MAX_PIECES = 400


@dataclass(frozen=True)
class Summand:
    """c(ν, b)·e^{−iν·(phase + shear·b)} for b in `radii`, continued from the integers to all ν.

    `pivot` is any positive radius; the bounds are sharp for b near it.
    """

    harmonics: Harmonics
    phase: arb
    shear: float
    pivot: float
    radii: arb

    def height(self, nu: Any, angle: arb) -> tuple[Any, ...]:
        """What `peak` needs to bound the summand times e^{iν·angle}: smooth real functions."""
        term = self.harmonics.at(nu)
        v = nu / (term.rate * self.pivot)
        up, down = term.rate * v.exp() / 2, term.rate * (-v).exp() / 2
        y, along, rho = parts(nu)[1], parts(up + down)[0], parts(term.narrowness)[0]
        pull = along + y * self.shear
        top = term.log_size - parts(nu * v)[0] + y * (self.phase - angle) + pull * pull / (4 * rho)
        across = parts(up - down)[1]
        return top, rho, along, y, across, y - across * self.pivot

    def peak(self, top: arb, rho: arb, along: arb, y: arb, across: arb, tilt: arb) -> arb | None:
        """Lemma 5: the logarithm of the bound, or None where the lemma does not hold."""
        stiffness = along.lower() * self.radii.lower() - arb.pi() / 2 * y.abs_upper()
        if not (rho > 0 and along > 0 and stiffness > 0):
            return None
        tilt = (tilt - across * (self.radii - self.pivot)).abs_upper()
        return (top + tilt * tilt / (2 * stiffness)).upper()


def outside(
    summand: Summand, last: int, half_angle: arb, lifts: tuple[float, float], level: float
) -> arb:
    """Lemma 6: a bound on |Σ_{|k| ≤ last}| for half_angle ≤ |ψ| ≤ π; infinite if it fails.

    The contour runs `lifts` above and below the real axis. It is cut into pieces until each is
    below e^level, but what comes back is a bound wherever that stops.
    """
    edge = arb(2 * last + 1) / 2
    if not (min(lifts) >= 1 and _is_analytic(summand.harmonics, edge, lifts)):
        return arb.pos_inf()
    total = arb(0)
    for y, angle in ((arb(lifts[0]), half_angle), (-arb(lifts[1]), -half_angle)):
        total += _integral(summand, acb(0, y), acb(edge, y), angle, level)
        total += _integral(summand, acb(edge, y), acb(edge), angle, level)
    return 2 * total / -(-2 * arb.pi()).expm1()


def _integral(summand: Summand, start: acb, end: acb, angle: arb, level: float) -> arb:
    total, waiting, pieces = arb(0), [(start, end)], 0
    while waiting:
        start, end = waiting.pop(0)
        middle, pieces = (start + end) / 2, pieces + 1
        found = ranges(lambda nu: summand.height(nu, angle), start, end)
        peak = None if found is None else summand.peak(*found)
        spent = pieces + len(waiting) >= _MAX_PIECES
        if peak is not None and (spent or peak < level or _is_sharp(summand, middle, angle, peak)):
            total += abs(end - start) * peak.exp()
        elif spent:
            return arb.pos_inf()
        else:
            waiting += [(start, middle), (middle, end)]
    return total


def _is_sharp(summand: Summand, nu: acb, angle: arb, peak: arb) -> bool:
    typical = summand.peak(*summand.height(nu, angle))
    return typical is not None and peak < typical + 1


def _is_analytic(harmonics: Harmonics, edge: arb, lifts: tuple[float, float]) -> bool:
    """Whether q, w and ζ have no zero on the right half of the contour's rectangle."""
    waiting = [acb(edge.union(0), arb(lifts[0]).union(-lifts[1]))]
    for _ in range(_MAX_PIECES):
        box = waiting.pop()
        term = harmonics.at(box)
        if not (all(part.is_finite() for part in term) and not term.rate.contains(0)):
            quarters = ((x, y) for x in _halves(box.real) for y in _halves(box.imag))
            waiting += [acb(x, y) for x, y in quarters]
        if not waiting:
            return True
    return False


def _halves(ball: arb) -> tuple[arb, arb]:
    return ball.lower().union(ball.mid()), ball.mid().union(ball.upper())
