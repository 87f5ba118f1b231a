"""Certificates about every β, for one state and for ranges."""

import copy
import json
import math
from pathlib import Path

import pytest

import reference
import verify
from tests.support.command import kerrcert
from verify import formulas
from verify.certification.certificate import digest
from verify.certification.plane import Plane
from verify.plane import search

FORMATS = Path(__file__).parents[2] / "data" / "formats"
QUICK = {"points": 1, "jobs": 1}
WRAPPING = {"alpha": 100, "gamma": 3e-3, "function": "wigner", **QUICK}


def planes(certificate):
    return [claim for claim in certificate.to_json()["claims"] if claim["kind"] == "plane"]


def last_line(certificate):
    return str(certificate).splitlines()[-1]


def error_at_witness(claim, **knobs):
    [witness] = claim["entries"]
    point = complex(*witness["alpha"]), complex(*witness["beta"]), witness["gamma"]
    value = getattr(formulas, claim["function"])(*point, **(knobs or claim["knobs"]))
    return float(abs(value - getattr(reference, claim["function"])(*point, digits=25)))


@pytest.fixture(scope="module")
def wrapping():
    return verify.certify(**WRAPPING)


@pytest.fixture(scope="module")
def banana():
    return verify.certify(300, 4e-5, function="wigner", **QUICK)


def test_the_papers_example_passes_everywhere_within_a_factor_of_two():
    certificate = verify.certify(2700, 1e-6, **QUICK)
    assert certificate.verdict == "pass"
    assert last_line(certificate).startswith("Verdict: pass for every β, less the discs")
    for claim in planes(certificate):
        lower, upper = map(float, claim["error"])
        assert lower <= error_at_witness(claim) <= upper <= 2 * lower
        assert claim["discs"] in str(certificate)
    assert "<pre" in certificate._repr_html_()


def test_fringes_by_the_origin_fail_a_state_whose_points_pass(wrapping):
    [claim] = planes(wrapping)
    assert [each["verdict"] for each in wrapping.to_json()["claims"]] == ["pass", "pass", "fail"]
    assert wrapping.verdict == "fail" and "Enough" not in str(wrapping)
    assert 3.3e-3 <= float(claim["error"][0]) <= error_at_witness(claim)
    assert f"W holds for |β| ≥ {claim['holds_from']:g}" in last_line(wrapping)
    assert claim["holds_from"] <= 12


def test_the_radius_that_a_failure_names_passes(wrapping, monkeypatch):
    monkeypatch.setattr(search, "STATE_SECONDS", 0.5)  # the verdict must not need a sharp bound
    monkeypatch.setattr("verify.certification.certificate._advise", lambda *_: (None, "plane"))
    start = planes(wrapping)[0]["holds_from"]
    certificate = verify.certify(**WRAPPING, radius=(start, math.inf))
    assert certificate.verdict == "pass" and f"|β| ≥ {start:g}" in last_line(certificate)


def test_a_failure_holds_no_further_out_than_the_radius_that_was_asked_for():
    certificate = verify.certify(30, 2e-3, function="husimi", radius=(0, 40), **QUICK)
    [claim] = planes(certificate)
    assert last_line(certificate).endswith(f"Q holds for {claim['holds_from']:g} ≤ |β| ≤ 40")
    assert f"--radius {claim['holds_from']:g}:40 certifies" in str(certificate)


def test_points_stay_within_the_radius():
    certificate = verify.certify(6, 0.4, radius=(11.5, 13), function="husimi", **QUICK)
    claims = certificate.to_json()["claims"]
    assert certificate.verdict == "pass"
    assert all(11.5 <= math.hypot(*e["beta"]) <= 13 for claim in claims for e in claim["entries"])


def test_the_advised_k_max_passes_and_a_shorter_one_is_refuted(banana):
    advice = banana.to_json()["advice"]["wigner"]
    assert advice["k_max"] < planes(banana)[0]["knobs"]["k_max"]
    common = {"function": "wigner", "scope": "plane", "order": advice["order"], **QUICK}
    assert verify.certify(300, 4e-5, k_max=advice["k_max"], **common).verdict == "pass"
    shorter = verify.certify(300, 4e-5, k_max=int(0.95 * advice["k_max"]), **common)
    assert planes(shorter)[0]["verdict"] == "fail"


