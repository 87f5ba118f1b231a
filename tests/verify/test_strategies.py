import cmath

import pytest
from hypothesis import given, settings

import verify
from tests.support.planted import husimi

strategies = verify.strategies


@given(strategies.points("wigner"))
@settings(max_examples=60)
def test_default_points_are_finite_and_affordable(point):
    assert all(map(cmath.isfinite, point))
    a = abs(point.alpha)
    assert a <= 50.001 or abs(point.gamma) * a ** (5 / 3) <= 3.001


@given(strategies.states(alpha=(1e3, 1e6), gamma=(-1e-6, -1e-9)))
def test_states_stay_within_their_ranges(state):
    alpha, gamma = state
    assert 1e3 * (1 - 1e-15) <= abs(alpha) <= 1e6 * (1 + 1e-15)
    assert -1e-6 <= gamma <= -1e-9


def test_many_points_lie_on_the_state():
    values = []

    @given(strategies.points("husimi", alpha=(30, 60)))
    @settings(max_examples=60)
    def collect(point):
        values.append(husimi(*point))

    collect()
    assert sum(value > 1e-4 for value in values) > len(values) / 4


@pytest.mark.parametrize("options", [{"function": "q"}, {"alpha": (0, 1e20)}, {"gamma": (1, 0)}])
def test_bad_arguments_are_refused_at_once(options):
    with pytest.raises(verify.InputError):
        strategies.points(**options)
