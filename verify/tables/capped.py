"""Reading in a process of its own, under a cap on memory and time.

A few bytes of a spreadsheet, or of HDF5 or MATLAB data, can ask a library for any amount of memory,
and a damaged file can crash it. The pickles here pass between our two processes: no file's bytes
are ever loaded as one.
"""

import importlib
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from verify.errors import InputError
from verify.tables.table import Given, Table

MAX_MEMORY = 2 << 30
MAX_SECONDS = 300

_ROOT = Path(__file__).parents[2]
_PROGRAM = (
    "import sys; sys.path.insert(0, sys.argv[1]); from verify.tables.capped import serve; serve()"
)


def read(format_: str, file: Path, given: Given) -> Table:
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _PROGRAM, _ROOT],
            input=pickle.dumps((format_, file, given, MAX_MEMORY)),
            capture_output=True,
            timeout=MAX_SECONDS,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "RUST_BACKTRACE": "0"},
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"reading it took over {MAX_SECONDS} s, which is the limit") from None
    if child.returncode:
        said = child.stderr.decode(errors="replace").strip()
        if "memory allocation" in said:  # the last words of a library in Rust
            raise _too_large(MAX_MEMORY)
        why = said.rpartition("\n")[2][:200] or f"status {child.returncode}"
        raise InputError(f"it could not be read, and may be damaged ({why})")
    answer: Table | InputError = pickle.loads(child.stdout)
    if isinstance(answer, InputError):
        raise answer
    return answer


def read_here(format_: str, file: Path, given: Given) -> Table:
    table: Table = importlib.import_module(f"verify.tables.formats.{format_}").read(file, given)
    return table


def serve() -> None:
    format_, file, given, memory = pickle.load(sys.stdin.buffer)
    importlib.import_module(f"verify.tables.formats.{format_}")
    _cap(memory)
    answer: Table | InputError
    try:
        answer = read_here(format_, file, given)
    except InputError as error:
        answer = InputError(str(error))
    except MemoryError:
        answer = _too_large(memory)
    pickle.dump(answer, sys.stdout.buffer, protocol=5)


def _cap(memory: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # no such limits, or a lower one is set
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))


def _too_large(memory: int) -> InputError:
    return InputError(
        f"reading it needs more memory than the limit of {memory / 2**30:g} GiB, or than there "
        "is. Split it, or save it as .npz"
    )
