"""Husimi and Wigner functions of Kerr states, in doubles."""

from fast.accuracy import AccuracyWarning

__all__ = ["AccuracyWarning"]
