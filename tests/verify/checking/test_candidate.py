import ctypes
import functools
import math
import os
import re
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from verify.checking import candidate as module
from verify.checking.candidate import NOT_RUN, Candidate
from verify.enclosure import Point
from verify.errors import InputError

POINTS = [Point(1 + 0j, complex(beta), gamma) for gamma in (0.5, 0.25) for beta in (1, 2, 3)]


def answers(function, points=POINTS, **options):
    with Candidate(function, **options) as candidate:
        return candidate.evaluate(points)


def kinds(found):
    return [answer.problem and answer.problem.split(":")[0] for answer in found]


def test_each_misbehaviour_is_a_finding_at_its_own_input_and_the_run_goes_on():
    def function(alpha, beta, gamma):
        print("noise on stdout")
        match int(beta.real):
            case 2:
                raise ValueError("no")
            case 3:
                return [1.0, 2.0]
            case 4:
                ctypes.string_at(0)
            case 6:
                time.sleep(1000)
            case 8:
                sys.exit(3)
            case 9:
                return input()
            case 10:
                print("last words", file=sys.stderr)
                os._exit(7)
        return beta.real

    points = [Point(1, complex(beta), 0.0) for beta in range(1, 12)]
    found = answers(function, points, timeout=2)
    assert {point.beta: kind for point, kind in zip(points, kinds(found), strict=True) if kind} == {
        **dict.fromkeys((2, 8, 9), "exception"),
        **dict.fromkeys((4, 10), "crash"),
        3: "wrong shape",
        6: "hang",
    }
    assert [answer.value for answer in found if not answer.problem] == [1, 5, 7, 11]
    assert re.fullmatch(r"exception: ValueError: no \(.+, line \d+\)", found[1].problem)
    assert "Segmentation fault" in found[3].problem
    assert "exit status 7, after printing 'last words'" in found[9].problem


def test_a_state_is_given_up_after_two_crashes_in_a_row_and_the_next_is_tried():
    found = answers(lambda a, b, g: os._exit(1) if g == 0.5 else 1.0, vectorised=False)
    assert kinds(found) == ["crash", "crash", "not run", None, None, None]
    assert found[2] is NOT_RUN


@pytest.mark.slow
def test_later_hangs_cost_less_than_the_first(monkeypatch):
    monkeypatch.setattr(module, "DEFAULT_TIMEOUT", 4.0)
    found = answers(lambda a, b, g: time.sleep(1000), vectorised=False)
    assert [answer.problem for answer in found[:2]] == [
        "hang: no answer within 4 s",
        "hang: no answer within 1 s",
    ]


def test_time_spent_importing_is_no_hang(tmp_path):
    (tmp_path / "heavy.py").write_text("import time\ntime.sleep(2.5)\n")
    (tmp_path / "lazy.py").write_text("def f(a, b, g):\n    import heavy\n    return 1.0\n")
    assert kinds(answers(f"{tmp_path}/lazy.py:f", POINTS[:1], timeout=1.5)) == [None]


@pytest.mark.skipif(not Path("/proc").is_dir(), reason="reads /proc")
def test_programs_that_the_candidate_started_end_with_it():
    def function(alpha, beta, gamma):
        import subprocess

        return subprocess.Popen(["sleep", "1000"]).pid

    (answer,) = answers(function, POINTS[:1], vectorised=False)
    status = Path(f"/proc/{int(answer.real)}/stat")
    for _ in range(100):
        try:
            if status.read_text().split()[2] == "Z":
                return
        except OSError:
            return
        time.sleep(0.05)
    pytest.fail("the candidate's own child is still running")


