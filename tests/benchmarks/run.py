"""Print the benchmarks as Markdown: `make bench`, or `make bench ONLY="fast check"`."""

import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

AREAS = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)
LIBRARIES = ("numpy", "scipy", "numba", "python-flint", "qutip")


def number(value):
    return f"{float(f'{value:.3g}'):,.10g}"


def line(row):
    unit = row.unit if row.unit in ("", "×") else f" {row.unit}"
    measured = number(row.value) + unit
    if row.at_least is not None and not row.value >= row.at_least:
        measured += f", **below the expected {number(row.at_least)}**"
    if row.at_most is not None and not row.value <= row.at_most:
        measured += f", **above the expected {number(row.at_most)}**"
    cells = row.work, measured, row.detail
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def main(areas):
    if unknown := set(areas) - set(AREAS):
        sys.exit(f"no benchmark named {', '.join(sorted(unknown))}; there are {', '.join(AREAS)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    machine = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, {libraries}")
    for area in areas or AREAS:
        print(f"\n### {area}\n\n| Work | Measured | Detail |\n|---|---|---|")
        for row in import_module(f"tests.benchmarks.bench_{area}").measure():
            print(line(row), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
