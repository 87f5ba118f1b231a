"""Where the strided sum of the Fourier series runs. Nothing here is part of a proof.

Near ν = 0 the exponent is E ≈ e₀ + i·c·ν − A·ν² + i·C·ν³ − D·ν⁴, an Airy integrand under a
Gaussian. Near the ridge one horizontal line, Im ν constant, is short and smooth. Deep in the
fringes the two saddles ±x + iy lie far apart, and the path crosses the right one.
"""

import math
from itertools import takewhile
from typing import NamedTuple

from flint import acb, arb

from reference.bounds.contour import Path
from reference.bounds.noisy_term import NoisyTerm
from reference.bounds.segment import Exponent
from reference.heuristics import paths
from reference.inputs.point import Polar
from reference.precision import nearest

MAX_RISE = 30.0  # terms may exceed the result by e^MAX_RISE: a few bits buy a longer stride
_FEW_TERMS = 90  # above this, a saddle is worth trying


class Model(NamedTuple):
    """The quartic, in units of a guide's scale for ν, and with e₀ measured from the level."""

    e0: float
    c: float
    A: float
    C: float
    D: float

    def profile(self, y: float) -> tuple[float, float]:
        """Re E(x + iy) = height − narrowing·x² − D·x⁴."""
        e0, c, A, C, D = self
        return e0 + y * (-c + y * (A + y * (C - y * D))), A + y * (3 * C - 6 * D * y)

    def at(self, x: float, y: float) -> float:
        height, narrowing = self.profile(y)
        return height - x * x * (narrowing + self.D * x * x)

    def top(self, y: float, extent: float) -> float:
        """The largest Re E(x + iy) for |x| ≤ extent."""
        height, narrowing = self.profile(y)
        if narrowing >= 0:
            return height
        square = extent * extent
        if self.D > 0:
            square = min(square, -narrowing / (2 * self.D))
        return height - square * (narrowing + self.D * square)

    def extent(self, y: float) -> float:
        """The x beyond which Re E(x + iy) is below the level."""
        height, narrowing = self.profile(y)
        root = math.sqrt(max(0, narrowing * narrowing + 4 * max(self.D, 0) * height))
        if narrowing > 0:
            return math.sqrt(max(0, 2 * height / (narrowing + root)))
        return math.sqrt((root - narrowing) / (2 * self.D)) if self.D > 0 else math.inf


class Horizontal(NamedTuple):
    """A horizontal line in the model's units, with the number of terms it should take."""

    terms: float
    y: float
    extent: float
    above: float
    below: float


class Guide(NamedTuple):
    """What is known of a term before a path is laid."""

    quartic: tuple[arb, arb, arb, arb, arb]  # e₀, c, A, C and D
    amplitude: arb  # about |B|
    height: arb  # how far from the real axis g should stay analytic
    strip: arb  # a half-width for the strip of stride 1
    narrowed: bool  # whether the terms may end long before K

    def unit_width(self, level: arb) -> arb:
        width, gauss = self.strip - level, self.quartic[2]
        return (width.min(1.5 / gauss) if self.narrowed and gauss > 0 else width).mid()


def pure_turns(polar: Polar, last: int) -> int:
    """The whole turns in phi that centre the terms' frequencies on zero."""
    a, b, phi, gamma = polar
    swing = a * gamma * last  # squared by a product: `**` gives NaN for a ball around zero
    centre = phi + gamma * (4 * a * b - 2 * a * a + swing * swing)
    return nearest(centre / (2 * arb.pi()))


def pure_guide(polar: Polar, last: int) -> Guide:
    a, b, phi, gamma = polar
    gauss, square, edge = 1 / (8 * a * b), gamma * gamma, arb(2 * last + 1) / 2
    quartic = (
        -2 * (b - a) * (b - a),
        phi + gamma * (4 * a * b - 2 * a * a),
        gauss + 2 * a * (b - a) * square,
        gamma * (gauss + 2 * a * (2 * a - b) * square / 3),
        square * (a * (4 * a - b) * square / 6 - gauss / 2),
    )
    height = (edge / (gamma.abs_upper() * edge + 0.5)).min(a * b)
    return Guide(quartic, (4 * a * b).rsqrt(), height, a / 4, False)


def noisy_guide(term: NoisyTerm, last: int) -> tuple[int, Guide | None]:
    """The whole turns to take out of phi, and the guide after that, from a few values of E."""
    damping, edge = term.damping, arb(2 * last + 1) / 2
    (value, slope), gauss = term.jet(acb(0)), -term.curvature(acb(0)).real / 2
    x = min(edge.mid(), (64 / abs(gauss)).sqrt().mid()) / 16
    bend = term.curvature(acb(x))
    cubic, fourth = bend.imag / (6 * x), -(bend.real + 2 * gauss) / (12 * x * x)
    modulus = 2 * damping.centre * damping.polar.b / damping.width
    centre = slope.imag + 1.5 * cubic * min(edge.mid(), 16 * x) ** 2
    if not (centre.is_finite() and fourth.is_finite() and modulus > 0):
        return 0, None
    turns = nearest(centre / (2 * arb.pi()))
    quartic = (value.real, slope.imag - 2 * arb.pi() * turns, gauss, cubic, fourth)
    rate = term.gamma.abs_upper() * (1 + damping.heat)
    height = (edge / (rate * edge + 0.5)).min(modulus / 4)
    return turns, Guide(quartic, modulus.rsqrt() / (2 * damping.width), height, x / 4, True)


