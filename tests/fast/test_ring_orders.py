import math

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fast.kernels.ladder import rough_sags
from fast.ring_orders import steps_within

NEAR_FRACTIONS = st.builds(
    lambda p, q, rest: math.pi * p / q + rest,
    st.integers(-5, 5),
    st.integers(10, 400),
    st.sampled_from([0, 1e-12, -1e-7]),
)


@settings(max_examples=150)
@given(
    gamma=st.floats(-1.57, 1.57) | st.floats(-1e-4, 1e-4) | NEAR_FRACTIONS,
    stride=st.sampled_from([1.0, 7.0]),
    count=st.integers(1, 50_000),
    least=st.floats(-0.01, 1),
    width=st.floats(0, 0.02),
)
def test_it_lists_the_orders_that_a_scan_finds_and_hardly_more(gamma, stride, count, least, width):
    sags = rough_sags(1.0, (gamma, 0.0), stride, np.arange(count, dtype=float))
    listed = steps_within((gamma, 0.0), stride, count, (least, least + width), count * 3).astype(
        int
    )
    assert set(np.flatnonzero((sags >= least) & (sags <= least + width))) <= set(listed)
    assert (np.diff(listed) > 0).all()
    assert (sags[listed] >= least - 1e-8).all() and (
        sags[listed] <= max(least + width, 0) + 1e-8
    ).all()


def test_too_many_are_not_listed():
    assert steps_within((0.3, 0.0), 1.0, 10**8, (0.0, 1.0), 1000) is None
