"""From the named arrays of a file, in groups or not, to a table."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from verify.enclosure import FUNCTIONS
from verify.errors import InputError
from verify.tables.columns import widest_unnamed
from verify.tables.entries import Entry, contents, require_few
from verify.tables.inference import infer
from verify.tables.matrix import read_block
from verify.tables.names import (
    AXIS_ROLES,
    VALUE_ROLES,
    how_to_name,
    inferred_warning,
    loose_role_of,
    noise_hint,
    plain,
    require_points,
    role_of,
    roles_by_name,
    wanted_roles,
)
from verify.tables.parts import join, naming
from verify.tables.shapes import tabulate
from verify.tables.table import EMPTY, Given, Places, Table

Path = tuple[str, ...]


def read_entries(found: Iterable[Entry], given: Given) -> Table:
    entries = []
    for entry in found:
        entries.append(entry)
        require_few(len(entries))
    if not entries:
        raise InputError(EMPTY)
    if given.group is not None:
        entries = _in_group(entries, tuple(given.group.strip("/").split("/")))
    homes = _homes(entries, given)
    if len(homes) < 2:
        return _read(_seen_from(next(iter(homes), ()), entries, homes, given), given)

    def parts() -> Iterator[tuple[str, Table]]:
        for home, values in homes.items():
            with naming(name := values[0].name):
                yield name, _read(_seen_from(home, entries, homes, given), given)

    return join(parts(), "--names values=NAME")


def _within(path: Path, group: Path) -> bool:
    return path[: len(group)] == group


def _in_group(entries: Sequence[Entry], group: Path) -> list[Entry]:
    """Its own entries, and those outside that could be its axes or its state."""
    inside = [one for one in entries if _within(one.path, group)]
    if not inside:
        raise InputError(f"it has no group {'/'.join(group)!r}; {contents(entries)}")
    taken = {one.label for one in inside}
    outside = [one for one in entries if one.label not in taken and _role(one) not in VALUE_ROLES]
    return inside + [one for one in outside if _role(one) or _within(group, one.path[:-1])]


def _role(entry: Entry) -> str | None:
    return role_of(entry.label) or loose_role_of(entry.label)


def _homes(entries: Sequence[Entry], given: Given) -> dict[Path, list[Entry]]:
    """The entries that are named as values, by the group whose axes and state they go with."""
    mapped = {given.names[role].strip("/") for role in VALUE_ROLES if role in given.names}
    wanted = (given.function, "value") if given.function else VALUE_ROLES
    named = [one for one in entries if role_of(one.label) in wanted]
    loose = [one for one in entries if loose_role_of(one.label) in wanted]
    chosen = (
        [one for one in entries if mapped & {one.name, one.label}]
        if mapped
        else [one for one in named if plain(one.label) in FUNCTIONS] or named or loose
    )
    most = max((len(one.sides) for one in chosen), default=0)
    groups: dict[Path, list[Entry]] = defaultdict(list)
    for entry in chosen:
        if len(entry.sides) == most:
            groups[entry.path[:-1]].append(entry)
    homes: dict[Path, list[Entry]] = {}
    for group, members in groups.items():
        # W_0, W_1 and so on each stand alone, with their own attributes.
        rivals = not (named or mapped) and most > 1 and len(set(map(_role, members))) < len(members)
        homes |= {one.path: [one] for one in members} if rivals else {group: members}
    return homes


def _seen_from(
    home: Path, entries: Sequence[Entry], homes: dict[Path, list[Entry]], given: Given
) -> list[Entry]:
    """Of entries with one name the nearest, and none that belongs to other values."""
    if not homes:
        return list(entries)
    foreign = {other for other in homes if not _within(home, other)}
    others = {one for other, values in homes.items() if other != home for one in values}
    mapped = {name.strip("/") for name in given.names.values()}

    def distance(entry: Entry) -> tuple[int, int]:
        shared = max(count for count in range(len(home) + 1) if _within(entry.path, home[:count]))
        return -shared, len(entry.path)

    def is_rival(entry: Entry) -> bool:
        """A lone number called Q or w, beside arrays of values, is something else."""
        if not entry.sides and homes[home][0].sides and _role(entry) in VALUE_ROLES:
            return True
        ancestors = (entry.path[: count + 1] for count in range(len(entry.path)))
        return entry in others or not foreign.isdisjoint(ancestors)

    seen = [one for one in entries if not is_rival(one)]
    nearest: dict[str, tuple[int, int]] = {}
    for entry in seen:
        nearest[entry.label] = min(distance(entry), nearest.get(entry.label, (0, 1 << 30)))
    return [one for one in seen if distance(one) == nearest[one.label] or one.name in mapped]


def _read(entries: Sequence[Entry], given: Given) -> Table:
    labels, found = [one.label for one in entries], contents(entries)
    warnings = noise_hint(labels, given)
    roles: dict[str, Entry]
    if len(entries) == 1:  # whatever its name, it is all there is
        role = _role(entries[0])
        roles, spare = {role if role in FUNCTIONS else "value": entries[0]}, []
    else:
        places, guessed = roles_by_name([one.name for one in entries], given, labels)
        roles = {role: entries[at] for role, at in places.items()}
        spare = [one for one in entries if one not in roles.values()]
        inferred = infer(roles, spare, given, found)
        for basis, some in (("names", {r: roles[r] for r in guessed}), ("shapes", inferred)):
            if some:
                warnings.append(inferred_warning({r: one.name for r, one in some.items()}, basis))
        roles |= inferred
    blocks = [role for role in VALUE_ROLES if role in roles]
    if not blocks or not (len(entries) == 1 or len(roles[blocks[0]].sides) > 1):
        found += how_to_name(roles, [one.name for one in spare if one.sides], given)
        require_points(roles, found)
    elif not roles.keys() & {"beta", *AXIS_ROLES} and not (blocks[1:] and given.gives_axes):
        return _from_block(blocks[0], roles, given, warnings, found, alone=len(entries) == 1)
    elif not given.gives_axes:
        require_points(roles, found + how_to_name(roles, [], given))
    roles = wanted_roles(roles, given, found)
    arrays = {role: entry.load() for role, entry in roles.items()}
    column_major = any(entry.column_major for entry in roles.values())
    return tabulate(arrays, given, warnings, column_major=column_major)


def _from_block(
    role: str,
    roles: dict[str, Entry],
    given: Given,
    warnings: list[str],
    found: str,
    *,
    alone: bool,
) -> Table:
    """Values with no axes beside them: they hold their own points, or the flags give them."""
    entry = roles[role]
    state = {name: one for name, one in roles.items() if name not in VALUE_ROLES}
    numbers = entry.load(
        columns=0 if given.gives_axes and entry.shape[2:] else widest_unnamed(given)
    )
    try:
        block = read_block(numbers, given if alone else replace(given, names={}), elsewhere=state)
    except InputError as error:
        if alone:
            raise
        raise InputError(f"{error}. Or use --names x=NAME,y=NAME; {found}") from None
    arrays = {role if name == "value" else name: one for name, one in block.arrays.items()}
    arrays |= {name: one.load() for name, one in state.items()}
    arrays = wanted_roles(arrays, given, found)
    if not given.gives_axes:
        require_points(arrays, found)
    places = Places((), block.skipped)
    return tabulate(
        arrays, given, warnings + block.warnings, places, column_major=entry.column_major
    )
