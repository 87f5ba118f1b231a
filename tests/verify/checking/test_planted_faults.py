"""The judge convicts: each planted fault fails, and each usual slip is named."""

import math
from functools import partial

import numpy as np
import pytest

import reference
import verify
from tests.support import planted
from tests.support.planted import husimi, saddle_husimi, wigner

pytestmark = [
    pytest.mark.usefixtures("in_process"),
    pytest.mark.filterwarnings("ignore::RuntimeWarning:tests.support.planted"),
]

DIM = {"suites": ["small"], "vectorised": False}
BRIGHT = {"suites": ["banana", "paper"], "atol": 1e-3, "vectorised": False}
ROOT2 = math.sqrt(2)


def slips(result):
    return [diagnosis.slip for diagnosis in result.diagnoses]


def test_the_faultless_versions_pass():
    assert verify.check(husimi, **DIM)
    assert verify.check(wigner, **DIM)
    assert verify.check(saddle_husimi, **BRIGHT)


CONVENTIONS = {
    "constant-factor 2": (lambda f, a, b, g: 2 * f(a, b, g), {"scale": 2}),
    "constant-factor pi": (lambda f, a, b, g: math.pi * f(a, b, g), {"scale": "pi"}),
    "xp-axes": (lambda f, a, b, g: f(a, b / ROOT2, g) / 2, {"hbar": 1}),
    "gamma-sign": (lambda f, a, b, g: f(a, b, -g), {"gamma_factor": -1}),
    "gamma-factor": (lambda f, a, b, g: f(a, b, g / 2), {"gamma_factor": 0.5}),
    "n-squared": (lambda f, a, b, g: f(a * np.exp(1j * g), b, g), {"n_squared": True}),
    "transposed": (lambda f, a, b, g: f(a, complex(b.imag, b.real), g), {"transposed": True}),
    "xp-axes+gamma-sign+n-squared+constant-factor": (
        lambda f, a, b, g: f(a * np.exp(-1j * g), b / ROOT2, -g),
        {"hbar": 1, "gamma_factor": -1, "n_squared": True, "scale": 2},
    ),
}


@pytest.mark.parametrize("name", CONVENTIONS)
@pytest.mark.parametrize("right", [husimi, pytest.param(wigner, marks=pytest.mark.slow)])
def test_another_convention_is_named_and_passes_once_declared(name, right):
    slip, declared = CONVENTIONS[name]
    function, convention = partial(slip, right), verify.Convention(**declared)
    result = verify.check(function, right.__name__, **DIM)
    assert result.verdict == "fail"
    assert slips(result) == [name.split()[0]]
    assert result.diagnoses[0].flags == convention.flags
    assert verify.check(function, right.__name__, convention=convention, **DIM)


def cut_and_normalised(alpha, beta, gamma):
    return husimi(alpha, beta, gamma, 12) / np.sum(abs(planted.amplitudes(alpha, 0, 12)) ** 2)


def few_deviations(alpha, beta, gamma):
    return husimi(alpha, beta, gamma, round(abs(alpha) ** 2 + 3 * abs(alpha)) + 1)


def as_single(alpha, beta, gamma):
    return husimi(alpha, complex(np.complex64(beta)), gamma)


def naive_husimi(alpha, beta, gamma):
    terms = range(round(abs(alpha) ** 2 + 12 * abs(alpha)) + 30)
    z = alpha * beta.conjugate()
    total = sum(z**n / math.factorial(n) * np.exp(1j * gamma * n * (n - 1)) for n in terms)
    return abs(total) ** 2 * math.exp(-(abs(alpha) ** 2) - abs(beta) ** 2) / math.pi


def on_branch(rule):
    return partial(saddle_husimi, branch=rule)


