"""Reading CSV, TSV and whitespace columns, a few thousand rows at a time."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from verify.enclosure import FUNCTIONS
from verify.errors import InputError
from verify.tables.columns import assemble, widest_unnamed
from verify.tables.decoding import Line, numbered_lines
from verify.tables.layout import BLANKS, Layout, find_layout, split
from verify.tables.matrix import column_roles, counts_from, is_ordered, read_block
from verify.tables.names import (
    VALUE_ROLES,
    how_to_name,
    inferred_warning,
    is_index,
    listing,
    noise_hint,
    require_points,
    roles_by_name,
    wanted_roles,
)
from verify.tables.rows import Row, cut_rows, is_aside, plain_block
from verify.tables.shapes import tabulate
from verify.tables.spelling import decimal_marks, is_number, read_number, read_numbers
from verify.tables.table import EMPTY, Given, Places, Reals, Table, require_within_limit

_CELLS_A_CHUNK = 16_000
_NUMBERED = re.compile(r"\s*([^\W\d]+)[ .]?\d+\s*")


def read_text(stream: IO[bytes], given: Given) -> Table:
    if given.group is not None:
        raise InputError(f"it is plain text, with no group or sheet {given.group!r}")
    layout = find_layout(numbered_lines(stream), given)
    top = _next_rows(layout, 2)
    layout = replace(layout, body=chain(top, layout.body))
    cells = split(top[0][1], layout.delimiter) if top else []
    names = layout.names
    if names is not None and (given.names or not top or not _only_number_columns(names)):
        roles, warnings = _named_roles(names, cells, given)
        return _read_columns(layout, roles, len(names), given, warnings)
    layout = replace(layout, names=None)
    below = split(top[1][1], layout.delimiter) if top[1:] else []
    if layout.delimiter == BLANKS and len(below) == len(cells) + 1:
        cells.insert(0, "")
    blank_corner = not is_number(cells[0]) or np.isnan(read_number(cells[0]))
    counted = bool(below) and [cell.strip() for cell in cells] == list(map(str, range(len(cells))))
    is_block = blank_corner or counted or given.gives_axes or len(cells) > widest_unnamed(given)
    if is_block or (names is not None and not names[0].strip()):
        next(layout.body)
        return _read_block(layout, (top[0][0], cells), below, given, indexed=names is not None)
    warnings = []
    complex_cells = any(cell.strip().endswith(tuple("ijmI)]")) for cell in cells[:2])
    roles = column_roles(len(cells), given, warnings, complex_cells)
    require_points(roles, found := "its columns have no names")
    return _read_columns(layout, wanted_roles(roles, given, found), len(cells), given, warnings)


def _next_rows(layout: Layout, count: int) -> list[Line]:
    """The lines up to `count` that could be rows. Under a header, #1 may be a row's label."""
    lines: list[Line] = []
    named = layout.names is not None and not _only_number_columns(layout.names)
    while count and (line := next(layout.body, None)):
        if named or not is_aside(line[1]):
            lines.append(line)
            count -= 1
    return lines


def _only_number_columns(names: Sequence[str]) -> bool:
    """V1, V2 … as R writes them; Julia has x1 or Column1, and MATLAB Var1."""
    matches = [_NUMBERED.fullmatch(name) for name in names[not names[0].strip() :]]
    return len(matches) > 2 and all(matches) and len({one and one[1] for one in matches}) == 1


def _named_roles(
    names: list[str], first_row: Sequence[str], given: Given
) -> tuple[dict[str, int], list[str]]:
    roles, guessed = roles_by_name(names, given)
    words = {at for at, cell in enumerate(first_row) if not is_number(cell)}
    words = words if len(first_row) == len(names) else set()
    spare = [
        at
        for at, name in enumerate(names)
        if at not in {*roles.values(), *words} and not is_index(name)
    ]
    spare = [at for at in spare if not noise_hint([names[at]], given)]
    found = listing(names) + how_to_name(roles, [names[at] for at in spare], given)
    require_points(roles, found)
    if len(spare) == 1 and not roles.keys() & set(VALUE_ROLES):
        roles["value"] = spare[0]
        guessed.append("value")
    warnings = noise_hint(names, given)
    if guessed:
        warnings.append(inferred_warning({role: names[roles[role]] for role in guessed}, "header"))
    return wanted_roles(roles, given, found), warnings


