import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import fast
import verify
from verify.picture import compute
from verify.state import Noise, State


def test_it_draws_on_the_given_axes_with_zero_in_the_middle_of_the_colours():
    left, right = Figure().subplots(1, 2)
    image = verify.plot("wigner", 1e7**0.5, 1e-6, ax=right, colorbar=False)
    assert image.axes is right
    assert not left.images
    assert len(right.figure.axes) == 2
    assert image.norm(0.0) == 0.5
    assert image.get_array().min() < -0.2
    assert "along" in right.get_xlabel()


@pytest.mark.parametrize("function", ["husimi", "wigner"])
def test_a_pixel_shows_the_value_at_its_coordinates(function):
    image = verify.plot(function, 2 + 1j, 0.1, ax=Figure().add_subplot(), size=50)
    left, right, bottom, top = image.get_extent()
    beta = complex(left + (right - left) * 30.5 / 50, bottom + (top - bottom) * 20.5 / 50)
    assert image.origin == "lower"
    assert image.get_array()[20, 30] == pytest.approx(getattr(fast, function)(2 + 1j, beta, 0.1))


@pytest.mark.parametrize(
    ("alpha", "gamma"), [(2700, 1e-6), (1e6, -1e-10), (10, 0.02), (8, math.pi / 2), (6, 0.3)]
)
def test_the_automatic_grid_holds_the_state_and_resolves_its_fringes(alpha, gamma):
    picture = compute("wigner", State(alpha, gamma))
    cell = (picture.x[1] - picture.x[0]) * (picture.y[1] - picture.y[0])
    assert picture.resolved
    assert not picture.partial
    assert np.pi * np.square(picture.values).sum() * cell == pytest.approx(1, abs=0.01)
    for axis in (0, 1):
        power = (abs(np.fft.rfft(picture.values, axis=axis)) ** 2).sum(axis=1 - axis)
        assert power[len(power) // 2 :].sum() < 1e-3 * power.sum()


def test_a_banana_too_fine_for_any_grid_shows_its_middle_and_says_so():
    ax = Figure().add_subplot()
    values = verify.plot("wigner", 1000, 1e-4, ax=ax, size=150).get_array()
    assert "middle" in ax.get_title()
    assert values.min() < -0.7 * values.max()


def test_an_unresolved_picture_warns_and_a_zoom_resolves_it():
    ax = Figure().add_subplot()
    with pytest.warns(fast.AccuracyWarning, match="zoom"):
        verify.plot("wigner", 50, math.pi / 2, ax=ax, size=60)
    assert "zoom" in ax.get_title()
    zoom = compute("wigner", State(50, math.pi / 2), centre=0, width=0.2, size=60)
    assert zoom.resolved
    assert zoom.values.min() < -0.6


@pytest.mark.parametrize(
    ("state", "options", "cause"),
    [
        ((1e4, math.pi / 2), {}, "zoom in"),
        ((1e6, 1), {"width": 1}, "allows a size"),
        ((1e13, 1e-22), {}, "neighbouring doubles"),
        ((2, 0.1), {"centre": 1}, "needs a width"),
        ((2, 0.1), {"width": math.nan}, "positive"),
        ((2, 0.1), {"width": 1e-20}, "too small"),
        ((2, 0.1), {"size": 1}, "size"),
        ((2, 0.1), {"size": 10**6}, "size"),
        ((2, 0.1), {"size": 20.5}, "size"),
    ],
)
def test_bad_input_is_named(state, options, cause):
    with pytest.raises(verify.InputError, match=cause):
        verify.plot("wigner", *state, **options)


@pytest.mark.parametrize(
    "state",
    [
        State(2700, 1e-6, Noise(loss=0.5)),
        State(1e5, 0, Noise(dephasing=1e-6)),
        State(100, 0.1, Noise(loss=0.1, thermal=2)),
        State(6, math.pi / 2, Noise(efficiency=0.98)),
    ],
)
def test_a_damped_state_is_held_and_resolved(state):
    picture = compute("wigner", state)
    cell = (picture.x[1] - picture.x[0]) * (picture.y[1] - picture.y[0])
    assert picture.resolved and not picture.partial
    assert picture.values.sum() * cell == pytest.approx(1, abs=0.01)


def test_the_title_names_the_noise():
    ax = Figure().add_subplot()
    verify.plot("husimi", 2, 0.1, ax=ax, size=30, loss=0.25, added_noise=2)
    assert "loss = 0.25, added noise = 2" in ax.get_title()
