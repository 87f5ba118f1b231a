"""What the other studies conclude, asserted on their data."""

import math

import pytest

import reference
from fast import asymptotic
from reports.content import Paragraph
from tests.support.studies import curves, records, run, thin
from verify.geometry import Geometry
from verify.studies import branches, error_maps, negativity, plane, routes
from verify.studies.study import Method


def test_the_settings_of_the_answer_meet_their_tolerance_at_other_points():
    alpha, gamma = 200, 1e-4
    shown = run("answer", alpha=alpha, gamma=gamma)
    beta = Geometry(alpha, gamma).peak + 0.1
    q, w = (float(f(alpha, beta, gamma)) for f in (reference.husimi, reference.wigner))
    rows = records(shown["settings"])
    for row in rows:
        knobs = {"branches": row["Q: branches"], "order": row["Q: order"]}
        assert abs(asymptotic.husimi(alpha, beta, gamma, **knobs) - q) <= row["tolerance"]
        knobs = {"k_max": row["W: k_max"], "order": row["W: order"]}
        assert abs(asymptotic.wigner(alpha, beta, gamma, **knobs) - w) <= row["tolerance"]
    assert rows[0]["W: order"] == 0 < rows[-1]["W: order"]


def test_no_setting_is_offered_for_the_w_of_a_cat():
    rows = records(run("answer", alpha=4, gamma=math.pi / 2)["settings"])
    assert rows[-1]["W: k_max"] == "none"


def test_the_plane_shows_the_candidate_and_what_was_skipped(monkeypatch):
    thin(monkeypatch, plane, 2)
    broken = Method("mine", "husimi", lambda points: [math.nan] * len(points))
    shown = run("plane", amplitudes=(1e3, 1e6), gammas=(1e-9, 0.1234), candidate=broken)
    maps = {one.title: one for name in ("plane", "plane-sampled") for one in shown[name].panels}
    assert maps["Q: witnessed error"].values[0][0] <= maps["Q: proven bound"].values[0][0]
    assert maps["W: proven bound"].values == [["refuted"]]
    assert maps["Q: fast"].values[0][0] > 13
    assert maps["Q: mine"].values == [["not finite"]]
    assert maps["W: fast"].values == [["skipped"]]
    assert {"χ = 1", "paper's example"} <= set(curves(maps["W: fast"]))


def test_no_cell_of_bananas_is_left_open_by_a_pole_or_a_short_proof(monkeypatch):
    thin(monkeypatch, plane, 2)
    monkeypatch.setattr(plane, "_measured", lambda *_: Paragraph(""))
    rows = records(run("plane", amplitudes=(100.0, 200.0), gammas=(1e-4, 5e-4))["plane-counts"])
    assert [row["proven"] for row in rows if row["tolerance"] == 1e-3] == [1, 1]
    assert not any(row["open"] for row in rows)


def test_two_branches_mend_the_seam_and_a_ring_needs_more(monkeypatch):
    monkeypatch.setattr(branches, "_WRAPS", (0.1, 2))
    monkeypatch.setattr(branches, "_COUNTS", (1, 2, 16))
    dominant, _, seam, count = run("branches")["branches"].panels
    assert {k for row in dominant.values for k in row} == {0, -1, -2, -3}
    lines = curves(seam)
    assert max(lines["1 branch, order 3"].values()) > 0.1
    assert max(lines["2 branches, order 3"].values()) < 1e-9
    lines = curves(count)
    assert lines["|αΓ| = 0.1: bound"][1] < 1e-12
    assert lines["|αΓ| = 2: witness"][2] > 1e-4  # a tenth of the ring's height
    assert lines["|αΓ| = 2: bound"][16] < 1e-12


def test_the_series_fails_at_the_branch_point_and_diverges_later_further_from_it():
    approach, divergence = run("order")["order"].panels
    lines = curves(approach)
    assert lines["order 0"][1e-3] > 0.5 and lines["order 4"][1e-3] > 1e3
    assert lines["order 4"][3.0] < 1e-9
    *series, best = divergence.series
    assert best.x == sorted(best.x) and best.y == sorted(best.y, reverse=True)
    assert series[2].y[-1] > 1e3 * best.y[2]


def test_debye_orders_gain_and_a_long_stride_fails():
    _, regions, debye, stride = run("terms", alpha=300, gamma=4e-5)["terms"].panels
    orders = curves(debye)["|α| = 30"]
    assert orders[0] > 1e3 * orders[1] > 1e6 * orders[2]
    errors = stride.series[0].y
    assert errors[0] < 1e-13 and errors[10] < 1e-13 and errors[-1] > 1e-2
    sizes = curves(regions)["|αΓ| = 1"]
    assert max(size for x, size in sizes.items() if abs(x - math.pi) < 0.3) > 1e-4


def test_the_budget_parts_have_their_predicted_sizes():
    shown = run("budget", alpha=500, gamma=-2e-5, amplitudes=(30.0, 100.0))
    q, w = records(shown["budget-parts"])
    assert q["asymptotics"] == pytest.approx(1 / (6 * 500**2), rel=0.2)
    assert w["asymptotics"] == pytest.approx(1 / (32 * 500**2), rel=0.05)
    for row in (q, w):
        assert row["truncation"] < 1e-10
        assert row["rounding"] < 1e-13 < row["rounding, as printed"] < 1e-8


def test_the_series_route_loses_bits_as_the_square_of_alpha(monkeypatch):
    thin(monkeypatch, routes, 2)
    lost = curves(run("routes", alpha=5, gamma=0.01, amplitudes=(4.0, 6.0))["routes"].panels[1])
    assert lost["series"][6.0] - lost["series"][4.0] == pytest.approx(40 / math.log(2), rel=0.25)
    assert max(lost["rational"].values()) < 30


def test_the_error_map_of_w_follows_w(monkeypatch):
    monkeypatch.setattr(error_maps, "COARSE", ((6, 8), None))
    monkeypatch.setattr(error_maps, "PIXELS", (40, None))
    shown = run("phase-space", alpha=40, gamma=1e-3)
    picture, paper, fast, cut = shown["phase-space-wigner"].panels
    assert picture.palette == "diverging" and min(map(min, picture.values)) < -0.1
    assert max(map(max, fast.values)) < 1e-13 < max(map(max, paper.values))
    lines = curves(cut)
    peak = max(lines["|W| itself"], key=lines["|W| itself"].get)
    ratio = lines["paper, order 0"][peak] / lines["|W| itself"][peak]
    assert ratio == pytest.approx(1 / (32 * 40**2), rel=0.05)


def test_negativity_of_bright_states_depends_on_chi_alone(monkeypatch):
    monkeypatch.setattr(negativity, "_CHIS", (0.1, 0.3, 0.5))
    monkeypatch.setattr(negativity, "_AMPLITUDES", (300.0, 1e6))
    shown = run("negativity")
    volumes, minima = shown["negativity"].panels
    assert volumes.series[0].y == pytest.approx(volumes.series[1].y, abs=0.01)
    assert volumes.series[1].y[0] < 1e-9 and volumes.series[1].y[2] > 0.2
    assert minima.series[1].y[0] == "undecided"
    [row] = records(shown["negativity-state"])
    assert row["minimum"] == pytest.approx(-0.2, abs=1e-3)
    assert row["sign at the minimum"] == "negative, certified"
