"""Reading spreadsheets. A sheet is read as the text that saving it would give, to the last bit."""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from verify.errors import InputError
from verify.tables.arrays import read_entries
from verify.tables.decoding import numbered_lines
from verify.tables.entries import Entry, reporting_damage
from verify.tables.layout import find_layout
from verify.tables.names import listing, loose_role_of, role_of
from verify.tables.parts import join, naming
from verify.tables.spelling import is_number
from verify.tables.table import EMPTY, Given, Table
from verify.tables.text import read_text

_CHOOSE = "--names sheet=NAME"


def read(file: Path, given: Given) -> Table:
    sheets = _load(file, given.group)
    given = replace(given, group=None)
    if len(sheets) == 1:
        [(name, sheet)] = sheets.items()
        with naming(name):
            return read_text(_text(sheet), given)
    headed = [name for name, sheet in sheets.items() if _has_points(sheet, given)]
    if not headed:
        entries = [_entry(name, sheet) for name, sheet in sheets.items()]
        if any(not one.holds and len(one.sides) == 1 for one in entries):  # a sheet for each array
            return read_entries(entries, given)
        headed = [name for name, sheet in sheets.items() if _has_a_block(sheet)]
    if not headed:
        raise InputError(f"{EMPTY}; of sheets, {listing(list(sheets))}. Choose with {_CHOOSE}")

    def parts() -> Iterator[tuple[str, Table]]:
        for name in headed:
            with naming(name):
                yield name, read_text(_text(sheets[name]), given)

    table = join(parts(), _CHOOSE) if headed[1:] else next(parts())[1]
    unread = ", ".join(repr(name) for name in sheets if name not in headed)
    notes = [f"these sheets were not read: {unread}. {_CHOOSE} picks one"] if unread else []
    return replace(table, warnings=(*table.warnings, *notes))


def _load(file: Path, only: str | None) -> dict[str, Any]:
    with reporting_damage(), file.open("rb") as stream:
        book = CalamineWorkbook.from_filelike(stream)
        names = [one.name for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        if only is not None and only not in names:
            raise InputError(f"it has no sheet {only!r}; {listing(names)}")
        try:
            sheets = {name: book.get_sheet_by_name(name) for name in names if only in (None, name)}
        except CalamineError as error:
            raise MemoryError if "limit exceeded" in str(error) else error from None
    return {name: sheet for name, sheet in sheets.items() if sheet.height}


def _cell(value: Any) -> str:
    if isinstance(value, float):  # a sheet keeps whole numbers as doubles too
        return repr(value).removesuffix(".0")
    return " ".join(str(value).split())


def _text(sheet: Any) -> io.BytesIO:
    """Rows keep their numbers. Columns count from the first that is not empty."""
    text = io.TextIOWrapper(io.BytesIO(), "utf-8", "replace", newline="")
    text.write("\n" * sheet.start[0])
    rows = (map(_cell, row) for row in sheet.to_python())
    csv.writer(text, delimiter=";", lineterminator="\n").writerows(rows)
    text.seek(0)
    return text.detach()


def _has_points(sheet: Any, given: Given) -> bool:
    """Whether it has a header that names β."""
    try:
        names = find_layout(numbered_lines(_text(sheet)), given).names or []
    except InputError:
        names = [str(cell) for row in sheet.to_python(nrows=20) for cell in row]
    mapped = {name: role for role, name in given.names.items()}
    roles = {mapped.get(name) or role_of(name) or loose_role_of(name) for name in names}
    return bool(roles & {"beta", "beta_im"}) and len(names) > 1


def _has_a_block(sheet: Any) -> bool:
    return (
        sum(sum(is_number(_cell(one)) for one in row) > 2 for row in sheet.to_python(nrows=50)) > 1
    )


def _entry(name: str, sheet: Any) -> Entry:
    rows = sheet.to_python()
    if all(isinstance(cell, str) for cell in rows[0]):
        rows = rows[1:]
    numeric = rows and all(type(cell) in (int, float) for row in rows for cell in row)
    return Entry.of((name,), np.array(rows, float).squeeze() if numeric else np.array(""))
