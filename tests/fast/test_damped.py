import cmath
import csv
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import qutip
from hypothesis import example, given, settings
from hypothesis import strategies as st

import fast
import reference
from fast.damped import HUSIMI, WIGNER, damped_state
from fast.harmonics import FULL_DEPTH
from fast.kernels.extent import WHOLE_TURN, highest_order
from fast.noise import Noise
from fast.series import sum_series
from tests.support.master_equation import solved

FUNCTIONS = pytest.mark.parametrize("name", ["husimi", "wigner"])
EVERYTHING = Noise(0.1, 0.3, 0.002, 0.9, 0.05)._asdict()


def state_of(name, alpha, gamma, noise):
    vacuum = WIGNER if name == "wigner" else HUSIMI
    return damped_state(complex(alpha), (gamma, 0.0), Noise(**noise), vacuum)


def points_around(harmonics, count):
    """On the state's core, and up to and past the edges of the region that is summed."""
    rng = np.random.default_rng(0)
    d = rng.uniform(harmonics.radial[0] - 0.5, harmonics.radial[1] + 0.5, count)
    c = 1.3 * rng.uniform(*harmonics.sector[:2], count)
    d[::3], c[::3] = rng.normal(0, 0.5, d[::3].size), c[::3] / 10
    c += harmonics.sector[2] * d
    peak = cmath.phase(harmonics.alpha) + harmonics.turn[0] - harmonics.gamma[0]
    angle = peak + harmonics.shear * d - 2 * math.pi * c
    beta = (harmonics.amplitude + d) / harmonics.zoom[0] * np.exp(1j * angle)
    beta.flags.writeable = False
    return beta


