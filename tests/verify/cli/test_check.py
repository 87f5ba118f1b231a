import json
from pathlib import Path

import numpy as np
import pytest

from tests.support import planted
from tests.support.command import kerrcert

RIGHT = f"{planted.__file__}:husimi"
STATE = ("--alpha", "2", "--gamma", "0.3")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_table(function, gamma=0.3):
    betas = (np.linspace(-2, 2, 5) + 1j * np.linspace(-1, 2, 4)[:, np.newaxis]).ravel()
    rows = (f"{beta.real},{beta.imag},{function(2, beta, gamma)}" for beta in betas)
    Path("table.csv").write_text("\n".join(["beta_re,beta_im,husimi", *rows]))


def test_a_function_passes_and_every_output_is_written():
    files = ("-o", "r.json", "--junit", "r.xml", "--save-baseline", "b.json")
    ranges = ("--suite", "small,cats", "--photons", "1:16", "--gamma", "0:pi/2")
    status, out, _ = kerrcert("check", RIGHT, *ranges, "--json", *files)
    assert status == 0
    assert Path("r.json").read_text() == out
    cases = json.loads(out)["cases"]
    assert {case["group"] for case in cases} == {"small", "cats"}
    assert {round(np.hypot(*case["alpha"])) for case in cases} == {1, 2, 3, 4}
    assert Path("r.xml").read_text().count("<testcase") == len(cases)
    assert len(json.loads(Path("b.json").read_text())["cases"]) == len(cases)


def test_a_table_is_diagnosed_and_passes_with_the_flags_it_is_told():
    write_table(lambda a, b, g: np.pi * planted.husimi(a, b, -g))
    status, out, _ = kerrcert("check", "table.csv", *STATE)
    assert status == 1
    assert "Likely cause (gamma-sign+constant-factor)" in out
    flags = out.split("declare it: ")[1].splitlines()[0].split()
    assert kerrcert("check", "table.csv", *STATE, *flags).status == 0


def test_a_tables_fock_cutoff_is_named():
    write_table(lambda a, b, g: planted.husimi(a, b, g, 14))
    assert "N = 14," in kerrcert("check", "table.csv", *STATE).out


def test_a_regression_fails_and_does_not_renew_the_baseline():
    write_table(planted.husimi)
    assert kerrcert("check", "table.csv", *STATE, "--save-baseline", "b.json").status == 0
    before = Path("b.json").read_text()
    write_table(lambda *point: planted.husimi(*point) + 1e-11)
    both = ("--baseline", "b.json", "--save-baseline", "b.json")
    status, out, err = kerrcert("check", "table.csv", *STATE, *both)
    assert (status, Path("b.json").read_text()) == (1, before)
    assert "Regressions against the baseline: 20" in out
    assert "was not written" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((RIGHT, "--alpha", "1:"), "LOW:HIGH"),
        ((RIGHT, "--alpha", "1:2", "--photons", "4"), "not both"),
        ((RIGHT, "--photons", "-1:4"), "0 or more"),
        ((RIGHT, "--suite", "paper", "--alpha", "1:2"), "no point of paper"),
        ((RIGHT, "--scale", "two"), "the scale"),
        ((RIGHT, "--baseline", "absent.json"), "cannot read absent.json"),
        ((RIGHT, "-o", planted.__file__), "would overwrite"),
        ((RIGHT, "-o", "x", "--junit", "x"), "would overwrite"),
        ((RIGHT, "-o", "x", "--baseline", "x"), "would overwrite"),
        (("table.csv", "-o", "table.csv"), "would overwrite"),
        (("table.csv", "--alpha", "1:2"), "not a range"),
        (("table.csv", "--suite", "cats"), "does not apply to a table"),
        (("absent.csv",), "absent.csv"),
        (("mine.py",), "mine.py:NAME"),
        (("absent",), "names no function"),
    ],
)
def test_bad_input_has_status_2_and_a_message(arguments, message):
    write_table(planted.husimi)
    status, out, err = kerrcert("check", *arguments)
    assert (status, out) == (2, "")
    assert message in err
