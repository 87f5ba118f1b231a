"""Exact values for many points: cached, in parallel, and precise enough for a verdict."""

from verify.exact.cache import CacheWarning
from verify.exact.oracle import Judgement, Oracle, Refusal

__all__ = ["CacheWarning", "Judgement", "Oracle", "Refusal"]
