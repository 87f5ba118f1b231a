"""Trouble around Numba costs time and a warning, and never a value."""

import os
import subprocess
import sys

import pytest

CALL = "from fast.kernels.frame import amplitude; print(amplitude(3 + 4j)[0])"


def run(folder, before="", **variables):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)} | variables
    command = [sys.executable, "-c", before + CALL]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "5.0\n"), done.stderr
    return done.stderr


def flipped(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


def test_a_damaged_cache_is_compiled_afresh_and_mended(tmp_path):
    assert run(tmp_path) == ""
    for pattern, damage in (("*.nbi", lambda data: b""), ("*.nbc", flipped)):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert "damaged" in run(tmp_path)
    assert run(tmp_path) == ""


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_full_disk(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (16, 16)); "
    assert "NUMBA_CACHE_DIR" in run(tmp_path, limit, PYTHONDONTWRITEBYTECODE="1")


def test_kernels_compile_when_the_jit_is_disabled(tmp_path):
    assert run(tmp_path, NUMBA_DISABLE_JIT="1") == ""


def test_a_thread_that_outlives_the_main_one_gets_its_values():
    script = (
        "import threading; from fast.threads import in_slices\n"
        "def late(): threading.main_thread().join(); print(in_slices(lambda s: s.stop, 4, 1))\n"
        "threading.Thread(target=late).start()"
    )
    environment = os.environ | {"NUMBA_NUM_THREADS": "2"}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert output == "[1, 2, 3, 4]\n"
