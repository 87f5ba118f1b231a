"""I_k(z) for large |z| near the imaginary axis, where every series is long or diverges.

    I_k(z) = (1/2π)·∫ exp(E(t)) dt,   E(t) = z·cos t + ikt,

along any path from a point t₀ to t₀ + 2π, since the integrand is periodic and entire. `Path` bounds
the error (docs/methods/stride.md, lemma 3); the rest only chooses the vertices.
"""

from flint import acb, arb

from reference.bounds.contour import Path
from reference.heuristics import paths
from reference.precision import disc

OVERHEAD = 2e-3  # nominal seconds to lay out and bound a path
_I = acb(0, 1)


class Sommerfeld:
    """The exponent E."""

    def __init__(self, k: int, z: acb) -> None:
        self.rate, self.z = acb(0, k), z

    def __call__(self, t: acb) -> acb:
        return self.z * t.cos() + self.rate * t

    def jet(self, t: acb) -> tuple[acb, acb]:
        return self(t), self.rate - self.z * t.sin()

    def curvature(self, t: acb) -> acb:
        return -self.z * t.cos()


def bessel_i(k: int, z: acb, tolerance: arb) -> acb | None:
    """I_k(z) for an integer k ≥ 0, or None if no path is found that meets the tolerance."""
    if z.real.mid() < 0:
        value = bessel_i(k, -z, tolerance)
        return None if value is None else (-1) ** k * value
    if z.imag.mid() < 0:
        value = bessel_i(k, z.conjugate(), tolerance)
        return None if value is None else value.conjugate()
    exponent = Sommerfeld(k, z)
    saddle = (_I * (k / z.mid()).asinh()).mid()
    valley = acb(z.mid().arg() - arb.pi(), abs(saddle.imag) + 1.5).mid()
    path = Path(exponent, valley, (tolerance / 16).log().mid())
    for centre, unit in _descents(path, exponent, saddle):
        crossing = paths.crossing(path, centre, unit, arb(8))
        if crossing is None:
            return None
        paths.travel(path, crossing.start)
        path.stride(crossing.end, crossing.widths)
    paths.travel(path, valley + 2 * arb.pi())
    if not path.error <= tolerance:
        return None
    return (path.integral(lambda t: exponent(t).exp()) + disc(path.error)) / (2 * arb.pi())


def _descents(path: Path, exponent: Sommerfeld, saddle: acb) -> list[tuple[acb, acb]]:
    """Lines over the saddles t and π − t, which merge at π/2 when z = ik."""
    middle = acb(arb.pi() / 2).mid()
    merged = paths.airy_line(path, middle, (2 * _I / exponent.z.mid()).root(3))
    if merged is not None:
        return [merged]
    other = (2 * middle - saddle).mid()
    # Beyond the turning point only one saddle is on the path: the other lies below it.
    abreast = (other - saddle).real > abs((other - saddle).imag)
    saddles = [saddle, other] if abreast else [saddle]
    return [(t, (-1 / exponent.curvature(t)).sqrt().mid()) for t in saddles]
