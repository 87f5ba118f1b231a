"""Reading CSV, TSV and whitespace columns, a few thousand rows at a time."""

from collections.abc import Sequence
from itertools import chain, islice
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from verify.enclosure import FUNCTIONS
from verify.errors import InputError
from verify.tables.columns import (
    WIDEST_UNNAMED,
    assemble,
    default_names,
    named_roles,
    unnamed_warning,
)
from verify.tables.decoding import numbered_lines
from verify.tables.grid import bordered_grid, has_axes
from verify.tables.layout import BLANKS, Layout, find_layout, split
from verify.tables.rows import Row, cut_rows, is_aside, plain_block
from verify.tables.spelling import decimal_marks, is_number, read_number, read_numbers
from verify.tables.table import EMPTY, Given, Reals, Table, require_within_limit

_CELLS_A_CHUNK = 16_000


def read_text(stream: BinaryIO, given: Given) -> Table:
    layout = find_layout(numbered_lines(stream))
    if layout.names is not None:
        return _read_columns(layout, layout.names, given, [])
    first = next(layout.body)
    second = next((line for line in layout.body if not is_aside(line[1])), None)
    rest = chain([second] if second else [], layout.body)
    cells = split(first[1], layout.delimiter)
    if second and layout.delimiter == BLANKS and len(split(second[1], BLANKS)) == len(cells) + 1:
        cells.insert(0, "")
    blank_corner = not is_number(cells[0]) or np.isnan(read_number(cells[0]))
    if blank_corner or len(cells) > WIDEST_UNNAMED:
        return _read_grid(Layout(None, layout.delimiter, rest), (first[0], cells), given)
    complex_cells = any(cell.strip().endswith(tuple("ijmI)]")) for cell in cells[:2])
    names = default_names(len(cells), given, complex_cells=complex_cells)
    layout = Layout(None, layout.delimiter, chain([first], rest))
    return _read_columns(layout, names, given, [unnamed_warning(names)])


def _read_columns(layout: Layout, names: list[str], given: Given, warnings: list[str]) -> Table:
    roles, width = named_roles(names, given), len(names)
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
        return assemble(arrays, rows.shape, given, lambda at: f"row {rows[at]}", warnings + empty)

    def _count(self, numbers: Sequence[int]) -> None:
        self._row_numbers.append(np.array(numbers, np.int32))
        self.length += len(numbers)


def _read_grid(layout: Layout, axis: Row, given: Given) -> Table:
    width = len(axis[1])
    reader, where = _CellReader(), [f"column {position + 1}" for position in range(width)]
    matrix, numbers = [], []
    for number, cells in chain(
        [(axis[0], ["0", *axis[1][1:]])], cut_rows(layout.body, layout, width)
    ):
        matrix.append(reader.read(cells, [number] * width, where))
        numbers.append(number)
        require_within_limit((len(matrix) - 1) * (width - 1), "too large a grid")
    bordered = np.array(matrix)
    if not has_axes(bordered):
        raise InputError(
            f"row {axis[0]} is neither a header with known names nor a grid's axis. A grid needs "
            "its axes, each in rising or falling order, in the first row and column"
        )
    return bordered_grid(bordered, given, lambda i, j: f"row {numbers[i]}, column {j + 1}")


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
