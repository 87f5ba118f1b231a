"""Many more points of `fast`, judged against a proven model of the state."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

import fast
from fast.seams import seams
from reference import BudgetError
from reference.driver import estimate
from verify.array_enclosure import Enclosures, Reals, enclose_all
from verify.certification.doubles import with_notes
from verify.certification.survey import Survey, seeded_points
from verify.enclosure import Enclosure, Verdict, largest
from verify.geometry import Geometry
from verify.oracle.models import model_within

POINTS = 50_000
_SECONDS = 5.0  # nominal, for a model, and again for single balls
_SEAM_SHARE = 5
_MODEL_RADII = (4e-15, 1e-13)
_LEAST_BALL_SECONDS = 2e-3


class Bulk(NamedTuple):
    points: int
    enclosure: Enclosure
    """Of the largest error."""


def judge_bulk(survey: Survey) -> Bulk | None:
    """Judge the points, and hand the worst to the survey, which lists it among its own."""
    betas, on_seam = _points(survey)
    values, notes = with_notes(survey.state.evaluate, getattr(fast, survey.function), betas)
    survey.notes += notes
    modelled = enclose_all(values, *_model(survey, betas), survey.request.tolerance)
    found = _by_single_balls(survey, betas, values, modelled)
    decided = np.flatnonzero(~modelled.undecided)
    count = len(decided) + len(found)
    if count < len(betas):
        survey.notes.append(
            f"no model of the state decides {len(betas) - count:,} more points at this tolerance, "
            "and single balls for them are over budget"
        )
    for marks in (modelled.lower, modelled.upper) if len(decided) else ():
        index = int(decided[marks[decided].argmax()])
        found[index] = modelled[index]
    if modelled.failed.any():
        index = int(np.where(modelled.failed, modelled.lower, -1).argmax())
        found[index] = modelled[index]
    if not found:
        return None
    whole = largest([*found.values()])
    worst = max(found, key=lambda at: (found[at].verdict is whole.verdict, found[at].upper))
    survey.add(complex(betas[worst]), "seam" if on_seam[worst] else "bulk", float(values[worst]))
    return Bulk(count - 1, whole)


def _points(survey: Survey) -> tuple[np.ndarray, np.ndarray]:
    """Points in every region, then more moved to either side of each seam of `fast`."""
    request, function = survey.request, survey.function
    regions = len(Geometry(*survey.state).regions(function))
    betas = np.array(seeded_points(request, function, -(-request.bulk // regions))[1])
    betas, on_seam = betas[: request.bulk], np.zeros(request.bulk, bool)
    chosen = np.flatnonzero(np.arange(request.bulk) // regions % _SEAM_SHARE == 1)
    moved = survey.state.evaluate(partial(seams, function), betas[chosen])
    low, high = request.radius or (0, math.inf)
    usable = np.isfinite(moved) & (abs(moved) >= low * (1 + 1e-15))
    usable &= abs(moved) <= high * (1 - 1e-15)
    betas[chosen[usable]], on_seam[chosen[usable]] = moved[usable], True
    return betas, on_seam


def _model(survey: Survey, betas: np.ndarray) -> tuple[Reals, Reals]:
    """Midpoints and radii, which are infinite if the state has no model."""
    finest, usual = _MODEL_RADII
    radii = min(max(survey.request.atol / 8, finest), usual), usual
    model = model_within(survey.function, survey.state, radii, len(betas), 2 * _SECONDS)
    return model.enclose(betas) if model else (np.zeros(len(betas)), np.full(len(betas), np.inf))


def _by_single_balls(
    survey: Survey, betas: np.ndarray, values: Reals, modelled: Enclosures
) -> dict[int, Enclosure]:
    """As many of the open points as the budget allows, those furthest from the model first."""
    is_open = np.flatnonzero(modelled.undecided)
    queue = is_open[np.argsort(-modelled.upper[is_open], kind="stable")].tolist()
    try:
        plans = [
            survey.state.evaluate(partial(estimate, survey.function), complex(betas[at]), digits=20)
            for at in queue[:10]
        ]
    except BudgetError:
        return {}
    each = _LEAST_BALL_SECONDS + sum(plan.seconds for plan in plans) / max(len(plans), 1)
    chosen = queue[: int(_SECONDS / each)]
    points = [survey.state.at(complex(betas[at])) for at in chosen]
    judged = survey.oracle.judge(survey.function, points, values[chosen], survey.request.tolerance)
    return {
        at: one.enclosure
        for at, one in zip(chosen, judged, strict=True)
        if one.verdict is not Verdict.UNDECIDED
    }
