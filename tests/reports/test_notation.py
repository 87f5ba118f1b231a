import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reports.notation import bound, number


def read(text):
    plain = text.translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789"))
    if plain == text:
        return Fraction(text)
    mantissa, _, power = plain.rpartition("×")
    return Fraction(f"{mantissa or 1}e{power[2:]}")


@given(st.floats(min_value=5e-324, max_value=1e300))
def test_a_bound_is_rounded_up_by_at_most_a_tenth(value):
    assert Fraction(value) <= read(bound(value)) <= Fraction(value) * Fraction(11, 10)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2700.0, "2700"),
        (1e-6, "10⁻⁶"),
        (-0.19944, "−0.199"),
        (1.234e7, "1.23×10⁷"),
        (9.9996e-5, "10⁻⁴"),
        (45202, "45\u202f202"),
        (-0.0, "0"),
        (math.nan, "not finite"),
        ("skipped", "skipped"),
    ],
)
def test_number(value, text):
    assert number(value) == text