@pytest.mark.parametrize(
    ("function", "name", "options", "slip", "words"),
    [
        (husimi, "wigner", DIM, "q-for-w", "Husimi function Q, not"),
        (wigner, "husimi", DIM, "w-for-q", "Wigner function W, not"),
        (lambda *p: 1.0001 * husimi(*p), "husimi", DIM, "constant-factor", "factor 1.0001."),
        (partial(husimi, levels=40), "husimi", DIM, "fock-cutoff", "N = 40,"),
        (cut_and_normalised, "husimi", DIM, "fock-cutoff", "N = 12,"),
        (few_deviations, "husimi", DIM, "fock-cutoff", "N = 2, for |α| = 0.3"),
        (
            lambda a, b, g: planted.fock_wigner(planted.amplitudes(a, g, 15), b),
            "wigner",
            {"alpha": 2, "gamma": 0.1},
            "fock-cutoff",
            "N = 15,",
        ),
        (
            partial(wigner, k_max=30),
            "wigner",
            {"suites": "small", "alpha": 5},
            "k-max",
            "k_max = 30,",
        ),
        (
            lambda a, b, g: wigner(a, b, g, k_max=round(5 * abs(a))),
            "wigner",
            {"suites": "banana", "alpha": (30, 100)},
            "k-max",
            "k_max = 150,",
        ),
        (on_branch(lambda k, z, g: 0), "husimi", BRIGHT, "lambert-branch", "principal"),
        (
            on_branch(lambda k, z, g: k + 1),
            "husimi",
            {"suites": ["small", "banana"]},
            "lambert-branch",
            "above",
        ),
        (lambda *p: np.float32(husimi(*p)), "husimi", DIM, "float32", "values are 32-bit"),
        (as_single, "husimi", DIM, "float32", "arguments to 32 bits"),
        (naive_husimi, "husimi", DIM, "overflow", "From |α| = 8 on"),
        (saddle_husimi, "husimi", {"suites": "banana"}, "leading-order", "own error"),
        (lambda *p: 0.0, "husimi", BRIGHT, "vanishing", "From |α| = 30 on"),
        (husimi, "husimi", {"points": [(30, 0, 0.1)], "rtol": 1e-9}, "underflow", "--atol"),
        (saddle_husimi, "husimi", {"alpha": 1e5, "gamma": 1e-9}, "cancellation", "1e-16"),
        (on_branch(lambda k, z, g: 0), "husimi", {"suites": "paper"}, "lambert-branch", "k = 0"),
        (lambda *p: abs(wigner(*p)), "wigner", {"suites": "cats", "alpha": 4}, "modulus", "|W|"),
        # The misprints of arXiv:2311.18395.
        (
            partial(saddle_husimi, denominator=math.pi**2),
            "husimi",
            BRIGHT,
            "constant-factor",
            "1/pi",
        ),
        (on_branch(planted.printed_branch), "husimi", BRIGHT, "lambert-branch", "main text"),
    ],
)
def test_a_slip_is_caught_and_named(function, name, options, slip, words):
    result = verify.check(function, name, **options)
    assert result.verdict == "fail"
    assert slips(result) == [slip]
    assert words in result.diagnoses[0].message


def test_a_bright_state_that_a_slip_has_moved_out_of_sight_is_found():
    result = verify.check(lambda a, b, g: saddle_husimi(a, b, -g), "husimi", suites="paper")
    assert all(case.value < 1e-300 for case in result.cases)
    assert slips(result) == ["gamma-sign"]


@pytest.mark.parametrize(
    ("printed", "corrected", "name", "options"),
    [
        (
            lambda a, b, g: husimi(a, b, g) * math.exp(abs(a) ** 2),
            husimi,
            "husimi",
            {"suites": "small", "alpha": (0, 5)},
        ),
        (
            partial(saddle_husimi, correction=1),
            partial(saddle_husimi, correction=-1),
            "husimi",
            {"suites": "banana", "alpha": 30, "atol": 1e-7},
        ),
        (
            partial(wigner, bessel=planted.bessel_without_sign),
            wigner,
            "wigner",
            {"suites": "cats", "alpha": 2},
        ),
        (planted.rational_husimi, husimi, "husimi", {"alpha": 2, "gamma": 2 * math.pi / 6}),
    ],
    ids=["no normalisation", "sign of the corrections", "Bessel's (-1)^k", "0/0 at n = 6"],
)
def test_the_papers_other_misprints_fail_where_their_corrections_pass(
    printed, corrected, name, options
):
    assert verify.check(printed, name, **options).verdict == "fail"
    assert verify.check(corrected, name, **options)


@pytest.mark.parametrize(("times", "verdict"), [(1.0001, "fail"), (0.9999, "pass")])
@pytest.mark.parametrize("tolerance", [{"atol": 1e-9}, {"rtol": 1e-9}])
def test_the_tolerance_is_sharp(times, verdict, tolerance):
    def function(alpha, beta, gamma):
        exact = float(reference.husimi(alpha, beta, gamma, digits=20, relative=True))
        return exact + times * 1e-9 * (exact if "rtol" in tolerance else 1)

    result = verify.check(function, "husimi", suites="small", alpha=(0, 2), **tolerance)
    assert {case.verdict for case in result.cases} == {verdict}


def test_the_cats_alone_show_the_sign_of_gamma_in_q():
    assert not verify.check(lambda a, b, g: husimi(a, b, -g), "husimi", suites="cats", alpha=(0, 3))


def test_one_wrong_value_is_too_little_to_name_a_convention():
    result = verify.check(lambda *p: 2 * husimi(*p), "husimi", points=[(1, 1, 0.1)])
    assert (result.verdict, result.diagnoses) == ("fail", ())


@pytest.mark.parametrize(
    "size", [1e-4, *(pytest.param(size, marks=pytest.mark.slow) for size in (1e-8, 0.1))]
)
def test_noise_is_blamed_on_no_slip(size):
    random = np.random.default_rng(1)
    result = verify.check(lambda *p: husimi(*p) + size * random.normal(), "husimi", **DIM)
    assert result.verdict == "fail"
    assert not result.diagnoses
    assert "None of the usual slips" in str(result)
