"""End a command at once on Ctrl-C, whatever it is doing.

Python heeds a signal only between bytecodes, so not within a long call to FLINT, LLVM or SQLite,
and libraries print or swallow a KeyboardInterrupt that arrives at a bad moment. The command
therefore runs in a fork that never sees Ctrl-C. The original process only waits, and when
signalled it ends the fork and its descendants, and removes their unfinished files.
"""

import os
import select
import signal
import sys
import time
from contextlib import suppress
from typing import NoReturn

from verify import leftovers

CRASHED = 70
# Native libraries call exit(1) when they lack memory or threads. So the fork reports the verdict
# "fail" under another number, and a plain 1 is known for a crash.
_FAILED, _FAILED_IN_FORK = 1, 111
_GRACE_SECONDS = 0.3
_POLL_SECONDS = 0.1
_CLEAR_LINE_AND_SHOW_CURSOR = b"\r\x1b[2K\x1b[?25h"


def continue_supervised() -> None:
    """Return in a fork, and exit the original process when that ends. Call before any threads."""
    if not hasattr(os, "fork"):
        return
    stops = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
    # `nohup` and a shell's `&` hand down signals that are to stay ignored.
    stops = {stop for stop in stops if signal.getsignal(stop) != signal.SIG_IGN}
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if ignored, the fork's status would be lost
    ledger_out, ledger_in = os.pipe()
    lifeline_out, lifeline_in = os.pipe()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    if command := os.fork():
        os.close(ledger_in)
        os._exit(_supervise(command, ledger_out, stops))
    os.close(ledger_out)
    os.close(lifeline_in)
    _end_when_closed(lifeline_out)
    leftovers.report_to(ledger_in)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    # The pool's tracker frees the semaphores of an ended command, and need not say so.
    filters = [os.environ.get("PYTHONWARNINGS"), "ignore:resource_tracker:UserWarning"]
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, filters))


def exit_with(status: int | str | None) -> NoReturn:
    """End the command with the status that it chose."""
    sys.exit(_FAILED_IN_FORK if status == _FAILED and leftovers.is_supervised() else status)


def _end_when_closed(lifeline: int) -> None:
    """Have the kernel send SIGIO if the supervisor is killed outright."""
    import fcntl

    if sys.platform != "linux":  # where SIGIO is not fatal by itself
        signal.signal(signal.SIGIO, lambda *_: os._exit(128 + signal.SIGKILL))
    with suppress(OSError):
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _supervise(command: int, ledger: int, stops: set[signal.Signals]) -> int:
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        if len(received) == 1:
            _end_with_descendants(command)

    for number in stops:
        signal.signal(number, stop)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, stops)
    entries = _read_until_closed(ledger)
    signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    status = os.waitstatus_to_exitcode(os.waitpid(command, 0)[1])
    if status >= 0 and not received:
        leftovers.remove(entries if status == _FAILED else b"")
        return {_FAILED: CRASHED, _FAILED_IN_FORK: _FAILED}.get(status, status)
    leftovers.remove(entries)
    with suppress(OSError):
        if os.isatty(2):  # a progress bar may have been showing
            os.write(2, _CLEAR_LINE_AND_SHOW_CURSOR)
        if not received:
            hint = ", perhaps for lack of memory" if -status == signal.SIGKILL else ""
            os.write(
                2, f"kerrcert: ended by a signal ({signal.strsignal(-status)}){hint}\n".encode()
            )
    return 128 + (received[0] if received else -status)


def _read_until_closed(ledger: int) -> bytes:
    """Return when the command ends. A blocking read would miss a signal that came just before."""
    entries = b""
    while True:
        if select.select([ledger], [], [], _POLL_SECONDS)[0]:
            if not (chunk := os.read(ledger, 1 << 16)):
                return entries
            entries += chunk


def _end_with_descendants(command: int) -> None:
    os.kill(command, signal.SIGSTOP)  # so that it starts no more of them
    try:
        import psutil

        living = psutil.Process(command).children(recursive=True)
    finally:
        os.kill(command, signal.SIGKILL)
    # SIGTERM first: the pool's tracker ignores it, and leaves once it has tidied up.
    for process in living:
        with suppress(psutil.Error):
            process.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    while living and time.monotonic() < deadline:
        time.sleep(0.01)
        for process in living[:]:
            with suppress(psutil.Error):
                if process.status() != psutil.STATUS_ZOMBIE:
                    continue
            living.remove(process)
    for process in living:
        with suppress(psutil.Error):
            process.kill()
