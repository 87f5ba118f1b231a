"""What is judged is the user's code, as the user runs it."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import flint
import mpmath
import pytest

import verify
from verify.checking.candidate import Candidate
from verify.state import Point

POINT = [(1, 0.5j, 0.0)]
COHERENT = """
import math
def coherent(alpha, beta):
    return math.exp(-abs(alpha - beta) ** 2) / math.pi
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    for name in ("mine", "helper"):
        sys.modules.pop(name, None)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")


def value(target):
    with Candidate(target, vectorised=False) as candidate:
        (answer,) = candidate.evaluate([Point(1, 1, 0.0)])
    assert answer.problem is None
    return answer.value


def imported(monkeypatch, files):
    write(files)
    monkeypatch.syspath_prepend(Path.cwd())
    return importlib.import_module("mine")


@pytest.mark.parametrize(
    ("home", "statement"),
    [
        ("reference.py", "from reference import husimi"),
        ("checks/fast.py", "from fast import husimi"),
        ("verify/__init__.py", "from verify import husimi"),
        ("reference/kerr.py", "from reference.kerr import husimi"),
        ("lib/reference.py", "import sys; sys.path.append('lib')\nfrom reference import husimi"),
    ],
)
def test_a_users_module_with_one_of_our_names_is_what_their_code_imports(home, statement):
    write({home: "husimi = lambda *point: 7", "checks/wrap.py": statement})
    assert value("checks/wrap.py:husimi") == 7


def test_a_pass_says_if_the_values_may_be_our_own():
    write({"wrap.py": "import reference\nhusimi = lambda *p: float(reference.husimi(*p))"})
    result = verify.check("wrap.py:husimi", points=POINT)
    assert result
    assert "imports kerrcert's own reference" in result.scope


def test_a_file_keeps_its_name_and_its_package():
    source = "from . import other\nf = lambda *_: other.N * (__name__ == 'pkg.sub.mine')"
    write({"src/pkg/__init__.py": "", "src/pkg/sub/__init__.py": ""})
    write({"src/pkg/sub/other.py": "N = 3", "src/pkg/sub/mine.py": source})
    assert value("src/pkg/sub/mine.py:f") == 3


POOLED = """
import multiprocessing
def twice(number):
    return 2 * number
def f(alpha, beta, gamma):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(twice, [4])
"""


def test_a_spawned_pool_finds_the_module_whether_named_or_live(monkeypatch):
    mine = imported(monkeypatch, {"mine.py": POOLED})
    assert value("mine.py:f") == value(mine.f) == 8


@pytest.mark.slow
@pytest.mark.parametrize(("file", "module"), [("mine.py", "mine"), ("sub/mine.py", "sub.mine")])
def test_the_users_numba_cache_still_loads(file, module):
    write({file: "import numba\nimport numpy as np\n@numba.njit(cache=True)\n"})
    write({file: Path(file).read_text() + "def f(a, b, g):\n    return np.ones(3).sum()\n"})
    assert value(f"{file}:f") == 3
    own_run = f"import {module}; {module}.f(1j, 1j, 0.0)"
    subprocess.run([sys.executable, "-c", own_run], check=True)


def test_printing_greek_is_no_fault_on_any_console(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    with open(os.devnull, "w", encoding="cp1252") as console:
        monkeypatch.setattr(sys, "stdout", console)
        mine = imported(monkeypatch, {"mine.py": COHERENT + "def q(a, b, g):\n    print('α')\n"})
        result = verify.check(
            lambda a, b, g: mine.q(a, b, g) or mine.coherent(a, b), "husimi", points=POINT
        )
    assert (result.verdict, result.warnings) == ("pass", ())


def test_a_live_function_keeps_the_settings_of_its_module_and_its_process(monkeypatch):
    source = """
import builtins, flint, mpmath
builtins.SET_AT_THE_TOP = 1000
def f(a, b, g):
    return builtins.SET_AT_THE_TOP + flint.ctx.prec + mpmath.mp.prec
"""
    monkeypatch.setattr("builtins.SET_AT_THE_TOP", 0, raising=False)
    mine = imported(monkeypatch, {"mine.py": source})
    with flint.ctx.workprec(200), mpmath.workprec(80):
        assert value(mine.f) == 1280


@pytest.mark.parametrize(("saved", "live", "verdict"), [(0, 1, "fail"), (1, 0, "pass")])
def test_a_copy_that_differs_is_not_what_is_judged(monkeypatch, saved, live, verdict):
    source = COHERENT + "import helper\nhusimi = lambda a, b, g: coherent(a, b) + helper.ERROR"
    mine = imported(monkeypatch, {"mine.py": source, "helper.py": f"ERROR = {saved}"})
    mine.helper.ERROR = live
    result = verify.check(mine.husimi, "husimi", points=POINT)
    assert result.verdict == verdict
    assert "gives other values in a process of its own" in result.warnings[0]


def test_a_module_may_check_its_own_function_as_it_is_imported(monkeypatch):
    ending = "import verify\nhusimi = lambda *p: coherent(*p[:2])\n"
    ending += f"OK = verify.check(husimi, points={POINT}, function='husimi')"
    assert imported(monkeypatch, {"mine.py": COHERENT + ending}).OK