def lay(exponent: Exponent, guide: Guide, edge: acb, level: arb, stretch: float) -> Path | None:
    """A path from the imaginary axis to `edge`."""
    e0, c, gauss, cubic, fourth = guide.quartic
    scale = edge.real
    low_ground = level - scale.log() - paths.MARGIN
    if guide.narrowed and gauss > 0:
        scale = scale.min(1.3 * (abs(low_ground) / gauss).sqrt()).mid()
    scaled = (c * scale, gauss * scale**2, cubic * scale**3, fourth * scale**4)
    model = Model(*map(float, (e0 - low_ground, *scaled)))
    limit = min(2.0, float(guide.height / scale))
    if not (all(abs(x) < 1e100 for x in model) and limit > 1e-100):
        return None
    line = _best_horizontal(model, limit, max_height=float(scale.log() - level) + MAX_RISE)
    path = None
    if line is None or line.terms > _FEW_TERMS:
        path = _over_saddle(exponent, model, scale, edge, level, stretch)
    if line is not None and (path is None or not path.error < 64 * level.exp()):
        path = _along_horizontal(exponent, line, scale, edge, level, stretch)
    return path


def _best_horizontal(model: Model, limit: float, max_height: float) -> Horizontal | None:
    """Search a geometric grid of heights for the horizontal line with the fewest terms."""
    least = min(limit / 8, 4 / (abs(model.c) + abs(model.C) + 40))
    count = min(20, math.ceil(math.log(limit / least) / math.log(1.4)))
    steps = [least * (limit / least) ** (j / count) for j in range(count + 1)]
    # The path must get back to the real axis over low ground.
    heights = [0.0]
    for sign in (1, -1):
        heights += takewhile(lambda y: model.at(1, y) < 0, (sign * w for w in steps))
    clear = [y for y in heights if model.top(y, 1) < 0]
    if clear:  # the whole integral is negligible
        return Horizontal(0, min(clear, key=abs), 1, 0, 0)
    if 4 * (abs(model.C) + abs(model.D)) < model.A:  # a Gaussian: the line through its saddle
        heights = sorted(heights, key=lambda y: model.top(y, 1))[:2]
    best = None
    for y in heights:
        extent = model.extent(y)
        if not (0 < extent < 1.2 and model.top(y, extent) < max_height):
            continue
        dense_above, above = _best_width(model, y, extent, steps)
        dense_below, below = _best_width(model, y, extent, [-step for step in steps])
        terms = extent * max(dense_above, dense_below) / (2 * math.pi)
        if best is None or terms < best.terms:
            best = Horizontal(terms, y, extent, above, below)
    return best


def _best_width(model: Model, y: float, extent: float, steps: list[float]) -> tuple[float, float]:
    """The least 2π/stride that damps the strip's long edge and its end, and the width for it."""
    best, along_end = (math.inf, 0.0), 0.0
    for step in steps:
        along_end = max(along_end, model.at(extent, y + step) / abs(step))
        if along_end > best[0]:
            break
        best = min(
            best, (max(along_end, max(model.top(y + step, extent), 1) / abs(step)), abs(step))
        )
    return best


def _along_horizontal(
    exponent: Exponent, line: Horizontal, scale: arb, edge: acb, level: arb, stretch: float
) -> Path:
    height = (scale * line.y).mid()
    path = Path(exponent, acb(0, height), level)
    end = acb((scale * line.extent).mid(), height)
    if line.terms:
        for _ in range(8):  # the model is only a model
            if exponent(end).real < level - scale.log() - 1:
                break
            end = acb((end.real * 1.04).mid(), height)
        widths = (scale * line.above, scale * line.below)
        path.stride(end, widths, stretch)
    else:
        paths.travel(path, end)
    paths.travel(path, edge)
    return path


def _over_saddle(
    exponent: Exponent, model: Model, scale: arb, edge: acb, level: arb, stretch: float
) -> Path | None:
    if not (model.c < 0 < model.C):
        return None
    saddle = acb(scale) * math.sqrt(-model.c / (3 * model.C))
    for _ in range(30):
        curvature = exponent.curvature(saddle)
        step = exponent.jet(saddle)[1] / curvature
        saddle = (saddle - step).mid()
        if not abs(saddle) < 2 * edge.real:
            return None
        if abs(step * step * curvature) < 0.01:
            break
    unit = (-1 / curvature).sqrt().mid()
    if not (saddle.real > 0 and unit.real > abs(unit) / 4):
        return None
    foot = saddle.imag - saddle.real * unit.imag / unit.real
    path = Path(exponent, acb(0, foot.mid()), level)
    crossing = paths.crossing(path, saddle, unit, edge.real)
    if crossing is None:
        return None
    paths.travel(path, crossing.start)
    path.stride(crossing.end, crossing.widths, stretch)
    paths.travel(path, edge)
    return path
