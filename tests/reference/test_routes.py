"""The public functions: agreement of the routes, accuracy as asked, symmetries and refusals."""

import csv
import dataclasses
import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx
from hypothesis import given
from hypothesis import strategies as st

import reference
from reference import driver
from reference.driver import estimate
from reference.inputs.request import METHODS
from tests.support.regimes import EXAMPLE, amplitudes, banana_points, functions, on_banana

with (Path(__file__).parents[1] / "data" / "known-values.csv").open() as file:
    KNOWN = list(csv.DictReader(file))

gammas = st.floats(-7, 7)
fractions_of_pi = st.builds("{}*pi/{}".format, st.integers(-20, 20), st.integers(1, 12))


def value(*args, **options):
    return reference.evaluate(*args, **options).value


def is_sharp(ball, digits, relative=False):
    with ctx.workprec(200):
        return ball.rad() <= arb(10) ** -digits * (ball.abs_lower() if relative else 1)


@pytest.mark.parametrize("function", ["husimi", "wigner"])
@pytest.mark.parametrize("row", KNOWN, ids=lambda row: f"{row['alpha_re'][:6]},{row['gamma'][:6]}")
def test_known_values(function, row):
    alpha, beta = (complex(float(row[f"{x}_re"]), float(row[f"{x}_im"])) for x in ("alpha", "beta"))
    ball = value(function, alpha, beta, float(row["gamma"]), digits=25)
    with ctx.workprec(200):
        assert abs(ball - arb(row[function])) < 1e-22


@given(functions, amplitudes(3), amplitudes(4), gammas | fractions_of_pi, st.data())
def test_all_routes_overlap_at_random_precisions(function, alpha, beta, gamma, data):
    balls = []
    for method in METHODS[function]:
        if method != "rational" or isinstance(gamma, str):
            digits = data.draw(st.integers(1, 50))
            balls.append(value(function, alpha, beta, gamma, digits=digits, method=method))
            assert is_sharp(balls[-1], digits)
    assert all(x.overlaps(y) for x, y in itertools.combinations(balls, 2))


@given(functions, amplitudes(30), amplitudes(33), fractions_of_pi)
def test_closed_form_overlaps_fourier_series_of_wrapped_states(function, alpha, beta, gamma):
    closed, series = (
        value(function, alpha, beta, gamma, method=m) for m in ("rational", "fourier")
    )
    assert closed.overlaps(series)


@given(
    functions,
    st.tuples(amplitudes(5), amplitudes(6), gammas) | banana_points(30, 1e6),
    st.integers(1, 20),
    st.booleans(),
)
def test_coarse_ball_contains_fine_midpoint(function, point, digits, relative):
    coarse = value(function, *point, digits=digits, relative=relative)
    fine = value(function, *point, digits=digits + 40, relative=relative)
    assert is_sharp(coarse, digits, relative)
    assert coarse.contains(fine.mid())


@given(functions, st.tuples(amplitudes(5), amplitudes(5), gammas) | banana_points(30, 1e6))
def test_symmetries(function, point):
    alpha, beta, gamma = point
    ball = value(function, alpha, beta, gamma)
    with ctx.workprec(600):
        turn = acb(3, 4) / 5
        rotated = acb(alpha) * turn, acb(beta) * turn, gamma
    assert ball.overlaps(value(function, *rotated))
    assert ball.overlaps(value(function, alpha.conjugate(), beta.conjugate(), -gamma))
    assert ball.overlaps(value(function, alpha, beta, f"{Fraction(gamma)} - 3*pi"))


@pytest.mark.parametrize("method", ["auto", "direct", "fourier", "strided", "rational"])
@pytest.mark.parametrize(("alpha", "beta"), [(0, 0), (0, 1 + 1j), (2j, 0), (3, 2.5 - 1j), (1, -1)])
def test_coherent_state(method, alpha, beta):
    with ctx.workprec(200):
        gauss = (-(abs(acb(alpha) - beta) ** 2)).exp()
        assert reference.husimi(alpha, beta, 0, method=method).overlaps(gauss / arb.pi())
        assert reference.wigner(alpha, beta, 0, method=method).overlaps(2 * gauss**2 / arb.pi())


