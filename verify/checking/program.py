"""A program in any language as the candidate: points on its stdin, values on its stdout.

It is started anew for each batch and its input is then closed, so it need never flush.
"""

import math
import os
import re
import shlex
import shutil
import tempfile
import threading
import time
from collections.abc import Sequence

from verify.checking.processes import Message, OutOfTimeError, Process, hang
from verify.errors import InputError
from verify.tables.spelling import MAX_CELL, read_number

# A pair in brackets is one complex value, as Fortran and C++ print it.
_WORD = re.compile(r"\([^()]*\)|\S+")


class Program:
    def __init__(self, command: str, takes: Sequence[str], memory: float) -> None:
        self.takes, self._memory = takes, memory
        self._words = command_words(command)

    def call(self, request: Message, timeout: float, deadline: float = math.inf) -> Message:
        with tempfile.TemporaryFile() as points:
            for beta in request["beta"]:
                numbers = (*request["alpha"], *beta, request["gamma"], *request["noise"].values())
                points.write(" ".join(map(repr, numbers)).encode() + b"\n")
            points.seek(0)
            try:
                process = Process(self._words, self._memory, stdin=points)
            except OSError as error:
                raise InputError(f"cannot run {self._words[0]}: {error.strerror}") from None
        try:
            reply = _reply(process, len(request["beta"]), timeout, deadline)
        finally:
            process.stop()
        if reply.get("problem", "").startswith("wrong shape"):
            line = " ".join(("alpha_re alpha_im beta_re beta_im gamma", *request["noise"]))
            reply["problem"] += f"; it must print one value for each line “{line}”"
        return reply

    def stop(self) -> None:
        pass


def command_words(command: str) -> list[str]:
    """The program and its arguments, quoted as in a shell. Nothing is expanded or redirected."""
    try:
        words = [command] if os.path.isfile(command) else shlex.split(command, posix=os.sep == "/")
    except ValueError as error:
        raise InputError(f"cannot read the command {command!r}: {error}") from None
    if not words:
        raise InputError("the command is empty")
    program = os.path.expanduser(words[0])
    found = shutil.which(program) or shutil.which(os.path.join(".", program))
    if found is None:
        reason = "it is not executable" if os.path.exists(program) else "there is no such program"
        raise InputError(f"cannot run {words[0]}: {reason}")
    return [os.path.abspath(found), *words[1:]]


def _reply(process: Process, count: int, timeout: float, deadline: float) -> Message:
    most, output = (count + 500) * MAX_CELL, []

    def read() -> None:
        with process.stdout:
            output.append(process.stdout.read(most))

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    due = time.monotonic() + timeout
    end = min(due, deadline)
    reader.join(max(end - time.monotonic(), 0))
    if output and len(output[0]) == most:
        return {"problem": f"wrong shape: over {most >> 10} kB of output", "fatal": True}
    status = process.status(wait=max(end - time.monotonic(), 0))
    if status:
        return process.crash()
    if status is None or not output:
        if deadline < due:
            raise OutOfTimeError
        return hang(timeout)
    return _values(output[0].decode(errors="replace"), count)


def _values(text: str, count: int) -> Message:
    values = []
    for line in text.splitlines():
        for word in () if line.lstrip().startswith("#") else _WORD.findall(line):
            try:
                values.append(complex(read_number(word)))
            except ValueError:
                return {"problem": f"wrong type: it printed {line.strip()[:80]!r}, not a number"}
    if len(values) != count:
        return {"problem": f"wrong shape: it printed {len(values)} number(s) for {count} point(s)"}
    return {"values": [[value.real, value.imag] for value in values]}
