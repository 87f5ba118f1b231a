"""A Python caller's argument of the wrong kind is refused by name, and never taken for a number."""

import math

import numpy as np
import pytest

import fast
import verify
from fast import asymptotic
from reference import uncertified

STATE = {"alpha": 2.0, "gamma": 0.1}
POINT = {**STATE, "beta": 1 + 1j}
CHECK = {"target": fast.wigner, "points": [(2, 1, 0.1)], "cache": False}
NOT_NUMBERS = ("1", object(), [None])
COMPLEX = (*NOT_NUMBERS, 10**400)
REAL = (*COMPLEX, np.complex128(1 + 1j))
FACTOR = (*(value for value in REAL if not isinstance(value, str)), "one")  # "pi" and "2" are text
WHOLE = (*NOT_NUMBERS, 2.5, math.nan)
SWITCH = ("false", 2)

OF_STATE = {"alpha": (*COMPLEX, None), "gamma": (*REAL, None)}
OF_POINT = {**OF_STATE, "beta": (*COMPLEX, None)}
CALLS = [
    (fast.husimi, POINT, {**OF_POINT, "tol": REAL}),
    (fast.wigner, POINT, {**OF_POINT, "tol": REAL}),
    (fast.quadrature, {**STATE, "x": 0}, {**OF_STATE, "x": REAL, "angle": REAL, "g": REAL}),
    (fast.qutip_qfunc, {**STATE, "xvec": [0], "yvec": [0]}, {**OF_STATE, "g": REAL}),
    (asymptotic.husimi, POINT, {**OF_POINT, "branches": WHOLE, "order": WHOLE}),
    (asymptotic.wigner, POINT, {**OF_POINT, "k_max": WHOLE, "order": WHOLE}),
    (asymptotic.bisected_k_max, POINT, {**OF_POINT, "tol": REAL}),
    (asymptotic.closed_form_k_max, {"alpha": 2}, {"alpha": (*COMPLEX, [1, 2]), "tol": REAL}),
    (uncertified.wigner, POINT, {"alpha": COMPLEX, "gamma": ("1", 1j), "digits": (*WHOLE, -1)}),
    (
        verify.report,
        {"only": "order", "jobs": 1},
        {
            "alpha": (*COMPLEX, (1, 2, 3), (1, math.inf)),
            "gamma": REAL,
            "loss": REAL,
            "full": SWITCH,
            "only": (3, [None]),
            "output": (3, None),
            "source": (3,),
        },
    ),
    (verify.negativity, STATE, OF_STATE),
    (verify.plot, {**STATE, "function": "husimi", "width": 1}, {"width": REAL, "centre": COMPLEX}),
    (
        verify.moments,
        {**STATE, "candidate": fast.husimi, "function": "husimi"},
        {**OF_STATE, "max_points": REAL},
    ),
    (
        verify.Convention,
        {},
        {"hbar": REAL, "gamma_factor": FACTOR, "n_squared": SWITCH, "transposed": SWITCH},
    ),
    (
        verify.check,
        CHECK,
        {"atol": REAL, "rtol": REAL, "timeout": REAL, "jobs": WHOLE, "vectorised": SWITCH},
    ),
    (verify.check, {**CHECK, "baseline": "saved.json"}, {"growth": REAL, "noise": REAL}),
    (
        verify.check,
        {"target": "table.csv", "cache": False},
        {"alpha": ("1", 10**400), "gamma": ("1", 1j), "max_certified": WHOLE, "seed": WHOLE},
    ),
]


@pytest.mark.parametrize(
    ("function", "good", "name", "values"),
    [
        pytest.param(function, good, name, values, id=f"{function.__name__}-{name}")
        for function, good, bad in CALLS
        for name, values in bad.items()
    ],
)
def test_a_wrong_argument_is_refused_by_name(function, good, name, values, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "table.csv").write_text("beta_re,beta_im,wigner\n9,0,0\n")
    is_verify = function.__module__.startswith("verify")
    for value in values:
        with pytest.raises(
            verify.InputError if is_verify else (TypeError, ValueError), match=rf"\b{name}\b"
        ):
            function(**{**good, name: value})


def test_a_numpy_boolean_declares_the_same_convention():
    assert verify.Convention(n_squared=np.True_, transposed=1).flags == "--n-squared --transposed"


@pytest.mark.filterwarnings("error")
def test_a_single_precision_option_is_read_as_its_double():
    assert fast.quadrature(2, 0, 0.1, g=np.float32(2)) == fast.quadrature(2, 0, 0.1, g=2)
    with pytest.raises(ValueError, match="tol"):
        fast.husimi(2, 1, 0.1, tol=np.float32("inf"))
