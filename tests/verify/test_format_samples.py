"""The samples of version 2 open, and what is written today has all of their entries."""

import json
from pathlib import Path

from reports.content import Map, Table
from tests.support.command import kerrcert
from verify.checking import result
from verify.checking.baseline import Baseline
from verify.files import read_document
from verify.observables.affordable import Affordable
from verify.observables.negativity import Negativity
from verify.state import NOISE_NAMES, Noise, State
from verify.studies import folder

FORMATS = Path(__file__).parents[1] / "data" / "formats"


def sample(kind):
    data = read_document(FORMATS / f"{kind}-v2.json", {kind: 2})
    assert data["version"] == 2
    return data


def exhibits(path):
    return {block.name: block for block in folder.read(path).exhibits()}


def test_an_evaluation_with_noise_gives_the_same_value_again():
    old = sample("evaluation")
    point = ("--alpha", 3, "--gamma", 0.5, "--beta", 0.2, "--loss", 0.05, "--thermal", 0.1)
    new = json.loads(kerrcert("eval", "wigner", *point, "--json").out)
    assert new.keys() >= old.keys() and new["version"] == 2
    assert float(new["exact"]["midpoint"]) == float(old["exact"]["midpoint"])


def test_a_check_is_drawn_with_its_tallies_and_its_noise():
    shown = exhibits(FORMATS / "check-v2.json")
    assert sum(row[2] for row in shown["groups"].rows) == sample("check")["counts"]["pass"]
    assert "loss = 0.1" in shown["worst"].rows[0][3]


def test_a_failed_check_with_noise_is_drawn_with_its_observations(tmp_path):
    data = sample("check") | {"verdict": "fail", "observations": ["They are too high."]}
    (tmp_path / "check.json").write_text(json.dumps(data))
    texts = " ".join(one.text for _, one in folder.read(tmp_path / "check.json").findings())
    assert "too high" in texts and "loss from 0.1" in texts


def test_a_hunt_has_the_noise_of_its_simplest_failure():
    hunt = read_document(FORMATS / "hunt-v2.json", {"hunt": result.VERSION})
    assert Noise.from_json(hunt["simplest"]) == Noise(loss=0.1)


def test_a_baseline_keeps_its_noise_and_its_bound_on_the_other_points():
    baseline = Baseline.read(FORMATS / "baseline-v2.json")
    assert baseline.others == sample("baseline")["others"] != {}
    assert {point.noise for _, point in baseline.errors} == {Noise(loss=0.1)}


def test_a_report_keeps_its_borders_its_refuted_cells_and_its_folded_table():
    shown = exhibits(FORMATS / "report-v2.json")
    bounds, listing = shown["plane"].panels[2], shown["plane-cells"]
    assert isinstance(bounds, Map) and bounds.borders and "refuted" in bounds.values[-1]
    assert isinstance(listing, Table) and listing.folded


def test_observables_have_no_entry_that_is_gone():
    old = sample("observables")
    state = State(complex(*old["alpha"]), old["gamma"], Noise.from_json(old))
    bounds = {"minimum_bounds": (-1.0, 0.0), "volume_bounds": (0.0, 1.0)}
    new = Negativity(0.4, 0.0, -0.3, 0.0, 0j, -0.3, state=state, **bounds).to_json()
    assert new.keys() >= old.keys() - {"affordable"} >= set(NOISE_NAMES)
    budget = Affordable(0.5, 0.2, 0.3, 0.9, 0.2, 0.06, {})
    assert budget.to_json().keys() >= old["affordable"].keys()
