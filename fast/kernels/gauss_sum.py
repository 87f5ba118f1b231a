"""Q at any Γ from a few saddles, through the fractional revival nearest to it.

For Γ = πp/q + δ, the branches of the q copies together lie at ε_j = ε_0 + 2πj/q for all whole j.
With the convergent p/q of Γ/π that suits |αβ|, some ten carry any weight, whatever
|α| is; a banana has q = 1 and one or two. No two copies cancel, so Q keeps its relative accuracy
in the gaps between the lobes of a cat.
"""

import math
from typing import NamedTuple

from fast.kernels import double_double as dd
from fast.kernels.branch import Term, lambert_value, least_decay, saddle, saddle_term
from fast.kernels.circle_constants import TWO_PI
from fast.kernels.coalescence import are_merging, merged_term
from fast.kernels.compiled import Integers, compiled, inlined
from fast.kernels.elementary import exp, phasor_of_turns, squared_modulus, times
from fast.kernels.frame import Frame
from fast.kernels.revivals import detuning, gauss_turns

_MOST_BRANCHES = 100_000
_NO_TERM = Term(-math.inf, 0.0, 0j, 0.0)


class _Comb(NamedTuple):
    """The branches ε_j = first + j·spacing of one point, conjugated if need be to make δ ≥ 0."""

    product: float
    delta: dd.Pair
    rho: float
    first: dd.Pair
    spacing: dd.Pair
    q: int


@compiled
def _cheapest(gamma: dd.Pair, fractions: Integers, product: float) -> tuple[int, float]:
    """The row whose copies overlap least, and about how many branches carry weight with it."""
    best, fewest = 0, math.inf
    for row in range(len(fractions)):
        p, q = fractions[row, 0], fractions[row, 1]
        if q * q > fewest * product / 8:
            break
        rho = 2 * product * detuning(gamma, p, q)[0]
        squared_count = 8 * q * q * (1 + rho * rho) / product
        if squared_count < fewest:
            best, fewest = row, squared_count
    return best, math.sqrt(fewest)


@compiled
def branch_sum(
    frame: Frame, fractions: Integers, b: dd.Pair, phi: dd.Pair, goal: float
) -> tuple[float, float, float]:
    """(s, f, error) such that π·Q·exp(d²) = f·e^s, with that relative error."""
    product = dd.multiply(frame.amplitude, b)
    row, count = _cheapest(frame.gamma, fractions, product[0])
    if not count < _MOST_BRANCHES:
        return 0.0, 1.0, math.inf
    p, q, p_inverse = fractions[row, 0], fractions[row, 1], fractions[row, 2]
    comb, sign = _comb(frame, product, phi, p, q)
    turns_per_branch = dd.fraction(dd.divide(product, (float(q), 0.0)))

    kappa2 = 1 / (1 + comb.rho * comb.rho)
    depth = 3 - math.log(goal)
    top, total, error = -math.inf, 0j, 0.0
    right = math.ceil(-comb.first[0] / comb.spacing[0])
    left = right - 1
    go_left = go_right = True
    while go_left or go_right:  # outward from the ridge, the nearer side first
        is_right = go_right and not (go_left and _angle(comb, left) + _angle(comb, right) > 0)
        j = right if is_right else left
        ceiling = -comb.product * least_decay(_angle(comb, j) ** 2 * kappa2)
        goes_on = ceiling >= top - depth and _may_contribute(comb, j)
        if goes_on:
            term = _share(comb, j, goal)
            if math.isnan(term.log_size):  # no test below would end the search
                return 0.0, 1.0, math.inf
            if term.log_size > top:
                shrink = exp(top - term.log_size)
                top, total, error = term.log_size, times(total, shrink), error * shrink
            if term.log_size - top > -depth:  # top − depth can round to top
                turns = term.turns + dd.fraction(dd.scale(turns_per_branch, float(j)))[0]
                turns += sign * gauss_turns(sign * j, p, q, p_inverse)
                share = times(term.factor * phasor_of_turns(turns), exp(term.log_size - top))
                total += share
                error += term.error * math.sqrt(squared_modulus(share))
            elif term.log_size > -math.inf:
                # Shares fall steadily, except that they rise again towards the cut if ρ < π/2.
                goes_on = is_right and comb.rho < math.pi / 2
        if is_right:
            go_right, right = goes_on, right + 1
        else:
            go_left, left = goes_on, left - 1
    norm = squared_modulus(total)
    return 2 * top, norm / q, 2 * error / math.sqrt(norm)


@compiled
def _comb(frame: Frame, product: dd.Pair, phi: dd.Pair, p: int, q: int) -> tuple[_Comb, int]:
    delta = detuning(frame.gamma, p, q)
    spacing = dd.divide(TWO_PI, (float(q), 0.0))
    drift = dd.subtract(dd.multiply(delta, product), dd.multiply(frame.gamma, frame.photons))
    first = dd.add(dd.subtract(dd.scale(drift, 2.0), phi), dd.scale(spacing, (p * q & 1) / 2))
    sign = -1 if delta[0] < 0 else 1
    delta, first = dd.scale(delta, float(sign)), dd.scale(dd.principal(first), float(sign))
    return _Comb(product[0], delta, 2 * product[0] * delta[0], first, spacing, q), sign


@inlined
def _angle(comb: _Comb, j: int) -> float:
    return comb.first[0] + j * comb.spacing[0]


@inlined
def _past_cut(comb: _Comb, j: int) -> float:
    """Im ln Z + π, which is in (0, 2π] on Lambert's principal branch."""
    return _angle(comb, j) - comb.rho + math.pi / 2


@inlined
def _may_contribute(comb: _Comb, j: int) -> bool:
    """The contour takes the principal branch, and those below it unless Z is close to 0."""
    return _past_cut(comb, j - comb.q) <= 0 and (comb.rho > 0.02 or _past_cut(comb, j) > 0)


@compiled
def _nearer_cut(comb: _Comb, j: int) -> tuple[bool, float]:
    """Whether the upper cut is the nearer, and the angle past it.

    Two branches that share a Z get this from one expression, so rounding cannot set them apart.
    """
    is_upper = _past_cut(comb, j) > math.pi
    return is_upper, _past_cut(comb, j - comb.q if is_upper else j)


@compiled
def _share(comb: _Comb, j: int, goal: float) -> Term:
    epsilon = dd.add(comb.first, dd.scale(comb.spacing, float(j)))
    is_upper, past_cut = _nearer_cut(comb, j)
    if 0.1 < comb.rho < 1:
        eta = complex(math.log(comb.rho) + 1, past_cut)
        if are_merging(comb.delta[0], eta):
            if is_upper:
                return _NO_TERM
            return merged_term(comb.product, comb.delta[0], epsilon[0], eta)
    v = saddle(comb.rho, epsilon[0], is_upper, past_cut)
    if not is_upper and -2 * math.pi < past_cut <= 0 and _is_off_contour(comb, j, v):
        return _NO_TERM
    return saddle_term(comb.product, comb.delta, epsilon, v, goal)


@compiled
def _is_off_contour(comb: _Comb, j: int, v: complex) -> bool:
    """The branch below the principal one joins the contour only past their Stokes line."""
    t = 1 + lambert_value(comb.rho, v)
    if t.real > 0 or (t * t).real < 0:
        return False
    above = j + comb.q
    is_upper, past_cut = _nearer_cut(comb, above)
    t0 = 1 + lambert_value(comb.rho, saddle(comb.rho, _angle(comb, above), is_upper, past_cut))
    return (t * t).real > (t0 * t0).real
