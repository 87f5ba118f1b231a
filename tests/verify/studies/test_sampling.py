import math
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from fast.asymptotic import closed_form_k_max
from verify.oracle import Oracle
from verify.state import State
from verify.studies.methods import paper
from verify.studies.sampling import divided, error, largest, sample_states, sweep
from verify.studies.study import Context


@pytest.fixture(scope="module")
def context():
    with Oracle(jobs=1) as oracle:
        yield Context(oracle)


@given(st.floats(-1, 1), st.floats(-1, 1), st.floats(1e-9, 1))
def test_an_error_shown_is_never_below_the_true_one(value, exact, scale):
    shown = divided(error(value, arb(exact), floor=1e-300), scale)
    assert Fraction(shown) >= abs(Fraction(value) - Fraction(exact)) / Fraction(scale)


def test_what_is_not_known_is_a_gap():
    assert error(1.0, None) == "skipped"
    assert error(math.nan, arb(1)) == "not finite"
    assert error(1.0, arb(1, 1e-6), floor=1e-17) == "undecided"
    assert error(1.0, arb(1, 1e-20), floor=1e-17) <= 1e-17
    assert largest([1e-3, "undecided", 0.5]) == "undecided"
    assert largest(["skipped", "not finite"]) == "not finite"
    assert largest([]) == "skipped"


def test_a_dear_state_is_skipped_and_its_neighbours_are_not(context):
    states = [State(30, 1e-3), State(1e6, 0.1234), State(100, -1e-4)]
    for function in ("husimi", "wigner"):
        samples = sample_states(context, function, states, 1)
        first, dear, last = sweep(context, paper(context, function), samples)
        assert dear == "skipped"
        assert 1e-7 < last < first < 1e-3


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("function", "wraps"), [("husimi", 0.6), ("wigner", 0.3)])
def test_the_weak_spots_find_a_failure_that_the_ridge_hides(context, function, wraps, sign):
    [sample] = sample_states(context, function, [State(60, sign * wraps / 60)], 1)
    values = paper(context, function).evaluate(sample.points)
    assert sample.scaled_worst(values) > 20 * sample.scaled_worst(values[:1])


@pytest.mark.parametrize(("alpha", "gamma"), [(300, 1e-3), (300, 1e-2), (20, math.pi / 2)])
def test_a_short_budget_never_makes_a_wrapped_state_look_accurate(context, alpha, gamma):
    samples = sample_states(context, "wigner", [State(alpha, gamma)], 1, seconds=3.0)
    [whole] = sweep(context, paper(context, "wigner"), samples)
    assert whole > 1e-3
    one_point = closed_form_k_max(alpha) + 1
    shown = [
        sweep(context, paper(context, "wigner", terms=count * one_point, total=1), samples)[0]
        for count in range(1, 8)
    ]
    assert set(shown) == {"skipped", whole}
