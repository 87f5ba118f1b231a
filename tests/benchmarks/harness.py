"""What a benchmark reports, and how it is timed."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One measured figure. `at_least` or `at_most` is its target, where it has one."""

    work: str
    value: float
    unit: str
    detail: str = ""  # the times behind a ratio, and the achieved error
    at_least: float | None = None
    at_most: float | None = None


def best_time(work, *, repeats=5, budget=3.0):
    """The shortest wall time of up to `repeats` runs, and the last result."""
    times = []
    while len(times) < repeats and sum(times) < budget:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"
