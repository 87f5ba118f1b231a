import cmath
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.tables.spelling import read_number, read_numbers

SPELLINGS = {
    1e-6: "1.0D-06|1.*^-6|1.`*^-6|1.`20.*^-6|1.0f-6|1×10^-6|1*10^(-6)|+1d-06|1,0e-6|1/1000000",
    -0.5: '-.5|−0.5|\xa0-0,5 |\'-0.5|"-0.5"|-0x1p-1|np.float64(-0.5)|-0.5 # a note|－０．５',
    1.25e-101: "0.125-100",
    math.pi / 2: "pi/2|Pi/2",
    1 + 2j: "1+2i|1 + 2im|(1+2j)|1. + 2.*I|1. + 2. I|(1.0,2.0)|Complex[1., 2.]|1,0+2,0i|1d0+2d0i",
    1 - 2e-6j: "1.0 - 2.0e-6im|(1+-2e-6j)|1. - 2.*^-6*I|np.complex128(1-2e-06j)",
    1j: "I|1im",
    math.inf: "Inf|Infinity|1.#INF|ComplexInfinity|1e999|0x1p9999",
}
CELLS = [(cell, number) for number, cells in SPELLINGS.items() for cell in cells.split("|")]
finite = st.floats(allow_nan=False, allow_infinity=False)


def test_every_spelling_is_the_nearest_double():
    for cell, number in CELLS:
        assert read_number(cell) == number, cell
        assert read_numbers([cell, "3"]).tolist() == [number, 3], cell


def test_a_missing_value_is_nan():
    for cell in ("nan", "-nan(ind)", "NA", "#N/A", "#DIV/0!", "Indeterminate", "-1.#IND", "*****"):
        assert cmath.isnan(read_number(cell)), cell


@pytest.mark.parametrize(
    "cell",
    ["", "1_000", "1 000", "1.234,5", "(0.5)", "5%", "1-2", "2024-01-05", "1/0", "10²", "2**3"],
)
def test_what_is_unclear_is_no_number(cell):
    with pytest.raises(ValueError):
        read_numbers(["1", cell])


@given(finite, finite)
def test_every_double_survives_each_languages_printing(x, y):
    fortran, mathematica = f"{x:.16E}".replace("E", "D"), repr(x).replace("e", "*^")
    for cell in (repr(x), x.hex(), fortran, mathematica, repr(x).replace(".", ",")):
        assert read_numbers([cell])[0] == read_number(cell) == x
    for cell in (repr(complex(x, y)), f"{x!r} {'-' if y < 0 else '+'} {abs(y)!r}im"):
        assert read_numbers([cell])[0] == read_number(cell) == complex(x, y)


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*"12.,+-dDeijI() ", "*^", "im", " + ", "*I"]), max_size=7))
def test_the_short_cuts_agree_with_the_plain_reading(pieces):
    cell = "".join(pieces)
    try:
        expected = read_number(cell)
    except ValueError:
        with pytest.raises(ValueError):
            read_numbers([cell])
    else:
        assert read_numbers([cell])[0] == expected