def decades(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@FUNCTIONS
def test_known_values(name):
    lines = (Path(__file__).parents[1] / "data/known-noisy-values.csv").read_text().splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    column = {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}
    alpha, beta = (column[f"{key}_re"] + 1j * column[f"{key}_im"] for key in ("alpha", "beta"))
    noise = {key: column[key] for key in Noise._fields}
    values = getattr(fast, name)(alpha, beta, column["gamma"], **noise)
    assert values == pytest.approx(column[name], abs=1e-15, rel=0)


@FUNCTIONS
@pytest.mark.parametrize(
    ("alpha", "gamma", "noise"),
    [
        (2700, 1e-6, {"loss": 1e-15}),
        (2700, -1e-6, EVERYTHING | {"dephasing": 1e-8}),
        (1e6, 2e-10, {"loss": 1e-3, "efficiency": 0.999}),
        (6e5 - 8e5j, 1e-10, {"loss": 1e-3, "thermal": 1e3}),
        (1e6, 1e-9, {"loss": 5, "thermal": 2}),
        (1e6, 1e-10, {"added_noise": 1e-9}),
        (1e6, 0.0, {"dephasing": 1e-10}),
        (20, 0.01, {"loss": 0.01, "thermal": 1e3}),
        (6, math.pi / 2, {"loss": 0.01}),
        (40, math.pi / 3, {"efficiency": 0.9999}),
        (2, 4.0, {"loss": 0.8}),
        (3, 0.2, {"added_noise": 1e6}),
    ],
)
def test_against_the_reference_by_sums_and_by_table(name, alpha, gamma, noise):
    beta = points_around(state_of(name, alpha, gamma, noise).harmonics(FULL_DEPTH), 20_000)
    many, few = (getattr(fast, name)(alpha, part, gamma, **noise) for part in (beta, beta[:150]))
    assert many[:150] == pytest.approx(few, abs=2e-14, rel=0)
    for n in (1, 2, np.argmax(few), np.argmin(few)):
        ball = getattr(reference, name)(alpha, complex(beta[n]), gamma, digits=17, **noise)
        assert few[n] == pytest.approx(float(ball.mid()), abs=2e-14, rel=0)


@settings(max_examples=60)
@given(
    name=st.sampled_from(["husimi", "wigner"]),
    a=decades(-1, 3),
    chi=decades(-2, 3),
    sign=st.sampled_from([-1, 1]),
    noise=st.fixed_dictionaries(
        {"loss": decades(-8, 1)},
        optional={
            "thermal": decades(-3, 3),
            "dephasing": decades(-9, 0),
            "efficiency": decades(-6, -0.01).map(lambda lost: 1 - lost),
            "added_noise": decades(-5, 3),
        },
    ),
)
def test_what_is_left_out_is_within_the_estimate(name, a, chi, sign, noise):
    alpha, gamma = cmath.rect(a, 1), sign * chi / max(a, 1) ** (5 / 3)
    kept = state_of(name, alpha, gamma, noise).harmonics(FULL_DEPTH)
    count = int(1.3 * highest_order(kept.amplitude, 45)) + 20
    extent = {"sector": WHOLE_TURN, "radial": (-kept.amplitude, 6.0), "reach": 5.0}
    whole = replace(kept, stride=1.0, count=count, depth=45.0, stiffness=0.0, **extent)
    beta, short, long = points_around(kept, 90), np.empty(90), np.empty(90)
    sum_series(kept, beta, short)
    sum_series(whole, beta, long)
    assert np.abs(short - long).max() <= kept.error


@FUNCTIONS
def test_a_bright_ring_of_many_ladders_keeps_its_revivals(name):
    alpha, gamma, noise = 6000, 2e-4, {"efficiency": 1 - 1e-7, "loss": 1e-9, "thermal": 3}
    assert not state_of(name, alpha, gamma, noise).harmonics(FULL_DEPTH).fits_one_ladder
    beta = 5999.7 + 1j
    ball = getattr(reference, name)(alpha, beta, gamma, digits=8, **noise)
    value = getattr(fast, name)(alpha, beta, gamma, **noise)
    assert value == pytest.approx(float(ball.mid()), rel=1e-6, abs=1e-14)


@FUNCTIONS
@pytest.mark.parametrize(("alpha", "gamma"), [(2700, 1e-6), (5, math.pi / 2), (12, 0.05)])
@pytest.mark.parametrize("noise", [{"loss": 1e-300, "thermal": 1}, {"added_noise": 1e-30}])
def test_nothing_jumps_as_the_noise_vanishes(name, alpha, gamma, noise):
    beta = points_around(state_of(name, alpha, gamma, noise).harmonics(FULL_DEPTH), 100)
    function = getattr(fast, name)
    pure = function(alpha, beta, gamma)
    assert function(alpha, beta, gamma, **noise) == pytest.approx(pure, abs=2e-14, rel=0)


@pytest.mark.parametrize(
    ("alpha", "gamma", "noise", "centre", "photons"),
    [
        (0, 0.3, {"loss": 1, "thermal": 1e3}, 0, 1e3 * (1 - math.exp(-1))),
        (5, 0.3, {"loss": 1e3, "thermal": 2}, 0, 2),
        (1e200, 0.3, {"loss": 1e300}, 0, 0),
        (5, 0.3, {"efficiency": 0, "added_noise": 3}, 0, 3),
        (4j, 0, {"efficiency": 0.25}, 2j, 0),
    ],
)
def test_gaussian_states(alpha, gamma, noise, centre, photons):
    beta = np.array([0.1, 2j, -1 + 1j, 300])
    log_q = -(abs(beta - centre) ** 2) / (photons + 1) - math.log(math.pi * (photons + 1))
    w = np.exp(-(abs(beta - centre) ** 2) / (photons + 0.5)) / (math.pi * (photons + 0.5))
    assert fast.log_husimi(alpha, beta, gamma, **noise) == pytest.approx(log_q, rel=1e-14)
    assert fast.wigner(alpha, beta, gamma, **noise) == pytest.approx(w, rel=1e-12, abs=0)


def test_log_husimi_warns_exactly_where_it_has_no_relative_accuracy():
    near = fast.log_husimi(3, [3, 2j], 0.1, loss=0.1)
    assert near == pytest.approx(np.log(fast.husimi(3, [3, 2j], 0.1, loss=0.1)))
    for far in (7.2, 30):
        with pytest.warns(fast.AccuracyWarning, match="log_husimi"):
            assert -40 < fast.log_husimi(3, far, 0.1, loss=0.1) < -20


@FUNCTIONS
def test_noise_broadcasts_and_a_nan_stays_in_its_place(name):
    function, loss = getattr(fast, name), np.array([0, 0.1, math.nan, 0.2])
    values = function(2, [[1], [1j]], 4.0, loss=loss, thermal=0.5)
    assert np.isnan(values).tolist() == [[False, False, True, False]] * 2
    assert values[1, 0] == function(2, 1j, 4.0)
    assert values[1, 3] == function(2, 1j, 4.0, loss=0.2, thermal=0.5)
    assert np.isnan(function(2, 1, 0.1, thermal=[0, math.nan])).tolist() == [False, True]
    with pytest.raises(ValueError, match="gamma and loss do not broadcast"):
        function(2, [1, 2], 0.1, loss=loss)


@pytest.mark.parametrize("name", ["husimi", "log_husimi", "wigner", "quadrature"])
@pytest.mark.parametrize("parameter", Noise._fields)
@pytest.mark.parametrize("value", [-1e-9, math.nan, math.inf, [0.5, -1], [math.inf], "1", 1j, None])
def test_a_bad_parameter_is_refused_by_name(name, parameter, value):
    with pytest.raises((ValueError, TypeError), match=parameter):
        getattr(fast, name)(2, 1, 0.1, **{parameter: value})


@pytest.mark.filterwarnings("ignore::fast.AccuracyWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning:fast")
@settings(max_examples=150)
@example(alpha=1e99, gamma=1e-200, noise={"loss": 1e-9, "thermal": 1e200, "dephasing": 1e-40})
@given(
    alpha=st.sampled_from([0, 5e-324, 1e-15, 2, 1e20, 1e99, 1e200, 1.7e308 + 1.7e308j]),
    gamma=st.sampled_from([0, 5e-324, 1e-40, 0.3, 1e20, 1e308]),
    noise=st.dictionaries(
        st.sampled_from(Noise._fields), st.sampled_from([5e-324, 1e-40, 0.5, 1e3, 1e40, 1.7e308])
    ),
)
def test_extreme_inputs_give_a_possible_value(alpha, gamma, noise):
    noise["efficiency"] = min(noise.get("efficiency", 1), 0.9)
    values = fast.wigner(alpha, [0, 1j, alpha], gamma, **noise)
    assert (abs(values) <= 2 / math.pi + 1e-15).all()


def test_against_mesolve():
    alpha, gamma, x = 1.5 + 1j, 0.4, np.linspace(-4, 4, 9)
    rho = solved(alpha, gamma, 40, **EVERYTHING)
    for ours, theirs in ((fast.qutip_wigner, qutip.wigner), (fast.qutip_qfunc, qutip.qfunc)):
        assert ours(alpha, x, x[:4], gamma, **EVERYTHING) == pytest.approx(
            theirs(rho, x, x[:4]), abs=1e-10
        )
    waves = [np.zeros(x.size), np.exp(-(x**2) / 2) / math.pi**0.25]
    for n in range(1, 40):
        waves.append(math.sqrt(2 / n) * x * waves[-1] - math.sqrt((n - 1) / n) * waves[-2])
    kets = np.array(waves[1:]) * np.exp(0.7j * np.arange(40))[:, None]
    density = np.einsum("mx,mn,nx->x", kets.conj(), rho.full(), kets).real
    ours = fast.quadrature(alpha, x, gamma, angle=0.7, **EVERYTHING)
    assert ours == pytest.approx(density, abs=1e-10)


def test_an_array_of_noise_gives_a_stack_of_grids():
    stack = fast.qutip_wigner(2, [0, 1, 2], [0, 1], 0.3, loss=[0.1, 0.2])
    assert (stack[1] == fast.qutip_wigner(2, [0, 1, 2], [0, 1], 0.3, loss=0.2)).all()


@pytest.mark.parametrize(
    ("alpha", "gamma"), [(2700, 1e-6), (1e5, 3e-9), (4, math.pi / 2), (25, 0.02), (50, 0)]
)
@pytest.mark.parametrize("turn", [0, 0.01, 1, math.pi / 2])
def test_a_lossy_detector_sees_the_pure_quadrature_blurred(alpha, gamma, turn):
    angle, efficiency = (2 * alpha**2 - 1) * gamma + turn, 0.75
    x = math.sqrt(2 * efficiency) * alpha * math.cos(turn) + np.array([-3, -0.5, 0, 0.4])
    step = 2.0**-9
    nodes = (np.rint(x / efficiency**0.5 / step)[:, None] + np.arange(-2500, 2500)) * step
    gaps = x[:, None].astype(np.longdouble) - np.sqrt(np.longdouble(efficiency)) * nodes
    blur = np.exp(-(gaps**2) / (1 - efficiency)) / math.sqrt(math.pi * (1 - efficiency))
    expected = step * (blur * fast.quadrature(alpha, nodes, gamma, angle=angle)).sum(axis=1)
    ours = fast.quadrature(alpha, x, gamma, angle=angle, efficiency=efficiency)
    assert ours == pytest.approx(expected.astype(float), abs=1e-10 if alpha > 1e4 else 1e-12)


def test_the_noisy_quadrature_at_its_limits():
    values = fast.quadrature(3, [math.nan, math.inf, 1e300, 0], [[0.1], [0]], loss=0.1)
    assert np.isnan(values[:, 0]).all()
    assert (values[:, 1:3] == 0).all()
    ring = fast.quadrature(30, 5, [0, 1e20], loss=0.5, dephasing=1e200)
    assert ring[0] == pytest.approx(ring[1], abs=1e-15)
    with pytest.raises(ValueError, match="values of W"):
        fast.quadrature(1e5, 0, 1.0, loss=1e-15)
