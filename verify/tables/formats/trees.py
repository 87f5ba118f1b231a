"""The arrays in nested lists and mappings, such as JSON or a MATLAB struct."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.tables.entries import Entry
from verify.tables.spelling import decimal_marks, is_number, read_numbers

Path = tuple[str, ...]

_MOST_PARTS = 12  # a longer list of lists of numbers was meant to be a matrix


def entries_of(node: Any, path: Path = ()) -> Iterator[Entry]:
    if isinstance(node, np.ndarray) and node.dtype.hasobject:
        node = node.tolist()
    if isinstance(node, dict):
        node = _without_pandas_labels(node)
    if isinstance(node, list):
        node = _by_column(node)
    if isinstance(node, dict):
        for key, child in node.items():
            yield from entries_of(child, (*path, str(key)))
        return
    named = path or ("list",)
    numbers = _numbers(node)
    if isinstance(numbers, np.ndarray):
        yield Entry.of(named, numbers)
    elif numbers is None:
        for number, child in enumerate(node):
            yield from entries_of(child, (*path, f"item{number + 1}"))
    else:
        yield Entry(named, (), partial(np.empty, 0), numbers)


def _without_pandas_labels(node: dict[str, Any]) -> Any:
    """`DataFrame.to_json` maps columns to rows to cells, or has columns, index and data."""
    columns, rows = node.get("columns"), node.get("data")
    if isinstance(columns, list) and isinstance(rows, list) and _is_header(columns, rows):
        others = {key: one for key, one in node.items() if key not in ("columns", "index", "data")}
        return others | _by_column([columns, *rows])
    if not node or not all(map(is_number, node)):
        return node
    cells = list(node.values())
    if not any(isinstance(cell, dict | list) for cell in cells):
        return node if not all(key.isdigit() for key in node) else cells
    if all(isinstance(one, dict) and list(one) == list(cells[0]) for one in cells):
        down = list(cells[0])
        if down and all(map(is_number, down)):
            values = [[column[key] for column in cells] for key in down]
            return {"columns": list(node), "index": down, "data": values}
    return node


def _is_header(first: Any, rows: list[Any]) -> bool:
    return (
        isinstance(first, list)
        and bool(first and rows)
        and all(isinstance(name, str) and not is_number(name) for name in first)
        and len(set(first)) == len(first)
        and all(isinstance(row, list) and len(row) == len(first) for row in rows)
    )


def _by_column(rows: list[Any]) -> Any:
    """A list of records, or of rows under their names, as a mapping of columns."""
    if rows and all(isinstance(row, dict) for row in rows):
        if any(_is_array(cell) for cell in rows[0].values()):  # frames or runs, not points
            return rows
        keys = dict.fromkeys(chain.from_iterable(rows))
        return {key: [row.get(key) for row in rows] for key in keys}
    if rows and _is_header(rows[0], rows[1:]):
        return dict(zip(rows[0], map(list, zip(*rows[1:], strict=True)), strict=True))
    return rows


def _is_array(cell: Any) -> bool:
    """Two numbers may be a complex one."""
    if isinstance(cell, dict):
        return any(map(_is_array, cell.values()))
    if isinstance(cell, list):
        return len(cell) > 2 or any(isinstance(one, list) for one in cell)
    return isinstance(cell, np.ndarray) and cell.size > 1


def _numbers(node: Any) -> NDArray[Any] | str | None:
    """An array; or what the node holds instead; or None if it is a list of separate things."""
    if isinstance(node, np.ndarray | np.number):
        return np.asarray(node)
    shape: list[int] = []
    level = [node]
    while (kinds := set(map(type, level))) == {list}:
        if len(lengths := set(map(len, level))) > 1:
            is_matrix = len(node) > _MOST_PARTS and not _is_array(next(iter(node[0]), None))
            return "rows of different lengths" if is_matrix else None
        shape += lengths
        level = list(chain.from_iterable(level))
    if kinds == {np.ndarray} and len({(one.shape, one.dtype.kind) for one in level}) == 1:
        return np.reshape(level, (*shape, *level[0].shape))
    if kinds & {list, dict, np.ndarray}:
        return None
    if kinds <= {float, int, type(None)}:
        try:
            return np.array(level, float).reshape(shape)
        except OverflowError:
            return "a number too large for a double"
    cells = ["nan" if one is None else str(one) for one in level]
    if "," in decimal_marks("\n".join(cells)):
        return "text with commas, not numbers"
    try:
        return read_numbers(cells).reshape(shape)
    except ValueError:
        return f"{next(cell for cell in cells if not is_number(cell))[:40]!r}, which is no number"
