"""Weaken each bound in turn, in a copy of the tree, and list the changes that no test notices.

`make test-mutants` tries them all. `ONLY="reference debye.py"` keeps those whose area, file and
text hold every one of the words.
"""

import gc
import os
import resource
import shutil
import signal
import sys
import tempfile
from importlib import import_module
from importlib.util import cache_from_source
from pathlib import Path

import pytest

from tests.mutants.mutant import ROOT, tables

COPIED = ("docs", "fast", "reference", "reports", "tests", "verify", "README.md", "pyproject.toml")
PRELOADED = ("flint", "hypothesis.strategies", "mpmath", "numba", "scipy.special")
CPU_SECONDS = 120  # for one mutant's tests


class FirstFailure:
    """A pytest plugin that writes down which test failed, and how."""

    def __init__(self, note):
        self.note = note

    def pytest_exception_interact(self, node, call):
        self.note.write_text(f"{node.name} ({call.excinfo.typename})")


def run_tests(tree, node_ids, cpu_seconds):
    """pytest's exit status and its first failure. A fork saves loading the libraries each time."""
    note = tree / "first-failure"
    note.write_text("")
    sys.stdout.flush()
    if (child := os.fork()) == 0:
        try:
            enter(tree, cpu_seconds)
            options = ["-xq", "-m", "", "--tb=line", "-p", "no:cacheprovider", *node_ids]
            status = pytest.main(options, plugins=[FirstFailure(note)])
            sys.stdout.flush()
            os._exit(status)
        finally:
            os._exit(pytest.ExitCode.INTERNAL_ERROR)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), note.read_text()


def enter(tree, cpu_seconds):
    """Make this process, and any that it starts, import the project from the copy."""
    resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds + 5))
    log = os.open(tree / "log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    os.dup2(log, 1)
    os.dup2(log, 2)
    os.chdir(tree)
    os.environ.update(PYTHONPATH=str(tree), HYPOTHESIS_PROFILE="mutants")
    sys.path.insert(0, str(tree))
    for name in [name for name in sys.modules if name.partition(".")[0] in COPIED]:
        del sys.modules[name]


def try_mutant(tree, mutant):
    """Whether the tests caught it, and a few words on how."""
    path = tree / mutant.file
    source, compiled = path.read_text(encoding="utf-8"), Path(cache_from_source(str(path)))
    try:
        path.write_text(mutant.apply(source), encoding="utf-8")
        compiled.unlink(missing_ok=True)  # its time stamp is in whole seconds
        status, failure = run_tests(tree, mutant.node_ids, CPU_SECONDS)
    finally:
        path.write_text(source, encoding="utf-8")
        compiled.unlink(missing_ok=True)
    if status == pytest.ExitCode.OK:
        return False, "SURVIVED"
    if status == -signal.SIGXCPU:
        return False, f"UNDECIDED after {CPU_SECONDS} s"
    if status != pytest.ExitCode.TESTS_FAILED or failure.endswith("(NameError)"):
        return False, f"BROKEN, with status {status} {failure}"
    return True, f"caught by {failure}"


def main(words):
    mutants = [
        mutant
        for area, table in tables().items()
        for mutant in table
        if all(word in f"{area} {mutant}" for word in words)
    ]
    if not mutants:
        sys.exit(f"no mutant matches {' '.join(words)}; the areas are {', '.join(tables())}")
    for name in PRELOADED:
        import_module(name)
    gc.freeze()
    with tempfile.TemporaryDirectory() as folder:
        tree, left = Path(folder), []
        for name in COPIED:
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy2)(ROOT / name, tree / name)
        node_ids = sorted({node_id for mutant in mutants for node_id in mutant.node_ids})
        if run_tests(tree, node_ids, CPU_SECONDS * len(node_ids))[0] != pytest.ExitCode.OK:
            sys.exit(f"{(tree / 'log').read_text()}\nthese tests fail without any mutant")
        for mutant in mutants:
            caught, how = try_mutant(tree, mutant)
            print(f"{mutant}\n    {how}")
            if not caught:
                left.append(f"{how}: {mutant}")
    print(f"\n{len(mutants) - len(left)} of {len(mutants)} mutants caught", *left, sep="\n")
    return 1 if left else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
