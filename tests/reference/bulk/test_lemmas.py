"""Lemmas 1 to 6 of docs/methods/bulk.md and the samples, against directly computed values."""

import math
from dataclasses import replace

import numpy as np
import pytest
from flint import acb, arb

from reference.bulk import bells, samples, sector
from reference.bulk.harmonics import Harmonics, Term, parts
from reference.bulk.ranges import ranges
from reference.inputs.state import State
from reference.precision import working_bits

HOT = {"loss": 0.3, "thermal": 4}
STATES = [("wigner", 3, 0.1, {}), ("husimi", 6, -0.05, {}), ("wigner", 4, 0.2, HOT)]


@pytest.fixture(autouse=True)
def precision():
    with working_bits(256):
        yield


def harmonics_of(function, alpha, gamma, noise):
    return Harmonics(function, State.read(alpha, gamma, **noise))


def exact(term, k, z, shear=0.0):
    """g_k(z), at the phase 0."""
    z = acb(z)
    exponent = term.exponent - term.narrowness * z * z - acb(0, k) * shear * z
    value = exponent.exp() * (term.rate * z).bessel_i(k) / term.divisor
    assert value.is_finite()
    return value


def plain_term(rate, narrowness):
    return Term(acb(0), acb(rate), acb(narrowness), acb(1))


@pytest.mark.parametrize("power", range(6))
@pytest.mark.parametrize("sign", [1, -1])
def test_a_range_holds_each_power(power, sign):
    (found,) = ranges(lambda nu: [parts(sign * (nu - 3) ** power)[0]], acb(1), acb(5))
    assert all(found.contains(sign * t**power) for t in (-2, 0, 2))
    assert found.rad() < 5.01 * 2**power


def test_a_range_is_refused_where_the_series_is_not_whole():
    assert ranges(lambda nu: [parts(1 / nu)[0]], acb(-1), acb(2)) is None
    assert ranges(lambda nu: [parts(nu)[0].log()], acb(-1), acb(2)) is None
    assert ranges(lambda nu: [parts(nu**5)[0].derivative()], acb(-1), acb(1)) is None


@pytest.mark.parametrize("state", [*STATES, ("wigner", 40, 1e-3, {})])
def test_the_bells_of_a_cover_lie_above_their_coefficients(state):
    harmonics = harmonics_of(*state)
    for bell in bells.cover(harmonics, 6 * state[1], -30):
        for k in {bell.orders[0], bell.orders[-1]}:
            term = harmonics.at(acb(k))
            for b in np.linspace(max(state[1] - 6, 0), state[1] + 4, 6):
                size = abs(exact(term, k, b))
                assert not size > bell.below(arb(b)).min(bell.beyond(arb(b)))
                assert not size > bell.below(arb(b + 5)).min(bell.beyond(arb(b - 5)))


@pytest.mark.parametrize("state", [*STATES[:2], ("wigner", 4, 0.02, HOT)])
def test_the_bell_of_a_block_lies_above_those_of_its_orders(state):
    harmonics, shift = harmonics_of(*state), arb(0.25)
    block = bells._block_bell(harmonics, range(2, 5), shift)
    for k in block.orders:
        single = bells.single_bell(harmonics.at(acb(k)), k, shift)
        assert single.height <= block.height and single.narrowness >= block.narrowness
        assert block.centre.contains(single.centre)
    assert (block.size, block._replace(orders=range(3)).size) == (6, 5)


def test_there_is_no_bell_without_decay():
    assert bells.single_bell(plain_term(1, -1), 0, arb(0)) is None


@pytest.mark.parametrize(
    ("rate", "narrowness", "k", "shear", "left"),
    [
        (6, 1, 0, 0, -9),
        (6 + 5j, 1, 0, 0, -9),
        (6, 1 + 1j, 0, 0, -9),
        (6, 1, 20, 0, -9),
        (6, 1, 3, 2, -9),
        (3j + 0.5, 1, 1, 3, -9),  # the shear cancels the drift at b, and doubles it at −b
        (60 + 9j, 1, 3, 1, 20),
        (60, 1 + 0.1j, 3, 1, 20),
        (30, 1, 200, 0, 14),
        (2 + 3j, 1 + 1j, 0, 0, -9),
        (6 + 3j, 1, 1, 3, -9),
    ],
)
def test_growth_bounds_a_coefficient_off_the_real_axis(rate, narrowness, k, shear, left):
    term = plain_term(rate, narrowness)
    shift = bells.best_shift(term, k)
    bell = bells.single_bell(term, k, shift)
    reach, drift, bend = bells.growth(term, bell, shift, shear, arb(left), float(bell.height) - 30)
    highest = max(
        float(abs(exact(term, k, acb(p, side * reach), shear)).log().mid())
        for p in np.arange(left, left + 20, 0.5)
        for side in (1, -1)
    )
    bound = bell.height + drift * reach + bend * reach * reach
    assert highest < bound

    # The proof's majorant U is sharper than the Bessel function, and must lie below the bound too.
    z = np.linspace(left, left + 40, 4001) + 1j * float(reach) * np.array([[1], [-1]])
    u = float(shift)
    majorant = np.hypot((rate * z).real, np.abs(rate * z) * math.sinh(u)) - k * u
    majorant += k * shear * z.imag - (narrowness * z * z).real
    assert highest < majorant.max() < bound + 1e-9


