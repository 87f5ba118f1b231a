"""A user's folder may hold fast.py, reference.py, reports.py and verify.py."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from verify import launcher
from verify.cli import entry

WRONG = "def wigner(alpha, beta, gamma, **_):\n    return abs(beta) * 0.0\n"


def python(folder, *arguments, **variables):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )


@pytest.fixture
def crowded(tmp_path):
    """Every name is taken, by a module that must not even be run."""
    for name in launcher.PACKAGES:
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a module of the user was run')")
    return tmp_path


def test_the_command_works_whatever_is_on_the_path(crowded):
    shutil.copy(entry.__file__, crowded / "_kerrcert.py")  # as an editable install does
    path = os.pathsep.join([".", launcher.ROOT])
    point = ("--alpha", 0, "--gamma", 0, "--beta", 0, "--json")
    done = python(crowded, "-m", "_kerrcert", "eval", "wigner", *point, PYTHONPATH=path)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["fast"] == pytest.approx(0.6366197723675814)


def test_so_do_its_workers(crowded):
    script = f"""
import runpy
runpy.run_path({launcher.__file__!r})["prefer_own_packages"]()
from verify.oracle.pools import LocalPool
pool = LocalPool(1)
print(pool.submit(lambda: __import__("reference").__file__).result())
pool.close()
"""
    done = python(crowded, "-c", script, PYTHONPATH=".")
    assert done.stdout.startswith(launcher.ROOT), done.stderr


@pytest.mark.parametrize(
    ("name", "first", "call"),
    [
        ("fast", "", "negativity(3, 0.1)"),
        ("fast", "import fast", "plot('wigner', 3, 0.1)"),
        ("reference", "", "check(print, 'wigner')"),
        ("reports", "", "report('atlas')"),
    ],
)
def test_python_is_refused_with_the_file_and_the_cure(tmp_path, name, first, call):
    (tmp_path / f"{name}.py").write_text(WRONG)
    done = python(tmp_path, "-c", f"{first}\nimport verify\nverify.{call}")
    last = done.stderr.splitlines()[-1]
    assert "InputError" in last and str(tmp_path / f"{name}.py") in last and "Rename" in last


def test_a_name_that_is_not_needed_may_be_taken(crowded):
    """Nor may anything load it unchecked: these modules end the process if they are run."""
    (crowded / "verify.py").unlink()
    script = """
import os, numpy, verify
vacuum = lambda alpha, beta, gamma: numpy.exp(-abs(beta) ** 2) / numpy.pi
assert all(one.verdict(1e-9) == "pass" for one in verify.moments(vacuum, "husimi", 0, 0))
os.remove("reference.py")
__import__("importlib").invalidate_caches()
for name, needs in verify._NEEDS.items():
    if needs == ("reference",) and name in verify.__all__:
        getattr(verify, name)
"""
    done = python(crowded, "-c", script)
    assert done.returncode == 0, done.stderr
