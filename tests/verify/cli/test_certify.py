"""`certify --scope points`, and what all scopes share."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import reference
from fast import asymptotic
from tests.support.command import kerrcert
from verify.certification import circle, survey
from verify.certification.certificate import KIND, VERSION, digest, upgraded
from verify.certification.request import Request
from verify.certification.summary import summarise
from verify.files import read_document

POINTS = ("--scope", "points")
STATE = ("--alpha", 30, "--gamma", 2e-3, "--points", 2, "--jobs", 1, *POINTS)
SAMPLE = Path(__file__).parents[2] / "data" / "formats" / "certificate-v1.json"


def certify(*arguments):
    outcome = kerrcert("certify", *arguments, "--json")
    return outcome.status, json.loads(outcome.out)


def verdicts(certificate):
    return [claim["verdict"] for claim in certificate["claims"]]


def test_the_papers_example_passes_in_a_short_table():
    outcome = kerrcert("certify", "--alpha", 2700, "--gamma", 1e-6, "--points", 1, *POINTS)
    assert outcome.status == 0
    assert len(outcome.out.splitlines()) < 16
    for words in (
        "these 3 points",
        "every angle on these 4 circles",
        "exact arithmetic",
        "k_max is the closed form",
        "Verdict: pass for 7 points and 4 circles only",
    ):
        assert words in outcome.out


def test_every_stored_interval_holds_the_truth():
    _, certificate = certify(*STATE)
    husimi, wigner, circles = certificate["claims"]
    assert {entry["region"] for entry in wigner["entries"]} == {
        "ridge",
        "flanks",
        "valleys",
        "tails",
    }
    for claim in (husimi, wigner):
        for entry in claim["entries"]:
            evaluate = getattr(reference, claim["function"])
            ball = evaluate(30, complex(*entry["beta"]), 2e-3, digits=60)
            exact = Fraction(ball.mid().str(70, radius=False))
            lower, upper = map(Fraction, entry["error"])
            assert lower <= abs(Fraction(entry["value"]) - exact) <= upper
            assert upper <= Fraction(claim["error"][1])
            stored = entry["exact"]
            assert abs(Fraction(stored["midpoint"]) - exact) <= Fraction(stored["radius"])
    for point, whole in zip(wigner["entries"], circles["entries"], strict=True):
        assert float(point["error"][0]) <= float(whole["error"][1]) + 1e-15


@pytest.mark.parametrize(
    ("state", "atol"),
    [(STATE, 1e-9), (("--alpha", 25, "--gamma", 0.05, "--points", 2, *POINTS), 1e-7)],
)
def test_the_advice_passes_and_nothing_cheaper_does(state, atol):
    common = (*state, "--atol", atol, "--function", "husimi")
    status, certificate = certify(*common)
    branches, order = certificate["advice"]["husimi"].values()
    assert status == 1
    assert certify(*common, "--branches", branches, "--order", order)[0] == 0
    assert certify(*common, "--branches", branches, "--order", order - 1)[0] == 1
    if branches > 1:
        assert certify(*common, "--branches", branches - 1, "--order", order)[0] == 1


def test_too_small_a_k_max_fails_by_truncation_and_the_advice_mends_it():
    common = (*STATE, "--function", "wigner", "--atol", 1e-7)
    status, certificate = certify(*common, "--k-max", 100, "--order", 2)
    circles = certificate["claims"][1]
    assert (status, verdicts(certificate)) == (1, ["fail", "fail"])
    assert float(circles["asymptotics"]) < 1e-10 < 1e-3 < float(circles["truncation"])
    k_max, order = certificate["advice"]["wigner"].values()
    assert order == 1
    assert certify(*common, "--k-max", k_max, "--order", order)[0] == 0


def test_a_circle_bound_above_the_tolerance_is_undecided_and_no_failure():
    _, loose = certify(*STATE, "--function", "wigner", "--k-max", 400)
    at_points, on_circles = (float(claim["error"][1]) for claim in loose["claims"])
    between = (at_points + on_circles) / 2
    status, certificate = certify(*STATE, "--function", "wigner", "--k-max", 400, "--atol", between)
    assert (status, verdicts(certificate)) == (3, ["pass", "undecided"])


def test_rounding_fails_the_points_and_leaves_the_circles_passing():
    status, certificate = certify(*STATE, "--function", "wigner", "--order", 7, "--atol", 1e-21)
    assert (status, verdicts(certificate)) == (1, ["fail", "pass"])
    assert certificate["advice"] == {"wigner": None}


def test_a_fault_in_the_formula_is_convicted(monkeypatch):
    husimi = asymptotic.husimi
    monkeypatch.setattr(asymptotic, "husimi", lambda *a, **k: husimi(*a, **k) / np.pi)
    status, certificate = certify(*STATE, "--function", "husimi", "--order", 3)
    assert (status, certificate["advice"]) == (1, {"husimi": None})


@pytest.mark.parametrize(("alpha", "gamma"), [(0, 0.1), (0.5, 1), (4, "pi/2"), ("3+4j", -0.3)])
def test_outside_their_range_the_papers_formulas_fail_and_fast_passes(alpha, gamma):
    state = ("--alpha", alpha, "--gamma", gamma, "--points", 1, *POINTS)
    paper = kerrcert("certify", *state)
    assert paper.status == 1 and "try --formula fast" in paper.out
    status, certificate = certify(*state, "--formula", "fast", "--atol", 1e-12)
    assert (status, verdicts(certificate)) == (0, ["pass", "pass"])


def test_points_over_budget_leave_the_scope_and_none_at_all_is_no_pass(monkeypatch):
    monkeypatch.setattr(survey, "MAX_TERMS", 1500)
    status, certificate = certify(*STATE, "--function", "wigner", "--order", 1)
    points = certificate["claims"][0]
    assert (status, points["scope"]) == (0, "these 4 points")
    assert "4 of the 8 points over budget" in points["notes"][0]
    monkeypatch.setattr(survey, "MAX_TERMS", 10)
    outcome = kerrcert("certify", *STATE, "--function", "wigner", "--order", 1)
    assert outcome.status == 3 and "no points" in outcome.out
    assert "no point is within the formula's budget" in outcome.out


def test_rtol_alone_leaves_the_circles_undecided_and_says_what_they_need():
    outcome = kerrcert("certify", *STATE, "--function", "wigner", "--atol", 0, "--rtol", 0.5)
    assert outcome.status == 3 and "only with --atol" in outcome.out


def test_a_circle_over_budget_says_so(monkeypatch):
    monkeypatch.setitem(circle.bound_circle.__kwdefaults__, "steps", 0)
    outcome = kerrcert("certify", *STATE, "--function", "wigner", "--order", 1)
    assert outcome.status == 3 and "circles are over the budget" in outcome.out


def test_a_refusal_of_the_reference_is_no_pass(monkeypatch):
    def refuse(*arguments, **options):
        raise reference.BudgetError("too much work")

    monkeypatch.setattr(reference, "husimi", refuse)
    outcome = kerrcert("certify", *STATE, "--function", "husimi", "--atol", 1, "--no-cache")
    assert outcome.status == 3 and "too much work" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--gamma", 1), "--alpha or --photons"),
        (("--alpha", "nan", "--gamma", 1), "finite"),
        (("--alpha", 1e200, "--gamma", 1), "resolve"),
        ((*STATE, "--atol", 0), "both 0"),
        ((*STATE, "--branches", 0), "--branches"),
        ((*STATE, "--k-max", -1), "--k-max"),
        ((*STATE, "--points", 0), "--points"),
        ((*STATE, "--formula", "fast", "--order", 1), "fast has none"),
        ((*STATE, "--function", "husimi", "--k-max", 5), "--function wigner only"),
        ((*STATE, "-o", "."), "folder"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, cause):
    outcome = kerrcert("certify", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_the_recorded_routes_are_those_that_ran_with_a_cold_cache_and_a_warm_one(monkeypatch):
    ran = []

    def husimi(*point, **precision):
        evaluation = reference.evaluate("husimi", *point, **precision)
        ran.append(evaluation.route)
        return evaluation.value

    monkeypatch.setattr(reference, "husimi", husimi)
    state = ("--alpha", 40.5, "--gamma", 1e-3, "--points", 2, "--jobs", 1, "--function", "husimi")
    for _ in range(2):
        _, certificate = certify(*state, *POINTS)
        assert [entry["route"] for entry in certificate["claims"][0]["entries"]] == ran
        assert all(route in certificate["methods"]["exact"] for route in ran)


def test_a_version_1_certificate_opens():
    certificate = read_document(SAMPLE, {KIND: VERSION})
    assert certificate["sha256"] == digest(certificate)
    assert Request.from_data(certificate["request"]).alpha == 2700
    assert "Verdict: pass for" in summarise(upgraded(certificate))
    replayed = kerrcert("replay", SAMPLE, "--json")
    assert replayed.status == 0
    sample = read_document(SAMPLE.with_name("replay-v1.json"), {"replay": 1})
    assert json.loads(replayed.out).keys() >= sample.keys()
