"""Many certified values at once. This is the only part of `reference` that uses NumPy.

`layout.py` only proposes. The balls rest on the other files, which follow docs/methods/bulk.md.
"""

from reference.bulk.arrays import build_model, enclose, enclose_seconds, model_seconds
from reference.bulk.model import Model

__all__ = ["Model", "build_model", "enclose", "enclose_seconds", "model_seconds"]
