"""`kerrcert check` on `fast.wigner` over the default suites, as a user runs it."""

import json
import os
import subprocess
import sys
import tempfile

from tests.benchmarks.harness import Row, best_time

_KERRCERT = [sys.executable, "-c", "from verify.cli.main import main; main()"]


def _check(cache):
    done = subprocess.run(
        [*_KERRCERT, "check", "fast:wigner", "--atol", "1e-12", "--json"],
        env={**os.environ, "KERRCERT_CACHE_DIR": cache},
        capture_output=True,
        text=True,
        check=True,
    )
    return json.loads(done.stdout)


def measure():
    import fast

    fast.wigner(2700, 2700, 1e-6)  # compiling the kernels is measured apart
    with tempfile.TemporaryDirectory() as cache:
        for state, repeats, target in (("cold", 1, 60), ("cached", 3, 5)):
            seconds, result = best_time(lambda: _check(cache), repeats=repeats, budget=10)
            detail = f"{len(result['cases'])} points, worst error {result['worst']['error'][1]:.1e}"
            yield Row(
                f"check fast:wigner, default suites, {state}", seconds, "s", detail, at_most=target
            )
