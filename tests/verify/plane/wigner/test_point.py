import cmath
import math

import pytest
from flint import acb, arb, ctx
from hypothesis import example, given, settings
from hypothesis import strategies as st

import reference
from tests.support.wigner_terms import BITS, error_term
from verify import formulas
from verify.plane.region import Knobs, Region
from verify.plane.wigner import error_at, find_witness, point
from verify.plane.wigner.point import Terms


def true_error(alpha, beta, gamma, k_max, order):
    with ctx.workprec(300):
        exact = reference.wigner(alpha, beta, gamma, digits=50)
        return abs(exact - formulas.wigner(alpha, beta, gamma, k_max=k_max, order=order, digits=50))


def assert_encloses(bounds, error):
    with ctx.workprec(300):
        assert not error < bounds[0] and not error > bounds[1]


gammas = st.one_of(st.floats(-5, 0).map(lambda power: 10**power), st.floats(-10, 10))
shares = st.one_of(st.floats(0.9, 1.1), st.floats(0.01, 1.5))


@settings(max_examples=40)
@given(
    st.floats(0.2, 25), shares, st.floats(-0.2, 0.2), gammas, st.floats(0, 14), st.integers(0, 3)
)
@example(25, 0.02, 0.1, 1.0, 13, 0)
@example(25, 1, 0.1, math.pi + 1e-3, 13, 1)
@example(25, 1, 0.0, math.pi / 2, 13, 1)
def test_the_bounds_hold_the_distance_of_the_formula_from_w(a, share, angle, gamma, cut, order):
    alpha = cmath.rect(a, 0.7)
    beta = cmath.rect(a * share, 0.7 + angle + 2 * a * a * math.remainder(gamma, math.pi))
    error = true_error(alpha, beta, gamma, int(cut * a), order)
    for accuracy in (10.0, 1e-3):
        bounds = error_at(alpha, beta, gamma, Knobs(order, k_max=int(cut * a)), accuracy=accuracy)
        assert_encloses(bounds, error)
    assert bounds[1] <= 1.01 * bounds[0] + 1e-20


@pytest.mark.parametrize(
    ("a", "gamma", "k_max"), [(100, 3e-3, 1208), (300, -2e-4, 2000), (60, 1, 700)]
)
def test_a_witness_has_the_error_that_it_states(a, gamma, k_max):
    witness = find_witness(Region.of_state(a, gamma), Knobs(k_max=k_max))
    error = true_error(witness.alpha, witness.beta, gamma, k_max, 0)
    assert witness.error <= error < 1.03 * witness.error


@settings(max_examples=100)
@given(st.floats(3, 12), shares, gammas, st.integers(0, 60), st.integers(0, 9), st.integers(0, 3))
@example(12, 1, 1e-9, 1, 9, 0)
@example(12, 0.8, 0.01, 40, 2, 0)
@example(12, 1, 0.003, 40, 4, 0)
@example(12, 1, 0.0, 0, 0, 2)
def test_a_piece_holds_its_terms(a, share, gamma, first, length, kept):
    last, b = first + length * (first > 0), a * share
    with ctx.workprec(100):
        value = Terms(a, b, gamma).piece(first, last, kept).value
    with ctx.workprec(BITS):
        terms = (
            error_term(a, b, gamma, k, kept) * acb(0, -k * arb(gamma)).exp()
            for k in range(first, last + 1)
        )
        assert value.overlaps(sum(terms).real * (2 if first else 1))


def test_a_banana_takes_as_many_pieces_at_any_amplitude(monkeypatch):
    counts, piece = [], Terms.piece
    for a in (1e3, 1e6):
        knobs = Knobs(k_max=int(20 * a))
        witness = find_witness(Region.of_state(a, a ** (-5 / 3)), knobs)
        calls = []
        with monkeypatch.context() as patch:
            patch.setattr(
                Terms, "piece", lambda *args, calls=calls: calls.append(1) or piece(*args)
            )
            lower, upper = error_at(*witness[1:], knobs)
        assert upper < 1.03 * lower
        counts.append(len(calls))
    assert counts[1] < 2 * counts[0] < point.MAX_PIECES


def test_nothing_is_proven_where_the_formula_has_no_value():
    assert (
        error_at(0, 1, 0.1, Knobs(k_max=5)) == error_at(1, 0, 0.1, Knobs(k_max=5)) == (0, math.inf)
    )


@pytest.mark.parametrize(("bits", "is_sifted"), [(100, True), (53, False)])
def test_sifting_needs_its_step_to_the_last_unit(bits, is_sifted):
    with ctx.workprec(bits):
        assert bool(Terms(300, 1, 1.0)._sifted(1, 3000, 0, 1000)) == is_sifted
