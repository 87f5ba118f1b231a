"""Cutting lines into rows of cells.

No line that could hold a value is passed over: it is cut, or it stops the run with its row.
"""

import csv
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from verify.errors import InputError
from verify.tables.decoding import Line
from verify.tables.layout import BLANKS, COMMENT, Layout, is_empty, split, tidy
from verify.tables.spelling import is_number
from verify.tables.table import Reals

Row = tuple[int, list[str]]

_PLAIN_START = frozenset("0123456789-+.")


def plain_block(lines: Sequence[str], delimiter: str, width: int) -> Reals | None:
    """NumPy's quicker reading, if every line is a full row of numbers with decimal points."""
    others = "".join(lines).encode().translate(None, b"0123456789-+.eE \n" + delimiter.encode())
    if others or is_empty(lines[0]):
        return None
    try:
        block = np.loadtxt(lines, delimiter=None if delimiter == BLANKS else delimiter, ndmin=2)
    except ValueError:
        return None
    return block if block.shape == (len(lines), width) else None


def is_aside(line: str) -> bool:
    return is_empty(line) or COMMENT.match(line) is not None


def cut_rows(
    lines: Iterator[Line], layout: Layout, width: int, *, labelled: bool = False
) -> Iterator[Row]:
    """Rows of `width` cells. If `labelled`, the first column is free text, such as #12."""
    delimiter = layout.delimiter
    for number, line in lines:
        if line[0] not in _PLAIN_START and is_aside(line):
            is_label = labelled and line[1:2].strip() and not is_empty(line)
            cells = split(line, delimiter) if is_label else []
            if len(cells) != width or sum(map(is_number, cells)) < 2:
                continue
        if delimiter == BLANKS:
            cells = line.split()
            if len(cells) != width or '"' in line:
                cells = split(line, BLANKS)
        elif '"' in line:
            cells = _quoted_cells((number, line), chain(lines, layout.body), delimiter)
        else:
            cells = line[:-1].split(delimiter) if line[-1] == "\n" else line.split(delimiter)
        if line[0] not in _PLAIN_START and _repeats_header(cells, layout.names):
            continue
        if len(cells) != width:
            cells = _to_width(number, cells, width, delimiter)
        yield number, cells


def _quoted_cells(first: Line, following: Iterator[Line], delimiter: str) -> list[str]:
    """A quoted cell may run over several lines, but a stray quote must not swallow rows."""
    taken = [first[1]]

    def lines() -> Iterator[str]:
        yield first[1]
        for _, line in following:
            taken.append(line)
            yield line
        raise csv.Error

    try:
        cells = next(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True))
        inside = [line.partition('"')[0] for line in taken[1:]]
        inside += [first[1].rpartition('"')[2]] if inside else []
        if any(sum(map(is_number, line.split(delimiter))) >= 2 for line in inside):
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
        advice += ", or a name in the header holds a blank" if delimiter == BLANKS else ""
    elif delimiter == ",":
        advice = "numbers with decimal commas need semicolons between them"
    else:
        advice = "a name is missing from the header, or a cell holds the delimiter"
    raise InputError(
        f"row {number}, column {min(len(tidied), width) + 1}: the row has {len(tidied)} cells "
        f"where {width} are expected; {advice}"
    )
