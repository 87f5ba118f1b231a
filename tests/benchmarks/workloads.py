"""Points to time, and the error achieved on them."""

import numpy as np

import reference
from verify.geometry import Geometry

EXAMPLE = (2700.0, 1e-6)


def on_state(alpha, gamma, count):
    """Scattered as the state itself is: a coherent state's Gaussian, turned by the Kerr effect."""
    x, y = np.random.default_rng(0).normal(0, 0.5, (2, count))
    return (alpha + x + 1j * y) * np.exp(2j * gamma * (alpha + x) ** 2)


def cartesian_grid(alpha, gamma, side):
    window = Geometry(alpha, gamma).window("wigner", 1e-6)
    return window.beta(*window.axes(side, side))


def polar_grid(alpha, gamma, side):
    """Over the sheared sector, where every point is on the state: the dearest polar grid."""
    sector = Geometry(alpha, gamma).sector("wigner", 1e-6)
    radial, angle = np.linspace(*sector.radial, side), np.linspace(*sector.angle, side)
    return sector.beta(radial[:, np.newaxis], angle)


def achieved(function, alpha, beta, gamma, values, sample=40):
    """The largest absolute error in a seeded sample, half of it from where |value| is large."""
    beta, values = np.ravel(beta), np.ravel(values)
    if not np.isfinite(values).all():
        return np.inf
    random = np.random.default_rng(1)
    large = np.flatnonzero(np.abs(values) >= np.abs(values).max() / 10)
    chosen = {*random.choice(large, sample // 2), *random.choice(values.size, sample // 2)}
    exact = getattr(reference, function)
    return max(
        float(abs(exact(alpha, complex(beta[n]), gamma, digits=20) - float(values[n])).upper())
        for n in chosen
    )
