"""A report as JSON data, and back. Loading checks every entry against the content classes."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from reports.content import Block, Panel, Report

_KINDS = {kind: kind.__name__.lower() for kind in (*get_args(Block), *get_args(Panel))}


def dump(item: Any) -> Any:
    """Plain JSON data. Blocks and panels carry their "kind"; NaN and ∞ become "not finite"."""
    if isinstance(item, float):
        return float(item) if math.isfinite(item) else "not finite"
    if isinstance(item, str):
        return item.encode(errors="replace").decode()  # a file's name need not be valid Unicode
    if isinstance(item, list | tuple):
        return [dump(part) for part in item]
    if dataclasses.is_dataclass(item):
        kind = {"kind": _KINDS[type(item)]} if type(item) in _KINDS else {}
        return kind | {f.name: dump(getattr(item, f.name)) for f in dataclasses.fields(item)}
    return item.item() if hasattr(item, "item") else item  # NumPy's integers and booleans


def load(data: Mapping[str, Any]) -> Report:
    """Raises ValueError, naming the entry at fault. Unknown keys are ignored."""
    report: Report = _reader(Report)(data)
    return report


@cache
def _reader(hint: Any) -> Callable[[Any], Any]:
    origin, parts = get_origin(hint), get_args(hint)
    if dataclasses.is_dataclass(hint):
        return lambda data: _record(hint, data)
    if origin is Sequence:
        return lambda data: list(map(_reader(parts[0]), _expect(data, list)))
    if origin is tuple:
        return lambda data: _pair(parts, data)
    if origin in (Union, UnionType):
        return lambda data: _alternative(parts, data)
    if origin is Literal:
        return lambda data: _choice(parts, data)
    return _number if hint is float else lambda data: _expect(data, hint)


def _record(kind: Any, data: Any) -> Any:
    _expect(data, dict)
    hints, entries = _hints(kind), {}
    for field in dataclasses.fields(kind):
        if field.name in data:
            try:
                entries[field.name] = _reader(hints[field.name])(data[field.name])
            except ValueError as error:
                raise ValueError(f"{field.name}: {error}") from None
        elif field.default is dataclasses.MISSING:
            raise ValueError(f'"{field.name}" is missing')
    return kind(**entries)


@cache
def _hints(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind)


def _pair(hints: Sequence[Any], data: Any) -> tuple[Any, ...]:
    if len(_expect(data, list)) != len(hints):
        raise ValueError(f"expected {len(hints)} items, not {len(data)}")
    return tuple(_reader(hint)(item) for hint, item in zip(hints, data, strict=True))


def _alternative(hints: Sequence[Any], data: Any) -> Any:
    if hints[0] in _KINDS:
        named = {_KINDS[hint]: hint for hint in hints}
        return _record(named[_choice(tuple(named), _expect(data, dict).get("kind"))], data)
    for hint in hints:
        try:
            return _reader(hint)(data)
        except ValueError:
            continue
    raise ValueError(f"unexpected entry {data!r:.40}")


def _choice(allowed: Sequence[str], data: Any) -> Any:
    if data not in allowed:
        raise ValueError(f"expected one of {', '.join(allowed)}, not {data!r:.40}")
    return data


def _number(data: Any) -> float:
    if type(data) not in (int, float) or not abs(data) <= 1.7976931348623157e308:
        raise ValueError(f"expected a finite number, not {data!r:.40}")
    return float(data)


def _expect(data: Any, kind: type) -> Any:
    if type(data) is not kind:
        name = {dict: "an object", list: "a list", str: "text", NoneType: "null"}.get(kind)
        raise ValueError(f"expected {name or kind.__name__}, not {data!r:.40}")
    return data
