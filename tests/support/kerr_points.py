"""Inputs for the tests of `reference`, built without it."""

import cmath
import math

from flint import acb, arb, ctx
from hypothesis import strategies as st

EXAMPLE = (2700.0, -1156.9526108965845 + 2439.561570475231j, 1e-6)

functions = st.sampled_from(["husimi", "wigner"])
angles = st.floats(-math.pi, math.pi)


def amplitudes(largest, smallest=0.0):
    return st.builds(cmath.rect, st.floats(smallest, largest), angles)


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
    a = math.exp(draw(st.floats(math.log(smallest), math.log(largest))))
    chi = draw(st.floats(0.02, most_chi)) * draw(st.sampled_from([1, -1]))
    thickness = max(chi * chi, 0.3) / a ** (1 / 3)
    return on_banana(a, chi, draw(st.floats(-2, 2)), draw(st.floats(-3, 0.3)) * thickness)
