"""What needs a process of its own: start-up, compilation and peak memory."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.benchmarks.harness import Row, best_time

FIRST_RESULT = "import fast; fast.{}(2700, -1156.95 + 2439.56j, 1e-6)"
WARM_UP = "from tests.support.warm_up import warm_up; warm_up()"
PEAK_MEMORY = """
import pathlib, numpy as np, fast

def peak():  # getrusage would report the parent's peak, which a new process inherits
    return 1024 * int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])

x, y = np.random.default_rng(0).normal(0, 0.5, (2, 10**5))
beta = np.resize((2700 + x + 1j * y) * np.exp(2e-6j * (2700 + x) ** 2), 10**7)
fast.{function}(2700, beta[0], 1e-6)
before = peak()
values = fast.{function}(2700, beta, 1e-6)
print((peak() - beta.nbytes - values.nbytes) / 1e6, (peak() - before - values.nbytes) / 1e6)
"""


def run(*command, **variables):
    environment = {**os.environ, **variables}
    return subprocess.run(
        command, env=environment, check=True, capture_output=True, text=True
    ).stdout


def python(code, **variables):
    return run(sys.executable, "-c", code, **variables)


def measure():
    with tempfile.TemporaryDirectory() as empty:
        seconds, _ = best_time(partial(python, WARM_UP, NUMBA_CACHE_DIR=empty), repeats=1)
    yield Row("compiling every kernel, once after installation", seconds, "s")
    for call in ("(2700, -1156.95 + 2439.56j, 1e-6)", "(3, 1 + 2j, 0.1)"):
        for function in ("husimi", "wigner"):
            with tempfile.TemporaryDirectory() as empty:
                first = partial(
                    python, f"import fast; fast.{function}{call}", NUMBA_CACHE_DIR=empty
                )
                work = f"first value after installation, fast.{function}{call}"
                yield Row(work, best_time(first, repeats=1)[0], "s", at_most=5)
    python(WARM_UP)
    for function in ("husimi", "wigner"):
        seconds, _ = best_time(partial(python, FIRST_RESULT.format(function)))
        yield Row(f"first result of fast.{function} in a new process", seconds, "s", at_most=1.5)
    seconds, _ = best_time(partial(run, Path(sys.executable).with_name("kerrcert"), "--help"))
    yield Row("kerrcert --help", seconds, "s", at_most=0.3)
    for function in ("husimi", "wigner"):
        whole, by_call = map(float, python(PEAK_MEMORY.format(function=function)).split())
        work = f"memory of fast.{function} for 1e7 points, beyond input and output"
        detail = f"{whole:.0f} MB with the interpreter and its libraries"
        yield Row(work, by_call, "MB", detail, at_most=200)
