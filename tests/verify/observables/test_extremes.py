import json
import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad

import fast
import verify
from reference.bulk.spline import Spline
from verify.observables import affordable, extremes
from verify.observables.extremes import Extremes
from verify.observables.patches import DEEPEST, Patches, floors, patches_of, rounding
from verify.state import Noise, State

SPLINE = Spline(np.random.default_rng(0).normal(size=(11, 17)), (6, 10))
ROWS, COLUMNS, INNER, STEP, STRIDE = 3, 2, 5, 0.5, 7
AREA = math.pi * STEP**2 * ((INNER + ROWS) ** 2 - INNER**2) / STRIDE
VACUUM = State(0, 0)


@pytest.fixture
def made_up(monkeypatch):
    """The proof for a model whose cubic spline has the entry profile(x) in each row x."""

    def build(profile, inside=0.0, outside=0.0):
        table = np.outer([profile(x) for x in range(-1, ROWS + 2)], np.ones(COLUMNS + 3))
        chart = SimpleNamespace(rows=ROWS, columns=COLUMNS, inner=INNER, step=STEP, stride=STRIDE)
        spline = Spline(table, (4, 4))
        model = SimpleNamespace(spline=spline, chart=chart, inside=inside, outside=outside)
        monkeypatch.setattr(extremes, "model_seconds", lambda *_, **__: 0)
        monkeypatch.setattr(extremes, "build_model", lambda *_, **__: model)
        return Extremes(VACUUM)

    return build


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


def test_the_bounds_hold_every_function_within_the_radius(made_up):
    proof = made_up(lambda _: -1, inside=0.25)
    assert proof.minimum() == pytest.approx((-1.25, -0.75))
    assert proof.volume() == pytest.approx((0.75 * AREA, 1.25 * AREA))


def test_what_lies_off_the_grid_counts(made_up):
    disc, beyond = map(float, extremes._far_field(VACUUM))
    proof = made_up(lambda _: 0, outside=0.5)
    assert proof.minimum() == (-0.5, 0)
    assert proof._volume(1.0, 0.0)[0] == pytest.approx((0, disc / 2))
    assert made_up(lambda _: 0)._volume(1.0, 0.0)[0][1] >= beyond


def test_a_dip_too_shallow_to_search_still_counts(made_up):
    assert made_up(lambda _: -1e-9).minimum()[0] <= -1e-9


def test_the_minimum_inside_a_cell_is_held_at_any_budget(made_up, monkeypatch):
    proof = made_up(lambda x: (x - 1.3) ** 2 - 2)
    truth = 1 / 3 - 2  # the spline is the parabola, raised by the B-spline's variance
    for budget, least, most in ((10_000, 0, 1e-8), (0, 0.01, 0.5)):
        monkeypatch.setattr(extremes, "_MOST_PATCHES", budget)
        low, high = proof.minimum()
        assert low < truth < high and least < high - low < most


@pytest.mark.parametrize(("allowed", "width"), [(1.0, 0.11), (1e-9, 1e-7)])
def test_the_volume_under_a_slope_is_held(made_up, allowed, width):
    zero = 1.3
    truth = 2 * math.pi * STEP**2 / STRIDE * (INNER * zero**2 / 2 + zero**3 / 6)
    (least, most), _ = made_up(lambda x: x - zero)._volume(allowed, 0.0)
    assert least < truth < most < least + width


def test_rounding_widens_the_bounds_of_an_exact_model(made_up):
    proof = made_up(lambda _: -1)
    (low, high), (least, most) = proof.minimum(), proof._volume(1.0, 0.0)[0]
    error = rounding(proof.model.spline)
    assert low < -1 - 0.9 * error and high > -1 + 0.9 * error
    assert least < AREA * (1 - 0.9e-8) and most > AREA * (1 + 0.9e-8)


def test_rounding_counts_every_step_that_a_patch_can_take():
    patches, steps = Patches(np.zeros((4, 4, 1)), np.zeros(1), np.ones((2, 1))), 0
    while patches.can_be_halved[0] and steps <= DEEPEST:
        patches, steps = next(patches.halved()).take(np.array([0])), steps + 1
    units = (2 + steps) * (10 + 2) + 6 * 10 + 16
    assert steps == DEEPEST and rounding(SPLINE) >= units * 2.0**-53 * SPLINE.largest


def test_faint_cells_still_count():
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


@pytest.mark.parametrize(
    "state",
    [State(30 + 40j, 0.1), State(1, 0, Noise(0.5, 30)), State(1, 0, Noise(added_noise=50))],
    ids=str,
)
def test_the_far_field_holds_the_integral_of_its_lemma(state):
    noise, (area, beyond) = state.noise, map(float, extremes._far_field(state))
    v = 1 / (2 * (noise.thermal * -math.expm1(-noise.loss) + noise.added_noise) + 2)

    def bound(t):  # on π·|W|, at 3v·|β|²/128 = t
        return 6 * math.exp(v * abs(state.alpha) ** 2 - t)

    integral, _ = quad(bound, 3 * v * area / math.pi / 128, math.inf, epsabs=0)
    assert 0 < integral * 128 / (3 * v) < beyond


@pytest.mark.parametrize(
    ("milder", "harsher", "is_proven"),
    [
        ((0.56, 0.6), (0.4, 0.44), True),
        ((0.54, 0.6), (0.4, 0.44), False),
        ((0.56, 0.6), (0.4, 0.46), False),
    ],
)
def test_a_bracket_needs_both_volumes_clear_of_the_goal(monkeypatch, milder, harsher, is_proven):
    def proof(state):
        loss = state.noise.loss
        bounds = (0.9, 1.1) if loss == 0 else milder if loss < 0.1 else harsher
        return SimpleNamespace(volume=lambda _: bounds)

    monkeypatch.setattr(affordable, "negative_volume", lambda _: (1.0, 0.0))
    monkeypatch.setattr(affordable, "Extremes", proof)
    search = affordable.Search(State(2, 0.3), 0.5)
    if is_proven:
        assert search.bracket(0.1) == pytest.approx((0.099, 0.101))
    else:
        with pytest.raises(verify.InputError):
            search.bracket(0.1)


def test_the_affordable_loss_is_bracketed():
    found = verify.affordable(2, 0.3, certified=True)
    assert 0.98 * found.loss < found.loss_bounds[0] < found.loss < found.loss_bounds[1]


def test_a_state_with_no_model_is_refused():
    with pytest.raises(verify.InputError):
        verify.negativity(3000, 0.1, certified=True)
