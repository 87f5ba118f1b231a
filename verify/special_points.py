"""Points at which the saddles of the paper's formula for Q meet, or change places."""

from verify.digits import private_mpmath
from verify.state import Point

BITS = 120


def at_lambert_argument(alpha: complex, gamma: float, z: complex) -> Point:
    """The point with −2iΓαβ*·exp(−iΓ) = Z."""
    with private_mpmath(BITS) as mp:
        conjugate = 1j * mp.mpc(z) * mp.expj(gamma) / (2 * mp.mpf(gamma) * alpha)
    return Point(complex(alpha), complex(conjugate).conjugate(), gamma)


def at_branch_switch(alpha: float, gamma: float) -> Point:
    """The point of |β| = |α| opposite the peak, where two branches weigh the same."""
    with private_mpmath(BITS) as mp:
        angle = (2 * alpha**2 - 1) * mp.mpf(gamma)
        return Point(complex(alpha), complex(-alpha * mp.expj(angle)), gamma)
