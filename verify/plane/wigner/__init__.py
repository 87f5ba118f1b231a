"""The error of the paper's W over a region: bounds from above, and witnesses from below.

The proofs are in docs/methods/plane-wigner.md. They rest on `integral`, `slab`, `oscillation`,
`sums`, `cells` and `point`. `witness` and `cut` only propose.
"""

from verify.plane.wigner.cells import cover
from verify.plane.wigner.cut import least_k_max
from verify.plane.wigner.point import error_at
from verify.plane.wigner.poles import Pole, find_pole
from verify.plane.wigner.witness import find_witness

__all__ = ["Pole", "cover", "error_at", "find_pole", "find_witness", "least_k_max"]
