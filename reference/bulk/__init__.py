"""Many certified values at once. This is the only part of `reference` that uses NumPy."""

from reference.bulk.arrays import build_model, enclose, model_seconds

__all__ = ["build_model", "enclose", "model_seconds"]
