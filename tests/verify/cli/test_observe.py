import json
import re
from pathlib import Path

import pytest

import reference
from tests.support.command import kerrcert
from verify.files import read_document

STATE = ("--alpha", "2700", "--gamma", "1e-6")
SAMPLE = Path(__file__).parents[2] / "data" / "formats" / "observables-v1.json"


def test_estimates_are_labelled_and_the_printed_bound_holds():
    outcome = kerrcert("observe", *STATE)
    assert outcome.status == 0
    assert outcome.out.count("(estimate)") == 2
    beta = complex(re.search(r"at β +(\S+)", outcome.out)[1])
    bound = float(re.search(r"certified: W ≤ (\S+)", outcome.out)[1])
    assert reference.wigner(2700, beta, 1e-6) <= bound < -0.2


def test_json_is_as_in_version_1():
    data = json.loads(kerrcert("observe", *STATE, "--json").out)
    sample = read_document(SAMPLE, {"observables": 1})
    assert data.keys() == sample.keys()
    assert data["certified_negative"] is True
    for name in ("negative_volume", "minimum"):
        assert data[name] == pytest.approx(sample[name], abs=sample[f"{name}_error_estimate"])


def test_a_coherent_state_gets_no_certificate():
    assert "not certified" in kerrcert("observe", "--photons", 100, "--gamma", 0).out


def test_a_sign_past_the_references_budget_is_not_certified(monkeypatch):
    def refuse(*_, **__):
        raise reference.BudgetError("too much work")

    monkeypatch.setattr(reference, "wigner", refuse)
    assert "budget" in kerrcert("observe", *STATE).out
    data = json.loads(kerrcert("observe", *STATE, "--json").out)
    assert (data["upper_bound"], data["certified_negative"]) == (None, False)


def test_too_much_work_is_refused():
    outcome = kerrcert("observe", "--alpha", "1e6", "--gamma", "1")
    assert outcome.status == 2
    assert "limit" in outcome.err


def test_a_banana_thinner_than_the_step_between_doubles_is_refused():
    outcome = kerrcert("observe", "--alpha", "1e13", "--gamma", "1e-22")
    assert outcome.status == 2
    assert "neighbouring doubles" in outcome.err
