import math

import mpmath
import pytest
from flint import arb

from tests.support.planted import husimi
from verify.checking.conventions import STANDARD, Convention, Translation
from verify.enclosure import Point
from verify.errors import InputError

EVERYTHING = Convention(scale="2/pi", hbar=1, gamma_factor=-0.5, n_squared=True, transposed=True)


def test_a_bright_state_is_judged_at_the_candidates_own_doubles():
    """Rounding (x + ip)/√2 to a double would move this value by about 1e-11."""
    point = Point(1e6 + 0j, 1414214.0 + 0j, 0.0)
    ball = Translation(Convention(hbar=1)).exact("husimi", point, digits=25, relative=False)
    with mpmath.workdps(60):
        exact = mpmath.exp(-((1414214 / mpmath.sqrt(2) - 10**6) ** 2)) / (2 * mpmath.pi)
        assert abs(ball - arb(mpmath.nstr(exact, 50))) < 1e-15


def test_exact_and_rounded_maps_agree_and_invert():
    ours = Point(1.5 - 0.5j, 0.7 + 0.9j, 0.3)
    theirs = Translation(EVERYTHING).from_standard(ours)
    assert Translation(EVERYTHING).to_standard(*theirs) == pytest.approx(ours, abs=1e-15)
    ball = Translation(EVERYTHING).exact("husimi", theirs, digits=20, relative=False)
    assert ball.rad() < 1e-20
    assert float(ball) == pytest.approx(husimi(*ours) / math.pi, abs=1e-15)


@pytest.mark.parametrize(
    ("text", "value"),
    [("pi/2", math.pi / 2), ("-2*PI", -2 * math.pi), ("1/2/π", 0.5 / math.pi), (1e-3, 1e-3)],
)
def test_scales_are_read(text, value):
    assert Translation(Convention(scale=text)).factor == pytest.approx(value)


def test_flags_tell_conventions_apart():
    assert STANDARD.flags == Convention(scale=1.0).flags == ""
    assert EVERYTHING.flags == "--scale=2/pi --hbar=1 --gamma-factor=-0.5 --n-squared --transposed"


@pytest.mark.parametrize(
    "options",
    [
        *({"scale": text} for text in ("0", "1/0", "two", "", "1e999999999", math.nan)),
        *({"hbar": value} for value in (0, -1, math.inf, 1e-300)),
        *({"gamma_factor": value} for value in (0, math.nan, 1e-320)),
    ],
)
def test_a_senseless_convention_is_refused(options):
    with pytest.raises(InputError):
        Convention(**options)
