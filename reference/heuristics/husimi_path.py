"""Where the strided sum for Q runs. Nothing here is part of a proof.

The saddles of the Fresnel exponent are z = i·W_k(Z), with Z = −2iAΓ and k ≤ 0. The path crosses
those that rise above the level, so little cancels however small Q is.
"""

import math

from flint import acb, arb

from reference.bounds.contour import Path
from reference.bounds.fresnel import Fresnel
from reference.heuristics import paths
from reference.precision import cis, nearest

MAX_SADDLES = 20_000
_FAINT = 10.0  # saddles this far below the level are passed without a sum
_I = acb(0, 1)


def size(exponent: Fresnel) -> arb:
    """A guess at |S|: the term of the highest saddle."""
    w = _branch(exponent, _highest_branch(exponent))
    return (exponent(_I * w).real.mid().exp() / (abs(w) + 1).sqrt()).mid()


def lay(exponent: Fresnel, level: arb, stretch: float) -> Path | None:
    """A path from above the real axis to below it, whose pieces add up to an error of e^level."""
    saddles = _saddles(exponent, level)
    if saddles is None:
        return None
    found = _through(exponent, saddles, level, stretch)
    if not saddles and not (found and found.error < level.exp() / 2):
        # Even a faint saddle can be the only way through.
        saddles = [_branch(exponent, _highest_branch(exponent))]
        found = _through(exponent, saddles, level, stretch)
    return found


def _through(exponent: Fresnel, saddles: list[acb], level: arb, stretch: float) -> Path | None:
    level = (level - math.log(32 * (len(saddles) + 1))).mid()
    first, last = (_gateway(exponent, level, left=left) for left in (True, False))
    # A wrapped state has faint saddles in proportion to the others, and the end links pass them.
    path = Path(exponent, first, level, crests=len(saddles) // 8)
    span = min(abs(last - first).mid(), arb(8))
    merged = _merged_saddles(path, exponent) if saddles else None
    for centre, unit in [merged] if merged else [_descent(exponent, w) for w in saddles]:
        crossing = paths.crossing(path, centre, unit, span)
        if crossing is None:
            return None
        paths.travel(path, crossing.start)
        path.stride(crossing.end, crossing.widths, stretch)
    paths.travel(path, last)
    return path


def _lambert_argument(exponent: Fresnel) -> acb:
    return (acb(0, -2) * exponent.amplitude * exponent.gamma).mid()


def _branch(exponent: Fresnel, k: int) -> acb:
    w = _lambert_argument(exponent).lambertw(k)
    return w.mid() if w.is_finite() else acb(-1)  # FLINT may give up at the branch point


def _highest_branch(exponent: Fresnel) -> int:
    z = _lambert_argument(exponent)
    if not abs(z) > 1 / math.e:
        return 0
    guess = -nearest((z.arg() + abs(z)) / (2 * arb.pi()) + 0.25)
    return max(
        (k for k in (guess - 1, guess, guess + 1) if k <= 0),
        key=lambda k: exponent(_I * _branch(exponent, k)).real.mid(),
    )


def _saddles(exponent: Fresnel, level: arb) -> list[acb] | None:
    """The W_k whose saddles rise above the level, from left to right."""
    single = not abs(_lambert_argument(exponent)) > 1 / math.e
    highest, found = _highest_branch(exponent), {}
    for k, step in ((highest, -1), (highest + 1, 1)):
        while k == 0 or (k < 0 and not single):
            w = _branch(exponent, k)
            if not exponent(_I * w).real > level - _FAINT:
                break
            found[k], k = w, k + step
            if len(found) > MAX_SADDLES:
                return None
    return [found[k] for k in sorted(found, reverse=True)]


def _descent(exponent: Fresnel, w: acb) -> tuple[acb, acb]:
    """A saddle and its direction of steepest descent, from left to right."""
    return _I * w, ((acb(0, -2) * exponent.gamma).sqrt() / (1 + w).sqrt()).mid()


def _merged_saddles(path: Path, exponent: Fresnel) -> tuple[acb, acb] | None:
    """Near Z = −1/e two saddles merge at z = −i, where E‴ = −1/(2Γ)."""
    if not abs(_lambert_argument(exponent) * math.e + 1) < 0.25:
        return None
    return paths.airy_line(path, -_I, cis(-arb.pi() / 6) * (4 * exponent.gamma).root(3))


def _gateway(exponent: Fresnel, level: arb, *, left: bool) -> acb:
    """The innermost point whose `beyond` is below e^level, on the left or the right."""
    mean, gamma = exponent.mean.mid(), exponent.gamma.mid()
    # The best height solves (1 + y)·e^{−y} = ratio.
    ratio = 1 - ((-level).max(arb(1)) + paths.MARGIN) / mean
    if left and not ratio > 0.01:
        y = arb(6)
    else:
        y = (-1 - acb(-ratio / arb.const_e()).mid().lambertw(-1 if left else 0).real).mid()
    # For an almost coherent state, stay on the diagonal down which the chirp falls.
    y = (y.sgn() * min(abs(y), (4 * gamma * (mean - level.min(arb(0)))).sqrt().mid())).mid()
    height = level - paths.MARGIN + (abs(y) / (2 * gamma)).log().min(arb(0))
    return acb((2 * gamma * (height - mean * (-y).expm1()) / y).mid(), y)
