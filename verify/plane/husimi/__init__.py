"""The error of the paper's Q over boxes. The proof is in docs/methods/plane-husimi.md."""

from verify.plane.husimi.cells import cover
from verify.plane.husimi.witness import error_at, find_witness

__all__ = ["cover", "error_at", "find_witness"]
