"""Reading CSV, TSV and whitespace columns, a few thousand rows at a time.

No line that could hold a value is passed over: it is read, or it stops the run with its row.
"""

import csv
from collections.abc import Iterator, Sequence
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
from verify.tables.decoding import Line, numbered_lines
from verify.tables.grid import bordered_grid, has_axes
from verify.tables.layout import BLANKS, COMMENT, Layout, find_layout, is_empty, split, tidy
from verify.tables.spelling import decimal_marks, is_number, read_number, read_numbers
from verify.tables.table import Given, Table, require_within_limit

Row = tuple[int, list[str]]

_CELLS_A_CHUNK = 16_000
_PLAIN_START = frozenset("0123456789-+.")


def read_text(stream: BinaryIO, given: Given) -> Table:
    layout = find_layout(numbered_lines(stream))
    if layout.names is not None:
        return _read_columns(layout, layout.names, given, [])
    first = next(layout.body)
    second = next((line for line in layout.body if not _is_aside(line[1])), None)
    rest = chain([second] if second else [], layout.body)
    cells = split(first[1], layout.delimiter)
    if second and layout.delimiter == BLANKS and len(split(second[1], BLANKS)) == len(cells) + 1:
        cells.insert(0, "")
    blank_corner = not is_number(cells[0]) or np.isnan(read_number(cells[0]))
    if (blank_corner or len(cells) > WIDEST_UNNAMED) and all(map(is_number, cells[1:])):
        return _read_grid(Layout(None, layout.delimiter, rest), (first[0], cells), given)
    complex_cells = any(cell.strip().endswith(tuple("ijmI)]")) for cell in cells[:2])
    names = default_names(len(cells), given, complex_cells=complex_cells)
    layout = Layout(None, layout.delimiter, chain([first], rest))
    return _read_columns(layout, names, given, [unnamed_warning(names)])


def _read_columns(layout: Layout, names: list[str], given: Given, warnings: list[str]) -> Table:
    roles = named_roles(names, given)
    reader = _CellReader()
    pieces: dict[str, list[NDArray[Any]]] = {role: [] for role in roles}
    # With both functions named, one may have been left unfilled throughout.
    unfilled = dict.fromkeys(FUNCTIONS, "") if set(FUNCTIONS) <= roles.keys() else {}
    row_numbers, count = [np.empty(0, np.int32)], 0
    rows = _rows(layout, len(names), labelled=0 not in roles.values())
    while chunk := list(islice(rows, max(_CELLS_A_CHUNK // len(names), 1))):
        numbers, cells = zip(*chunk, strict=True)
        columns = list(zip(*cells, strict=True))
        for role, position in roles.items():
            where = f"column {position + 1} ({role})"
            if role in unfilled:
                if not "".join(columns[position]).strip():
                    unfilled[role] = unfilled[role] or f"row {numbers[0]}, {where}"
                    continue
                if start := unfilled.pop(role):
                    raise InputError(f"{start}: {_trouble('')}")
            pieces[role].append(reader.read(columns[position], numbers, [where] * len(numbers)))
        row_numbers.append(np.array(numbers, np.int32))
        count += len(numbers)
        require_within_limit(count, "too many rows")
    if count and len(unfilled) == len(FUNCTIONS):
        raise InputError("the columns husimi and wigner are both empty")
    warnings += [f"the column {role} is empty, and was not checked" for role in unfilled]
    arrays = {role: np.concatenate(pieces.pop(role)) for role in roles if pieces[role]}
    row_of = np.concatenate(row_numbers)
    return assemble(arrays, (count,), given, lambda index: f"row {row_of[index]}", warnings)


def _read_grid(layout: Layout, axis: Row, given: Given) -> Table:
    width = len(axis[1])
    reader, where = _CellReader(), [f"column {position + 1}" for position in range(width)]
    matrix, numbers = [], []
    for number, cells in chain([(axis[0], ["0", *axis[1][1:]])], _rows(layout, width)):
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


def _is_aside(line: str) -> bool:
    return is_empty(line) or COMMENT.match(line) is not None


def _rows(layout: Layout, width: int, *, labelled: bool = False) -> Iterator[Row]:
    """Rows of `width` cells. If `labelled`, the first column is free text, such as #12."""
    delimiter = layout.delimiter
    for number, line in layout.body:
        if line[0] not in _PLAIN_START and _is_aside(line):
            is_label = labelled and line[1:2].strip() and not is_empty(line)
            cells = split(line, delimiter) if is_label else []
            if len(cells) != width or sum(map(is_number, cells)) < 2:
                continue
        if delimiter == BLANKS:
            cells = line.split()
            if len(cells) != width or '"' in line:
                cells = split(line, BLANKS)
        elif '"' in line:
            cells = _quoted_cells((number, line), layout)
        else:
            cells = line[:-1].split(delimiter) if line[-1] == "\n" else line.split(delimiter)
        if line[0] not in _PLAIN_START and _repeats_header(cells, layout.names):
            continue
        if len(cells) != width:
            cells = _to_width(number, cells, width, delimiter)
        yield number, cells


def _quoted_cells(first: Line, layout: Layout) -> list[str]:
    """A quoted cell may run over several lines, but a stray quote must not swallow rows."""
    taken = [first[1]]

    def lines() -> Iterator[str]:
        yield first[1]
        for _, line in layout.body:
            taken.append(line)
            yield line
        raise csv.Error

    try:
        cells = next(csv.reader(lines(), delimiter=layout.delimiter, skipinitialspace=True))
        inside = [line.partition('"')[0] for line in taken[1:]]
        inside += [first[1].rpartition('"')[2]] if inside else []
        if any(sum(map(is_number, line.split(layout.delimiter))) >= 2 for line in inside):
            raise csv.Error
    except csv.Error:
        raise InputError(f"row {first[0]}: a quotation mark is not closed") from None
    return cells


def _repeats_header(cells: list[str], names: list[str] | None) -> bool:
    if names is None or not cells or cells[0].strip('\ufeff" ') != names[0].strip('" '):
        return False
    return [cell.strip() for cell in tidy(cells)[1:]] == [name.strip() for name in names[1:]]


def _to_width(number: int, cells: list[str], width: int, delimiter: str) -> list[str]:
    tidied = tidy(cells)
    if len(tidied) == width or len(tidied) < width < len(cells):
        return tidied + [""] * (width - len(tidied))
    if not any(map(is_number, tidied)):
        advice = f"if {delimiter.join(tidied)[:40]!r} is a comment, start it with #"
    elif len(tidied) < width:
        advice = "a cell is missing, or the file was cut short"
    elif delimiter == ",":
        advice = "numbers with decimal commas need semicolons between them"
    else:
        advice = "a name is missing from the header, or a cell holds the delimiter"
    raise InputError(
        f"row {number}, column {min(len(tidied), width) + 1}: the row has {len(tidied)} cells "
        f"where {width} are expected; {advice}"
    )


class _CellReader:
    """Reads numbers, and holds the whole file to one decimal mark: is 2.700 beside 0,5 2700?"""

    def __init__(self) -> None:
        self._first_with: dict[str, str] = {}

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
        for mark in sorted(decimal_marks("\n".join(cells)) - self._first_with.keys()):
            index = next(index for index, cell in enumerate(cells) if mark in decimal_marks(cell))
            self._first_with[mark] = f"{place(index)} has {cells[index].strip()!r}"
        if len(self._first_with) > 1:
            raise InputError(
                f"{' but '.join(self._first_with.values())}; one mark may separate thousands. "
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
