import math
from pathlib import Path

import numpy as np
import pytest

import fast
import verify
from tests.support.command import kerrcert
from verify.checking.conventions import Convention
from verify.checking.tabular import check_table, screening
from verify.enclosure import Tolerance, Verdict
from verify.oracle import Oracle

KNOWN = Path(__file__).parents[3] / "data" / "known-values.csv"
ALPHA, GAMMA = 1.2 + 0.5j, 0.3


def check(path, atol=1e-9, **options):
    with Oracle(jobs=1) as oracle:
        return check_table(path, tolerance=Tolerance(atol), oracle=oracle, **options)


def grid(columns, rows):
    """Axes that differ, so that a transposition is no mere exchange of Re β and Im β."""
    x, y = np.linspace(-1, 3, columns), np.linspace(-1.5, 2, rows)
    return x, y, fast.wigner(ALPHA, x + 1j * y[:, None], GAMMA)


@pytest.fixture
def save(tmp_path):
    def save(x, y, values):
        np.savez(tmp_path / "grid.npz", alpha=ALPHA, gamma=GAMMA, x=x, y=y, wigner=values)
        return tmp_path / "grid.npz"

    return save


@pytest.fixture
def save_rows(tmp_path):
    def save_rows(beta, values, formats="%.17g", alpha=ALPHA, gamma=GAMMA):
        columns = np.broadcast_arrays(alpha.real, alpha.imag, beta.real, beta.imag, gamma, values)
        header = "alpha_re alpha_im beta_re beta_im gamma wigner"
        np.savetxt(tmp_path / "rows.txt", np.transpose(columns), formats, header=header)
        return tmp_path / "rows.txt"

    return save_rows


def test_the_known_values_pass_in_both_functions():
    result = check(KNOWN, atol=1e-16)
    assert result.verdict is Verdict.PASS and len(result.cases) == 42 and not result.warnings
    assert result.scope == "these 21 points, the whole table"
    assert {case.function for case in check(KNOWN, function="husimi").cases} == {"husimi"}


def test_one_bad_row_fails_the_table_and_is_named(save_rows):
    beta = np.linspace(0, 2 + 1j, 7)
    values = fast.wigner(ALPHA, beta, GAMMA) + np.array([0, 0.99e-9, 0, 1.01e-9, 0, np.nan, 0])
    assert [case.label for case in check(save_rows(beta, values)).failures] == ["row 5", "row 7"]


@pytest.mark.parametrize("fault", [2e-9, math.nan, math.inf])
def test_screening_finds_one_bad_point_in_a_large_grid(save, fault):
    x, y, values = grid(120, 90)
    values[17, 101] += fault
    result = check(save(x, y, values), max_certified=20)
    assert [case.label for case in result.failures] == ["index [17, 101]"]
    assert len({case.label for case in result.cases}) == 20


def test_a_screened_pass_says_what_was_not_certified(save):
    path = save(*grid(120, 90))
    result = check(path, max_certified=21)
    assert result.verdict is Verdict.PASS and not result.warnings
    assert "21 of the 90×120 grid's 10,800 points" in result.scope
    assert "not certified" in result.scope
    assert (
        result.cases
        == check(path, max_certified=21).cases
        != check(path, max_certified=21, seed=1).cases
    )


@pytest.mark.parametrize("wrong_table", [False, True])
def test_fast_never_gives_the_verdict(save, monkeypatch, wrong_table):
    x, y, values = grid(30, 30)
    monkeypatch.setattr(screening, "estimate", lambda *arguments: values.ravel() + 1e-6)
    result = check(save(x, y, values + 1e-6 * wrong_table), max_certified=10)
    assert result.verdict is (Verdict.FAIL if wrong_table else Verdict.PASS)
    assert wrong_table or "890 more points" in result.warnings[0]


def test_a_point_beyond_the_reference_is_undecided(save_rows):
    beta = np.array([1e9 + 1j, 1e9 + 2j, 1e9 + 3j]) / 3
    path = save_rows(beta, np.zeros(3), alpha=1e9 + 0j, gamma=0.123456789)
    for certify in (3, 2):
        result = check(path, max_certified=certify)
        assert result.verdict is Verdict.UNDECIDED and result.cases[0].note


