"""Whole models against single balls: as planned, and too coarse on purpose."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from flint import acb, arb
from hypothesis import given
from hypothesis import strategies as st

from reference import bulk
from reference.bulk import layout, model, samples, series
from reference.bulk.bells import Bell
from reference.bulk.chart import Locator
from reference.bulk.harmonics import Harmonics
from reference.bulk.model import Model
from reference.inputs.state import State
from tests.support.models import PLACES, assert_holds, place

STATES = {
    "dim": ("wigner", 1 - 1j, 0.7, {}),
    "hot": ("wigner", 2j, -4.0, {"loss": 0.1, "thermal": 2, "efficiency": 0.9}),
    "ring": ("husimi", -9, 0.05, {"dephasing": 0.01}),
    "banana": ("husimi", 60 + 80j, 1e-4, {}),
    "bright": ("wigner", -1e6, -2e-11, {"loss": 1e-4}),
}


@cache
def planned(name):
    function, alpha, gamma, noise = STATES[name]
    harmonics = Harmonics(function, State.read(alpha, gamma, **noise))
    return harmonics, layout.propose(harmonics, 2.5e-14).layout


@cache
def built(name):
    return Model.build(*planned(name), 1e-14)


def worst_error(name, made, kinds, seed=0):
    function, *state = STATES[name]
    random = np.random.default_rng(seed)
    betas = [place(made, kind, random) for kind in kinds]
    return assert_holds(function, state, betas, *made.enclose(betas))


@given(st.sampled_from(list(STATES)), st.integers(0, 2**32))
def test_a_model_holds_single_balls_everywhere(name, seed):
    assert built(name).radius < 1e-13
    worst_error(name, built(name), PLACES, seed)


def cut(nodes, start, stop):
    return range(nodes.start + round(start * len(nodes)), nodes.stop - round(stop * len(nodes)))


COARSE = {
    "few orders": ("dim", "state", lambda plan: {"last": 4}),
    "short cover": ("dim", "state", lambda plan: {"last": 4, "cover": plan.cover[:5]}),
    "high level": ("dim", "state", lambda plan: {"level": -6}),
    "long step": ("dim", "state", lambda plan: {"step": 0.3, "nodes": range(-25, 26), "deep": -12}),
    "small disc": ("dim", "rim", lambda plan: {"nodes": cut(plan.nodes, 0.3, 0.3)}),
    "late start": ("banana", "rim", lambda plan: {"nodes": cut(plan.nodes, 0.3, 0)}),
    "early end": ("banana", "rim", lambda plan: {"nodes": cut(plan.nodes, 0, 0.3)}),
    "long stride": ("banana", "sector", lambda plan: {"stride": 2 * plan.stride}),
    "cut sector": ("banana", "sector", lambda plan: {"last": plan.last // 2}),
}


@pytest.mark.parametrize("case", COARSE)
def test_a_model_made_too_coarse_errs_and_still_holds(case):
    name, kind, change = COARSE[case]
    harmonics, plan = planned(name)
    made = Model.build(harmonics, plan._replace(**change(plan)), 1e-14)
    assert worst_error(name, made, [kind, "state"] * 12) > 1e-11


def test_a_coarse_table_errs_and_still_holds():
    assert worst_error("dim", Model.build(*planned("dim"), 1e-4), ["state"] * 12) > 1e-8


@pytest.mark.parametrize("trim", [np.s_[4:], np.s_[:12]], ids=["inner", "outer"])
def test_a_model_with_samples_left_out_errs_and_still_holds(trim, monkeypatch):
    needed = samples.needed
    monkeypatch.setattr(samples, "needed", lambda *given: needed(*given)[trim])
    assert worst_error("dim", Model.build(*planned("dim"), 1e-14), ["state"] * 24) > 1e-4


@pytest.mark.parametrize("name", ["dim", "banana"])
def test_the_radius_of_each_sample_counts_for_each_order_that_it_stands_for(name, monkeypatch):
    harmonics, plan = planned(name)
    monkeypatch.setattr(
        samples, "needed", lambda *_: range(max(plan.nodes.start, 0), plan.nodes.stop)
    )
    monkeypatch.setattr(samples, "sample", lambda *given: [acb(arb(0, 1))] * len(given[5]))
    _, cuts = series.sample_state(harmonics, plan._replace(last=2 * plan.stride))
    assert cuts.samples > 5 * plan.stride * math.sqrt(len(plan.nodes)) * (1 - 1e-9)


def test_the_tail_and_the_rim_count_each_order():
    harmonics, plan = planned("dim")
    cover = [Bell(orders, arb(0), arb(0, 1e3), arb(1)) for orders in (range(2), range(2, 5))]
    _, cuts = series.sample_state(harmonics, plan._replace(cover=cover, last=3))
    beyond = float(harmonics.envelope.tail(4))
    assert (float(cuts.tail), float(cuts.rim)) == pytest.approx((beyond + 6, beyond + 9))


def test_the_rim_and_the_sector_are_bounded_wherever_points_are_left_out(monkeypatch):
    harmonics, plan = planned("banana")
    seen = []
    monkeypatch.setattr(series.sector, "outside", lambda *given: seen.extend(given) or arb(0))
    for node in (plan.nodes[1], plan.nodes[-2]):
        cover = [Bell(range(1), arb(30), arb(plan.step) * node, arb(1))]
        _, cuts = series.sample_state(harmonics, plan._replace(cover=cover, last=0))
        assert cuts.rim > math.exp(30)
    summand, _, half_angle, *_ = seen
    assert all(summand.radii.contains(arb(plan.step) * node) for node in plan.nodes)
    assert half_angle * plan.stride < 2 * math.pi * (0.5 - 2**-12 - 2**-20)


@pytest.mark.parametrize(
    ("part", "inside", "outside"),
    [
        ("tail", 1, 1),
        ("sector", None, 1),
        ("rim", 0, 1),
        ("interpolation", 1, 0),
        ("samples", 1, 0),
    ],
)
def test_each_cut_reaches_the_radius(part, inside, outside):
    made = built("banana")
    made = replace(made, cuts=made.cuts._replace(**{part: arb(1)}))
    _, radii = made.enclose([made.chart.beta(5, 5), 0])
    inside = made.chart.stride - 1 if inside is None else inside
    assert radii == pytest.approx([inside, outside], abs=1e-12)
    assert made.radius == radii.max()


def test_each_rounding_reaches_the_radius(monkeypatch):
    made = replace(built("dim"), cuts=series.Cuts(*[arb(0)] * 5), fit=arb(0))
    slope = 2 * made.spline.largest
    assert made.radius > made.spline.rounding() + slope * Locator(made.chart, acb(1)).slip * 0.999

    tabulate = model.tabulate
    monkeypatch.setattr(
        model, "tabulate", lambda *given: tabulate(*given)._replace(rounding=arb(1))
    )
    assert Model.build(*planned("dim"), 1e-14).radius > 1


def test_a_model_holds_for_every_unit_of_a_ball():
    function, *state = STATES["dim"]
    betas = np.array([0.3 - 0.2j, 0.9j, -0.6])
    midpoints, radii = built("dim").enclose(betas, arb(1, 1e-9))
    assert assert_holds(function, state, betas * (1 + 0.9e-9), midpoints, radii) > 1e-11
    assert np.all(built("dim").enclose(betas, arb(1, 1e-2))[1] == np.inf)


def test_a_point_that_is_not_placed_gets_no_radius(monkeypatch):
    monkeypatch.setattr(np, "arctan2", lambda y, x: 0 * x)
    assert built("dim").enclose([1j])[1] == np.inf


@pytest.mark.parametrize("case", ["shear", "stride", "nodes", "gap"])
def test_a_layout_beyond_the_theorem_is_refused(case):
    harmonics, plan = planned("dim")
    change = {"shear": 0.1, "stride": 2, "nodes": plan.nodes[1:], "gap": plan.cover[1:]}[case]
    with pytest.raises(ValueError, match="must"):
        series.sample_state(harmonics, plan._replace(**{case.replace("gap", "cover"): change}))


def test_a_model_that_comes_out_too_wide_is_not_used(monkeypatch):
    monkeypatch.setattr(Model, "radius", 1e-12)
    with pytest.raises(bulk.arrays.BudgetError, match="no model"):
        bulk.build_model("husimi", 0.5, 0.3)


def test_a_warm_banana_gets_its_sector():
    """Its contour encloses the order at which D vanishes, where a ball for √D is wide."""
    made = bulk.build_model("wigner", 76, 5.4e-4, loss=0.34, thermal=31)
    assert made.chart.stride > 1
    betas = [place(made, kind, np.random.default_rng(0)) for kind in ("state", "sector")]
    assert_holds("wigner", (76, 5.4e-4, {"loss": 0.34, "thermal": 31}), betas, *made.enclose(betas))
