"""Functions as libraries have them: on grids, in other environments, and as programs."""

import shutil
import subprocess
import sys
import venv
from pathlib import Path

import numpy as np
import pytest

import verify
from tests.support.command import kerrcert
from tests.support.planted import husimi
from verify.checking import judging
from verify.checking.candidate import Candidate
from verify.checking.grids import grid_request
from verify.state import Point

DIM = {"suites": "small", "alpha": (0, 3)}
POINTS = [Point(1 + 0j, complex(beta), 0.5) for beta in (1, 2)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def on_grid(alpha, xvec, yvec, gamma):
    assert len(xvec) != len(yvec) and min(np.diff(xvec).min(), np.diff(yvec).min()) > 0
    return np.array([[husimi(alpha, complex(x, y), gamma) for x in xvec] for y in yvec])


@pytest.mark.usefixtures("in_process")
class TestGrids:
    def test_a_function_of_two_axes_passes_and_a_wrong_row_fails(self):
        assert verify.check(on_grid, "husimi", grid=True, **DIM)
        flipped = verify.check(lambda *p: on_grid(*p)[::-1], "husimi", grid=True, **DIM)
        assert flipped.verdict == "fail"

    def test_rows_that_follow_x_are_named_with_any_further_slip(self):
        def by_x(alpha, xvec, yvec, gamma):
            return on_grid(alpha, xvec, yvec, -gamma).T

        result = verify.check(by_x, "husimi", grid=True, **DIM)
        assert [one.slip for one in result.diagnoses] == ["gamma-sign", "transposed"]
        assert result.diagnoses[-1].flags == "--gamma-factor=-1 --transposed"
        declared = verify.Convention(gamma_factor=-1, transposed=True)
        assert verify.check(by_x, "husimi", grid=True, convention=declared, **DIM)

    @pytest.mark.parametrize("betas", [[0j], [1 + 1j, 1 + 2j, 1 + 3j], [1e17 - 1e17j], [1j, 1j]])
    def test_each_point_has_its_cell(self, betas):
        request = grid_request(betas, transposed=False)
        x, y = request["axes"]
        assert 2 <= len(y) < len(x)
        assert np.add.outer(1j * np.array(y), x).ravel()[request["cells"]].tolist() == betas


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (on_grid, {}, "add --grid"),
        (lambda a, b, g: 0, {"grid": True}, "leave out --grid"),
        (lambda a, b, g, loss: 0, {}, "add --noisy"),
        (lambda a, b, g, loss, thermal, dephasing: 0, {"noisy": True}, "--efficiency 1 --added-"),
        (husimi, {"python": sys.executable}, "name the target as text"),
        ("m.py:f", {"command": True, "grid": True}, "do not go together"),
        ("math:hypot", {"python": "no-such-python"}, "no such interpreter"),
        ("./absent 1", {"command": True}, "no such program"),
        ("'open", {"command": True}, "cannot read the command"),
        (husimi, {"memory": 0}, "memory"),
    ],
)
def test_a_wrong_way_to_run_it_is_refused_with_the_cure(function, options, message):
    with pytest.raises(verify.InputError, match=message):
        verify.check(function, "husimi", **options)


def test_another_environment_needs_neither_kerrcert_nor_numpy():
    venv.create("bare", symlinks=True)
    Path("mine.py").write_text(
        "import importlib.util, math\n"
        "assert not any(map(importlib.util.find_spec, ('numpy', 'verify')))\n"
        "def husimi(alpha, beta, gamma):\n"
        "    return math.exp(-abs(alpha - beta) ** 2) / math.pi\n"
        "def rows(a, xs, ys, g):\n"
        "    return [[husimi(a, complex(x, y), g) for x in xs] for y in ys]\n"
    )
    options = {"alpha": 2, "gamma": 0}
    assert verify.check("mine.py:husimi", python="bare/bin/python", **options)
    assert verify.check("mine:rows", "husimi", python="bare", grid=True, **options)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is Linux's")