@pytest.mark.parametrize("function", ["husimi", "wigner"])
def test_a_thousand_digits(function):
    ball = value(function, 1.5, 1 + 0.5j, "2*pi*3/7", digits=1000, method="fourier", relative=True)
    other = "series" if function == "wigner" else "direct"
    for method in ("rational", other):
        assert ball.overlaps(value(function, 1.5, 1 + 0.5j, "6*pi/7", digits=1000, method=method))
    assert is_sharp(ball, 1000, relative=True)


def test_series_reaches_alpha_30():
    point = on_banana(30, 0.5)
    assert reference.wigner(*point, method="series").overlaps(reference.wigner(*point))


def test_fourier_series_reaches_the_example():
    for function in ("husimi", "wigner"):
        unstrided = reference.evaluate(function, *EXAMPLE, digits=20, method="fourier")
        assert unstrided.route == "fourier"
        assert unstrided.value.overlaps(value(function, *EXAMPLE, digits=40, method="strided"))


def test_against_qutip():
    qutip = pytest.importorskip("qutip")
    alpha, gamma, n = 1.5 - 0.7j, 0.37, np.arange(60)
    amplitudes = qutip.coherent(60, alpha, method="analytic").full().ravel()
    state = qutip.Qobj(amplitudes * np.exp(1j * gamma * n * (n - 1)))
    xs, ys = np.array([-1.0, 0.3, 1.2]), np.array([-0.4, 1.1])
    for function, theirs in (("husimi", qutip.qfunc), ("wigner", qutip.wigner)):
        ours = [[float(value(function, alpha, complex(x, y), gamma)) for x in xs] for y in ys]
        np.testing.assert_allclose(theirs(state, xs, ys, g=2), ours, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("function", "point", "route"),
    [
        ("husimi", (2700, 2600, 1.0), "bound"),
        ("wigner", (2700, 1e300, 1.0), "bound"),
        ("wigner", (1e6, 1e6j, 1e-10), "strided"),
        ("husimi", (1e6, 1e6j, 1e-10), "strided"),
        ("wigner", (1e6, 3.0, 1e-10), "fourier"),
        ("wigner", (1e9, 0.1j, "pi/2"), "rational"),
        ("wigner", (1e300, 1e300, 0.0), "rational"),
        ("wigner", (700, 0.1j, math.pi / 2), "near-rational"),
        ("wigner", (1e6, 1e6, 5e-324), "near-rational"),
        ("wigner", (2700, 5e-324, 1e-6), "fourier"),
        ("husimi", (2, 1, 1.7e308), "direct"),
        ("wigner", (300, 200, 1.0), "fourier"),
    ],
)
def test_auto_takes_few_terms(function, point, route):
    result = reference.evaluate(function, *point)
    assert (result.route, result.terms < 500) == (route, True)
    assert is_sharp(result.value, 30)
    assert estimate(function, *point).terms == result.terms


