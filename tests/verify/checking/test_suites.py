import math

import numpy as np
import pytest

from tests.support.planted import husimi
from verify.checking.conventions import Convention
from verify.checking.suites import DEFAULT_SUITES, select
from verify.errors import InputError


def test_the_default_has_every_suite_and_distinct_points():
    samples = select("wigner")
    assert {sample.suite for sample in samples} == set(DEFAULT_SUITES)
    assert len({sample.point for sample in samples}) == len({one.label for one in samples})


def test_points_lie_where_the_state_is_and_tails_where_it_is_not():
    def values(*suites):
        return [husimi(*one.point) for one in select("husimi", suites, alpha=(0, 100))]

    assert min(values("small", "cats", "banana")) > 1e-7
    assert max(values("tails")) < 1e-3


def test_edges_hold_the_special_points():
    alpha, beta, gamma = np.array([one.point for one in select("husimi", ["edges"])]).T
    z = -2j * gamma * alpha * beta.conj() * np.exp(-1j * gamma)
    assert abs(z + 1 / math.e).min() < 1e-15
    assert ((abs(z.imag) < 1e-14) & (z.real < -1)).any()
    assert all((column == 0).any() for column in (alpha, beta, gamma))


@pytest.mark.parametrize(
    ("alpha", "gamma"),
    [((0, 20), (0, 0.1)), ((1e4, 1e6), None), (None, (-1e-3, 1e-2)), ((3, 4), (-2, -1e-6))],
)
def test_a_range_is_filled_to_its_ends_and_never_left(alpha, gamma):
    points = [sample.point for sample in select("wigner", alpha=alpha, gamma=gamma)]
    for ends, found in (
        (alpha, [abs(point.alpha) for point in points]),
        (gamma, [point.gamma for point in points]),
    ):
        if ends:
            assert (min(found), max(found)) == pytest.approx(ends)


def test_one_state_keeps_its_phase_and_the_candidates_own_gamma():
    convention = Convention(gamma_factor=-0.5)
    samples = select("wigner", alpha=3 + 4j, gamma=0.1, convention=convention)
    assert {one.point[::2] for one in samples} == {(3 + 4j, 0.1)}


@pytest.mark.parametrize(
    ("suites", "ranges", "message"),
    [
        (["paper"], {"alpha": (1, 2)}, "no point of paper"),
        (["bananas"], {}, "no suite 'bananas'"),
        (["range"], {}, "needs a range"),
        ([], {"alpha": (2, 1)}, "ascending"),
        ([], {"alpha": (-1, 1)}, "cannot start at -1"),
        ([], {"alpha": (1, 1e300)}, "cannot resolve"),
        ([], {"alpha": "1:2"}, "a number or a pair"),
        ([], {"alpha": math.nan}, "finite"),
        ([], {"gamma": (0, math.inf)}, "finite"),
    ],
)
def test_an_empty_or_senseless_selection_is_refused(suites, ranges, message):
    with pytest.raises(InputError, match=message):
        select("wigner", suites, **ranges)
