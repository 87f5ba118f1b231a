import re
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from verify.observables.wording import interval, with_error

sizes = st.floats(-16, 3).map(lambda exponent: 10**exponent)


@given(sizes, sizes, st.sampled_from([-1, 0, 1]))
def test_printing_never_narrows_an_interval_or_an_error(size, width, sign):
    value = sign * size
    lower, upper = re.fullmatch(r"from (\S+) to (\S+)", interval((value, value + width))).groups()
    assert Decimal(lower) <= Decimal(value) and Decimal(value + width) <= Decimal(upper)
    middle, error = re.fullmatch(r"(\S+) ± (\S+) \(estimate\)", with_error(value, width)).groups()
    assert abs(Decimal(middle) - Decimal(value)) + Decimal(width) <= Decimal(error)
