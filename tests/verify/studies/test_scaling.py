import numpy as np
import pytest

from tests.support.studies import curves, records, run, thin
from verify.state import State
from verify.studies import against_alpha, against_gamma
from verify.studies.sampling import log_grid
from verify.studies.scaling import Path, Trace


def test_slopes_against_alpha_are_the_predicted_ones(monkeypatch):
    thin(monkeypatch, against_alpha, 5)
    shown = run("alpha", alpha=100, gamma=7.5e-4, amplitudes=(100.0, 800.0))
    rows = records(shown["slopes-alpha"])
    fitted = {(row["formula"], row["along"][0]): row["fitted"] for row in rows}
    for formula, slope in (("Q, order 0", -2), ("W, order 0", -2), ("W, order 1", -4)):
        assert fitted[formula, "χ"] == pytest.approx(slope, abs=0.1)
    assert fitted["Q, order 1", "Γ"] == pytest.approx(-4, abs=0.1)
    assert {row["verdict"] for row in rows} == {"agrees"}
    for panel in shown["against-alpha"].panels[2:]:
        lines = curves(panel)
        assert lines["paper, order 0"] == pytest.approx(lines["predicted, order 0"], rel=0.15)
        assert max(lines["fast"].values()) < 1e-13


def test_slopes_against_gamma_are_the_predicted_ones_for_both_signs(monkeypatch):
    thin(monkeypatch, against_gamma, 4)
    shown = run("gamma", alpha=50, gamma=1e-5, gammas=(1e-7, 1e-5))
    fitted = {
        (row["formula"], row["along"]): row["fitted"] for row in records(shown["slopes-gamma"])
    }
    for sign in ("Γ > 0", "Γ < 0"):
        assert fitted["Q, order 0", sign] == pytest.approx(2, abs=0.1)
        assert fitted["W, order 0", sign] == pytest.approx(0, abs=0.1)
    for panel in shown["against-gamma"].panels[2:]:
        errors = curves(panel)["paper, order 0"]
        assert errors[0.05] < 1e-4 and errors[2.0] > 1e-2
    assert "the end of the sweep" in shown["findings"]


def trace(errors):
    x = log_grid((10, 1000), len(errors))
    path = Path("", x, [State(complex(a), 1e-6) for a in x], 0, 1)
    return Trace(path, "wigner", [], [errors, ["skipped"] * len(errors)])


def test_a_wrong_slope_is_called_wrong():
    [row] = trace([1e-3, 1e-4, 1e-5]).slopes()
    assert row[-3:] == [-2, -1.0, "differs"]


@pytest.mark.skipif(np.finfo(np.longdouble).eps > 1e-18, reason="needs a wide long double")
def test_rounding_in_a_bright_bent_state_is_left_out_of_a_fit():
    amplitudes = [5e3, 7e3, 1e4, 1e6]
    path = Path(
        "", amplitudes, [State(complex(a), 23 / a ** (5 / 3)) for a in amplitudes], -5 / 3, 1
    )
    errors = [1 / (32 * a * a) for a in amplitudes[:3]] + [3.3e-12]
    [row] = Trace(path, "wigner", [], [errors, ["skipped"] * 4]).slopes()
    assert row[-4:] == [3, -2, -2, "agrees"]


def test_a_gap_ends_the_usable_range():
    assert trace([0.1, 1e-4, 1e-5, "skipped", 1e-6]).usable() == range(1, 3)
    assert not trace([0.1, "not finite"]).usable()
