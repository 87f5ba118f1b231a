"""Inputs (α, β, Γ) in each regime, most as Hypothesis strategies. None comes from `reference`."""

import cmath
import math

from flint import acb, arb, ctx
from hypothesis import strategies as st

from verify.geometry import Geometry

EXAMPLE = (2700.0, -1156.9526108965845 + 2439.561570475231j, 1e-6)

functions = st.sampled_from(["husimi", "wigner"])
angles = st.floats(-math.pi, math.pi)
signs = st.sampled_from([1, -1])


def log_uniform(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


def polar(moduli):
    return st.builds(cmath.rect, moduli, angles)


def amplitudes(largest, smallest=0.0):
    return polar(st.floats(smallest, largest))


def signed(sizes):
    return st.builds(lambda size, sign: size * sign, sizes, signs)


@st.composite
def bananas(draw, largest=1e6):
    a = draw(log_uniform(30, largest))
    chi = draw(signed(st.floats(0, 3) | log_uniform(1e-4, 3)))
    return cmath.rect(a, draw(angles)), chi / a ** (5 / 3)


examples = st.tuples(polar(st.just(2700.0)), st.just(1e-6))
general_states = st.tuples(polar(log_uniform(0.01, 60)), signed(log_uniform(1e-5, 10)))
fractions_of_pi = st.builds(lambda p, q: math.pi * p / q, st.integers(-8, 8), st.integers(1, 8))
cats = st.tuples(polar(log_uniform(1, 400)), fractions_of_pi)


@st.composite
def on_state(draw, function, states):
    """A point in any of the state's regions."""
    alpha, gamma = draw(states)
    geometry = Geometry(alpha, gamma)
    region = draw(st.sampled_from(geometry.regions(function)))
    beta = geometry.sample(function, region, 1, seed=draw(st.integers(0, 2**32)))[0]
    return alpha, complex(beta), gamma


@st.composite
def down_the_tails(draw, states):
    """A point where Q is anywhere from its peak to below 1e-100."""
    alpha, gamma = draw(states)
    along, out = draw(st.floats(-16, 16)), draw(st.floats(-16, 16))
    a = abs(alpha)
    angle = along * math.hypot(1, 2 * a * a * gamma) / a + gamma * (2 * a * (a + out) - 1)
    return alpha, cmath.rect(a + out, cmath.phase(alpha) + angle), gamma


def on_banana(a, chi, along=0.3, across=0.0, turn=0.0):
    """(α, β, Γ): `along` the spiral that the state follows, `across` it, and turned further."""
    gamma = chi / a ** (5 / 3)
    with ctx.workprec(300):
        radius = arb(a) + along
        beta = (radius + across) * acb(0, (2 * radius * radius - 1) * gamma + turn).exp()
    return float(a), complex(beta), gamma


@st.composite
def banana_points(draw, smallest, largest, most_chi=3.0):
    """Points on the ridge and among the fringes, for either sign of Γ."""
    a = draw(log_uniform(smallest, largest))
    chi = draw(signed(st.floats(0.02, most_chi)))
    thickness = max(chi * chi, 0.3) / a ** (1 / 3)
    return on_banana(a, chi, draw(st.floats(-2, 2)), draw(st.floats(-3, 0.3)) * thickness)


def at_lambert_argument(z, product, sign=1):
    """A point with |αβ| = product whose Z = −2iΓαβ*·e^{−iΓ} is z, or its mirror image."""
    gamma, a = abs(z) / (2 * product), math.sqrt(product)
    beta = (1j * z / (2 * gamma) * cmath.exp(1j * gamma) / a).conjugate()
    return (a, beta, gamma) if sign > 0 else (a, beta.conjugate(), -gamma)
