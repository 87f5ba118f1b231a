"""Points chosen by their Z = −2iΓαβ*e^{−iΓ}, which alone fixes the saddles of Q."""

import math
from collections.abc import Sequence

from fast import asymptotic
from reports.content import Axis, Value
from verify.enclosure import Point, round_down
from verify.special_points import at_lambert_argument
from verify.studies.methods import rivals
from verify.studies.sampling import FLOOR, divided, error, exact_values
from verify.studies.study import Context, Method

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
        return self._errors(values.reshape(-1, 1).tolist())

    def rivals(self) -> list[tuple[Method, list[Value]]]:
        return [
            (method, self._errors([method.evaluate([point]) for point in self.points]))
            for method in rivals(self._context, "husimi")
        ]

    def _errors(self, answers: Sequence[Sequence[float]]) -> list[Value]:
        """Each answer holds one value, or none where the point was skipped."""
        errors: list[Value] = []
        for answer, exact in zip(answers, self._exact, strict=True):
            size = 0.0 if exact is None else round_down(exact)
            errors.append(
                divided(error(answer[0], exact, FLOOR * size), size) if answer else "skipped"
            )
        return errors


def _point(z: complex) -> Point:
    return at_lambert_argument(math.sqrt(abs(z) / (2 * GAMMA)), GAMMA, z)
