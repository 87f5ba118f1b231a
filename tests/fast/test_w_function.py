import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fast
import reference
from fast import harmonics
from tests.support import regimes

many = settings(max_examples=4 * settings().max_examples)


def error(alpha, beta, gamma, **options):
    value = float(fast.wigner(alpha, beta, gamma, **options))
    return float(abs(reference.wigner(alpha, beta, gamma, digits=18) - value).upper())


@many
@given(regimes.on_state("wigner", regimes.examples))
def test_the_papers_example(point):
    assert error(*point) <= 1e-14


@many
@given(regimes.on_state("wigner", regimes.bananas()))
def test_the_banana_regime(point):
    assert error(*point) <= 1e-12


@many
@given(regimes.on_state("wigner", regimes.general_states | regimes.cats))
def test_everywhere_else(point):
    assert error(*point) <= max(1e-13, 1e-15 * abs(point[0]) ** 2)


@given(
    regimes.on_state("wigner", regimes.bananas() | regimes.general_states),
    regimes.log_uniform(1e-11, 1e3),
)
def test_a_tolerance_is_met(point, tol):
    assert error(*point, tol=tol) <= tol


@given(regimes.polar(st.floats(0.1, 1e4)), regimes.signed(regimes.log_uniform(1e-9, 10)))
def test_the_origin_shows_the_parity_which_the_kerr_effect_keeps(alpha, gamma):
    parity = 2 / math.pi * math.exp(-2 * abs(alpha) ** 2)
    assert fast.wigner(alpha, 0, gamma) == pytest.approx(parity, abs=1e-15)


@pytest.mark.parametrize("radius", [8 - 1e-9, 8.0, 8 + 1e-9])
def test_where_hankels_series_takes_over_from_the_bessel_function(radius):
    assert error(7.5, radius * np.exp(2.2j), 0.02) <= 1e-14


@pytest.mark.parametrize("beta", [0.1 + 0.2j, 25 - 17j])
def test_a_state_whose_orders_fill_many_ladders(beta, monkeypatch):
    monkeypatch.setattr(harmonics, "LADDER_SIZE", 100)
    assert abs(fast.wigner(40, beta, 0.05)) > 1e-4
    assert error(40, beta, 0.05) <= 1e-13


@st.composite
def detuned_cats(draw):
    """On both sides of the detuning at which the closed form gives way to the series."""
    alpha = draw(regimes.polar(regimes.log_uniform(0.1, 100)))
    detuning = draw(regimes.signed(regimes.log_uniform(1e-10, 1e-7))) / (abs(alpha) + 1)
    return alpha, draw(regimes.fractions_of_pi) + detuning


bright_cats = st.tuples(regimes.polar(regimes.log_uniform(400, 1e6)), regimes.fractions_of_pi)


@given(regimes.on_state("wigner", detuned_cats() | bright_cats))
def test_cats_lose_digits_only_in_proportion_to_alpha(point):
    assert error(*point) <= 1.5e-15 * (abs(point[0]) + 2)


@pytest.mark.parametrize(("a", "tol"), [(3.4e7, None), (6e7, 1e-3)])
def test_a_ring_too_bright_for_scipys_bessel_function_warns_at_once(a, tol):
    with pytest.warns(fast.AccuracyWarning):
        assert fast.wigner(a, 7.99, 1.0, tol=tol) == 0
