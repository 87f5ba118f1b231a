import math

import pytest

from tests.support.studies import curves, records, run, thin
from verify.state import State
from verify.studies import against_alpha, against_gamma
from verify.studies.proofs import Proven
from verify.studies.sampling import log_grid
from verify.studies.scaling import Path, Trace


def test_slopes_against_alpha_are_the_predicted_ones(monkeypatch):
    thin(monkeypatch, against_alpha, 4)
    shown = run("alpha", alpha=100, gamma=7.5e-4, amplitudes=(100.0, 800.0))
    rows = records(shown["slopes-alpha"])
    fitted = {(row["formula"], row["along"][0]): row["fitted"] for row in rows}
    for formula, slope in (("Q, order 0", -2), ("W, order 0", -2), ("W, order 1", -4)):
        assert fitted[formula, "χ"] == pytest.approx(slope, abs=0.1)
    assert fitted["Q, order 1", "Γ"] == pytest.approx(-4, abs=0.1)
    assert {row["verdict"] for row in rows} == {"agrees"}
    for panel in shown["against-alpha"].panels[2:]:
        lines = curves(panel)
        for x, predicted in lines["predicted, order 0"].items():
            assert 0.85 * predicted <= lines["order 0: witness"][x] <= lines["order 0: bound"][x]
        assert max(lines["fast, sampled"].values()) < 1e-13


def test_slopes_against_gamma_are_the_predicted_ones(monkeypatch):
    thin(monkeypatch, against_gamma, 4)
    shown = run("gamma", alpha=50, gamma=1e-5, gammas=(1e-7, 1e-5))
    fitted = {row["formula"]: row["fitted"] for row in records(shown["slopes-gamma"])}
    assert fitted["Q, order 0"] == pytest.approx(2, abs=0.1)
    assert fitted["W, order 0"] == pytest.approx(0, abs=0.1)
    for panel in shown["against-gamma"].panels[2:]:
        lines = curves(panel)
        assert lines["order 0: bound"][0.05] < 1e-4 * lines["peak"][0.05]
        assert lines["order 0: witness"][2.0] > 1e-2 * lines["peak"][2.0]
    assert "the whole sweep" in shown["findings"] and "refuted at" in shown["findings"]


def trace(*errors):
    """Each error is a sharp proof's, or a pair of witness and bound."""
    x = log_grid((10, 1000), len(errors))
    path = Path("", x, [State(complex(a), 1e-6) for a in x], 0, 1)
    proofs = [Proven(*one) if isinstance(one, tuple) else Proven(one, one) for one in errors]
    return Trace(path, "wigner", [proofs], [1.0] * len(errors))


def test_a_wrong_slope_is_called_wrong():
    [row] = trace(1e-3, 1e-4, 1e-5).slopes()
    assert row[-3:] == [-2, -1.0, "differs"]


def test_a_loose_proof_is_left_out_of_a_fit():
    [row] = trace(1e-3, 1e-4, 1e-5, (1e-12, 1e-6), 1e-7).slopes()
    assert row[-4:] == [4, -2, -2, "agrees"]


def test_a_gap_ends_the_usable_range():
    assert trace(0.1, 1e-4, 1e-5, (1e-6, math.inf), 1e-6).usable() == range(1, 3)
    assert not trace(0.1, (0.0, math.inf)).usable()