def test_memory_is_capped():
    Path("mine.py").write_text("f = lambda a, b, g: len(bytearray(int(b.real**10) << 20))")
    with Candidate("mine.py:f", memory=0.9, vectorised=False) as candidate:
        small, large = candidate.evaluate(POINTS)
    assert small.value == 1 << 20
    assert "MemoryError" in large.problem
    assert "--memory caps it at 0.9 GiB" in large.problem


C_SOURCE = r"""
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
int main(int count, char **words) {
    double ar, ai, br, bi, g;
    while (scanf("%lf %lf %lf %lf %lf", &ar, &ai, &br, &bi, &g) == 5) {
        double complex term = exp(-(ar * ar + ai * ai + br * br + bi * bi) / 2), sum = 0;
        for (int n = 0; n < atoi(words[1]); n++) {
            sum += term * cexp(I * g * n * (n - 1));
            term *= (ar + I * ai) * (br - I * bi) / (n + 1);
        }
        printf("%.17g\n", creal(sum * conj(sum)) / M_PI);
    }
}
"""


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_compiled_program_is_checked_hunted_and_held_to_a_baseline():
    Path("q.c").write_text(C_SOURCE)
    subprocess.run(["cc", "q.c", "-o", "husimi", "-lm"], check=True)
    dim = ("--command", "--suite", "small", "--alpha", "0:3")
    assert kerrcert("check", "./husimi 80", *dim, "--save-baseline", "b.json").status == 0
    status, out, _ = kerrcert("check", "./husimi 33", *dim, "--baseline", "b.json", "--atol", "1")
    assert (status, "Regressions" in out) == (1, True)
    found = verify.hunt("./husimi 20", command=True, alpha=(0, 5), examples=30)
    assert found.verdict == "fail"
    assert "command=True" in found.test
    assert kerrcert("check", "./husimi 80", *dim, "-o", "husimi").status == 2


@pytest.mark.skipif(not shutil.which("sh"), reason="its programs are shell scripts")
@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("echo '# Q'; while read l; do printf ' 2.5D-01\\r\\n'; done", 0.25),
        ("while read l; do printf '(0.5,0.0) '; done", 0.5),
        ("echo 1", "wrong shape: it printed 1 number(s) for 2"),
        ("echo Enter alpha", "wrong type: it printed 'Enter alpha'"),
        ("echo 1 1; echo no file >&2; exit 3", "crash: exit status 3, after printing 'no file'"),
        ("yes 1", "wrong shape: over"),
        ("sleep 100", "hang"),
    ],
)
def test_what_a_program_prints_is_read_or_is_a_finding(script, expected):
    Path("p.sh").write_text(script)
    timeout = 0.2 if expected == "hang" else 20
    with Candidate("sh p.sh", command=True, timeout=timeout) as candidate:
        answer = candidate.evaluate(POINTS)[0]
    assert answer.value == expected or answer.problem.startswith(expected)


def test_a_command_runs_without_a_shell():
    verify.check("echo 1 > made; true", "husimi", command=True, points=POINTS)
    assert not Path("made").exists()


@pytest.mark.usefixtures("in_process")
class TestClimbing:
    def test_it_stops_once_the_function_has_broken_and_says_what_is_left(self):
        seen = []

        def function(alpha, beta, gamma):
            seen.append(abs(alpha))
            return husimi(alpha, beta, gamma) if abs(alpha) < 7 else np.nan

        result = verify.check(function, "husimi", suites=["banana", "small"], vectorised=False)
        assert seen == sorted(seen)
        assert max(seen) == 20
        assert result.verdict == "fail"
        assert "30 brighter points were not tried (--alpha 30:1000 tries them)" in result.scope

    def test_a_costly_function_is_stopped_sooner(self, monkeypatch):
        monkeypatch.setattr(judging, "_COSTLY_SECONDS", 0)
        result = verify.check(
            lambda a, b, g: husimi(a, b, g) if abs(a) < 7 else np.nan, "husimi", suites="small"
        )
        assert "broken by |α| = 8," in result.scope

    def test_a_function_that_is_meant_for_bright_states_is_followed_there(self):
        def function(alpha, beta, gamma):
            return husimi(alpha, beta, gamma) if abs(alpha) > 10 else np.nan

        result = verify.check(function, "husimi", suites="small")
        assert "not tried" not in result.scope
        assert result.holds[0].high == 20
