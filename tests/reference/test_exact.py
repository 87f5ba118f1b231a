import math
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from reference import InputError
from reference.inputs.numbers import enclose, read
from reference.inputs.parser import parse


@pytest.mark.parametrize(
    ("text", "plain", "pi"),
    [
        ("1e-6", (Fraction(1, 10**6), 0), 0),
        (" 007.50 ", (Fraction(15, 2), 0), 0),
        ("1E+03", (1000, 0), 0),
        ("1.05e-05", (Fraction(105, 10**7), 0), 0),
        ("-1.5+2j", (Fraction(-3, 2), 2), 0),
        ("(1 − 2i)", (1, -2), 0),
        ("1/(1+j)", (Fraction(1, 2), Fraction(-1, 2)), 0),
        ("2*pi*3/7", (0, 0), Fraction(6, 7)),
        ("-3π/4", (0, 0), Fraction(-3, 4)),
        ("PI/2 + 1e-9", (Fraction(1, 10**9), 0), Fraction(1, 2)),
    ],
)
def test_text_is_exact(text, plain, pi):
    number = parse(text)
    assert (number.plain, number.pi) == (plain, (pi, 0))
    assert pickle.loads(pickle.dumps(number)) == number


def test_pi_multiple():
    assert [parse(t).pi_multiple for t in ("pi/2", "0", "1", "pi+1")] == [0.5, 0, None, None]


@given(st.complex_numbers(allow_nan=False, allow_infinity=False))
def test_printed_doubles_round_back(z):
    assert complex(parse(repr(z))) == z


def test_nearest_double():
    assert float(parse("pi/2")) == math.pi / 2
    assert float(parse("pi - 3.141592653589793115997963468544185161590576171875")) == math.sin(
        math.pi
    )
    for text in ("1e400", "1e308*pi", "1j"):
        with pytest.raises(InputError):
            float(parse(text))


@pytest.mark.parametrize(
    "text",
    [
        *("", "nan", "-inf", "1,5", "1 2", "0x10", "2**9**9", "1//2", "1/0", "pi*pi", "1/pi"),
        *("1/2pi", "e", "()", "...", "print(1)", "1e999999999", "1\0"),
        *("(" * 1000, "-" * 3000 + "1", "9" * 5000, "1e5000*" * 500 + "1"),
    ],
    ids=lambda text: repr(text[:12]),
)
def test_bad_text_is_refused(text):
    with pytest.raises(InputError, match="cannot read"):
        parse(text)


@settings(max_examples=300)
@given(st.text("0123456789.ej+-*/() pi", max_size=12))
def test_any_text_is_read_or_refused(text):
    try:
        assert parse(text).ball().is_finite()
    except InputError as error:
        assert "cannot read" in str(error)


@pytest.mark.parametrize(
    "number",
    [
        *(0.375, Fraction(3, 8), Decimal("0.375"), "3/8", fmpq(3, 8), arb(0.375), acb(0.375)),
        *(np.float32(0.375), np.array(0.375), np.complex128(0.375)),
        *(mpmath.mpf(0.375), mpmath.mpc(0.375)),
    ],
    ids=repr,
)
def test_kinds_of_number(number):
    assert enclose(read("x", number)) == acb(0.375)


def test_long_mpmath_numbers_are_not_rounded():
    with mpmath.workprec(300):
        number = -1 - mpmath.mpf(2) ** -250
    ball = enclose(read("x", number))
    with ctx.workprec(300):
        assert ball + 1 == -(arb(2) ** -250)


def test_parse_takes_text_only():
    with pytest.raises(InputError, match="expected text, got float"):
        parse(0.1)
