import json
import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import fast
import verify
from tests.support.planted import husimi
from verify.checking.junit import to_junit
from verify.files import read_document, to_json

pytestmark = pytest.mark.usefixtures("in_process")

SAMPLE = Path(__file__).parents[2] / "data" / "formats" / "check-v1.json"
POINT = [(1, 0.5j, 0.3)]


def breaks_when_bright(alpha, beta, gamma):
    if abs(alpha) > 15:
        raise MemoryError("<too> \x1b[2Jbright")
    return math.nan if abs(alpha) > 10 else husimi(alpha, beta, gamma)


@pytest.fixture
def broken():
    return verify.check(breaks_when_bright, "husimi", suites="small")


def test_the_summary_shows_where_it_holds_and_what_it_did_beyond(broken):
    text = str(broken)
    assert not broken
    assert "Holds: at all 36 points tried with 0.3 ≤ |α| ≤ 8; not at |α| = 13" in text
    assert "not finite: nan" in text
    assert "exception: MemoryError: <too> ?[2Jbright" in text


def test_a_range_that_holds_may_be_one_of_gamma():
    result = verify.check(lambda a, b, g: husimi(a, b, abs(g)), "husimi", suites="small")
    assert "0.005 ≤ Γ ≤ 1.1; not at Γ = -0.01" in str(result)
    assert result.diagnoses[0].slip == "gamma-sign"


def test_json_is_strict_and_keeps_every_entry_of_version_1(broken):
    data, sample = json.loads(to_json(broken.to_json())), read_document(SAMPLE, {"check": 1})
    assert data["counts"] == {"pass": 36, "fail": 12, "undecided": 0}
    assert {"nan", None} < {case["value"] for case in data["cases"]}
    assert data.keys() >= sample.keys()
    assert data["cases"][0].keys() >= sample["cases"][0].keys()


def test_junit_is_well_formed_and_counts_the_failures(broken):
    suite = ElementTree.fromstring(to_junit(broken).encode()).find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), suite.get("errors")) == ("48", "12", "0")
    assert "<too>" in suite.findall("testcase/failure")[-1].get("message")


def test_a_point_that_the_reference_refuses_is_undecided_and_no_pass():
    result = verify.check(lambda *point: 0.0, "wigner", points=[(1e12, 1e12, 1.0)])
    assert result.verdict == "undecided"
    assert not result
    assert "Undecided: given/1" in str(result)
    assert "budget" in result.cases[0].note
    assert "method" not in result.cases[0].note
    assert 'errors="1"' in to_junit(result)


@pytest.mark.parametrize("alpha", [1e160, 1.7e308 + 1.7e308j])
def test_the_largest_doubles_get_a_verdict(alpha):
    result = verify.check(lambda *point: 0.1, "wigner", points=[(alpha, 1, 5e-324)])
    assert not result
    assert "given/1" in str(result) + to_json(result.to_json())


def test_assert_accurate_raises_with_the_summary():
    verify.assert_accurate(husimi, points=POINT, atol=1e-14)
    with pytest.raises(AssertionError, match=r"FAIL(.|\n)*alpha=1.0, beta=0.5j, gamma=0.3"):
        verify.assert_accurate(lambda *point: 0.5, "husimi", points=POINT)


@pytest.mark.parametrize(
    ("imaginary", "verdict"), [(1e-17, "pass"), (1e-3, "fail"), (math.nan, "fail")]
)
def test_an_imaginary_part_counts(imaginary, verdict):
    result = verify.check(lambda *p: complex(husimi(*p), imaginary), "husimi", points=POINT)
    assert result.verdict == verdict


def test_a_relative_tolerance_alone_convicts_a_zero_in_the_tails():
    far = [(1, 9, 0.1)]
    assert verify.check(lambda *point: 0.0, "husimi", points=far)
    assert verify.check(lambda *point: 0.0, "husimi", points=far, rtol=1e-6).verdict == "fail"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"function": None}, "say which function"),
        ({"function": "glauber"}, "husimi or wigner"),
        ({"points": []}, "no points"),
        ({"points": [(1, 2)]}, "point 1 is not"),
        ({"points": [(1, math.inf, 0)]}, "not finite"),
        ({"points": POINT, "alpha": 1}, "does not apply"),
        ({"growth": 2}, "without a baseline"),
        ({"max_certified": 2}, "does not apply to a function"),
        ({"atol": 0}, "both 0"),
        ({"timeout": -1}, "timeout"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(verify.InputError, match=message):
        verify.check(lambda *point: 0.0, **{"function": "husimi", **options})


class TestIntegrals:
    STATE = {"suites": "integrals", "alpha": 1.5, "gamma": 0.2}  # noqa: RUF012

    def test_a_right_function_passes_in_its_own_convention(self):
        def per_dx_dp(alpha, beta, gamma):
            return fast.husimi(alpha, beta / math.sqrt(2), gamma) / 2

        result = verify.check(
            per_dx_dp, "husimi", convention=verify.Convention(hbar=1), **self.STATE
        )
        assert result
        assert not result.cases
        assert "estimates" in result.scope

    def test_q_for_w_is_normalised_but_not_pure(self):
        result = verify.check(fast.husimi, "wigner", **self.STATE)
        failed = {one.name for one in result.integrals if one.verdict == "fail"}
        assert failed == {"purity", "mean photon number"}
        assert result.verdict == "fail"

    def test_nan_fails_them(self):
        result = verify.check(lambda a, b, g: np.abs(b) * np.nan, "husimi", **self.STATE)
        assert result.verdict == "fail"
        assert '"inf"' in to_json(result.to_json())

    def test_too_many_points_leave_them_undecided(self):
        result = verify.check(fast.wigner, suites="integrals", alpha=1e3, gamma=1)
        assert result.verdict == "undecided"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"points": np.array([[1, 1, 0.1j]])}, "complex gamma"),
        ({"convention": {"hbar": 1}}, "verify.Convention"),
    ],
)
def test_options_of_the_wrong_kind_are_refused(options, cause):
    with pytest.raises(verify.InputError, match=cause):
        verify.check("fast:husimi", **options)
