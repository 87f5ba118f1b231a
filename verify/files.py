"""Writing files whole or not at all, and the versioned JSON that results are stored in."""

import csv
import io
import json
import math
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from verify import leftovers
from verify.errors import InputError

MAX_DOCUMENT_BYTES = 256 << 20
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def require_writable(path: Path) -> None:
    """Refuse an output file before the work that would fill it is done."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if _is_stream(path):
        return
    folder = next(parent for parent in path.resolve().parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"cannot write {path}: {folder} is not a folder")
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: no permission to write in {folder}")


@contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """Open a file that replaces `path` only when the block ends without an error."""
    require_writable(path)
    try:
        with path.open("wb") if _is_stream(path) else _replacing(path.resolve()) as stream:
            yield stream
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def _is_stream(path: Path) -> bool:
    """A pipe or a device such as /dev/null, which must be written to and never replaced."""
    return path.exists() and not path.is_file()


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".kerrcert-{secrets.token_hex(8)}.tmp")
    leftovers.declare(draft)
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: str | bytes) -> None:
    with atomic_file(path) as stream:
        stream.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)


def document(kind: str, version: int, body: Mapping[str, Any]) -> dict[str, Any]:
    """Stamp JSON data with the format's name and version."""
    return {"format": f"kerrcert-{kind}", "version": version, **body}


def json_number(number: float | None) -> float | str | None:
    """JSON has no NaN or infinity, so they are stored as "nan", "inf" and "-inf"."""
    return number if number is None or math.isfinite(number) else str(number)


def json_complex(number: complex) -> list[float]:
    return [number.real, number.imag]


def to_json(data: Mapping[str, Any]) -> str:
    """Strict JSON: NaN and infinities must have gone through `json_number`."""
    return json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def read_document(path: Path, newest: Mapping[str, int]) -> dict[str, Any]:
    """Read stamped JSON; `newest` maps each accepted kind to the last version understood."""
    wanted = " or ".join(newest)
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_DOCUMENT_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
    if len(raw) > MAX_DOCUMENT_BYTES:
        raise InputError(f"{path} is over {MAX_DOCUMENT_BYTES >> 20} MiB, too large for a {wanted}")
    try:
        data = json.loads(raw, object_pairs_hook=_without_repeated_keys)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a kerrcert {wanted}: bad JSON ({error})") from error

    stamp = data.get("format") if isinstance(data, dict) else None
    kind = next((kind for kind in newest if stamp == f"kerrcert-{kind}"), None)
    if kind is None:
        found = f"its format is {stamp!r}" if stamp else 'it has no "format" entry'
        raise InputError(f"{path} is not a kerrcert {wanted}: {found}")
    version = data.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f'{path} has no valid "version" entry')
    if version > newest[kind]:
        raise InputError(
            f"{path} is a version {version} {kind}, and this kerrcert reads up to version "
            f"{newest[kind]}; upgrade kerrcert"
        )
    return dict(data)


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeated key would show one value to a reader and another to the program."""
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise ValueError(f"the key {key!r} appears twice")
        entries[key] = value
    return entries


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which no text cell can run as a spreadsheet formula."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)
    return buffer.getvalue()


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
