"""I_k(z) for large |z| near the imaginary axis, where every series is long or diverges.

    I_k(z) = (1/2π)·∫ exp(E(t)) dt,   E(t) = z·cos t + ikt,

along any path from a point t₀ to t₀ + 2π, since the integrand is periodic and entire. `Path` bounds
the error (docs/methods/stride.md, lemma 3).
"""

from flint import acb, arb

from reference.heuristics import bessel_path, paths
from reference.precision import disc

OVERHEAD = 2e-3  # nominal seconds to lay out and bound a path


class Sommerfeld:
    """The exponent E."""

    symmetric = False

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
    path = bessel_path.lay(exponent, k, z, tolerance)
    if path is None:
        return None
    end = path.start + 2 * arb.pi()
    paths.travel(path, end)
    if not (path.joins(exponent, end=end) and path.error <= tolerance):
        return None
    return (path.integral(lambda t: exponent(t).exp()) + disc(path.error)) / (2 * arb.pi())
