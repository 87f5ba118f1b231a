"""Certificates of `fast`: points in bulk, its seams, and noisy states."""

import json
import math

import numpy as np
import pytest

import fast
import reference
import verify
from fast.kernels.power_series import LARGEST_PRODUCT
from tests.support.command import kerrcert
from verify.certification import bulk
from verify.certification.certificate import digest
from verify.oracle.models import model_within

BANANA = {"alpha": 300, "gamma": 4e-5, "function": "wigner"}
NOISE = {"loss": 0.01, "thermal": 0.2, "dephasing": 1e-6, "efficiency": 0.99, "added_noise": 0.01}
_MODELS = {}


@pytest.fixture(autouse=True)
def fewer_points_and_one_model_a_state(monkeypatch):
    def once(*arguments):
        if arguments not in _MODELS:
            _MODELS[arguments] = model_within(*arguments)
        return _MODELS[arguments]

    monkeypatch.setattr(bulk, "POINTS", 2000)
    monkeypatch.setattr(bulk, "model_within", once)


def certify(**options):
    return verify.certify(**options, formula="fast", atol=1e-12, points=1, jobs=1)


def plant(monkeypatch, function, fault):
    right = getattr(fast, function)

    def wrong(alpha, beta, gamma, **noise):
        return right(alpha, beta, gamma, **noise) + fault(np.asarray(beta))

    monkeypatch.setattr(fast, function, wrong)


def worst(certificate):
    [claim] = certificate.to_json()["claims"]
    return claim["entries"][claim["worst"]]


def test_the_last_line_counts_the_points_and_claims_no_more():
    certificate = certify(**BANANA)
    [claim] = certificate.to_json()["claims"]
    assert claim["bulk"]["count"] + len(claim["entries"]) == 2004
    assert str(certificate).endswith("Verdict: pass for 2,004 points only")


@pytest.mark.parametrize("error", [1e-11, math.nan])
def test_one_wrong_value_in_the_bulk_fails_and_is_listed(monkeypatch, error):
    plant(monkeypatch, "wigner", lambda betas: np.where(np.arange(betas.size) == 1234, error, 0))
    certificate = certify(**BANANA)
    assert (certificate.verdict, worst(certificate)["region"]) == ("fail", "bulk")


@pytest.mark.parametrize("side", [-1, 1])
def test_a_fault_on_one_side_of_a_seam_is_found(monkeypatch, side):
    def fault(betas):
        gap = side * (abs(betas) - LARGEST_PRODUCT / 3)
        return 1e-11 * ((gap > 0) & (gap < 1e-8))

    plant(monkeypatch, "husimi", fault)
    certificate = certify(alpha=3, gamma=0.1, function="husimi")
    assert (certificate.verdict, worst(certificate)["region"]) == ("fail", "seam")


def test_the_bulk_and_its_seams_stay_within_the_radius(monkeypatch):
    plant(monkeypatch, "wigner", lambda betas: 1.0 * (abs(abs(betas) - 300) > 0.5 + 1e-12))
    assert certify(**BANANA, radius=(299.5, 300.5)).verdict == "pass"


def test_points_that_nothing_decides_leave_the_scope(monkeypatch):
    monkeypatch.setattr(bulk, "model_within", lambda *_: None)
    monkeypatch.setattr(bulk, "_SECONDS", 0.02)
    certificate = certify(**BANANA)
    [claim] = certificate.to_json()["claims"]
    count = claim["bulk"]["count"] + len(claim["entries"])
    assert count < 20 and certificate.scope == f"for {count} points only"
    assert f"{2004 - count:,} more points" in str(certificate)


@pytest.mark.parametrize("function", ["husimi", "wigner"])
def test_a_noisy_state_is_certified_as_itself_and_replays(function, tmp_path):
    file = tmp_path / "c.json"
    certificate = certify(**BANANA | {"function": function}, **NOISE, output=file)
    assert certificate.verdict == "pass" and "efficiency = 0.99" in str(certificate)
    assert certificate.to_json()["request"].items() >= NOISE.items()
    entry = worst(certificate)
    exact = getattr(reference, function)(300, complex(*entry["beta"]), 4e-5, **NOISE)
    assert entry["value"] == pytest.approx(float(exact), abs=1e-12)
    assert verify.replay(file, jobs=1).verdict == "pass"


def test_a_fast_that_drops_the_noise_fails(monkeypatch):
    right = fast.wigner
    monkeypatch.setattr(fast, "wigner", lambda *point, **_: right(*point))
    assert certify(**BANANA, loss=1e-6).verdict == "fail"


@pytest.mark.parametrize("name", NOISE)
def test_the_papers_formulas_are_refused_with_any_noise(name):
    flag = "--" + name.replace("_", "-")
    outcome = kerrcert("certify", "--alpha", 300, "--gamma", 4e-5, flag, NOISE[name])
    assert (outcome.status, outcome.out) == (2, "")
    assert flag in outcome.err and "--formula fast" in outcome.err


def test_a_doctored_bulk_is_not_confirmed(monkeypatch, tmp_path):
    plant(monkeypatch, "wigner", lambda _: 5e-13)
    genuine = certify(**BANANA)
    monkeypatch.setattr(
        "verify.certification.replay.make_certificate", lambda *_: genuine.to_json()
    )
    for edit in ({"count": 10**6}, {"error": ["0", "3e-13"]}, {"error": ["9e-13", "9e-13"]}):
        data = genuine.to_json()
        data["environment"]["kerrcert"] = "0.0.1"
        data["claims"][0]["bulk"] |= edit
        data["claims"][0]["error"][1] = "1e-12"
        (tmp_path / "c.json").write_text(json.dumps(data | {"sha256": digest(data)}))
        result = verify.replay(tmp_path / "c.json", jobs=1)
        assert result.verdict != "pass" and any("bulk" in text for text in result.differences)
