import numpy as np
import pytest

import fast
from tests.support.command import kerrcert
from verify.checking.suites import select


def as_matrix(samples):
    return [[a.real, a.imag, b.real, b.imag, gamma] for a, b, gamma in (s.point for s in samples)]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "txt", "npy", "npz"])
def test_every_format_holds_the_suites_very_doubles(tmp_path, suffix):
    path = tmp_path / f"points.{suffix}"
    assert kerrcert("points", "--function", "husimi", "--suite", "edges", "-o", path).status == 0
    if suffix == "npy":
        written = np.load(path)
    elif suffix == "npz":
        with np.load(path) as columns:
            written = np.column_stack(list(columns.values()))
    else:
        written = np.loadtxt(path, delimiter="," if suffix == "csv" else None, skiprows=1)
    assert set(map(tuple, written)) == set(map(tuple, as_matrix(select("husimi", ["edges"]))))


def test_points_that_a_program_fills_in_are_checked(tmp_path):
    header, *rows = kerrcert("points", "--alpha", "1:3", "--hbar", "1").out.splitlines()
    filled = [f"{header},wigner"]
    for row in rows:
        a, b, x, p, gamma = map(float, row.split(","))
        filled.append(f"{row},{fast.wigner(a + 1j * b, (x + 1j * p) / 2**0.5, gamma) / 2}")
    (path := tmp_path / "filled.csv").write_text("\n".join(filled))
    passed = kerrcert("check", path, "--hbar", "1")
    assert passed.status == 0 and f"these {len(rows)} points" in passed.out
    assert "Warning" not in passed.out


def test_points_left_unfilled_are_no_pass(tmp_path):
    kerrcert("points", "--suite", "paper", "-o", path := tmp_path / "points.csv")
    outcome = kerrcert("check", path)
    assert outcome.status == 2 and "no column husimi or wigner" in outcome.err


@pytest.mark.parametrize("flags", [("--suite", "absent"), ("--suite", "paper", "--alpha", "1:2")])
def test_an_unknown_or_empty_suite_writes_nothing(tmp_path, flags):
    assert kerrcert("points", *flags, "-o", tmp_path / "points.csv").status == 2
    assert kerrcert("points", "-o", tmp_path / "points.xlsx").status == 2
    assert not list(tmp_path.iterdir())