def test_a_declared_convention_is_screened_and_certified(save):
    x, y, values = grid(30, 20)
    path = save(x * 2**0.5, y * 2**0.5, values / 2)
    result = check(path, max_certified=10, convention=Convention(hbar=1))
    assert result.verdict is Verdict.PASS and not result.warnings
    assert check(path, max_certified=10).verdict is Verdict.FAIL


@pytest.mark.parametrize("certify", [20, 100])
def test_a_transposed_grid_is_named_and_can_be_declared(save, certify):
    x, y, values = grid(8, 8)
    declared = {"convention": Convention(transposed=True), "max_certified": certify}
    [diagnosis] = check(save(x, y, values.T), max_certified=certify).diagnoses
    assert (diagnosis.slip, diagnosis.flags) == ("transposed", "--transposed")
    assert check(save(x, y, values.T), **declared).verdict is Verdict.PASS
    assert "Leave out" in check(save(x, y, values), **declared).diagnoses[0].message
    assert not check(save(x, y, 2 * values), max_certified=certify).diagnoses


def test_values_flattened_in_the_other_order_are_named(save_rows):
    x, y, values = grid(7, 4)
    result = check(save_rows((x + 1j * y[:, None]).ravel(), values.ravel(order="F")))
    assert "4×7 grid is transposed" in result.diagnoses[0].message


BETA = np.random.default_rng(3).normal(size=(20, 2)) @ np.array([1, 1j]) + ALPHA


@pytest.mark.parametrize("short", ["%g", "%.6f", "%.4g", "%.11e"])
def test_inputs_with_too_few_digits_are_warned_of(save_rows, short):
    path = save_rows(BETA, fast.wigner(ALPHA, BETA, GAMMA), [short] * 5 + ["%.17g"])
    [warning] = check(path, atol=1e-14).warnings
    assert "too few digits" in warning and "in beta." in warning and "fits its errors" in warning
    assert not check(path, atol=1e-2).warnings


def test_single_precision_and_short_values_are_warned_of(save_rows):
    values = fast.wigner(ALPHA, BETA, GAMMA)
    single = BETA.astype(np.complex64).astype(complex)
    assert "at most 7 in beta" in check(save_rows(single, values)).warnings[0]
    short = ["%.17g"] * 5 + ["%g"]
    assert "at most 6 in the values" in check(save_rows(BETA, values, short)).warnings[0]


def test_short_inputs_that_are_exact_draw_no_warning(save_rows):
    beta = BETA.round(5)
    values = fast.wigner(ALPHA, beta, GAMMA)
    assert not check(save_rows(beta, values)).warnings
    assert not check(save_rows(beta, values + 2e-12), atol=1e-12).warnings


def test_flags_give_a_table_its_noise(save):
    x, y, _ = grid(3, 2)
    path = save(x, y, fast.wigner(ALPHA, x + 1j * y[:, None], GAMMA, loss=0.1))
    assert kerrcert("check", path, "--loss", "0.1", "--jobs", "1").status == 0
    np.savez(path, **np.load(path), loss=0.1)
    assert "differs from the flag" in kerrcert("check", path, "--loss", "0").err


def test_a_grid_that_misses_the_state_passes_with_a_warning(save):
    x, y, values = grid(3, 2)
    assert not check(save(x, y, values)).warnings
    result = check(save(x + 50, y, 0 * values))
    assert result and "miss the state" in result.warnings[0]


def test_values_under_the_wrong_name_are_to_be_renamed(save):
    x, y, _ = grid(4, 3)
    path = save(x, y, fast.husimi(ALPHA, x + 1j * y[:, None], GAMMA))
    (found,) = verify.check(path, jobs=1).diagnoses
    assert "--names husimi=NAME" in found.message and not found.flags
    assert verify.check(path, names={"husimi": "wigner"}, jobs=1)


def test_errors_that_only_a_relative_tolerance_sees_are_pointed_out(save):
    x, y, _ = grid(4, 3)
    path = save(x + 6, y, fast.wigner(ALPHA, x + 6 + 1j * y[:, None], GAMMA) + 1e-16)
    assert "--atol 1e-14" in " ".join(verify.check(path, rtol=1e-6, jobs=1).observations)


def test_a_program_given_as_a_table_gets_a_hint(tmp_path):
    (path := tmp_path / "solver").write_bytes(b"\x7fELF\0\0\1")
    path.chmod(0o755)
    with pytest.raises(verify.InputError, match="add --command"):
        check(path)
