"""Reading tables: time and memory from 1e5 to 1e6 rows, and the refusal past the limit."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import fast
from tests.benchmarks.harness import Row, best_time, duration
from verify.checking.tabular import check_table
from verify.enclosure import Tolerance
from verify.errors import InputError
from verify.geometry import Geometry
from verify.oracle import Oracle
from verify.tables import read_table
from verify.tables.grid import write_grid
from verify.tables.table import MAX_POINTS

HEADER = "alpha_re,alpha_im,beta_re,beta_im,gamma,wigner\n"
BLOCK = 10_000
SPELLINGS = {
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "blanks and Fortran's D": lambda text: text.replace(",", "  ").replace("e", "D"),
}


def write(path, rows, respell=str):
    """Every cell differs from its neighbours and has 17 digits, which is the slowest case."""
    numbers = np.random.default_rng(0).normal(size=(BLOCK, 6))
    block = respell("".join(",".join(f"{x:.16e}" for x in row) + "\n" for row in numbers))
    with path.open("w") as stream:
        stream.write(HEADER)
        stream.writelines([block] * (rows // BLOCK))
    return path


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def reading(folder):
    small, large = (write(folder / f"{rows}.csv", rows) for rows in (10**5, 10**6))
    reads = [partial(read_table, path) for path in (small, large)]
    times = [best_time(read, repeats=3, budget=8)[0] for read in reads]
    detail = " and ".join(map(duration, times))
    yield Row("CSV, time for 1e6 rows over 1e5", times[1] / times[0], "×", detail, at_most=13)
    peaks = [peak_bytes(read) for read in reads]
    detail = " and ".join(f"{peak / 1e6:.0f} MB" for peak in peaks)
    yield Row("CSV, memory for 1e6 rows over 1e5", peaks[1] / peaks[0], "×", detail, at_most=11)
    plain, _ = best_time(lambda: np.loadtxt(large, delimiter=",", skiprows=1), repeats=2)
    yield Row("CSV, 1e6 rows, time over numpy.loadtxt", times[1] / plain, "×", duration(plain))
    for name, respell in SPELLINGS.items():
        path = write(folder / "respelled.csv", 10**5, respell)
        seconds, _ = best_time(partial(read_table, path), repeats=3)
        yield Row(f"{name}, time over plain CSV", seconds / times[0], "×", duration(seconds))


def refusal(folder):
    (path := folder / "vast.csv").write_text(HEADER + "1,0,1,0,0,0.5\n" * (2 * MAX_POINTS))

    def refused():
        try:
            read_table(path)
        except InputError as error:
            return str(error)
        raise AssertionError("the table was not refused")

    yield Row("refusing a CSV of twice the limit", best_time(refused)[0], "s", at_most=1)


def whole_grid(folder):
    alpha, gamma, path = 2700, 1e-6, folder / "grid.npz"
    window = Geometry(alpha, gamma).window("wigner")
    beta = window.beta(*window.axes(1000, 1000))
    values = fast.wigner(alpha, beta, gamma)
    write_grid(path, function="wigner", alpha=alpha, gamma=gamma, beta=beta, values=values)

    def check():
        with Oracle(cache=False) as oracle:
            return check_table(path, tolerance=Tolerance(1e-12), oracle=oracle)

    seconds, result = best_time(check, repeats=1)
    detail = f"{result.verdict}, {result.scope}"
    yield Row(
        "checking a 1000×1000 grid of the paper's example, no cache",
        seconds,
        "s",
        detail,
        at_most=30,
    )


def measure():
    with tempfile.TemporaryDirectory() as folder:
        for part in (reading, refusal, whole_grid):
            yield from part(Path(folder))
