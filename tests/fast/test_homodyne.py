import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import gammaln

import fast
from verify.geometry import Geometry


def hermite_sum(alpha, x, gamma, angle):
    """|Σ ψ_n·e^{−in·angle}·h_n(x)|² with Hermite functions, for ħ = 1."""
    n = np.arange(int(abs(alpha) ** 2 + 14 * abs(alpha) + 30))
    size = np.exp(n * np.log(abs(alpha)) - abs(alpha) ** 2 / 2 - gammaln(n + 1) / 2)
    amplitudes = size * np.exp(1j * (n * (np.angle(alpha) - angle) + gamma * (n * (n - 1))))
    previous, current, total = 0, np.exp(-(x**2) / 2) / np.pi**0.25, 0
    for k, amplitude in enumerate(amplitudes):
        total = total + amplitude * current
        previous, current = current, (2**0.5 * x * current - k**0.5 * previous) / (k + 1) ** 0.5
    return abs(total) ** 2


def mean_and_variance(alpha, gamma, angle):
    """Of Re(β·e^{−i·angle}), from the closed forms of ⟨â⟩ and ⟨â²⟩."""
    with mpmath.workdps(60):
        turned, gamma = mpmath.mpc(alpha) * mpmath.expj(-angle), mpmath.mpf(gamma)
        photons = abs(turned) ** 2
        first = turned * mpmath.exp(photons * mpmath.expm1(2j * gamma))
        second = turned**2 * mpmath.exp(2j * gamma + photons * mpmath.expm1(4j * gamma))
        return first.real, float((2 * second.real + 2 * photons + 1) / 4 - first.real**2)


@given(
    st.complex_numbers(min_magnitude=1e-3, max_magnitude=15),
    st.floats(-4, 4) | st.floats(-0.02, 0.02),
    st.floats(-7, 7),
)
def test_it_is_the_hermite_sum(alpha, gamma, angle):
    x = np.linspace(-1, 1, 41) * (2**0.5 * abs(alpha) + 3)
    ours = fast.quadrature(alpha, x, gamma, angle=angle)
    np.testing.assert_allclose(ours, hermite_sum(alpha, x, gamma, angle), rtol=0, atol=2e-11)


@pytest.mark.parametrize(("alpha", "gamma"), [(2700, 1e-6), (1e6j, -5e-11), (300 - 40j, 1e-4)])
@pytest.mark.parametrize("turn", [0, 1e-3, 1, math.pi / 2])
def test_bright_states_have_their_closed_form_moments(alpha, gamma, turn):
    angle = np.angle(1j * Geometry(alpha, gamma).window("wigner").direction) + turn
    mean, variance = mean_and_variance(alpha, gamma, angle)
    # Nodes that are exact doubles, as a rounded one would show at this brightness.
    step = 2.0 ** math.floor(math.log2(variance**0.5 / 128))
    nodes = step * (round(mean / step) + np.arange(-9000, 3000))
    mass = fast.quadrature(alpha, nodes, gamma, angle=angle, g=2) * step
    offsets = (nodes - nodes[0] - float(mean - nodes[0])) / variance**0.5
    assert [mass @ offsets**k for k in range(3)] == pytest.approx([1, 0, 1], abs=1e-8)


def test_it_is_the_marginal_of_w_across_the_papers_banana():
    window = Geometry(2700, 1e-6).window("wigner", 1e-14)
    x, y = window.axes(1500, 2)[0], np.array([-0.3, -0.1, -0.02, 0.0, 0.05])
    marginal = np.trapezoid(fast.wigner(2700, window.beta(x, y), 1e-6), x)
    normal = 1j * window.direction
    nodes = (window.origin / normal).real + y
    ours = fast.quadrature(2700, nodes, 1e-6, angle=np.angle(normal), g=2)
    assert ours.max() > 5
    np.testing.assert_allclose(ours, marginal, rtol=1e-8)


def test_a_bright_cat_shows_two_peaks_or_fringes():
    # The lobes of Γ = π/2 are ±iα, with the weights e^{∓iπ/4}/√2.
    x = np.linspace(-1, 1, 7) / 300
    envelope = np.exp(-(x**2)) / np.pi**0.5
    peaks = fast.quadrature(200, 200 * 2**0.5 + x, np.pi / 2, angle=np.pi / 2)
    assert peaks == pytest.approx(envelope / 2, abs=1e-9)
    fringes = fast.quadrature(200, x, np.pi / 2)
    assert fringes == pytest.approx(envelope * (1 + np.sin(2**1.5 * 200 * x)), abs=1e-8)


@pytest.mark.parametrize("g", [1, 2, 0.3])
@pytest.mark.parametrize(("alpha", "gamma"), [(0, 1e300), (3, 0), (3, 5e-324), (1e12, 0)])
def test_a_coherent_state_is_gaussian(alpha, gamma, g):
    x = 2 * alpha / g + np.linspace(-2, 2, 5)
    offsets = np.array([float(mpmath.fmul(node, g, exact=True) - 2 * alpha) for node in x])
    expected = g / (2 * np.pi) ** 0.5 * np.exp(-(offsets**2) / 2)
    assert fast.quadrature(alpha, x, gamma, g=g) == pytest.approx(
        expected, abs=1e-7 * (alpha > 3) + 1e-14
    )


def test_arguments_broadcast_and_nan_stays_in_place():
    x, angles = np.array([0.5, np.nan, np.inf, -1.0]), np.array([[0.3], [np.nan], [2.0]])
    table = fast.quadrature(2, x, 0.2, angle=angles)
    assert np.array_equal(np.isnan(table), np.isnan(x + angles))
    assert table[0, 2] == 0
    assert table[2, 3] == fast.quadrature(2, -1, 0.2, angle=2)
    assert np.array_equal(fast.quadrature(2, x[:, None], 0.2, angle=angles.T), table.T, True)
    assert fast.quadrature([], 1, 0.2).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((1e6, 0, 1.0), {}, "limit"),
        ((1e308, 0, 0.0), {}, "limit"),
        ((1, 0, 0.1), {"g": -1}, "g must"),
        ((1, 1j, 0.1), {}, "real"),
    ],
)
def test_bad_input_is_named(arguments, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        fast.quadrature(*arguments, **options)