def test_advice_for_q_names_the_lowest_order():
    common = {"function": "husimi", "atol": 1e-8, **QUICK}
    failed = verify.certify(30, 2e-3, **common)
    assert failed.verdict == "fail" and failed.to_json()["advice_scope"] == {"husimi": "plane"}
    assert failed.to_json()["advice"]["husimi"] == {"branches": 1, "order": 1}
    assert verify.certify(30, 2e-3, order=1, **common).verdict == "pass"


def test_an_open_plane_leaves_the_verdict_to_the_points_and_says_so(monkeypatch):
    monkeypatch.setattr(search, "STATE_SECONDS", 1e-9)
    monkeypatch.setattr(search, "holds", lambda *arguments: False)
    common = {"function": "husimi", **QUICK}
    certificate = verify.certify(300, 4e-5, **common)
    assert last_line(certificate) == "Verdict: pass for 3 points only; the plane is open for Q"
    assert "at these points only" in str(certificate)
    assert verify.certify(300, 4e-5, scope="plane", **common).verdict == "undecided"


def test_rtol_alone_neither_passes_nor_fails_the_plane():
    common = {"function": "husimi", "atol": 0, "rtol": 1e-2, **QUICK}
    certificate = verify.certify(300, 4e-5, **common)
    assert certificate.verdict == "pass" and "points only" in last_line(certificate)
    assert verify.certify(300, 4e-5, scope="plane", **common).verdict == "undecided"


def test_a_witness_within_rtol_refutes_nothing():
    certificate = verify.certify(300, 4e-5, function="husimi", atol=1e-12, rtol=1e-2, **QUICK)
    [claim] = planes(certificate)
    assert float(claim["error"][0]) > 1e-12 and claim["verdict"] == "undecided"


def test_a_state_too_bright_for_points_passes_without_its_rounding():
    certificate = verify.certify(1e8, 1e-14, function="wigner", **QUICK)
    assert certificate.verdict == "pass" and "rounding was not judged" in last_line(certificate)


def test_rounding_still_fails_a_proven_plane():
    certificate = verify.certify(2700, 1e-6, function="husimi", order=3, atol=1e-22, **QUICK)
    assert (certificate.verdict, planes(certificate)[0]["verdict"]) == ("fail", "pass")
    assert certificate.to_json()["advice"] == {"husimi": None}


def test_a_range_has_one_bound_and_says_how_k_max_grows():
    outcome = kerrcert(
        "certify", "--alpha", "1e3:2e3", "--gamma", "0:1e-6", "--function", "wigner", "--json"
    )
    certificate = json.loads(outcome.out)
    [claim] = certificate["claims"]
    lower, upper = map(float, claim["error"])
    assert outcome.status == 0 and upper <= 10 * lower
    assert "every state in the range" in certificate["scope"]
    alpha = claim["entries"][0]["alpha"][0]
    k_max = math.ceil(claim["knobs"]["k_per_alpha"] * alpha)
    assert lower <= error_at_witness(claim, k_max=k_max) <= upper
    assert certificate["advice"]["wigner"]["k_per_alpha"] < claim["knobs"]["k_per_alpha"]


def test_a_range_through_a_pole_of_the_formula_fails_and_names_it():
    certificate = verify.certify(3, (0.1, 0.2), function="wigner", **QUICK)
    assert certificate.verdict == "fail" and "is infinite at" in str(certificate)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--alpha", "20:10"), "reversed"),
        (("--alpha", "10:10"), "empty"),
        (("--alpha", ":"), "LOW:HIGH"),
        (("--alpha", "-1:10"), "below 0"),
        (("--alpha", "1:1e16"), "resolve"),
        (("--alpha", "1:1e9"), "cannot be afforded"),
        (("--alpha", "1:2", "--scope", "points"), "one state"),
        (("--alpha", "1:2", "--formula", "fast"), "needs a proof"),
        (("--alpha", "1:2", "--atol", 0, "--rtol", 1), "needs --atol"),
        (("--alpha", 9, "--formula", "fast", "--scope", "plane"), "needs a proof"),
        (("--alpha", 9, "--radius", "5"), "LOW:HIGH"),
        (("--alpha", 9, "--radius", "5:4"), "reversed"),
        (("--alpha", 9, "--radius", "inf:inf"), "--radius"),
        (("--alpha", 9, "--radius", "0:1e-7"), "might cover nothing"),
        (("--alpha", 9, "--k-max", 5, "--k-per-alpha", 9), "not both"),
        (("--alpha", 9, "--k-per-alpha", "nan"), "--k-per-alpha"),
        (("--alpha", 9, "--loss", 0.1), "pure state"),
    ],
)
def test_bad_input_is_refused_before_any_proof(arguments, cause, monkeypatch):
    monkeypatch.setattr(search, "prove", None)
    outcome = kerrcert("certify", "--gamma", 1e-3, *arguments)
    assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err


