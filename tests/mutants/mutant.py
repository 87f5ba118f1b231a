"""A mutant weakens one bound or drops one hypothesis, and names the tests that must notice.

Each `table_<area>.py` beside this file has a list `MUTANTS`.
"""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]


class Mutant(NamedTuple):
    """`old` occurs once in `file`. `tests` are pytest's node ids below tests/, parted by spaces."""

    file: str
    old: str
    new: str
    tests: str

    def __str__(self):
        old, new = (" ".join(text.split()) for text in (self.old, self.new))
        return f"{self.file}: `{old}` -> `{new}`"

    @property
    def node_ids(self):
        return [f"tests/{test}" for test in self.tests.split()]

    def apply(self, source):
        if (count := source.count(self.old)) != 1:
            raise ValueError(f"{self}: the text occurs {count} times, not once")
        return source.replace(self.old, self.new)


def tables():
    """The mutants of each area."""
    names = sorted(path.stem for path in Path(__file__).parent.glob("table_*.py"))
    return {
        name.removeprefix("table_"): import_module(f"tests.mutants.{name}").MUTANTS
        for name in names
    }
