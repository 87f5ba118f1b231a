"""Q or W on a whole circle |β| = radius: the Fourier coefficients once, then any angle."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from flint import acb, acb_mat, arb

from reference.errors import BudgetError, InputError
from reference.inputs.numbers import enclose, read_nonnegative, read_real
from reference.inputs.point import Point, Polar, argument
from reference.inputs.request import check_request, decimal_tolerance
from reference.inputs.state import State
from reference.plan import BUDGET
from reference.precision import cis, disc, magnitude_bits, plus_minus, working_bits
from reference.routes import fourier
from reference.routes.selection import select

MAX_COEFFICIENTS = 2_000_000


@dataclass(frozen=True)
class Circle:
    """f(β) = Σ_k c_k·e^{ikΦ₀} with Φ₀ = arg α − arg β − Γ and c_{−k} = c_k*.

    `coefficients` holds c_0 to c_{k_max}, and `tail` bounds Σ|c_k| over |k| > k_max.
    `bits` is a precision at which to compute with them.
    """

    coefficients: list[acb] = field(repr=False)
    tail: arb
    bits: int
    _point: Point = field(repr=False)
    _digits: int = field(repr=False)

    @property
    def k_max(self) -> int:
        return len(self.coefficients) - 1

    def values(self, angles: Iterable[Any]) -> list[arb]:
        """The function at β = radius·e^{i·angle}, for each angle, to the circle's digits."""
        if isinstance(angles, str | bytes) or not isinstance(angles, Iterable):
            raise InputError(f"angles: expected a list of numbers, got {type(angles).__name__}")
        exact = [read_real("angle", angle) for angle in angles]
        # k = row·width + column: two short lists of phases and a matrix product, since a running
        # product of unit balls would lose half a bit a step.
        width = math.isqrt(self.k_max) + 1
        entries = [acb(0), *self.coefficients[1:]]
        table = acb_mat(width, width, entries + [acb(0)] * (width * width - len(entries)))
        values = []
        for angle in exact:
            with working_bits(self.bits + max(0, magnitude_bits(enclose(angle)))):
                alpha, _, gamma = self._point.balls()
                phi = argument(alpha) - enclose(angle).real - gamma
                columns = acb_mat(width, 1, [cis(k * phi) for k in range(width)])
                rows = acb_mat(1, width, [cis(k * width * phi) for k in range(width)])
                total = self.coefficients[0] + 2 * (rows * (table * columns))[0, 0]
                values.append(total.real + plus_minus(self.tail))
                if not values[-1].rad() <= decimal_tolerance(self._digits):
                    raise InputError(
                        f"the input balls are too wide for {self._digits} digits at the angle "
                        f"{enclose(angle).real.str(10)}; ask for fewer digits, or give exact inputs"
                    )
        return values


def circle(
    function: str,
    alpha: Any,
    radius: Any,
    gamma: Any,
    *,
    digits: int = 30,
    loss: Any = 0,
    thermal: Any = 0,
    dephasing: Any = 0,
    efficiency: Any = 1,
    added_noise: Any = 0,
) -> Circle:
    """The Fourier series of "husimi" or "wigner" on |β| = radius, good to 10^−digits.

    The noise is as for `husimi`.
    """
    check_request(function, digits)
    state = State.read(alpha, gamma, loss, thermal, dephasing, efficiency, added_noise)
    point = Point(state, read_nonnegative("radius", radius))

    def series() -> fourier.Series:  # with Γ as given: reducing it would change the sign of odd c_k
        alpha, radius, gamma = point.balls()
        return fourier.series_of(
            function, Polar(abs(alpha), abs(radius), arb(0), gamma), state.noise
        )

    with working_bits(point.coarse_bits):
        point.check_sharp()
        tolerance = decimal_tolerance(digits)
        selection = select(function, point, tolerance / 4)
        bits, seconds = 0, math.inf
        if selection is not None and selection.k_max < MAX_COEFFICIENTS:
            bits, seconds = fourier.effort(function, point, selection)
    if selection is None or seconds > BUDGET:
        raise BudgetError(
            "this circle has too many Fourier coefficients for the work budget; "
            f"evaluate single points with {function}(), or ask for fewer digits"
        )
    with working_bits(bits):
        coefficients = [disc(selection.threshold)] * (selection.k_max + 1)
        for k, coefficient in fourier.terms(series, selection):
            coefficients[k] = coefficient
        if not 2 * sum(c.rad() for c in coefficients) + selection.tail <= tolerance:
            raise InputError(f"the input balls are too wide for {digits} digits")
        return Circle(coefficients, selection.tail.upper(), bits, point, int(digits))
