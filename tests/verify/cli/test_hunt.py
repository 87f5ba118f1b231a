import json
import os
import runpy
from pathlib import Path

import pytest

from tests.support import planted
from tests.support.command import kerrcert
from verify.files import read_document

SAMPLE = Path(__file__).parents[2] / "data" / "formats" / "hunt-v1.json"
# Wrong in one corner, and the more so the further in.
FAULTY = """
def q(alpha, beta, gamma):
    return husimi(alpha, beta, -gamma) + 1e-6 * abs(alpha) * (abs(alpha) > 2.5 and gamma > 0)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(Path(planted.__file__).read_text() + FAULTY)


def test_a_failure_is_shrunk_and_its_test_fails_until_the_function_is_mended():
    options = ("--function", "husimi", "--gamma-factor", "-1", "--alpha", "0:8", "--examples", "60")
    unhurried = ("--seconds", "1000")  # so that a slow machine shrinks as far as a quick one
    status, out, _ = kerrcert(
        "hunt", "mine.py:q", *options, *unhurried, "--json", "-o", "test_found.py"
    )
    found = json.loads(out)
    assert status == 1
    assert found.keys() >= read_document(SAMPLE, {"hunt": 1}).keys()
    simplest = found["simplest"]
    assert 2.5 < simplest["alpha"][0] <= 3
    assert simplest["alpha"][1] == 0
    assert len(repr(simplest["beta"] + [simplest["gamma"]])) < 24
    assert found["worst"]["error"][0] > 5e-6

    test = runpy.run_path("test_found.py")["test_husimi_where_it_failed"]
    with pytest.raises(AssertionError, match="FAIL"):
        test()
    Path("mine.py").write_text(Path("mine.py").read_text().replace("1e-6 *", "0e-6 *"))
    test()


def test_a_right_function_passes_at_the_points_tried_and_no_file_is_left():
    status, out, _ = kerrcert("hunt", "mine.py:husimi", "--alpha", "0:5", "--examples", "12")
    assert status == 0
    assert "these 12 points" in out
    assert os.listdir() == ["mine.py"]


def test_the_time_budget_ends_the_search():
    status, out, _ = kerrcert("hunt", "mine.py:husimi", "--alpha", "0:5", "--seconds", "1e-9")
    assert (status, "this point" in out) == (0, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("table.csv",), "needs a function"), (("mine.py:husimi", "--seconds", "0"), "seconds")],
)
def test_bad_input_has_status_2(arguments, message):
    status, _, err = kerrcert("hunt", *arguments)
    assert status == 2
    assert message in err
