"""The inner loops on one core: their vector instructions, and their cost beside the limit."""

import re
from functools import partial

import numba
import numpy as np

from fast.harmonics import FULL_DEPTH, harmonics_of
from fast.kernels import interpolation, ladder, lanes, places, power_series, ridge
from fast.kernels.frame import frame_of
from fast.kernels.husimi import husimi_kernel
from tests.benchmarks.harness import Row, best_time, duration
from tests.benchmarks.workloads import EXAMPLE, on_state

# x86's packed and Arm's two-lane arithmetic on doubles
VECTOR = re.compile(
    r"^\s+(v?(?:fn?m(?:add|sub)\d+|add|sub|mul)pd|f(?:ml[as]|add|sub|mul)\s+v\d+\.2d)", re.M
)


@numba.njit
def multiply_adds(count, start):
    """Six independent chains, enough to fill the floating-point units."""
    x = lanes.repeat(0.5)
    a, b, c = lanes.load(start, 0), lanes.load(start, 1), lanes.load(start, 2)
    d, e, f = lanes.load(start, 3), lanes.load(start, 4), lanes.load(start, 5)
    for _ in range(count):
        a, b, c = (
            lanes.multiply_add(a, x, x),
            lanes.multiply_add(b, x, x),
            lanes.multiply_add(c, x, x),
        )
        d, e, f = (
            lanes.multiply_add(d, x, x),
            lanes.multiply_add(e, x, x),
            lanes.multiply_add(f, x, x),
        )
    return lanes.total(lanes.multiply_add(a, b, c)) + lanes.total(lanes.multiply_add(d, e, f))


def seconds_each(work, count):
    work()
    return best_time(work, repeats=9)[0] / count


def vector_instructions(function, *arguments):
    """Compiled afresh, because Numba cannot show the assembly of a cached function."""
    fresh = numba.njit(error_model="numpy")(function.py_func)
    signature = tuple(map(numba.typeof, arguments))
    fresh.compile(signature)
    return len(VECTOR.findall(fresh.inspect_asm(signature)))


def measure():
    limit = seconds_each(partial(multiply_adds, 10**6, np.arange(24.0)), 6e6 * lanes.WIDTH)
    yield Row("the processor's limit: one multiply-add, on one core", limit * 1e9, "ns")

    alpha, gamma, count = complex(EXAMPLE[0]), (EXAMPLE[1], 0.0), 20_000
    beta, out = on_state(*EXAMPLE, count), np.zeros(count)
    harmonics = harmonics_of(alpha, gamma, FULL_DEPTH)
    located, indices = np.empty((count, 3)), np.empty(count, int)
    where = (
        alpha,
        gamma,
        harmonics.exact_amplitude,
        harmonics.zoom,
        harmonics.lag,
        harmonics.shear,
        harmonics.radial,
        harmonics.sector,
        beta,
        located,
        indices,
        out,
    )
    assert places.locate(*where) == count
    rungs = next(harmonics.ladders(*harmonics.radial))
    sums = rungs, harmonics.amplitude, harmonics.stride, harmonics.reach, located, out
    terms = np.sum(np.abs(located[:, :1] + rungs[ladder.SAG]) <= harmonics.reach)
    table = np.ones((200, 1040)), -100.0, 0.08, 1024 * harmonics.stride, located, out
    points = np.array([alpha]), np.array([gamma]), np.array([0, count]), beta, 0, count, False, out
    for name, kernel, arguments, units in (
        ("one point of Q", husimi_kernel, (*points, True, True, True), count),
        ("one term of W's sum", ladder.add_sums, sums, terms),
        ("the coordinates of one point of W", places.locate, where, count),
        ("interpolating one point of W", interpolation.interpolate, table, count),
    ):
        seconds = seconds_each(partial(kernel, *arguments), units)
        yield Row(f"{name}, in multiply-adds at that limit", seconds / limit, "", duration(seconds))

    work, frame = np.empty(ridge.SCRATCH_SIZE), frame_of(alpha, gamma)
    counts = {
        "ridge._locate": vector_instructions(ridge._locate, frame, beta, 0.0, work),
        "ridge._start": vector_instructions(ridge._start, work, 1),
        "ridge._newton_step": vector_instructions(ridge._newton_step, work, 1),
        "ridge._exponent": vector_instructions(ridge._exponent, work, 1),
        "ridge._factor": vector_instructions(ridge._factor, work, 1, 0.0),
        "_sum_lanes": vector_instructions(power_series._sum_lanes, rungs, rungs, 0, rungs),
        "locate": vector_instructions(places.locate, *where),
        "add_sums": vector_instructions(ladder.add_sums, *sums),
        "interpolate": vector_instructions(interpolation.interpolate, *table),
    }
    detail = ", ".join(f"`{name}` {found}" for name, found in counts.items())
    work = "vector instructions in the assembly of each inner loop, fewest"
    yield Row(work, min(counts.values()), "", detail, at_least=4)
