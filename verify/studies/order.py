"""The order of Q's correction series: what it gains, where it fails, and where it diverges."""

import cmath
import math
from collections.abc import Iterator, Sequence

from reports.content import Axis, Block, Curves, Figure, Series, Value
from reports.notation import bound, number
from verify.studies.sampling import is_within, largest, log_grid
from verify.studies.study import Context, Study
from verify.studies.z_plane import GAMMA, RELATIVE_AXIS, Probe

_MERGER = -1 / math.e
_DISTANCES = (0.01, 0.03, 0.1, 0.15, 0.2)
_ORDERS = range(41)
_DIRECTIONS = 6


def run(context: Context) -> Iterator[Block]:
    distances = log_grid((1e-3, 3.0), context.pick(29, 85))
    probe = _round(context, distances)
    approach = [
        Series(f"order {order}", distances, _worst(probe.paper(2, order)), "line", colour)
        for order, colour in ((0, 0), (1, 1), (4, 4), (8, 5))
    ]
    approach += [Series(m.name, distances, _worst(e), "line", m.colour) for m, e in probe.rivals()]
    pairs = zip(distances, approach[0].y, strict=True)
    reach = max((d for d, error in pairs if not is_within(error, 0.1)), default=0.0)

    fixed = _round(context, _DISTANCES)
    by_order = zip(*(_worst(fixed.paper(2, order)) for order in _ORDERS), strict=True)
    divergence = [
        Series(f"|Z + 1/e| = {distance}", list(_ORDERS), errors, "line")
        for distance, errors in zip(_DISTANCES, by_order, strict=True)
    ]
    best = [_best(series) for series in divergence]
    stars = Series("best order", [n for n, _ in best], [error for _, error in best], "points", 6)
    yield Figure(
        "order",
        "(a) At Z = −1/e two saddles merge and the formula breaks down: order 0 is over 10 % off "
        f"out to a distance of {number(reach, 2)}, and there more orders make it worse. (b) The "
        "series is asymptotic. It improves up to a best order and then diverges: at a distance of "
        f"{_DISTANCES[1]} the best is order {best[1][0]}, with an error of {bound(best[1][1])}, "
        f"and at {_DISTANCES[-1]} it is order {best[-1][0]}, with {bound(best[-1][1])}. The point "
        "−1/e lies over a radian from the ridge, so only a dim state has weight near it. Each "
        f"value is the worst of {_DIRECTIONS} directions.",
        [
            Curves(
                f"Towards Z = −1/e, two branches, Γ = {GAMMA}",
                Axis("|Z + 1/e|", log=True),
                RELATIVE_AXIS,
                approach,
            ),
            Curves("Where the series diverges", Axis("order"), RELATIVE_AXIS, [*divergence, stars]),
        ],
    )


def _round(context: Context, distances: Sequence[float]) -> Probe:
    angles = [2 * math.pi * (n + 0.5) / _DIRECTIONS for n in range(_DIRECTIONS)]
    return Probe(context, [_MERGER + cmath.rect(d, angle) for d in distances for angle in angles])


def _worst(errors: Sequence[Value]) -> list[Value]:
    return [largest(errors[i : i + _DIRECTIONS]) for i in range(0, len(errors), _DIRECTIONS)]


def _best(series: Series) -> tuple[int, float]:
    errors = [math.inf if isinstance(error, str) else error for error in series.y]
    return errors.index(min(errors)), min(errors)


STUDY = Study("order", "Error against the order of the series for Q", 55, run)
