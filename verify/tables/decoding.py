"""From bytes to numbered lines.

Numbers and column names are ASCII or Unicode, so a legacy code page need not be guessed: what
does not decode can only stand in a title, a comment or an ignored column, or else is refused.
"""

import codecs
import io
from collections.abc import Iterator
from typing import BinaryIO

from verify.errors import InputError
from verify.tables import table

Line = tuple[int, str]

_BLOCK = 1 << 22
_SPARE_LINES = 10_000  # for titles, comments and the empty rows between scans
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, with which it begins
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ"): "is compressed; unpack it first",
    (b"\x89HDF", b"MATLAB 5.0", b"MATLAB 7.3"): "is HDF5 or MATLAB data; save it as CSV or .npz",
    (b"\xd0\xcf\x11\xe0",): "is a spreadsheet; save it as CSV",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): (
        "is a pickle, which is never loaded; save it as CSV or .npz"
    ),
}


def numbered_lines(stream: BinaryIO) -> Iterator[Line]:
    """Every line with its ending, numbered from 1 as an editor does."""
    encoding = _encoding(stream.read(4096))
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    _require_table_size(text)
    text.seek(0)
    return enumerate(text, 1)


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for signatures, advice in _OTHER_FORMATS.items():
        if start.startswith(signatures):
            raise InputError(f"it {advice}")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def _require_table_size(text: io.TextIOWrapper) -> None:
    """A pass that is many times quicker than parsing, so that a refusal comes early."""
    lines = 0
    while block := text.read(_BLOCK):
        if "\0" in block:
            row = lines + block.count("\n", 0, block.index("\0")) + 1
            raise InputError(
                f"row {row} holds binary data; a table is text in one encoding, .npy or .npz"
            )
        breaks = block.count("\n")
        if not breaks and len(block) == _BLOCK:
            raise InputError(f"row {lines + 1} is over {_BLOCK:,} characters long")
        lines += breaks
        table.require_within_limit(lines - _SPARE_LINES, f"over {table.MAX_POINTS:,} rows")
