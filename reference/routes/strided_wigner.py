"""W in a number of terms that does not grow with |α| (docs/methods/stride.md, theorem W).

Debye's expansion turns term k of the Fourier series into an analytic function g(ν) = B·e^E:

    E(ν) = −2b² − a²(1 + e^{2iΓν}) + iν·phi + R − ν·asinh(ν/z),   B(ν) = (2/π)·S_N(ν, R)/√(2πR),

with z = 4ab·e^{iΓν} and R = z·√(1 + ν²/z²). The sum over all k equals ∫ g dν up to a proven
aliasing error, and so does a sum with a long stride along a line where g hardly oscillates.
It holds while the state does not wrap around the origin.
"""

from typing import NamedTuple

from flint import acb, arb

from reference.bounds import debye
from reference.bounds.contour import Path, Strip
from reference.heuristics import bessel, wigner_path
from reference.inputs.point import Point, Polar
from reference.plan import Goal, Plan, cost
from reference.precision import LN2, magnitude_bits, nearest, plus_minus, working_bits
from reference.routes import fourier

OVERHEAD = 3e-3  # nominal seconds to lay out and bound a contour
_MAX_ORDER = 256  # there is no other way to so many digits, so a long series is worth its cost


class Term:
    """g(ν), on the disc that `amplitude_bound` accepts."""

    def __init__(self, polar: Polar, order: int) -> None:
        a, b, phi, self.gamma = polar
        self.modulus, self.pull, self.offset = 4 * a * b, a * a, a * a + 2 * b * b
        self.i_phi, self.i_gamma = acb(0, phi), acb(0, self.gamma)
        self.factor = 2 / arb.pi() / (2 * arb.pi()).sqrt()
        self.series = debye.DebyeSeries(order)

    def _parts(self, nu: acb) -> tuple[acb, acb, acb]:
        """a²·e^{2iθ}, R and e^u = (R + ν)/z."""
        turn = (self.i_gamma * nu).exp()
        z = self.modulus * turn
        p = nu / z
        root = (1 + p * p).sqrt()
        return self.pull * (turn * turn), z * root, p + root

    def __call__(self, nu: acb) -> acb:
        pull, root, lift = self._parts(nu)
        return root - self.offset - pull + nu * (self.i_phi - lift.log())

    def jet(self, nu: acb) -> tuple[acb, acb]:
        pull, root, lift = self._parts(nu)
        rate = self.i_phi - lift.log()
        return root - self.offset - pull + nu * rate, rate + self.i_gamma * (root - 2 * pull)

    def curvature(self, nu: acb) -> acb:
        pull, root, _ = self._parts(nu)
        lean = 1 - self.i_gamma * nu
        return self.gamma * self.gamma * (4 * pull - root) - lean * lean / root

    def value(self, nu: acb) -> acb:
        pull, root, lift = self._parts(nu)
        exponent = root - self.offset - pull + nu * (self.i_phi - lift.log())
        return self.factor * self.series(nu, 1 / root) * root.rsqrt() * exponent.exp()

    def amplitude_bound(self, reach: arb) -> arb | None:
        """Lemma 5: a bound on |B| for |ν| ≤ reach, or None if g may not be analytic there."""
        angle = abs(self.gamma) * reach
        least = (self.modulus * (-angle).exp()).lower()
        if not (angle <= 2 and 2 * reach <= least):
            return None
        modulus = least * arb(3).sqrt() / 2
        return self.factor * self.series.bound(reach, modulus) / modulus.sqrt()


class StridedSum(NamedTuple):
    term: Term
    path: Path
    error: arb
    order: int
    bits: int

    def value(self) -> arb:
        return 2 * self.path.integral(self.term.value).real + plus_minus(self.error)


def plan(point: Point, goal: Goal) -> Plan | None:
    strided = prepare(point, goal.tolerance)
    if strided is None or not strided.error <= goal.tolerance:
        return None
    terms, bits = strided.path.terms, strided.bits
    seconds = cost(terms, bits, products=25 + strided.order**2 / 12, functions=5)
    return Plan("strided", seconds + OVERHEAD, terms, bits, strided.value)


def prepare(point: Point, tolerance: arb, stretch: float = 1) -> StridedSum | None:
    """Steps 1 to 4 of theorem W. None where its hypotheses cannot be shown."""
    a, b, _, gamma = point.coarse

    # Step 1: cut the series at K, well below the tolerance so that the contour can end there.
    selection = fourier.select("wigner", point.coarse, tolerance * 2.0**-20, limit=1e-4)
    if selection is None or not selection.runs:
        return None
    last = selection.runs[-1].stop - 1
    cut = selection.left_out

    # Step 2 (lemma 6): replace each term by g(k).
    ratio = last / (4 * a * b)
    real_part = (4 * a * b * ((last * gamma).cos() - ratio * ratio)).lower()
    if not (abs(last * gamma) < 1.5 and 2 * ratio <= 1 and real_part > 0):
        return None
    accuracy = max(8, -magnitude_bits(tolerance)) + 12
    order = bessel.debye_order(arb(last), real_part, accuracy, _MAX_ORDER)
    if order is None:
        return None
    interpolation = (2 * last + 1) * 2 / arb.pi() * debye.remainder(order, arb(last), real_part)

    bits = point.guard_bits + accuracy + int(wigner_path.MAX_RISE / LN2)
    with working_bits(bits):
        polar = _unwound(point.polar(), last)
        term = Term(polar, order)
    level = (tolerance * (4 * a * b).sqrt() / 256).log().mid()

    # Step 3 (lemma 2 with stride 1): replace the sum over |k| ≤ K by the integral to ±(K + ½).
    edge, width = acb(arb(2 * last + 1) / 2), (a / 4 - level).mid()
    strip = Strip(term, acb(0), edge, (width, width), level + width, mirrored=True)
    unit_aliasing = strip.aliasing(arb(1), level)
    if not unit_aliasing < 16 * level.exp():  # some terms turn by 2π a step: the state wraps
        return None

    # Step 4 (lemma 3): any path from the imaginary axis to K + ½ gives half that integral.
    path = wigner_path.lay(term, polar, edge, level, stretch)
    if path is None or not (path.start.real.is_zero() and path.position == edge):
        return None
    amplitude = term.amplitude_bound(max(path.reach, strip.reach()))
    if amplitude is None:
        return None
    error = cut + interpolation + 2 * amplitude * (unit_aliasing + path.error)
    return StridedSum(term, path, error, order, bits)


def _unwound(polar: Polar, last: int) -> Polar:
    """Take whole turns out of phi, to centre the terms' frequencies on zero."""
    a, b, phi, gamma = polar
    swing = a * gamma * last  # squared by a product: `**` gives NaN for a ball around zero
    centre = phi + gamma * (4 * a * b - 2 * a * a + swing * swing)
    return polar._replace(phi=phi - 2 * arb.pi() * nearest(centre / (2 * arb.pi())))
