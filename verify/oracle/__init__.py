"""Exact values for many points: cached, in parallel, and precise enough for a verdict."""

from verify.oracle.cache import CacheWarning
from verify.oracle.oracle import Judgement, Oracle, Refusal

__all__ = ["CacheWarning", "Judgement", "Oracle", "Refusal"]
