"""Points chosen by their Z = −2iΓαβ*e^{−iΓ}, which alone fixes the saddles of Q."""

import cmath
import math
from collections.abc import Sequence

from fast import asymptotic
from reports.content import Axis, Series, Value
from verify.enclosure import Point, round_down
from verify.studies.methods import rivals
from verify.studies.sampling import FLOOR, divided, error, exact_values
from verify.studies.study import Context

GAMMA = 0.01
"""As in the paper's map of the Z plane. A smaller Γ only narrows every feature."""

RELATIVE_AXIS = Axis("relative error of Q", log=True, limits=(FLOOR, 1e3))


class Probe:
    """Relative errors of Q at given Z, with |α| = |β| so that Q does not underflow."""

    def __init__(self, context: Context, zs: Sequence[complex]) -> None:
        self._context = context
        self.points = [_point(z) for z in zs]
        self._exact = exact_values(context, "husimi", self.points, relative=True)

    def paper(self, branches: int, order: int) -> list[Value]:
        alpha, beta, gamma = zip(*self.points, strict=True)
        values = asymptotic.husimi(alpha, beta, gamma, branches=branches, order=order)
        return self._errors(values.tolist())

    def rivals(self, x: Sequence[float]) -> list[Series]:
        curves = []
        for method in rivals(self._context, "husimi"):
            values = [method.evaluate([point])[0] for point in self.points]
            curves.append(Series(method.name, x, self._errors(values), "line", method.colour))
        return curves

    def _errors(self, values: Sequence[float]) -> list[Value]:
        sizes = [0.0 if exact is None else round_down(exact) for exact in self._exact]
        return [
            divided(error(value, exact, FLOOR * size), size)
            for value, exact, size in zip(values, self._exact, sizes, strict=True)
        ]


def _point(z: complex) -> Point:
    amplitude = math.sqrt(abs(z) / (2 * GAMMA))
    product = 1j * z / (2 * GAMMA) * cmath.exp(1j * GAMMA)
    return Point(complex(amplitude), (product / amplitude).conjugate(), GAMMA)
