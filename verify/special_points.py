"""Points at which the saddles of the paper's formula for Q meet, or change places."""

import mpmath

from verify.state import Point


def at_lambert_argument(alpha: complex, gamma: float, z: complex) -> Point:
    """The point with −2iΓαβ*·exp(−iΓ) = Z."""
    conjugate = 1j * mpmath.mpc(z) * mpmath.expj(gamma) / (2 * mpmath.mpf(gamma) * alpha)
    return Point(complex(alpha), complex(conjugate).conjugate(), gamma)


def at_branch_switch(alpha: float, gamma: float) -> Point:
    """The point of |β| = |α| opposite the peak, where two branches weigh the same."""
    angle = (2 * alpha**2 - 1) * mpmath.mpf(gamma)
    return Point(complex(alpha), complex(-alpha * mpmath.expj(angle)), gamma)
