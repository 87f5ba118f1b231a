"""Seeded boxes, and points in them, for holding one lemma against what it bounds."""

import random

from verify.plane.region import Span

ROUNDING = 1 + 1e-9
"""The room for a true value that is computed in doubles."""


class Draws(random.Random):
    def power(self, low, high):
        return 10 ** self.uniform(low, high)

    def around(self, value, widest=0.0):
        """A span of numbers of one sign. Bounds are sharpest at an end, so `value` is often one."""
        below, above = self._reaches(widest)
        return Span(*sorted((value / (1 + below), value * (1 + above))))

    def beside(self, value, widest=0.0):
        below, above = self._reaches(widest)
        return Span(value - below, value + above)

    def _reaches(self, widest):
        reach = self.power(widest - 2.5, widest)
        return self.choice([(0, 0), (0, 0), (reach, 0), (0, reach), (reach / 2, reach / 2)])


def draws(count):
    return map(Draws, range(count))
