import math
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from verify.oracle import Oracle
from verify.state import State
from verify.studies.methods import paper_husimi, paper_wigner
from verify.studies.sampling import divided, error, largest, sample_states, sweep
from verify.studies.study import Context

PAPER = {"husimi": paper_husimi(), "wigner": paper_wigner()}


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
        first, dear, last = sweep(context, PAPER[function], samples)
        assert dear == "skipped"
        assert 1e-7 < last < first < 1e-3
