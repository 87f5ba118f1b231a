"""Hypothesis strategies for Kerr states, and for points where they lie.

A β drawn blindly misses a bright state, and there any function that returns 0 is right. These
strategies shrink towards a dim state with real α, Γ = 0 and β at the peak.
"""

import cmath
import math
from contextlib import suppress

from hypothesis import strategies as st

from verify.enclosure import require_function
from verify.errors import InputError
from verify.geometry import LARGEST_AMPLITUDE, Geometry, gamma_of
from verify.spans import NoiseRanges, Range, Span, span
from verify.special_points import at_lambert_argument
from verify.state import Noise, Point

__all__ = ["points", "states"]

_AMPLITUDES = Span(0.0, 3000.0)
# What a master equation can reach.
_DAMPED_AMPLITUDES, _DAMPED_GAMMAS = Span(0.0, 3.0), Span(-1.6, 1.6)
# Exact values of a state that wraps round the origin take time in proportion to |α|.
_BRIGHTEST_WRAPPED = 50

# Integers are drawn evenly, where floats crowd at odd values, and `target` can climb along them.
_UNIT = st.integers(0, 1000).map(lambda step: step / 1000)
_SIGNED_UNIT = st.integers(-1000, 1000).map(lambda step: step / 1000)
_CATS = st.builds(lambda p, q: math.pi * p / q, st.integers(-8, 8), st.integers(1, 8))


def states(*, alpha: Range = None, gamma: Range = None) -> st.SearchStrategy[tuple[complex, float]]:
    """Pairs (α, Γ). `alpha` (for |α|) and `gamma` are each a number or a pair (low, high).

    By default |α| ≤ 3000, with any Γ up to |α| = 50 and |Γ|·|α|^(5/3) ≤ 3 beyond.
    """
    amplitudes, gammas = span(alpha, "alpha") or _AMPLITUDES, span(gamma, "gamma")
    if amplitudes.high > LARGEST_AMPLITUDE:
        raise InputError(f"doubles cannot resolve a state beyond |α| = {LARGEST_AMPLITUDE:g}")
    return _states(amplitudes, gammas)


def points(
    function: str = "wigner",
    *,
    alpha: Range = None,
    gamma: Range = None,
    noisy: bool = False,
    loss: Range = None,
    thermal: Range = None,
    dephasing: Range = None,
    efficiency: Range = None,
    added_noise: Range = None,
) -> st.SearchStrategy[Point]:
    """Named tuples (alpha, beta, gamma), with β where Q or W of one of the `states` lies.

    With `noisy` the noise is drawn too, and |α| ≤ 3 by default. Each of its five parameters may be
    given a number or a pair (low, high). `f(*point)` drops the noise; use `point.evaluate(f)`.
    """
    require_function(function)
    noise = NoiseRanges.read(
        noisy,
        loss=loss,
        thermal=thermal,
        dephasing=dephasing,
        efficiency=efficiency,
        added_noise=added_noise,
    )
    if noise.varied and alpha is None:
        alpha, gamma = _DAMPED_AMPLITUDES, _DAMPED_GAMMAS if gamma is None else gamma
    return _points(function, states(alpha=alpha, gamma=gamma), noise)


@st.composite
def _states(draw: st.DrawFn, amplitudes: Span, gammas: Span | None) -> tuple[complex, float]:
    low, high = map(math.log1p, amplitudes)
    spread = _UNIT.map(lambda t: _within(amplitudes, math.expm1(low + t * (high - low))))
    a = draw(_mostly(spread, st.floats(*amplitudes)))
    alpha = cmath.rect(a, math.pi * draw(_SIGNED_UNIT))
    return alpha, draw(_any_gamma(a) if gammas is None else _gamma_within(gammas))