@pytest.mark.usefixtures("in_process")
class TestCallingForms:
    @pytest.mark.parametrize(
        "function",
        [
            lambda a, b, g: math.hypot(complex(b).real, 0),
            lambda a, b, g: np.abs(b),
            lambda a, b, g: [abs(one) for one in b],
            lambda a, b, g: [abs(one) for _, one, _ in zip(a, b, g, strict=True)],
            lambda a, b, g: np.array([[abs(complex(b))]]),
        ],
    )
    def test_scalar_and_vectorised_functions_are_told_apart(self, function):
        assert [answer.value for answer in answers(function)] == [1, 2, 3] * 2

    def test_a_vectorised_function_gets_a_state_in_one_array(self):
        assert {
            answer.value for answer in answers(lambda a, b, g: b * 0 + np.size(b), vectorised=True)
        } == {3}

    def test_a_sum_that_runs_over_the_array_is_not_taken_for_vectorised(self):
        with Candidate(lambda a, b, g: np.sum(np.abs(b)) + 0 * b) as candidate:
            assert [answer.value for answer in candidate.evaluate(POINTS)] == [1, 2, 3] * 2
            assert "gives other values" in candidate.warnings[0]

    def test_a_scalar_function_whose_special_case_takes_arrays_is_not_blamed(self):
        found = answers(lambda a, b, g: np.abs(b) if g == 0.5 else math.hypot(b.real, b.imag))
        assert [answer.value for answer in found] == [1, 2, 3] * 2

    def test_an_array_function_whose_special_case_takes_scalars_is_not_blamed(self):
        found = answers(lambda a, b, g: np.abs(b) if g == 0.5 else [abs(one) for one in b])
        assert [answer.value for answer in found] == [1, 2, 3] * 2

    def test_when_nothing_works_both_problems_are_shown(self):
        (problem,) = {answer.problem for answer in answers(lambda a, b, g: b[1:])}
        assert re.search("TypeError.*for an array of beta, wrong shape", problem)

    def test_one_bad_point_of_an_array_is_found(self):
        def function(alpha, beta, gamma):
            if np.any(beta == 2):
                raise ZeroDivisionError
            return np.abs(beta)

        assert kinds(answers(function)) == [None, "exception", None] * 2

    def test_a_fault_that_only_arrays_meet_is_a_finding(self):
        found = answers(lambda a, b, g: np.abs(b)[:2], vectorised=True)
        assert kinds(found) == ["wrong shape"] * 6

    @pytest.mark.parametrize("value", [None, "0.5", True, {}, object()])
    def test_what_is_no_number_is_a_finding(self, value):
        assert kinds(answers(lambda a, b, g: value)) == ["wrong type"] * 6

    def test_a_masked_value_is_not_a_number(self):
        found = answers(lambda a, b, g: np.ma.masked_greater(np.abs(b), 2.5))
        assert [math.isnan(answer.real) for answer in found] == [False, False, True] * 2


def test_a_partial_of_a_module_goes_with_its_globals_as_they_now_are(tmp_path, monkeypatch):
    (tmp_path / "tuned_module.py").write_text("N = 1\ndef f(a, b, g, k):\n    return N * k\n")
    monkeypatch.syspath_prepend(tmp_path)
    tuned = __import__("tuned_module")
    tuned.N = 5
    assert answers(functools.partial(tuned.f, k=2), POINTS[:1])[0].value == 10


def test_a_function_that_cannot_be_copied_runs_here_with_a_warning():
    lock = threading.Lock()
    with Candidate(lambda a, b, g: float(lock.locked())) as candidate:
        assert candidate.evaluate(POINTS[:1])[0].value == 0
        assert "crash or a hang is not caught" in candidate.warnings[0]


def test_a_users_own_module_may_share_a_name_with_ours(tmp_path, monkeypatch):
    (tmp_path / "reference.py").write_text("VALUE = 4\n")
    (tmp_path / "verify.py").write_text("from reference import VALUE\nf = lambda *_: VALUE\n")
    monkeypatch.chdir(tmp_path)
    assert answers("verify:f", POINTS[:1])[0].value == 4
    assert answers("verify.py:f", POINTS[:1])[0].value == 4


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        ("", "mine.py", "names no function; write mine.py:NAME"),
        ("", "absent.py:f", "there is no file absent.py"),
        ("", "no_such_module:f", "ModuleNotFoundError"),
        ("def g(a, b, c): ...", "mine.py:f", "has no 'f'; its functions are g"),
        ("def f(a, b): ...", "mine.py:f", r"it takes \(a, b\)"),
        ("def f(:", "mine.py:f", "SyntaxError"),
        ("import os; os.abort()", "mine.py:f", "crash: Abort"),
    ],
)
def test_a_target_that_cannot_be_loaded_is_bad_input(
    source, target, message, tmp_path, monkeypatch
):
    (tmp_path / "mine.py").write_text(source)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        Candidate(target)