@pytest.mark.parametrize(
    ("step", "nodes"),
    [
        (0.75, range(1, 33)),
        (0.25, range(40, 100)),
        (0.25, range(1, 56)),
        (0.25, range(-45, 100)),
    ],
    ids=["long step", "late start", "early end", "late start below zero"],
)
def test_interpolation_errs_within_its_bound(step, nodes):
    term, count = plain_term(24, 1), 256
    bell = bells.single_bell(term, 0, arb(0))
    left, right = arb(step * (nodes.start - 0.5)), arb(step * (nodes.stop - 0.5))
    rise = bells.growth(term, bell, arb(0), 0, left, 144 - min(30, (math.pi / step / 2) ** 2))
    bound = bells.interpolation_error(bell, rise, arb(step), arb(step * count), left, right)

    values = np.array([float(exact(term, 0, j * step).real) for j in nodes])
    errors = []
    for x in np.array(nodes[:-1]) + 0.5:
        turns = np.pi * (x - np.array(nodes))
        interpolant = values @ (np.sin(turns) / np.tan(turns / count)) / count
        errors.append(abs(interpolant - float(exact(term, 0, x * step).real)))
    assert 1e-6 * bound < max(errors) < bound


def test_each_edge_of_the_rectangle_reaches_the_bound():
    """With T = 1, far from the bell. The short edges then add 8Y/πh."""
    bell = bells.Bell(range(1), arb(0), arb(50), arb(1))
    rise = bells.Growth(reach=arb(0.25), drift=arb.pi() - 1, bend=arb(4))
    bound = bells.interpolation_error(bell, rise, arb(1), arb(128), arb(0.5), arb(100.5))
    long_edges = 2 / math.tanh(math.pi / 512) / -math.expm1(-math.pi / 2)
    assert float(bound) == pytest.approx(long_edges + 2 / math.pi, rel=1e-12)


def sampled(term, k, nodes, depth):
    bell = bells.single_bell(term, k, bells.best_shift(term, k))
    return samples.sample(term, bell, arb(0), 0.5, 0.25, nodes, float(bell.height) - depth)


@pytest.mark.parametrize("depth", [1, 30])
@pytest.mark.parametrize(
    ("rate", "k", "nodes"),
    [
        (3 + 1j, 0, range(20)),
        (-3 + 9j, 5, range(20)),
        (-24 + 1j, 3, range(0, 60)),
        (200 + 30j, 40, range(390, 410)),
    ],
)
def test_samples_hold_the_coefficient(rate, k, nodes, depth):
    term = plain_term(rate, 1 + 0.25j)
    for j, ball in zip(nodes, sampled(term, k, nodes, depth), strict=True):
        assert ball.is_finite() and ball.overlaps(exact(term, k, j / 4, 0.5))


@pytest.mark.parametrize("length", [1, 3, 5, 6, 9])
def test_a_power_series_cut_short_holds_the_coefficient(length, monkeypatch):
    monkeypatch.setattr(samples, "_series_length", lambda *_: (length, 100))
    term, nodes = plain_term(3, 1), range(17)
    for j, ball in zip(nodes, sampled(term, 1, nodes, 60), strict=True):
        assert ball.overlaps(exact(term, 1, j / 4, 0.5))


def test_samples_hold_every_rate_of_a_ball():
    nodes = range(12)
    balls = sampled(plain_term(acb(arb(3, 1e-6)), 1), 1, nodes, 60)
    for j, ball in zip(nodes, balls, strict=True):
        assert ball.overlaps(exact(plain_term(3 + 1e-6, 1), 1, j / 4, 0.5))


def summand_of(state, phase=0, shear=0, radii=None):
    a = state[1]
    return sector.Summand(harmonics_of(*state), arb(phase), shear, a, radii or arb(a))


def log_summand(summand, nu, b, angle):
    """ln of the greatest modulus of lemma 5's integrand."""
    exponent, rate, narrowness, divisor = map(complex, summand.harmonics.at(acb(nu)))
    path = nu / (rate * summand.pivot) + 1j * np.linspace(-np.pi, np.pi, 2001)
    exponent += 1j * nu * (angle - float(summand.phase) - summand.shear * b) - narrowness * b * b
    logs = (exponent + rate * b * np.cosh(path) - nu * path).real - math.log(abs(divisor))
    return logs.max()


