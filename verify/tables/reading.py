"""Opening a table. Its first bytes tell its format, whatever it is called."""

import bz2
import gzip
import io
import lzma
import os
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from verify.errors import InputError
from verify.tables import capped
from verify.tables.decoding import head_of_text
from verify.tables.entries import reporting_damage
from verify.tables.formats import lists, numpy_files
from verify.tables.names import listing
from verify.tables.options import read_given
from verify.tables.table import Given, Table, require_size
from verify.tables.text import read_text

SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".npy", ".npz", ".mat", ".h5", ".hdf5", ".jld2", ".nc"),
    *(".xlsx", ".xls", ".ods", ".json", ".jsonl", ".m", ".wl", ".gz", ".bz2", ".xz", ".zip"),
)
_PACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_HEAD = 4096
_BLOCK = 1 << 20
_DEFLATE_RATIO = 1032  # the most that gzip can reach


def is_table(target: str) -> bool:
    """Whether a target of `kerrcert check` names a table, not a function."""
    if os.path.exists(target):
        return not target.endswith(".py")
    return target.lower().endswith(SUFFIXES) and ":" not in os.path.basename(target)


def read_table(path: str | os.PathLike[str], **options: Any) -> Table:
    """Read points and values. `read_given` has the options, and docs/tables.md the formats."""
    given = read_given(**options)
    try:
        with _as_file(Path(path)) as file, file.open("rb") as stream:
            return _read(stream, file, given)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except MemoryError:
        raise InputError(f"{path}: there is too little memory to read it") from None
    except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: it is damaged or cut short ({error})") from error
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error


def _read(stream: IO[bytes], file: Path | None, given: Given) -> Table:
    """`file` is None if the stream is being unpacked."""
    head = stream.read(_HEAD)
    stream.seek(0)
    if head.startswith(numpy_files.MAGIC):
        return numpy_files.read_npy(stream, given)
    unpack = next((one for magic, one in _PACKERS.items() if head.startswith(magic)), None)
    if unpack is not None:
        _require_outermost(file)
        if unpack is gzip.open:
            _require_stated_size(stream)
        with unpack(stream) as unpacked:
            return _read(unpacked, None, given)
    is_archive = head.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    format_ = None if is_archive else _foreign_format(head)
    if format_ is None and not is_archive:
        return read_text(stream, given)
    limit = lists.MAX_BYTES if format_ == "lists" else None
    with ExitStack() as stack:
        whole = file or stack.enter_context(_unpacked(stream, limit))
        require_size(whole.stat().st_size, limit)
        if format_ is None:
            return _read_archive(whole, file, given)
        return capped.read(format_, whole, given)


def _foreign_format(head: bytes) -> str | None:
    """The module of `formats` that reads it under a cap on memory."""
    if any(head.startswith(b"\x89HDF\r\n", at) for at in (0, 512, 1024, 2048)):
        return "hdf5"
    if head.startswith(b"MATLAB ") and head[126:128] in (b"IM", b"MI"):
        return "matlab"
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "sheets"
    if head.startswith(b"MATLAB ") and len(head) < _HEAD and b"MAT-file" in head[:24]:
        raise InputError("it is damaged or cut short")
    return "lists" if lists.is_list(head_of_text(head)) else None


def _read_archive(whole: Path, file: Path | None, given: Given) -> Table:
    with reporting_damage():
        archive = zipfile.ZipFile(whole)
    with archive:
        members = [
            one
            for one in archive.infolist()
            if not one.is_dir() and not one.filename.startswith("__MACOSX/")
        ]
        names = [one.filename for one in members]
        if any(name.endswith(".npy") for name in names):
            return numpy_files.read_npz(archive, given)
        require_size(sum(one.file_size for one in members))
        if _WORKBOOK_PARTS & set(names):
            return capped.read("sheets", whole, given)
        if len(members) != 1:
            raise InputError(f"it is an archive, but not of one table; {listing(names)}")
        _require_outermost(file)
        with reporting_damage():
            member = archive.open(members[0])
        with member:
            return _read(member, None, given)


def _require_outermost(file: Path | None) -> None:
    if file is None:
        raise InputError("it is compressed twice; unpack it first")


def _require_stated_size(stream: IO[bytes]) -> None:
    """A gzip file ends with its size modulo 4 GiB, unless it was cut short."""
    packed = stream.seek(0, io.SEEK_END)
    stream.seek(max(packed - 4, 0))
    stated = int.from_bytes(stream.read(4), "little")
    stream.seek(0)
    if _DEFLATE_RATIO / 4 < stated / packed <= _DEFLATE_RATIO:
        require_size(stated)


@contextmanager
def _unpacked(stream: IO[bytes], limit: int | None) -> Iterator[Path]:
    """It is measured first, so that what is too large never reaches the disk."""
    while stream.read(_BLOCK):
        require_size(stream.tell(), limit)
    stream.seek(0)
    with tempfile.TemporaryDirectory() as folder:
        with (file := Path(folder, "table")).open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        yield file


@contextmanager
def _as_file(path: Path) -> Iterator[Path]:
    """The file by a name that another process can use, or a copy of what comes down a pipe."""
    if (real := Path(os.path.realpath(path))).is_file():
        require_size(real.stat().st_size)
        yield real
        return
    with path.open("rb") as stream, tempfile.TemporaryDirectory() as folder:
        with (file := Path(folder, "table")).open("wb") as copy:
            while block := stream.read(_BLOCK):
                copy.write(block)
                require_size(copy.tell())
        yield file
