"""The cheapest knobs with which the paper's formulas meet a tolerance, within a named scope."""

import math
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction

from verify.certification.knobs import Settings, default_cut
from verify.certification.plane import Plane
from verify.certification.request import Request
from verify.certification.survey import Survey
from verify.plane.wigner import least_k_max

LAST_ORDER = 8
MOST_BRANCHES = 1024
_MOST_OPEN_TRIALS = 3  # proofs that end with neither a bound nor a witness are the dear ones


def advise_for_points(survey: Survey) -> Settings | None:
    """Knobs that were tried and passed, with the lowest order; None if none were found."""
    if not survey.has_exact_values:
        return None
    if survey.function == "husimi":
        return _fewest_branches(survey.request, survey.passes)
    trials = [default_cut(survey.request) | {"order": order} for order in range(LAST_ORDER + 1)]
    proven = filter(survey.circles_pass, trials)
    # Once the circles pass, only rounding can fail the points, and more orders will not mend that.
    return next(
        (knobs for _, knobs in zip(range(2), proven, strict=False) if survey.passes(knobs)), None
    )


def advise_for_plane(plane: Plane, proven: Settings | None) -> Settings | None:
    """The lowest order, and then the fewest branches or terms, that could be proven.

    `proven` are settings that are known to hold.
    """
    if not plane.request.atol:
        return None
    return _for_husimi(plane, proven) if plane.function == "husimi" else _for_wigner(plane, proven)


def _for_husimi(plane: Plane, proven: Settings | None) -> Settings | None:
    open_trials = 0

    def holds(settings: Settings) -> bool:
        nonlocal open_trials
        if settings == proven:
            return True
        if open_trials >= _MOST_OPEN_TRIALS or plane.is_refuted(settings, seek=True):
            return False
        shown = plane.holds(settings)
        open_trials += not shown
        return shown

    return _fewest_branches(plane.request, holds) or proven


def _fewest_branches(request: Request, passes: Callable[[Settings], bool]) -> Settings | None:
    # A ring passes over each angle about 4|αΓ| times, and each pass is one branch.
    turns = 8 * request.region.alpha.high * request.region.gamma_size.high
    ample = math.ceil(min(4 + turns, MOST_BRANCHES))
    for order in range(LAST_ORDER + 1):

        def is_enough(branches: int, order: int = order) -> bool:
            return passes({"branches": branches, "order": order})

        if is_enough(1):
            return {"branches": 1, "order": order}
        if is_enough(ample):
            return {"branches": bisect_left(range(ample), True, 2, key=is_enough), "order": order}
    return None


def _for_wigner(plane: Plane, proven: Settings | None) -> Settings | None:
    open_trials = 0
    for order in range(LAST_ORDER + 1):
        is_proven = proven is not None and proven["order"] == order
        if not is_proven:
            ample = default_cut(plane.request) | {"order": order}
            if open_trials >= _MOST_OPEN_TRIALS or plane.is_refuted(ample, seek=False):
                continue
        cut = least_k_max(plane.region, order, plane.request.atol)
        if cut is not None:
            name = "k_per_alpha" if isinstance(cut, Fraction) else "k_max"
            least = {name: float(cut) if isinstance(cut, Fraction) else cut, "order": order}
            if not (is_proven and proven and proven.get(name, math.inf) < least[name]):
                return least
        if is_proven:
            return proven
        open_trials += not plane.is_refuted(ample, seek=True)
    return proven