@pytest.mark.parametrize("nu", [20j, 30 + 20j, 100 + 5j, 60 - 30j, 200 - 40j])
@pytest.mark.parametrize("offset", [-3, 0, 1])
def test_the_summand_lies_below_its_peak(nu, offset):
    for state in (("wigner", 10, 2e-3, {}), ("husimi", 10, -2e-3, {"dephasing": 1e-3})):
        summand = summand_of(state, phase=0.3, shear=0.05)
        height = _, rho, along, y, *_ = summand.height(acb(nu), arb(-0.2))
        b = float((along + y * summand.shear) / (2 * rho)) + offset  # it is sharpest at 0
        peak = replace(summand, radii=arb(b)).peak(*height)
        assert log_summand(summand, nu, b, -0.2) < peak


@pytest.mark.parametrize("b", [4, 16])
@pytest.mark.parametrize("across", [0, 0.6, 1])
def test_the_peak_counts_the_tilt_at_each_radius(across, b):
    """With top = 0, what remains is the greatest value of the exponent over t."""
    summand = summand_of(("wigner", 10, 0, {}), radii=arb(10, 6))
    along, y, t = 5, 6, np.linspace(-np.pi, np.pi, 999)
    peak = summand.peak(*map(arb, (0, 1, along, y, across, y - 10 * across)))
    assert peak > (along * b * (np.cos(t) - 1) - across * b * np.sin(t) + y * t).max()


def test_there_is_no_peak_where_a_hypothesis_fails():
    summand = summand_of(("wigner", 10, 0, {}))
    assert summand.peak(*map(arb, (0, 1, 1, 6, 0, 0))) is not None
    assert summand.peak(*map(arb, (0, 1, 1, 7, 0, 0))) is None
    assert summand.peak(*map(arb, (0, -1, 1, 6, 0, 0))) is None


@pytest.mark.parametrize(
    ("phase", "last", "lift"),
    [(0.2, 160, 80), (-0.2, 160, 80), (0, 40, 160)],
    ids=["behind", "ahead", "cut short"],
)
def test_the_series_is_within_its_bound_outside_the_sector(phase, last, lift):
    summand, half_angle = summand_of(("wigner", 10, 1e-5, {}), phase), 0.4
    bound = sector.outside(summand, last, arb(half_angle), (lift, lift), -100)
    orders = np.arange(last + 1)
    terms = [complex(exact(summand.harmonics.at(acb(k)), k, 10)) for k in orders.tolist()]
    angles = np.linspace(half_angle, 2 * np.pi - half_angle, 400)[:, np.newaxis] - phase
    series = np.exp(1j * angles * orders) @ (terms * (2 - (orders == 0)))
    largest = np.abs(series.real).max()
    assert 1e-4 * bound < largest < bound


def test_a_flat_summand_counts_with_the_length_of_the_whole_contour(monkeypatch):
    monkeypatch.setattr(sector.Summand, "peak", lambda *_: arb(0))
    bound = sector.outside(summand_of(("wigner", 10, 0, {})), 20, arb(1), (3, 5), 1)
    assert float(bound) == pytest.approx(2 * (41 + 8) / -math.expm1(-2 * math.pi), rel=1e-12)


def test_a_contour_that_cannot_be_proven_gives_no_bound(monkeypatch):
    monkeypatch.setattr(sector, "_MAX_PIECES", 20)
    plain = summand_of(("wigner", 10, 0, {}))
    assert not sector.outside(plain, 20, arb(1), (1, 0.5), 1).is_finite()
    assert not sector.outside(plain, 20, arb(1), (1, 500), 1).is_finite()

    monkeypatch.setattr(sector.Summand, "peak", lambda *_: arb(0))
    monkeypatch.setattr(sector, "ranges", lambda *_: [])
    hot = summand_of(("wigner", 10, 0.01, {"loss": 1, "thermal": 50}))
    below, above = (hot.harmonics.at(acb(0, y)).divisor.real for y in (0, -15))
    assert below > 0 > above  # so wq has a zero between them
    assert not sector.outside(hot, 20, arb(1), (1, 15), 1).is_finite()


@pytest.mark.parametrize("radius", [1e-9, 0.01, 1])
def test_the_term_of_a_box_holds_those_of_its_corners(radius):
    harmonics = harmonics_of("wigner", 4, 0.02, HOT)
    box = harmonics.at(acb(arb(0, radius), arb(-0.5, radius)))
    corner = harmonics.at(acb(radius, radius - 0.5))
    assert all(part.is_finite() and part.overlaps(at) for part, at in zip(box, corner, strict=True))
