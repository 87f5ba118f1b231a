"""One table from the several groups or sheets of a file."""

import hashlib
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from verify.errors import InputError
from verify.state import NOISELESS
from verify.tables.names import listing
from verify.tables.table import Table, require_within_limit


@dataclass(frozen=True)
class _PlacesInParts:
    names: list[str]
    starts: list[int]
    places: list[Callable[[int], str]]

    def __call__(self, at: int) -> str:
        part = bisect_right(self.starts, at) - 1
        return f"{self.names[part]}, {self.places[part](at - self.starts[part])}"


@contextmanager
def naming(part: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"in {part!r}: {error}") from error


def join(parts: Iterable[tuple[str, Table]], choose: str) -> Table:
    """Parts are frames or patches of one job. `choose` is the flag that picks a single one."""
    tables: dict[str, Table] = {}
    seen: dict[bytes, str] = {}
    count = 0
    for name, table in parts:
        first_name, first = next(iter(tables.items()), (name, table))
        if (table.values.keys(), table.turned) != (first.values.keys(), first.turned):
            raise InputError(
                f"{first_name!r} and {name!r} differ in their functions or their layout; check "
                f"one at a time, with --function or {choose}"
            )
        if (twin := seen.setdefault(_digest(table), name)) != name:
            raise InputError(
                f"{twin!r} and {name!r} are at the same points of the same state, so more than "
                f"one reading fits; choose with {choose}"
            )
        tables[name] = table
        require_within_limit(count := count + len(table), "too many points in its parts")
    each = list(tables.values())
    alike = len({(one.shape, one.grid_axes) for one in each}) == 1 and first.grid_axes
    starts = [0, *accumulate(map(len, each))]
    warnings = [f"all its parts were checked: {listing(list(tables)).removeprefix('it has ')}"]
    noise = {
        name: np.concatenate(
            [one.noise.get(name, np.full(len(one), getattr(NOISELESS, name))) for one in each]
        )
        for name in dict.fromkeys(name for one in each for name in one.noise)
    }
    return Table(
        alpha=np.concatenate([one.alpha for one in each]),
        beta=np.concatenate([one.beta for one in each]),
        gamma=np.concatenate([one.gamma for one in each]),
        noise=noise,
        values={name: np.concatenate([one.values[name] for one in each]) for name in first.values},
        place=_PlacesInParts(list(tables), starts, [one.place for one in each]),
        shape=(len(each), *first.shape) if alike else (count,),
        grid_axes=(alike[0] + 1, alike[1] + 1) if alike else None,
        turned=first.turned,
        from_file=first.from_file,
        warnings=(*warnings, *list(dict.fromkeys(w for one in each for w in one.warnings))[:5]),
    )


def _digest(table: Table) -> bytes:
    digest = hashlib.sha256(repr(list(table.noise)).encode())
    for column in (table.alpha, table.beta, table.gamma, *table.noise.values()):
        digest.update(np.ascontiguousarray(column).data)
    return digest.digest()
