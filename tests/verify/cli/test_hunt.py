import json
import os
import runpy
from pathlib import Path

import pytest

import verify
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


WRONG = "husimi = lambda alpha, beta, gamma: 0.125\n"


@pytest.mark.parametrize("own", ["fast.py", "verify.py"])
def test_the_saved_test_runs_from_elsewhere_and_beside_a_file_with_one_of_our_names(own, tmp_path):
    Path(own).write_text(WRONG)
    found = verify.hunt(f"{own}:husimi", alpha=1, gamma=0.5, examples=1, seconds=1, loss=0.1)
    found.save_test("tests/test_found.py")
    test = runpy.run_path(str(tmp_path / "tests/test_found.py"))["test_husimi_where_it_failed"]
    assert "import verify" not in found.test
    os.chdir("tests")
    with pytest.raises(AssertionError, match=r"FAIL(.|\n)*gave 0.125(.|\n)*loss=0.1"):
        test()


HANGING = """
def q(alpha, beta, gamma):
    while gamma == 0:
        pass
    return husimi(alpha, beta, gamma) + 1e-4 * (abs(alpha) > 3)
"""


def test_a_hang_is_reported_and_the_search_goes_on_elsewhere():
    Path("mine.py").write_text(Path("mine.py").read_text() + HANGING)
    found = verify.hunt("mine.py:q", "husimi", alpha=(1, 5), examples=40, seconds=60, timeout=1)
    hangs = [case.point for case in found.tried.failures if case.value is None]
    assert [point.gamma for point in hangs] == [0]
    assert abs(found.simplest.point.alpha) > 3
    assert "# a hang" in found.test


def test_a_function_that_may_only_be_slow_is_not_failed_for_the_lack_of_time():
    Path("slow.py").write_text("import time\nhusimi = lambda *point: time.sleep(15)")
    found = verify.hunt("slow.py:husimi", seconds=0.5)
    assert found.verdict == "undecided"
    assert "may hang or be slow" in " ".join(str(found).split())


# The name of this file tells kerrcert that Numba is compiling.
COMPILING = """
exec(compile("import time\\nbuild = lambda: time.sleep(1.2)", "compiler_lock.py", "exec"))
builds = [build]
def husimi(alpha, beta, gamma):
    while gamma == 0:
        pass
    while builds:
        builds.pop()()
    return 0.125
"""


def test_compiling_after_a_hang_does_not_use_up_the_time():
    Path("compiled.py").write_text(COMPILING)
    found = verify.hunt("compiled.py:husimi", alpha=(1, 2), seconds=0.9, examples=2, timeout=0.3)
    assert any(case.value == 0.125 for case in found.tried.cases)


def test_a_pass_on_few_inputs_says_so():
    found = verify.hunt("mine.py:husimi", alpha=(0, 3), seconds=1e-6)
    assert found and "more --seconds" in found.tried.warnings[0]


def test_a_live_function_is_hunted_from_python():
    found = verify.hunt(lambda a, b, g: 0.125, "husimi", alpha=1, gamma=0, examples=1, seconds=1)
    assert not found
    assert found.to_json()["verdict"] == "fail"
    assert "Simplest failure" in found._repr_html_()
    with pytest.raises(AssertionError, match="FAIL"):
        exec(f"{found.test}test_husimi_where_it_failed()", {"function": lambda *point: 0.125})
