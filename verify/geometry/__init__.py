"""Where Q and W of a Kerr state lie, from closed forms alone.

Everything here is an estimate that says where to look. No bound or verdict rests on it.
"""

from verify.geometry.frames import Complexes, Floats, Sector, Window
from verify.geometry.places import LARGEST_AMPLITUDE, Geometry, chi_of, gamma_of

__all__ = [
    "LARGEST_AMPLITUDE",
    "Complexes",
    "Floats",
    "Geometry",
    "Sector",
    "Window",
    "chi_of",
    "gamma_of",
]
