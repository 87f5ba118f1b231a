import json
from fractions import Fraction
from pathlib import Path

import pytest

import reference
from tests.support.command import kerrcert
from verify.files import read_document

SAMPLE = Path(__file__).parents[2] / "data" / "formats" / "evaluation-v1.json"
EXAMPLE = ("--alpha", 2700, "--gamma", "1e-6", "--beta=-1156.9526108965845+2439.561570475231j")


def evaluate(*arguments):
    outcome = kerrcert("eval", *arguments, "--json")
    assert outcome.status == 0
    return json.loads(outcome.out)


@pytest.mark.parametrize(
    ("function", "known"),
    [("husimi", "0.0217807807197222226799017"), ("wigner", "0.411098644908076900576908")],
)
def test_numbers_are_read_as_doubles_and_the_distance_is_enclosed(function, known):
    result = evaluate(function, *EXAMPLE)
    assert abs(Fraction(result["exact"]["midpoint"]) - Fraction(known)) < 1e-22
    lower, upper = map(Fraction, result["distance"])
    assert lower <= abs(Fraction(result["fast"]) - Fraction(known)) <= upper < 1e-13


def test_a_version_1_evaluation_has_no_entry_that_is_gone():
    sample = read_document(SAMPLE, {"evaluation": 1})
    assert evaluate("wigner", *EXAMPLE).keys() >= sample.keys()


def test_a_multiple_of_pi_reaches_the_reference_exactly():
    point = ("--alpha", 50, "--beta", "50.25j")
    exact = evaluate("husimi", *point, "--gamma", "pi/2", "--method", "rational")
    rounded = evaluate("husimi", *point, "--gamma", "1.5707963267948966")
    assert (exact["gamma_over_pi"], exact["route"]) == ("1/2", "rational")
    assert rounded["gamma_over_pi"] is None and exact["fast"] == rounded["fast"]
    assert exact["exact"]["midpoint"][:28] != rounded["exact"]["midpoint"][:28]


@pytest.mark.parametrize("digits", [1, 30, 1000])
def test_the_printed_ball_holds_the_value_to_the_digits_asked(digits):
    ball = evaluate("wigner", "--photons", 4, "--gamma", 0.25, "--beta", "1+1j", "--digits", digits)
    truth = reference.wigner(2, 1 + 1j, 0.25, digits=digits + 40).mid().str(1100, radius=False)
    middle, radius = map(Fraction, ball["exact"].values())
    assert abs(middle - Fraction(truth)) <= radius <= Fraction(11, 10 ** (digits + 1))


def test_relative_digits_reach_below_the_smallest_double():
    outcome = kerrcert("eval", "husimi", "--alpha", 0, "--gamma", 0, "--beta", 100, "--relative")
    assert outcome.out.startswith("exact     3.614") and "e-4344 ±" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("wigner", "--alpha", 1, "--gamma", 1), "--beta"),
        (("wigner", "--alpha", 1, "--gamma", "1j", "--beta", 1), "real"),
        (("wigner", "--alpha", "two", "--gamma", 1, "--beta", 1), "two"),
        (("wigner", *EXAMPLE, "--method", "series"), "series"),
        (("wigner", *EXAMPLE, "--method", "rational"), "rational"),
        (("husimi", *EXAMPLE, "--method", "guess"), "guess"),
        (("husimi", *EXAMPLE, "--digits", 10**9), "digits"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, cause):
    outcome = kerrcert("eval", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
