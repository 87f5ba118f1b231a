from pathlib import Path

import pytest

import fast
import verify
from tests.support.planted import husimi
from verify.checking.junit import to_junit

pytestmark = pytest.mark.usefixtures("in_process")

DATA = Path(__file__).parents[2] / "data"
POINTS = [(1, 0.5j, 0.3), (2, 1 + 1j, -0.1)]


def check(error, points=POINTS, **options):
    """Q with this error at α = 2, and none at α = 1."""
    return verify.check(
        lambda a, b, g: husimi(a, b, g) + error * (a == 2), "husimi", points=points, **options
    )


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "baseline.json"
    check(1.001e-12).save_baseline(path)
    return path


def test_growth_within_the_tolerance_is_a_regression(saved):
    assert check(4e-12, baseline=saved)
    result = check(5e-12, baseline=saved)
    assert not result.failures
    assert result.verdict == "fail"
    assert [(one.case.label, one.before) for one in result.regressions] == [("given/2", 1.1e-12)]
    assert "given/2: error 1.1e-12 -> 5.0e-12" in str(result)
    assert 'failures="1"' in to_junit(result)
    assert check(5e-12, baseline=saved, growth=5)
    assert check(5e-12, baseline=saved, noise=2e-12)


def test_one_changed_error_changes_one_line(saved, tmp_path):
    check(3e-11).save_baseline(tmp_path / "new.json")
    lines = (path.read_text().splitlines() for path in (saved, tmp_path / "new.json"))
    assert sum(old != new for old, new in zip(*lines, strict=True)) == 1


def test_cases_on_one_side_only_are_reported(saved):
    result = check(0, [POINTS[0], (3, 3, 0.0)], baseline=saved)
    assert result
    assert "1 of these cases are not in" in result.warnings[0]
    assert "were not run" in result.warnings[1]


def test_a_baseline_that_would_compare_nothing_is_refused(saved):
    with pytest.raises(verify.InputError, match="none of these cases"):
        check(0, [(3, 3, 0.0)], baseline=saved)
    with pytest.raises(verify.InputError, match="another convention"):
        check(0, baseline=saved, convention=verify.Convention(hbar=1))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.1e-12", "NaN", "case 2"),
        ("1.1e-12", '"small"', "case 2"),
        ("1.1e-12", "-1", "case 2"),
        (", 1.1e-12", "", "case 2"),
        ('"version": 1', '"version": 3', "upgrade"),
        ('"cases"', '"rows"', "damaged"),
        ("}\n", "", "bad JSON"),
    ],
)
def test_a_damaged_baseline_is_refused(saved, old, new, message):
    saved.write_text(saved.read_text().replace(old, new))
    with pytest.raises(verify.InputError, match=message):
        check(0, baseline=saved)


def test_version_1_still_opens():
    sample = DATA / "formats" / "baseline-v1.json"
    assert not check(0, baseline=sample).warnings
    assert check(1e-10, baseline=sample).regressions


@pytest.mark.parametrize("function", ["husimi", "wigner"])
def test_fast_is_no_worse_than_its_baseline(function):
    """The noise covers another processor's last bits. docs/check-options.md renews the files."""
    path = DATA / "baselines" / f"fast-{function}.json"
    result = verify.check(
        getattr(fast, function), alpha=(0, 1e6), atol=1e-12, baseline=path, noise=5e-15
    )
    assert result, result
    assert not result.warnings