def _read_columns(
    layout: Layout, roles: dict[str, int], width: int, given: Given, warnings: list[str]
) -> Table:
    columns = _Columns(roles)
    while lines := list(islice(layout.body, max(_CELLS_A_CHUNK // width, 1))):
        numbers, texts = zip(*lines, strict=True)
        block = plain_block(texts, layout.delimiter, width) if columns.take_blocks() else None
        if block is not None:
            columns.add_block(numbers, block)
        elif rows := list(cut_rows(iter(lines), layout, width, labelled=0 not in roles.values())):
            columns.add_rows(rows)
        require_within_limit(columns.length, "too many rows")
    return columns.table(given, warnings)


class _Columns:
    """The numbers read so far, in pieces."""

    def __init__(self, roles: dict[str, int]) -> None:
        self.length = 0
        self._roles = roles
        self._cells = _CellReader()
        self._pieces: dict[str, list[NDArray[Any]]] = {role: [] for role in roles}
        self._row_numbers: list[NDArray[np.int32]] = []
        # With both functions named, one may be left unfilled, but then throughout.
        self._unfilled = set(FUNCTIONS) if set(FUNCTIONS) <= roles.keys() else set()

    def take_blocks(self) -> bool:
        """Whether earlier rows have settled all that a block of plain numbers could contradict."""
        return "." in self._cells.first_with and not self._unfilled

    def add_block(self, numbers: Sequence[int], block: Reals) -> None:
        for role, position in self._roles.items():
            self._pieces[role].append(block[:, position].copy())
        self._count(numbers)

    def add_rows(self, rows: Sequence[Row]) -> None:
        numbers, cells = zip(*rows, strict=True)
        columns = list(zip(*cells, strict=True))
        for role, position in self._roles.items():
            where = f"column {position + 1} ({role})"
            if role in self._unfilled:
                if not "".join(columns[position]).strip():
                    continue
                if self.length:
                    raise InputError(f"row {self._row_numbers[0][0]}, {where}: {_trouble('')}")
                self._unfilled.remove(role)
            piece = self._cells.read(columns[position], numbers, [where] * len(numbers))
            self._pieces[role].append(piece)
        self._count(numbers)

    def table(self, given: Given, warnings: list[str]) -> Table:
        if not self.length:
            raise InputError(EMPTY)
        if len(self._unfilled) == len(FUNCTIONS):
            raise InputError("the columns husimi and wigner are both empty")
        empty = [f"the column {role} is empty, and was not checked" for role in self._unfilled]
        filled = (role for role in self._roles if role not in self._unfilled)
        arrays = {role: np.concatenate(self._pieces.pop(role)) for role in filled}
        rows = np.concatenate(self._row_numbers)
        return assemble(arrays, rows.shape, given, Places(rows.shape, rows=rows), warnings + empty)

    def _count(self, numbers: Sequence[int]) -> None:
        self._row_numbers.append(np.array(numbers, np.int32))
        self.length += len(numbers)


def _read_block(
    layout: Layout, first: Row, below: Sequence[str], given: Given, *, indexed: bool
) -> Table:
    """All cells as one matrix. If `indexed`, a header stood over the rows' own numbers."""
    (number, cells), width = first, len(first[1])
    labelled = not is_number(cells[0])
    corner = "nan" if labelled else cells[0]
    reader, where = _CellReader(), [f"column {position + 1}" for position in range(width)]
    rows, numbers = [], []
    for row, read in chain([(number, [corner, *cells[1:]])], cut_rows(layout.body, layout, width)):
        rows.append(reader.read(read, [row] * width, where))
        numbers.append(row)
        require_within_limit((len(rows) - 1) * (width - 1), "too large a grid")
    matrix = np.array(rows)
    if labelled and not (is_ordered(matrix[0, 1:]) and is_ordered(matrix[1:, 0])):
        raise InputError(
            f"row {number} is neither a header with known names nor a grid's axis. A grid needs "
            "its axes, each in rising or falling order, in the first row and column"
        )
    # An index is written 0, 1, 2, where an axis of the same doubles has 0.0, 1.0, 2.0.
    across, down = (
        all(one.strip(' "').isdigit() for one in side) for side in (cells[1:], below[:1])
    )
    dropped = int(indexed and down and counts_from(matrix[:, 0], 0, 1))
    block = read_block(matrix[:, dropped:], given, may_count=(across, down))
    arrays = wanted_roles(block.arrays, given, "it is a matrix with no names")
    if not given.gives_axes:
        require_points(arrays, "its columns have no names")
    places = Places((), (block.skipped[0], block.skipped[1] + dropped), np.array(numbers))
    return tabulate(arrays, given, block.warnings, places)


class _CellReader:
    """Reads numbers, and holds the whole file to one decimal mark: is 2.700 beside 0,5 2700?"""

    def __init__(self) -> None:
        self.first_with: dict[str, str] = {}

    def read(
        self, cells: Sequence[str], rows: Sequence[int], columns: Sequence[str]
    ) -> NDArray[Any]:
        def place(index: int) -> str:
            return f"row {rows[index]}, {columns[index]}"

        try:
            numbers = read_numbers(cells)
        except ValueError:
            index = next(index for index, cell in enumerate(cells) if not is_number(cell))
            raise InputError(f"{place(index)}: {_trouble(cells[index])}") from None
        for mark in sorted(decimal_marks("\n".join(cells)) - self.first_with.keys()):
            index = next(index for index, cell in enumerate(cells) if mark in decimal_marks(cell))
            self.first_with[mark] = f"{place(index)} has {cells[index].strip()!r}"
        if len(self.first_with) > 1:
            raise InputError(
                f"{' but '.join(self.first_with.values())}; one mark may separate thousands. "
                "Use one decimal mark, and no thousands separator"
            )
        return numbers


def _trouble(cell: str) -> str:
    if not cell.strip():
        return "the cell is empty; write nan where a program gave no value"
    if cell.strip().startswith("("):
        return f"{cell.strip()[:40]!r} is in brackets, which could mean a minus sign"
    grouped = is_number("".join(cell.replace(",", "").replace(".", "").replace("'", "").split()))
    advice = "; write it without thousands separators" if grouped else ""
    return f"{cell.strip()[:40]!r} is not a number{advice}"
