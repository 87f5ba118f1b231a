"""From bytes to numbered lines.

Numbers and column names are ASCII or Unicode, so a legacy code page need not be guessed: what
does not decode can only stand in a title, a comment or an ignored column, or else is refused.
"""

import codecs
import io
from collections.abc import Iterator
from typing import IO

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
    (b"PAR1\x15", b"ARROW1\0"): "is Parquet or Arrow, which is not read; save it as CSV or .npz",
    (b"CDF\x01", b"CDF\x02", b"CDF\x05"): "is classic netCDF; save it as netCDF-4 or .npz",
    (b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf"): "is compressed with zstd or 7z; unpack it first",
    (b"(*This is a Mathematica binary", b"(*This is a Wolfram Language binary"): (
        "is Mathematica's binary dump; export it as .m, CSV or HDF5"
    ),
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): (
        "is a pickle, which is never loaded; save it as CSV or .npz"
    ),
}


def numbered_lines(stream: IO[bytes]) -> Iterator[Line]:
    """Every line with its ending, numbered from 1 as an editor does."""
    encoding = encoding_of(stream.read(4096))
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    _require_table_size(text)
    text.seek(0)
    return enumerate(text, 1)


def head_of_text(start: bytes) -> str:
    return start.decode(encoding_of(start), errors="replace")


def encoding_of(start: bytes) -> str:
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
    lines = size = 0
    while block := text.read(_BLOCK):
        if "\0" in block:
            row = lines + block.count("\n", 0, block.index("\0")) + 1
            raise InputError(
                f"row {row} holds binary data; it is no text in one encoding, nor a known format"
            )
        breaks = block.count("\n")
        if not breaks and len(block) == _BLOCK:
            raise InputError(f"row {lines + 1} is over {_BLOCK:,} characters long")
        lines += breaks
        table.require_size(size := size + len(block))
        table.require_within_limit(lines - _SPARE_LINES, f"over {table.MAX_POINTS:,} rows")