def _any_gamma(a: float) -> st.SearchStrategy[float]:
    widest = gamma_of(max(a, 1), 3)
    ends = Span(-widest, widest)
    banana = _SIGNED_UNIT.map(lambda t: _within(ends, widest * t))
    if a > _BRIGHTEST_WRAPPED:
        return _mostly(banana, _gamma_within(ends))
    return st.one_of(banana, _gamma_within(Span(-10.0, 10.0)), _CATS)


def _gamma_within(ends: Span) -> st.SearchStrategy[float]:
    simplest = min(max(0.0, ends.low), ends.high)

    def towards_an_end(t: float, decades: float = 0.0) -> float:
        end = max(ends, key=abs) if simplest in ends else ends.low if t < 0 else ends.high
        return _within(ends, simplest + (end - simplest) * abs(t) * 10 ** (-8 * decades))

    return st.one_of(
        _SIGNED_UNIT.map(towards_an_end),
        st.builds(towards_an_end, _SIGNED_UNIT, _UNIT),
        st.floats(*ends),
        _CATS.map(lambda gamma: gamma if ends.holds(gamma) else simplest),
    )


@st.composite
def _points(
    draw: st.DrawFn,
    function: str,
    pairs: st.SearchStrategy[tuple[complex, float]],
    ranges: NoiseRanges,
) -> Point:
    alpha, gamma = draw(pairs)
    drawn = {name: draw(_parameter(name, abs(alpha), ranges)) for name in ranges.moving}
    noise = Noise(**drawn, **ranges.held)
    geometry = Geometry(alpha, gamma, noise)
    place = draw(
        st.sampled_from(("peak", *["region"] * 5, "sector", "sector", "origin", "merging"))
    )
    first, second = draw(_UNIT), draw(_UNIT)
    beta = 0j if place == "origin" else geometry.peak
    if place == "region":
        regions = geometry.regions(function)
        region = regions[round(1000 * first) % len(regions)]
        beta = geometry.sample(function, region, 1, seed=round(1000 * second))[0]
    elif place == "sector":
        sector = geometry.sector(function, level=1e-16)
        (inner, outer), (behind, ahead) = sector.radial, sector.angle
        beta = complex(
            sector.beta(outer + first * (inner - outer), behind + second * (ahead - behind))
        )
    elif place == "merging":  # two saddles meet at Z = −1/e
        with suppress(ZeroDivisionError):
            merging = at_lambert_argument(alpha, gamma, -1 / math.e).beta
            beta = (
                merging if cmath.isfinite(merging) and abs(merging / 4) < abs(alpha) + 5 else beta
            )
    nudge = complex(draw(_SIGNED_UNIT), draw(_SIGNED_UNIT)) * draw(st.sampled_from((0.5, 0, 1e-6)))
    return Point(alpha, complex(beta + nudge), gamma, noise)


def _parameter(name: str, a: float, ranges: NoiseRanges) -> st.SearchStrategy[float]:
    """From no noise to more than wipes out the state's fringes; often none."""
    weak = 2 / (1 + a ** (2 / 3))
    usual = {
        "loss": Span(0.0, 2 * weak),
        "thermal": Span(0.0, 1.5),
        "dephasing": Span(0.0, 3 / (1 + a) ** 2),
        "efficiency": Span(max(0.0, 1 - weak), 1.0),
        "added_noise": Span(0.0, weak / 2),
    }
    ends = ranges.spans.get(name, usual[name])
    least, most = ends[::-1] if name == "efficiency" else ends

    def at(t: float) -> float:
        step = float(f"{(most - least) * max(t, 0) ** 2:.2g}")
        return ends.nearest(float(f"{least + step:.12g}"))

    return st.integers(-500, 1000).map(lambda whole: at(whole / 1000))


def _mostly(
    usual: st.SearchStrategy[float], odd: st.SearchStrategy[float]
) -> st.SearchStrategy[float]:
    return st.integers(0, 5).flatmap(lambda choice: odd if choice == 5 else usual)


def _within(ends: Span, number: float) -> float:
    """Three digits, which read well in a failing example."""
    return ends.nearest(float(f"{number:.3g}"))
