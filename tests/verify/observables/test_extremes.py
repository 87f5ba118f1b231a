import json
import math

import numpy as np
import pytest

import fast
import verify
from reference.bulk.spline import Spline
from verify.observables import extremes
from verify.observables.extremes import Extremes
from verify.observables.patches import floors, patches_of, rounding
from verify.state import Noise, State

SPLINE = Spline(np.random.default_rng(0).normal(size=(11, 17)), (6, 10))


def test_a_floor_is_the_least_entry_under_its_cell():
    windows = np.lib.stride_tricks.sliding_window_view(SPLINE.table, SPLINE.orders)
    assert (floors(SPLINE) == windows.min(axis=(2, 3))).all()


def test_the_corners_of_halved_patches_are_the_splines_values():
    chosen = np.zeros(SPLINE.cells, bool)
    chosen[3, 5] = True
    (patches,) = patches_of(SPLINE, chosen)
    for _ in range(9):
        (both,) = patches.halved()
        patches = both.take(np.array([1]))
    height, breadth = patches.sizes[:, 0]
    assert (height * breadth, patches.x[0]) == (2.0**-9, 4 - height)
    value = SPLINE(
        np.array([3]), np.array([0.5 - height]), np.array([5]), np.array([0.5 - breadth])
    )
    assert abs(patches.coefficients[0, 0, 0] - value[0]) <= rounding(SPLINE)


@pytest.mark.parametrize(
    "state", [State(2, math.pi / 2), State(300j, -4e-5), State(3, 0.2, Noise(0.05, 0.3))], ids=str
)
def test_the_bounds_are_narrow_and_hold_the_estimates(state):
    found = verify.negativity(state.alpha, state.gamma, certified=True, **state.noise.keywords())
    (low, high), (least, most) = found.minimum_bounds, found.volume_bounds
    assert low <= found.minimum + found.minimum_error and found.minimum - 1e-8 <= high
    assert least <= found.volume <= most
    assert high - low <= 1e-8 and most - least <= 1e-4
    assert json.loads(json.dumps(found.to_json()))["minimum_bounds"] == [low, high]


def test_the_minimum_needs_no_hint_and_holds_when_the_budget_runs_out(monkeypatch):
    truth, proof = verify.negativity(3, 0.1), Extremes(State(3, 0.1))
    assert proof.minimum() == pytest.approx((truth.minimum, truth.minimum), abs=1e-8)
    monkeypatch.setattr(extremes, "_MOST_PATCHES", 1)
    (low, high), (least, most) = proof.minimum(), proof.volume()
    assert low < truth.minimum - 1e-6 and truth.minimum < high
    assert least < truth.volume - 1e-4 and truth.volume + 1e-4 < most


def test_a_coarse_model_widens_the_bounds_by_its_radius(monkeypatch):
    monkeypatch.setattr(extremes, "_MODEL_RADIUS", 1e-3)
    truth, proof = verify.negativity(2, 0.3), Extremes(State(2, 0.3))
    (low, high), (least, most) = proof.minimum(), proof._volume(1e-3, 1e-3)[0]
    assert low <= truth.minimum <= high and high - low >= 2 * proof.model.inside
    assert least <= truth.volume <= most and most - least >= 50 * proof.model.inside


def test_faint_cells_still_count(monkeypatch):
    proof = Extremes(State(2, 0.3))
    (least, most), _ = proof._volume(1.0, neglected=1e3)
    assert least == 0 and most > verify.negativity(2, 0.3).volume


def test_a_state_with_no_negativity_gets_a_floor():
    found = verify.negativity(3, 0.3, efficiency=0.5, certified=True)
    assert -1e-8 < found.minimum_bounds[0] <= 0 == found.minimum_bounds[1]
    assert "everywhere, certified" in str(found)


@pytest.mark.parametrize(
    "state", [State(40, 0.1), State(0, 0, Noise(5, 30, added_noise=50))], ids=str
)
def test_the_far_field_is_far(state):
    area, beyond = map(float, extremes._far_field(state))
    assert state.evaluate(fast.wigner, math.sqrt(area / math.pi)) * area < beyond < 1e-12


def test_the_affordable_loss_is_bracketed():
    found = verify.affordable(2, 0.3, certified=True)
    assert 0.98 * found.loss < found.loss_bounds[0] < found.loss < found.loss_bounds[1]


def test_a_state_with_no_model_is_refused():
    with pytest.raises(verify.InputError):
        verify.negativity(3000, 0.1, certified=True)
