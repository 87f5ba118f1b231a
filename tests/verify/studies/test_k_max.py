import pytest

from tests.support.studies import curves, records, run


@pytest.fixture(scope="module", params=[(300, 4e-5), (60j, -1e-3)], ids=str)
def shown(request):
    alpha, gamma = request.param
    return run("k-max", alpha=alpha, gamma=gamma)


def test_each_proven_bound_is_above_the_true_error(shown):
    lines = curves(shown["k-max"].panels[0])
    for x, bound in lines["order 0: bound"].items():
        assert lines["order 0: witness"][x] <= bound <= 20 * lines["order 0: witness"][x]
    for x, bound in lines["closed-form tail bound"].items():
        assert lines["order 3: witness"][x] <= bound + 1e-14  # the bound leaves out Debye's error


def test_the_closed_form_meets_its_aim_and_the_bisection_does_not(shown):
    rows = records(shown["k-max-choices"])
    assert [row["aim ε"] for row in rows] == [1e-3, 1e-6, 1e-9, 1e-12]
    for row in rows:
        assert row["closed form: bound"] <= row["aim ε"] < row["bisection: witnessed"]


def test_a_bisection_can_step_over_the_split_maximum(shown):
    lines = curves(shown["k-max"].panels[3])
    assert max(lines["closed form"].values()) < 1e-9
    assert max(lines["bisection"].values()) > 1e-5
