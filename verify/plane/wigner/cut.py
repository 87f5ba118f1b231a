"""The least k_max for which the bounds prove a tolerance over a region."""

import math
from fractions import Fraction

from fast.asymptotic import closed_form_k_max
from verify.plane import search
from verify.plane.region import Knobs, Region


def least_k_max(region: Region, order: int, atol: float) -> int | Fraction | None:
    """To three digits: a k_max, or for a range of |α| a k_per_alpha. None if none is found.

    Whatever is returned has been proven. Past the cut at which the tail fits, more terms can only
    add to the bound, so the search starts below that and does not go beyond.
    """
    if not 1e-100 < region.alpha.low <= region.alpha.high < 1e100 or not atol > 0:
        return None
    is_range = region.only_alpha is None and region.alpha.low < region.alpha.high
    a = region.alpha.high
    enough = closed_form_k_max(a, tol=atol / 100)
    if is_range:
        low = region.alpha.low
        enough = math.ceil(max(enough / a, closed_form_k_max(low, tol=atol / 100) / low) * 1000)

    def value(place: int) -> int | Fraction:
        return Fraction(_three_digits(place), 1000) if is_range else _three_digits(place)

    def holds(place: int) -> bool:
        cut = value(place)
        knobs = Knobs(order, k_max=cut) if isinstance(cut, int) else Knobs(order, k_per_alpha=cut)
        return search.holds("wigner", region, knobs, atol, search.trial_budget("wigner", region))

    # A state that begins to wrap may pass only while the cut stays short of its turning point.
    trials = [_place(math.ceil(enough * share)) for share in (1, 0.85, 0.75)]
    high = next((place for place in trials if holds(place)), None)
    if high is None:
        return None
    low = -1
    while high - low > 1:
        middle = _place((_three_digits(max(low, 0)) + _three_digits(high)) // 2)
        middle = min(max(middle, low + 1), high - 1)
        low, high = (low, middle) if holds(middle) else (middle, high)
    return value(high)


def _three_digits(place: int) -> int:
    """The whole numbers of up to three significant digits, counted from 0."""
    if place < 1000:
        return place
    decade, rest = divmod(place - 100, 900)
    return int((100 + rest) * 10**decade)


def _place(number: int) -> int:
    """The place of the first such number that is not below this one."""
    decade = max(len(str(number)) - 3, 0)
    return int(900 * decade - (-number // 10**decade))
