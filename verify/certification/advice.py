"""The cheapest knobs with which the paper's formulas meet a tolerance."""

import math
from bisect import bisect_left

from fast.asymptotic import closed_form_k_max
from verify.certification.request import Request
from verify.certification.survey import Knobs, Survey

LAST_ORDER = 8
MOST_BRANCHES = 1024


def default_k_max(request: Request) -> int:
    """The closed form that leaves half of atol to the Bessel asymptotics."""
    return closed_form_k_max(request.alpha, tol=request.atol / 2 or 1e-16)


def advise(survey: Survey) -> Knobs | None:
    """Knobs that were tried and passed, with the lowest order; None if none were found."""
    if not survey.has_exact_values:
        return None
    return _for_husimi(survey) if survey.function == "husimi" else _for_wigner(survey)


def _for_husimi(survey: Survey) -> Knobs | None:
    # A ring passes over each angle about 4|αΓ| times, and each pass is one branch.
    passes = 8 * abs(survey.request.alpha) * abs(survey.request.gamma)
    ample = math.ceil(min(4 + passes, MOST_BRANCHES))
    for order in range(LAST_ORDER + 1):

        def is_enough(branches: int, order: int = order) -> bool:
            return survey.passes({"branches": branches, "order": order})

        if is_enough(1):
            return {"branches": 1, "order": order}
        if is_enough(ample):
            return {"branches": bisect_left(range(ample), True, 2, key=is_enough), "order": order}
    return None


def _for_wigner(survey: Survey) -> Knobs | None:
    k_max = default_k_max(survey.request)
    trials = [{"k_max": k_max, "order": order} for order in range(LAST_ORDER + 1)]
    proven = filter(survey.circles_pass, trials)
    # Once the circles pass, only rounding can fail the points, and more orders will not mend that.
    return next(
        (knobs for _, knobs in zip(range(2), proven, strict=False) if survey.passes(knobs)), None
    )
