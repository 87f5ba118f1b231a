"""Telling axes and values by their shapes, where the names do not and only one reading fits."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from verify.errors import InputError
from verify.tables import table
from verify.tables.entries import Entry
from verify.tables.matrix import counts_from, is_mesh, is_ordered
from verify.tables.names import AXIS_ROLES, VALUE_ROLES, is_index, names_flag
from verify.tables.shapes import planes
from verify.tables.table import Given

Roles = dict[str, Entry]

_MOST_RIVALS = 12  # with more arrays of a fitting shape, none is loaded to tell them apart


def infer(known: Mapping[str, Entry], spare: Sequence[Entry], given: Given, found: str) -> Roles:
    """The roles that `spare` entries must have. It may leave some unfilled."""
    spare = [one for one in spare if not one.holds and one.sides]
    values = next((known[role] for role in VALUE_ROLES if role in known), None)
    inferred: Roles = {}
    if "beta" in known or known.keys() >= set(AXIS_ROLES):
        if values is None:
            readings = [{"value": one} for one in _fitting_points(known, spare)]
            inferred = _the_only(readings, found)
    else:
        flat = [one for one in spare if len(one.sides) == 2]
        meshes = [one for one in flat if _is_mesh(one)] if len(flat) <= _MOST_RIVALS else []
        matrices = [one for one in spare if len(one.sides) > 1 and one not in meshes]
        candidates = [{}] if values else [{"value": one} for one in matrices]
        readings = [
            axes | candidate
            for candidate in candidates[:_MOST_RIVALS]
            for axes in _axes(values or candidate["value"], known, spare, meshes, given)
        ]
        crowded = len(candidates) > _MOST_RIVALS
        inferred = _the_only(candidates if crowded or not readings else readings, found)
    if values := values or inferred.get("value"):
        unused = [one for one in spare if one.path not in {e.path for e in inferred.values()}]
        inferred |= _gamma_of_frames(values, {**known, **inferred}, unused, given)
    return inferred


def _the_only(readings: Sequence[Roles], found: str) -> Roles:
    if len(readings) > 1:
        first, second = (names_flag({r: e.name for r, e in one.items()}) for one in readings[:2])
        raise InputError(
            f"more than one reading fits; {found}. Say which is which, as in {first} or {second}"
        )
    return readings[0] if readings else {}


def _is_small(entry: Entry) -> bool:
    return math.prod(entry.shape) <= table.MAX_POINTS


def _is_mesh(entry: Entry) -> bool:
    return _is_small(entry) and is_mesh(entry.load().squeeze())


def _grid_sides(entry: Entry) -> list[tuple[int, ...]]:
    sides = entry.sides
    found = planes(sides, column_major=entry.column_major) if len(sides) > 1 else []
    return [(sides[rows], sides[columns]) for rows, columns in found]


def _fitting_points(known: Mapping[str, Entry], spare: Sequence[Entry]) -> list[Entry]:
    points = [known[role].sides for role in ("beta", *AXIS_ROLES) if role in known]
    grid = sorted(points[0] if len(points[0]) > 1 else sum(points, ()))
    grids = [one for one in spare if grid in map(sorted, _grid_sides(one))]
    runs = (points[0], (math.prod(grid),))
    return grids or [one for one in spare if one.sides in runs and not is_index(one.label)]


def _axes(
    values: Entry,
    known: Mapping[str, Entry],
    spare: Sequence[Entry],
    meshes: Sequence[Entry],
    given: Given,
) -> Iterator[Roles]:
    """Each way to fill the axes that neither a name nor a flag gives."""
    flags = dict(zip(AXIS_ROLES, (given.x, given.y), strict=True))
    missing = [role for role in AXIS_ROLES if role not in known and flags[role] is None]
    named = next((known[role] for role in AXIS_ROLES if role in known), None)
    for sides in _grid_sides(values) if missing else ():
        lengths = dict(zip(AXIS_ROLES, sides if given.transposed else sides[::-1], strict=True))
        if named is not None and len(named.sides) == 1:
            if named.sides[0] not in sides:
                continue
            lengths[missing[0]] = sum(sides) - named.sides[0]
        fitting = [mesh for mesh in meshes if mesh.sides == sides]
        if complex_ones := [one for one in fitting if np.iscomplexobj(one.load())]:
            yield from ({"beta": one} for one in complex_ones)
            return
        if named is not None and len(named.sides) > 1:
            yield from ({missing[0]: one} for one in fitting)
            return
        choices = [
            _distinct([*_vectors(spare, lengths[role]), *_edges(fitting, role, given)])
            for role in missing
        ]
        if named is not None and sides[0] == sides[1] and not choices[0]:
            choices = [[named]]
        readings = [dict(zip(missing, chosen, strict=True)) for chosen in product(*choices)]
        # One array serves as both axes only if no other could.
        two = [one for one in readings if len({entry.path for entry in one.values()}) > 1]
        if readings:
            yield from two or readings
            return


def _vectors(spare: Sequence[Entry], length: int) -> Iterator[Entry]:
    fitting = [one for one in spare if one.sides == (length,) and _is_small(one)]
    for entry in fitting[:_MOST_RIVALS]:
        axis = entry.load().ravel()
        is_count = counts_from(axis, 0, 1)
        if np.isrealobj(axis) and is_ordered(axis) and not is_count:
            yield entry


def _edges(meshes: Sequence[Entry], role: str, given: Given) -> Iterator[Entry]:
    """The axis that each real mesh repeats, if it runs the way that `role` does."""
    for mesh in meshes:
        array = mesh.load().squeeze()
        array = array if (role == AXIS_ROLES[0]) != given.transposed else array.T
        if is_ordered(array[0]) and not counts_from(array[0], 0, 1):
            yield Entry.of(mesh.path, array[0])


def _distinct(axes: Sequence[Entry]) -> list[Entry]:
    first: dict[bytes, Entry] = {}
    for axis in axes:
        first.setdefault(axis.load().astype(float).tobytes(), axis)
    return list(first.values())


def _gamma_of_frames(
    values: Entry, roles: Mapping[str, Entry], unused: Sequence[Entry], given: Given
) -> Roles:
    if len(values.sides) != 3 or "gamma" in {*roles, *given.state} or given.gammas:
        return {}
    frames = list(values.sides)
    for role in AXIS_ROLES:
        if role in roles and len(roles[role].sides) == 1 and roles[role].sides[0] in frames:
            frames.remove(roles[role].sides[0])
    counted = any(roles[role].sides for role in roles if role not in (*VALUE_ROLES, *AXIS_ROLES))
    fitting = [one for one in unused if one.sides == (min(frames),)]
    return {"gamma": fitting[0]} if len(fitting) == 1 and not counted else {}
