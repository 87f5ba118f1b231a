import multiprocessing
import threading

import numba
import pytest

from fast.threads import in_slices


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 2)


def meet():
    """Ends only if two slices run at the same time."""
    barrier = threading.Barrier(2, timeout=30)
    return sorted(in_slices(lambda _: barrier.wait(), 2, 1))


def test_results_come_in_order():
    assert in_slices(lambda part: (part.start, part.stop), 7, 3) == [(0, 3), (3, 6), (6, 7)]


def test_an_error_in_the_other_thread_reaches_the_caller():
    barrier, caller = threading.Barrier(2, timeout=30), threading.current_thread()

    def work(_):
        barrier.wait()
        if threading.current_thread() is not caller:
            raise MemoryError

    with pytest.raises(MemoryError):
        in_slices(work, 2, 1)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_gets_threads_of_its_own():
    assert meet() == [0, 1]
    child = multiprocessing.get_context("fork").Process(target=meet)
    child.start()
    child.join()
    assert child.exitcode == 0
