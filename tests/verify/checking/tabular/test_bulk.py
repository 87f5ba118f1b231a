import json
import math

import numpy as np
import pytest

import fast
import verify
from verify.checking.tabular import screening

X, Y = np.linspace(-3, 4, 60), np.linspace(-3.5, 3, 40)
BETA = X + 1j * Y[:, None]


@pytest.fixture
def save(tmp_path):
    def save(values, scale=1.0, gamma=0.3, **more):
        path = tmp_path / "grid.npz"
        np.savez(path, alpha=2, gamma=gamma, x=scale * X, y=scale * Y, wigner=values, **more)
        return path

    return save


@pytest.fixture
def no_screening(monkeypatch):
    monkeypatch.setattr(screening, "estimate", None)


@pytest.mark.usefixtures("no_screening")
def test_every_point_is_certified_without_fast_and_the_result_stays_small(save):
    result = verify.check(save(fast.wigner(2, BETA, 0.3)), jobs=1)
    assert result and result.scope == "these 2,400 points, the whole 40×60 grid"
    assert result.to_json()["counts"] == {"pass": 2400, "fail": 0, "undecided": 0}
    assert len(result.cases) == 100


def test_each_fault_is_counted_even_at_the_edge_of_the_tolerance(save):
    values = fast.wigner(2, BETA, 0.3)
    values[:3] += 2e-9
    values[20, 30] += 1e-9 + 5e-15
    values[21, 30] += 1e-9 - 5e-15
    values[39, 59] = math.nan
    result = verify.check(save(values), jobs=1)
    assert result.to_json()["counts"] == {"pass": 2218, "fail": 182, "undecided": 0}
    assert "index [39, 59]" in {case.label for case in result.failures}


def test_conventions_and_noise_reach_the_model(save):
    values = fast.wigner(2, BETA * np.exp(-0.4j), -0.1 * math.pi, loss=0.2) / 2
    path = save(values, math.sqrt(2), 0.1, loss=0.2)
    convention = verify.Convention(hbar=1, gamma_factor="-pi", rotation=0.4)
    assert verify.check(path, convention=convention, noisy=True, jobs=1).tallies[0].passed == 2300
    assert not verify.check(path, convention=convention, jobs=1)


def test_screening_follows_the_noise(save):
    path = save(fast.wigner(2, BETA, 0.3, loss=0.2), loss=0.2)
    result = verify.check(path, noisy=True, max_certified=10, jobs=1)
    assert result and not result.warnings


def test_points_that_no_model_decides_are_not_claimed(save, monkeypatch):
    monkeypatch.setattr("verify.checking.tabular.selection.MAX_BALLS", 10)
    values = fast.wigner(2, BETA, 0.3)
    values[:2] += 1e-9 - 1e-16
    result = verify.check(save(values), jobs=1)
    assert "2,290 for wigner" in result.scope and "not certified" in result.scope


def test_a_baseline_covers_the_points_that_it_does_not_list(save, tmp_path):
    values, baseline = fast.wigner(2, BETA, 0.3), tmp_path / "baseline.json"
    verify.check(save(values), jobs=1).save_baseline(baseline)
    listed = {row[0] for row in json.loads(baseline.read_text())["cases"]}
    column = next(n for n in range(60) if f"index [7, {n}]" not in listed)
    values[7, column] += 1e-11
    result = verify.check(save(values), baseline=baseline, jobs=1)
    assert [one.case.label for one in result.regressions] == [f"index [7, {column}]"]


def test_a_baseline_of_screened_points_is_compared_in_full(save, tmp_path):
    path, baseline = save(fast.wigner(2, BETA, 0.3)), tmp_path / "baseline.json"
    verify.check(path, max_certified=20, jobs=1).save_baseline(baseline)
    result = verify.check(path, baseline=baseline, jobs=1)
    assert result and not any("were not run" in warning for warning in result.warnings)