@pytest.mark.parametrize(
    "options", [{"alpha": (1, 2, 3)}, {"alpha": "5"}, {"radius": 5}, {"order": 1.5}, {"output": 3}]
)
def test_python_callers_get_the_name_of_a_bad_argument(options):
    with pytest.raises(verify.InputError, match=next(iter(options))):
        verify.certify(**{"alpha": 9, "gamma": 1e-3} | options)


def replayed(certificate, folder, *edits):
    data = copy.deepcopy(certificate.to_json())
    for *path, last, value in edits:
        parent = data
        for step in path:
            parent = parent[step]
        parent[last] = value
    (folder / "c.json").write_text(json.dumps(data | {"sha256": digest(data)}))
    return verify.replay(folder / "c.json", jobs=1)


ELSEWHERE = ("environment", "kerrcert", "0.0.1")


def bounds(lower, upper):
    return [("claims", 2, *path, "error", [lower, upper]) for path in ((), ("entries", 0))]


def test_a_plane_claim_replays_here_and_with_other_digits_from_elsewhere(banana, tmp_path):
    assert replayed(banana, tmp_path).verdict == "pass"
    assert replayed(banana, tmp_path, ELSEWHERE, *bounds("1e-7", "9e-7")).verdict == "pass"


@pytest.mark.parametrize(
    "edits",
    [
        bounds("1e-9", "2e-9"),
        bounds("8e-7", "9e-7"),
        [("claims", 2, "scope", "every β and every state")],
        [("claims", 2, "discs", "none")],
        [("claims", 2, "entries", 0, "beta", [0.0, 5.0])],
        [("claims", 2, "entries", 0, "gamma", 5e-5)],
        [("claims", 2, "entries", 0, "verdict", "fail")],
        [("claims", 2, "knobs", "k_max", 2000)],
        [("scope", "for every state")],
    ],
    ids=lambda edits: "-".join(map(str, edits[0][2:])) or "scope",
)
@pytest.mark.parametrize("origin", [(), (ELSEWHERE,)], ids=["here", "elsewhere"])
def test_a_doctored_plane_claim_fails(banana, tmp_path, edits, origin, monkeypatch):
    monkeypatch.setattr("verify.certification.replay.make_certificate", lambda *_: banana.to_json())
    assert replayed(banana, tmp_path, *origin, *edits).verdict == "fail"


def test_a_forged_pass_that_agrees_with_itself_fails(tmp_path, monkeypatch):
    common = {"function": "husimi", "atol": 1e-9, "radius": (0, 29), **QUICK}
    with monkeypatch.context() as patch:
        patch.setattr(Plane, "prove", lambda *_: search.Proof(0.0, 1e-10, None, 1, 0.0, False))
        patch.setattr("verify.certification.survey.Survey.values", lambda *_: [])
        forged = verify.certify(30, 2e-3, **common)
    assert forged.verdict == "pass"
    assert replayed(forged, tmp_path, ELSEWHERE).verdict == "fail"


def test_a_version_1_certificate_of_a_refuted_state_replays_under_its_own_scope():
    result = verify.replay(FORMATS / "certificate-v1-wrapping.json", jobs=1)
    assert result.verdict == "pass"
    assert "verdict is pass for 56 points and 32 circles only" in result.reason


def test_noise_written_into_a_version_1_request_is_not_overlooked(tmp_path):
    data = json.loads((FORMATS / "certificate-v1.json").read_text("utf-8"))
    data["request"]["loss"] = 0.1
    (tmp_path / "c.json").write_text(json.dumps(data | {"sha256": digest(data)}))
    with pytest.raises(verify.InputError, match="pure state"):
        verify.replay(tmp_path / "c.json", jobs=1)


def test_a_version_2_certificate_replays_and_is_drawn(tmp_path):
    result = verify.replay(FORMATS / "certificate-v2.json", jobs=1)
    assert result.verdict == "pass" and "The witness for W has |α| = 1000" in str(result)
    page = verify.report(tmp_path / "page", source=FORMATS / "certificate-v2.json")
    assert "for every state in the range" in str(page)