@pytest.mark.parametrize(
    ("point", "options", "error", "words"),
    [
        ((math.nan, 1, 1), {}, reference.InputError, "alpha.*not finite"),
        ((1, complex(0, math.inf), 1), {}, reference.InputError, "beta.*not finite"),
        ((1, 1, mpmath.inf), {}, reference.InputError, "gamma.*not finite"),
        ((1, 1, arb.nan()), {}, reference.InputError, "gamma.*not finite"),
        ((1, 1, 1j), {}, reference.InputError, "gamma.*real"),
        (("one", 1, 1), {}, reference.InputError, "alpha.*cannot read"),
        ((None, 1, 1), {}, reference.InputError, "alpha.*NoneType"),
        ((1, np.ones(2), 1), {}, reference.InputError, "beta.*one number"),
        ((10**400, 1, 1), {}, reference.InputError, "alpha.*limit"),
        ((1, 1, 1), {"digits": 0}, reference.InputError, "digits"),
        ((1, 1, 1), {"digits": 2.5}, reference.InputError, "digits"),
        ((1, 1, 1), {"method": "best"}, reference.InputError, "choose from auto"),
        ((1, 1, 1), {"method": np.ones(2)}, reference.InputError, "choose from auto"),
        ((1, 1, math.pi / 2), {"method": "rational"}, reference.InputError, "multiple.*'auto'"),
        ((arb(1, 1e-9), 1, 1), {}, reference.InputError, "too wide for 30 digits"),
        ((arb(1, 1), 1, 1), {}, reference.InputError, "too wide"),
        ((1, 1, 1), {"digits": 10**9}, reference.BudgetError, "limit is 10000"),
        (EXAMPLE, {"method": "series"}, reference.BudgetError, "budget.*'strided'"),
        (EXAMPLE, {"method": "direct"}, reference.BudgetError, "budget.*'strided'"),
        ((3, 1, "pi/1000003"), {"method": "rational"}, reference.BudgetError, "budget.*'auto'"),
        ((1e9, 1e9, 1.0), {}, reference.BudgetError, "budget.*'rational'"),
        ((2700, -2700, 1e-6), {"relative": True, "digits": 400}, reference.BudgetError, "absolute"),
    ],
)
def test_refusals_name_the_cause_and_leave_the_precision(point, options, error, words):
    with ctx.workprec(77), mpmath.workprec(91):
        with pytest.raises(error, match=words):
            reference.wigner(*point, **options)
        assert (ctx.prec, mpmath.mp.prec) == (77, 91)


def test_series_is_for_wigner_only():
    with pytest.raises(reference.InputError, match="husimi has no method 'series'"):
        reference.husimi(1, 1, 1, method="series")


@pytest.mark.parametrize("bits", [2, 53, 3000])
def test_callers_precision_is_kept_and_changes_nothing(bits):
    expected = reference.wigner(*EXAMPLE)
    with ctx.workprec(bits):
        ball = reference.wigner(*EXAMPLE)
        assert ctx.prec == bits
    assert (ball.mid(), ball.rad()) == (expected.mid(), expected.rad())


def test_threads_do_not_disturb_each_other():
    before = ctx.prec
    with ThreadPoolExecutor(4) as pool:
        balls = list(pool.map(lambda d: reference.wigner(*EXAMPLE, digits=d), range(5, 65, 5)))
    assert ctx.prec == before
    assert all(ball.overlaps(balls[-1]) for ball in balls)


@pytest.mark.parametrize("function", ["husimi", "wigner"])
def test_input_balls_give_a_ball_for_all_their_points(function):
    alpha, beta, gamma = EXAMPLE
    wide = value(function, alpha, beta, arb(gamma, 1e-28), digits=6)
    for shift in ("-1e-28", "+1e-28"):
        assert wide.contains(value(function, alpha, beta, f"{Fraction(gamma)}{shift}"))


def test_a_float_is_its_binary_value():
    alpha, beta, gamma = EXAMPLE
    ball = reference.wigner(alpha, beta, gamma)
    assert ball.overlaps(reference.wigner(2700, mpmath.mpc(beta), Fraction(gamma)))
    assert not ball.overlaps(reference.wigner(alpha, beta, "1e-6"))


@pytest.mark.parametrize(
    "point", [(2700, -2700, 1e-6), (45, -45, 1e-4), (35, -35, 1e-4), (1000, 500, math.pi / 2)]
)
def test_a_hopeless_search_for_relative_digits_does_little_work(monkeypatch, point):
    costs, choose = [], driver.choose

    def counting(*args):
        plan = choose(*args)
        return dataclasses.replace(plan, run=lambda: costs.append(plan.cost) or plan.run())

    monkeypatch.setattr(driver, "choose", counting)
    with pytest.raises(reference.BudgetError, match="absolute"):
        reference.wigner(*point, digits=20, relative=True)
    assert 0 < sum(costs) < 0.6


@pytest.mark.parametrize("point", [on_banana(2700, 0.52, across=2), (11, -11, 1e-5)])
def test_relative_digits_far_down_a_tail(point):
    ball = reference.wigner(*point, digits=10, relative=True)
    assert abs(ball) < 1e-200 and is_sharp(ball, 10, relative=True)
