"""Signals and closed streams, on real processes."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX signals")

MAIN = "from verify.cli.main import main; main()"
STAND_IN = """
import ctypes, os, pathlib, signal, subprocess, sys
from verify.cli.supervisor import continue_supervised
continue_supervised()
from verify.cli.streams import guard_streams
from verify.files import atomic_file
guard_streams()
"""
# PyDLL keeps the interpreter's lock during the call, as FLINT does.
STUCK_WHILE_WRITING = """
stubborn = subprocess.Popen(
    ["sh", "-c", "trap '' TERM; echo; exec sleep 60"], start_new_session=True, stdout=-1
)
stubborn.stdout.readline()
with atomic_file(pathlib.Path("saved")) as stream:
    stream.write(b"half")
    print("ready")
    ctypes.PyDLL(None).sleep(60)
"""


@contextmanager
def started(code, *arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    with subprocess.Popen(
        [sys.executable, "-c", code, *arguments],
        start_new_session=True,
        # A test runner started in the background hands down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                process.terminate()


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


def assert_ended(processes):
    deadline = time.monotonic() + 10
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            while process.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline, process
                time.sleep(0.01)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_native_code_and_leaves_nothing(tmp_path, number):
    (tmp_path / "saved").write_text("whole")
    with started(STAND_IN + STUCK_WHILE_WRITING, cwd=tmp_path) as process:
        assert process.stdout.readline() == b"ready\n"
        family = descendants(process)
        assert len(family) == len(os.listdir(tmp_path)) == 2
        process.send_signal(number)
        assert process.communicate(timeout=20) == (b"", b"")
    assert process.returncode == 128 + number
    assert_ended(family)
    assert os.listdir(tmp_path) == ["saved"]
    assert (tmp_path / "saved").read_text() == "whole"


def test_the_command_does_not_outlive_a_killed_supervisor():
    with started(STAND_IN + "print('ready'); import time; time.sleep(60)") as process:
        process.stdout.readline()
        family = descendants(process)
        process.kill()
        assert_ended(family)


def test_a_killed_command_is_reported():
    with started(STAND_IN + "os.kill(os.getpid(), signal.SIGKILL)") as process:
        assert b"lack of memory" in process.communicate(timeout=20)[1]
    assert process.returncode == 137


@pytest.mark.parametrize(("argument", "status"), [("--help", 0), ("no-such-command", 2)])
def test_a_reader_that_has_left_does_not_change_the_status(argument, status):
    reading, writing = os.pipe()
    os.close(reading)
    with started(MAIN, argument, stdout=writing, stderr=writing) as process:
        os.close(writing)
        assert process.wait(timeout=20) == status


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_behind_stdout_is_no_verdict():
    with open("/dev/full", "wb") as full, started(MAIN, "--version", stdout=full) as process:
        assert b"cannot write to stdout" in process.communicate(timeout=20)[1]
    assert process.returncode == 2


def test_no_short_help_is_cut_off():
    with started(MAIN, "--help") as process:
        commands = process.communicate(timeout=20)[0].partition(b"Commands:")[2]
    assert b"observe" in commands
    assert b"..." not in commands


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "processes"),
    [
        ("report -o out --jobs 2", 4),
        ("check fast:wigner", 2),
        ("hunt fast:wigner", 2),
        ("plot wigner --alpha 2700 --gamma 1e-6 -o w.png", 1),
    ],
)
@pytest.mark.parametrize("delay", [0, 2])
def test_ctrl_c_while_workers_start_or_kernels_compile(tmp_path, line, processes, delay):
    folder = tmp_path / "work"
    folder.mkdir()
    empty = {"NUMBA_CACHE_DIR": tmp_path, "KERRCERT_CACHE_DIR": tmp_path, "TMPDIR": folder}
    with started(MAIN, *line.split(), cwd=folder, env={**os.environ, **empty}) as process:
        while len(descendants(process)) < processes:
            assert process.poll() is None
            time.sleep(0.01)
        time.sleep(delay)
        family = descendants(process)
        os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate(timeout=10)[1].decode()
    assert process.returncode == 130
    assert all(line.startswith("[") for line in errors.splitlines())  # the report's progress
    assert_ended(family)
    assert not list(folder.iterdir())
