import cmath
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fast
from verify.errors import InputError
from verify.geometry import Geometry
from verify.state import NOISELESS, Noise

BANANAS = [(2700, 1e-6), (1e6j, -5e-11), (100, 1e-3), (-6 + 5j, 0.01 + 3 * math.pi), (1e9, 5e-16)]
CATS = [(12, math.pi / 2, 2), (20 + 3j, math.pi / 3 + 1e-3, 3), (9j, -2 * math.pi / 5, 5)]
RINGS = [(10, 0.13)]
GAUSSIANS = [(0, 1.0), (0.3, 1.1), (40, 0.0), (1e5, 1e-10)]
STATES = BANANAS[:4] + [cat[:2] for cat in CATS] + RINGS + GAUSSIANS
NOISY = [
    (2700, 1e-6, Noise(loss=0.01)),
    (1e6j, -5e-11, Noise(1e-5, 3, 1e-13, 0.9999, 1e-5)),
    (1e4, 1e-7, Noise(loss=2, thermal=1e3)),
    (1e3, 0.0, Noise(dephasing=1e-3)),
    (300, 1e-4, Noise(efficiency=0.3, added_noise=20)),
    (40, 0.3, Noise(loss=0.05)),
    (8, math.pi / 2, Noise(loss=0.005, efficiency=0.9)),
    (10, math.pi + 0.01, Noise(loss=1e-6)),
    (5, 0.2, Noise(loss=1e3, thermal=2)),
    (3, 0.1, Noise(efficiency=0)),
]
ANY, PHOTONS = st.floats(0, allow_infinity=False), st.floats(0, 1e29)
each_function = pytest.mark.parametrize("function", ["husimi", "wigner"])


def values(function, state, beta):
    return state.state.evaluate(getattr(fast, function), beta)


def test_the_papers_example():
    state = Geometry(2700, 1e-6)
    assert (state.shape, state.lobes) == ("banana", 1)
    assert state.chi == pytest.approx(0.52, abs=0.005)
    assert state.peak == pytest.approx(2700 * cmath.exp(1j * (14.58 - 1e-6)), abs=1e-9)


@pytest.mark.parametrize(("alpha", "gamma", "lobes"), CATS)
def test_a_cat_has_a_coherent_state_on_each_lobe(alpha, gamma, lobes):
    state = Geometry(alpha, gamma)
    assert (state.shape, state.lobes) == ("cat", lobes)
    peaks = state.peak * np.exp(2j * np.pi * np.arange(lobes) / lobes)
    assert values("wigner", state, peaks) == pytest.approx(2 / np.pi / lobes, rel=0.05)


@pytest.mark.filterwarnings("ignore::fast.AccuracyWarning")
@pytest.mark.parametrize(("alpha", "gamma"), BANANAS)
def test_a_bananas_regions_are_what_they_are_called(alpha, gamma):
    state = Geometry(alpha, gamma)
    w, q = (
        {region: values(f, state, beta) for region, beta in state.points(f, 40).items()}
        for f in ("wigner", "husimi")
    )
    assert np.mean(w["valleys"] < 0) >= 0.9
    for found in (w, q):
        top = found["ridge"].max()
        assert np.median(found["ridge"]) > 0.5 * top
        assert 1e-3 * top < np.median(abs(found["flanks"])) < 0.5 * top
        assert np.median(abs(found["tails"])) < 1e-3 * top


@each_function
@pytest.mark.parametrize(("alpha", "gamma", "noise"), NOISY)
def test_a_noisy_states_regions_are_what_they_are_called(function, alpha, gamma, noise):
    state = Geometry(alpha, gamma, noise)
    found = {r: values(function, state, beta) for r, beta in state.points(function, 40).items()}
    crest = found["ridge" if state.shape == "banana" else "ring"]
    top = crest.max()
    assert np.median(crest) > 0.5 * top
    assert 1e-3 * top < np.median(abs(found["flanks"])) < 0.5 * top
    assert np.median(abs(found["tails"])) < 1e-3 * top
    assert "valleys" not in found or np.mean(found["valleys"] < 0) >= 0.5


def test_a_cats_samples_find_its_fringes():
    state = Geometry(12, math.pi / 2)
    for region in ("origin", "interior"):
        assert values("wigner", state, state.sample("wigner", region, 60)).min() < -0.3


@each_function
@pytest.mark.parametrize(("alpha", "gamma", "noise"), [(*s, NOISELESS) for s in STATES] + NOISY)
def test_window_and_sector_hold_the_state_and_little_more(function, alpha, gamma, noise):
    state = Geometry(alpha, gamma, noise)
    window = state.window(function, 1e-3)
    grid = abs(values(function, state, window.beta(*window.axes(61, 61))))
    assert max(grid[[0, -1]].max(), grid[:, [0, -1]].max()) < 5e-3 * grid.max()
    if state.shape == "banana":
        seen = grid > 1e-4 * grid.max()
        assert min(np.ptp(np.flatnonzero(seen.any(axis))) for axis in (0, 1)) > 45

    sector = state.sector(function, 1e-10)
    radial, angle = np.linspace(*sector.radial, 100), np.linspace(*sector.angle, 100)
    edges = [sector.beta(sector.radial[1], angle)]
    if sector.radial[0] > -state.amplitude:
        edges.append(sector.beta(sector.radial[0], angle))
    if sector.angle != (-math.pi, math.pi):
        edges += [sector.beta(radial, side) for side in sector.angle]
    assert abs(values(function, state, np.concatenate(edges))).max() < 1e-10


def test_samples_are_seeded_and_nested():
    state = Geometry(30, 0.002)
    short, long = (state.sample("wigner", "flanks", count, seed=3) for count in (4, 9))
    assert np.array_equal(short, long[:4])
    assert not np.isin(state.sample("wigner", "flanks", 4, seed=4), long).any()


@each_function
@given(
    st.complex_numbers(max_magnitude=1e14),
    st.floats(allow_nan=False, allow_infinity=False),
    st.just(NOISELESS) | st.builds(Noise, ANY, PHOTONS, ANY, st.floats(0, 1), PHOTONS),
)
def test_every_state_has_finite_places(function, alpha, gamma, noise):
    state = Geometry(alpha, gamma, noise)
    window, sector = state.window(function), state.sector(function)
    for low, high in (window.x, window.y, sector.radial, sector.angle):
        assert -math.inf < low < high < math.inf
    assert all(np.isfinite(beta).all() for beta in state.points(function, 3).values())


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Geometry(math.nan, 0), "finite"),
        (lambda: Geometry(1, math.inf), "finite"),
        (lambda: Geometry(1.7e308 + 1.7e308j, 0), "resolve"),
        (lambda: Geometry(1, 0).window("glauber"), "glauber"),
        (lambda: Geometry(1, 0).sample("wigner", "valleys", 1), "ridge, flanks, tails"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
