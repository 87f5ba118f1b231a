import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from verify.enclosure import Point
from verify.errors import InputError
from verify.oracle import Oracle, workers
from verify.oracle.balls import pack
from verify.oracle.cache import Cache
from verify.oracle.oracle import _request

POINTS = [Point(2 + 1j, 0.1 * n - 1j, 0.3) for n in range(12)]

posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(workers, "WORTH_A_POOL_SECONDS", 0)


def test_quick_work_starts_no_process():
    with Oracle(jobs=2) as oracle:
        assert set(oracle.map(lambda _: os.getpid(), range(5000))) == {os.getpid()}
        assert oracle.map(abs, []) == []


def test_slow_work_moves_to_workers_and_keeps_its_order(monkeypatch):
    monkeypatch.setattr(workers, "SLICE_SECONDS", 0.01)
    monkeypatch.setattr(workers, "WORTH_A_POOL_SECONDS", 0.05)

    def uneven(n):
        time.sleep(0.02 if n % 50 == 0 else 0)
        return n, os.getpid()

    with Oracle(cache=False, jobs=2) as oracle:
        numbers, processes = zip(*oracle.map(uneven, range(500)), strict=True)
        shared = oracle.values("wigner", POINTS)
        with pytest.raises(ZeroDivisionError):
            oracle.map(lambda n: 1 / n, [1, 0, 2])
    assert list(numbers) == list(range(500))
    assert processes[0] == os.getpid() != processes[-1]
    assert not psutil.pid_exists(processes[-1])
    alone = Oracle(cache=False, jobs=1).values("wigner", POINTS)
    assert list(map(pack, shared)) == list(map(pack, alone))


def test_the_work_of_a_killed_worker_is_repeated(eager, tmp_path):
    def dies_once(n):
        if n == 3 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return -n

    with Oracle(jobs=2) as oracle:
        assert oracle.map(dies_once, range(8)) == [-n for n in range(8)]
    assert (tmp_path / "died").exists()


def test_workers_that_keep_dying_stop_the_run(eager, monkeypatch):
    monkeypatch.setattr(workers, "MAX_RESTARTS", 0)
    with Oracle(jobs=2) as oracle, pytest.raises(InputError, match="workers were lost"):
        oracle.map(os._exit, [1, 1])


# It has no __main__ guard, and every point after the fifth takes for ever.
SCRIPT = """
import os, pathlib, sys, time
import reference
from verify.enclosure import Point
from verify.oracle import Oracle, workers

class Slow:
    key = "slow"

    def exact(self, function, point, **precision):
        if point.beta.real >= 5:
            pathlib.Path(f"busy-{os.getpid()}").touch()
            time.sleep(600)
        pathlib.Path(f"done-{point.beta.real}").touch()
        return reference.wigner(*point, **precision)

print("started", flush=True)
workers.WORTH_A_POOL_SECONDS, workers.MAX_BATCH = 0, 1
try:
    with Oracle(jobs=2) as oracle:
        oracle.values("wigner", [Point(1, n, 0.1) for n in range(9)], convention=Slow())
except KeyboardInterrupt:
    sys.exit(130)
"""


class Finished:
    key = "slow"

    def exact(self, function, point, **precision):
        raise AssertionError(f"{point} was lost")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix
@pytest.mark.parametrize("ending", ["Ctrl-C", "kill"])
def test_an_ended_script_leaves_no_worker_and_loses_no_value(ending, tmp_path, monkeypatch):
    monkeypatch.setenv("KERRCERT_CACHE_DIR", str(tmp_path))
    (tmp_path / "script.py").write_text(SCRIPT)
    script = subprocess.Popen(
        [sys.executable, "script.py"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A test runner started in the background hands down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        wait_until(lambda: len(list(tmp_path.glob("busy-*"))) == 2)
        done = [Point(1, float(path.name[5:]), 0.1) for path in tmp_path.glob("done-*")]
        keys = [_request("wigner", point, 20, False).key() + " slow" for point in done]
        wait_until(lambda: len(Cache(tmp_path).load(keys)) == len(done) > 1)
        children = psutil.Process(script.pid).children(recursive=True)
        if ending == "kill":
            script.kill()
        else:
            os.killpg(script.pid, signal.SIGINT)
        out, err = script.communicate(timeout=60)
    finally:
        script.kill()
    assert out == b"started\n" and len(children) >= 2
    assert ending == "kill" or (script.returncode, err) == (130, b"")
    wait_until(lambda: all(map(has_ended, children)))
    resumed = Oracle().values("wigner", done, convention=Finished())
    assert resumed[-1].overlaps(Oracle().values("wigner", done)[-1])
