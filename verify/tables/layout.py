"""Finding the header, the delimiter and the first row of numbers in a text file."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from verify.errors import InputError
from verify.tables.decoding import Line
from verify.tables.names import VALUE_ROLES, known_roles
from verify.tables.spelling import is_number
from verify.tables.table import EMPTY, Given

BLANKS = " "  # as a delimiter: any run of white space
MAX_PREAMBLE = 2000
_DELIMITERS = (";", "\t", "|", ",", BLANKS)  # in a tie, the least ambiguous wins
_ROWS_TO_SEE = 5

# A spreadsheet's #N/A or ##### is a cell. It quotes a comment that holds its delimiter.
COMMENT = re.compile(r'[\s\ufeff]*"?(?:#(?!N/A|[A-Z/0]+[!?]|#{2,}[,;\t]\S)|[%!]|//|\(\*|```)')
_LOOSE_SIGN = re.compile(r"(?<=[\d.`])\s+([+-])\s+(?=[\d.I])")
_LOOSE_UNIT = re.compile(r"(?<=[\d.`])\s+(?=I\b)")
_BLANK_SEPARATED = re.compile(r'"[^"]*"|[^\s(\[]*[(\[][^()\[\]]*[)\]]\S*|\S+')
_OPEN_PAIR = re.compile(r"\s*(?:Complex|complex)?[(\[][^()\[\]]*")


@dataclass(frozen=True)
class Layout:
    names: list[str] | None
    delimiter: str
    body: Iterator[Line]
    """The lines after the header; without one, from the first row of numbers on."""


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, less empty ones at its end. A complex number stays one cell."""
    if delimiter == BLANKS:
        line = _LOOSE_UNIT.sub("", _LOOSE_SIGN.sub(r"\1", re.split(r"\s#\s", line)[0]))
        return _BLANK_SEPARATED.findall(line)
    try:
        return tidy(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
    except csv.Error:
        return [line]


def tidy(cells: list[str]) -> list[str]:
    """Mend pairs such as (1.0,2.0) that were cut at their comma, and drop trailing empty cells."""
    mended: list[str] = []
    for cell in cells:
        if mended and cell.rstrip().endswith((")", "]")) and _OPEN_PAIR.fullmatch(mended[-1]):
            mended[-1] += f",{cell}"
        else:
            mended.append(cell)
    while mended and not mended[-1].strip():
        mended.pop()
    return mended


def is_empty(line: str) -> bool:
    return not line.strip(' \t\n\x0c\x1a\xa0\ufeff,;|"')


@dataclass(frozen=True)
class _Seen:
    """A line near the top, cut by the delimiter that finds the most numbers in it."""

    line: Line
    commented: bool
    delimiter: str
    numbers: int
    words: int

    @property
    def is_data(self) -> bool:
        return self.numbers >= 2 and self.numbers >= self.words


def find_layout(lines: Iterator[Line], given: Given) -> Layout:
    top, seen = _read_top(lines)
    headers = [
        (rank, -index, names, delimiter)
        for index in range(len(seen))
        for rank, names, delimiter in _as_header(seen, index, given)
    ]
    if headers:
        _, minus_index, names, delimiter = max(headers, key=lambda header: header[:2])
        number = seen[-minus_index].line[0]
        for above in seen[:-minus_index]:
            if above.is_data and len(split(above.line[1], delimiter)) == len(names):
                raise InputError(f"row {above.line[0]} has numbers above the header, row {number}")
        return Layout(names, delimiter, chain(top[number:], lines))
    first = next((line for line in seen if line.is_data), None)
    if first is None:
        raise InputError(EMPTY)
    for above in seen[: seen.index(first)]:
        cells = split(above.line[1], first.delimiter)
        if not above.commented and len(cells) == len(split(first.line[1], first.delimiter)):
            if above.numbers:  # a damaged first row, not a title
                first = above
                break
            if first.delimiter != BLANKS:  # names that we do not know
                return Layout(cells, first.delimiter, chain(top[above.line[0] :], lines))
    return Layout(None, first.delimiter, chain(top[first.line[0] - 1 :], lines))


def _read_top(lines: Iterator[Line]) -> tuple[list[Line], list[_Seen]]:
    top, seen, rows = [], [], 0
    for line in lines:
        top.append(line)
        if not is_empty(line[1]):
            seen.append(_look_at(line))
            rows += seen[-1].is_data
        if rows == _ROWS_TO_SEE or len(top) == MAX_PREAMBLE:
            break
    return top, seen


def _is_figure(cell: str) -> bool:
    """Near the top, i, j and im are names, not the imaginary unit."""
    return is_number(cell) and cell.strip(' "\n') not in ("i", "j", "im", "Im", "IM")


def _look_at(line: Line) -> _Seen:
    if COMMENT.match(line[1]):
        return _Seen(line, True, BLANKS, 0, 0)
    readings = []
    for delimiter in _DELIMITERS:
        cells = [cell for cell in split(line[1][:2000], delimiter) if cell.strip()]
        numbers = sum(map(_is_figure, cells))
        readings.append(_Seen(line, False, delimiter, numbers, len(cells) - numbers))
    # Cutting 0,5;0,25 at its commas finds numbers too, but leaves scraps.
    return max(readings, key=lambda reading: (reading.is_data, reading.numbers - 2 * reading.words))


def _as_header(
    seen: list[_Seen], index: int, given: Given
) -> Iterator[tuple[tuple[float, ...], list[str], str]]:
    """Each way to read a line as the header: its rank, its names and the rows' delimiter.

    A title can name columns too, and `numpy.savetxt` writes the header as a comment, in
    whatever delimiter the user typed.
    """
    text, commented = seen[index].line[1], seen[index].commented
    if marker := COMMENT.match(text):
        is_first_name = text[marker.end() : marker.end() + 1] in (",", ";", "|")
        text = text if is_first_name else text[marker.end() :].lstrip("#%! ").removesuffix("*)\n")
    below = next((line for line in seen[index + 1 :] if not line.commented), None)
    for own in _DELIMITERS:
        names = split(text, own)
        roles = known_roles(names, given)
        if len(set(roles)) < 2 or any(map(_is_figure, names[:1])):
            continue
        share = len(roles) / len(names)
        complete = any(role.startswith("beta") for role in roles) and any(
            role in VALUE_ROLES for role in roles
        )
        fitting = [
            delimiter
            for delimiter in ((own, below.delimiter) if below else ())
            if below and _fits(split(below.line[1], delimiter), len(names))
        ]
        if (fitting and complete) or share > 0.6 or not (commented or own == BLANKS):
            rank = (complete, bool(fitting), not commented, len(roles), share)
            yield rank, names, fitting[0] if fitting else own


def _fits(cells: list[str], width: int) -> bool:
    return len(cells) == width and sum(map(is_number, cells)) >= 2
