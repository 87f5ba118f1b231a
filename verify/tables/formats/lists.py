"""Reading JSON, JSON Lines and Mathematica's lists. Nothing is evaluated."""

import json
import re
from pathlib import Path
from typing import Any

from verify.errors import InputError
from verify.tables.arrays import read_entries
from verify.tables.decoding import encoding_of
from verify.tables.formats.trees import entries_of
from verify.tables.table import Given, Table

MAX_BYTES = 512 << 20  # as objects, its numbers take several times this

_COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
_DEFINITION = re.compile(r"(?:^|;)[ \t]*([^\W\d][\w$]*)[ \t]*=(?!=)", re.MULTILINE)
_OPENING = re.compile(r"[\[{]|<\|")
_JSON = re.compile(r'\s*(?:\[|\{\s*(?:"(?:[^"\\]|\\.)*"\s*:|\}))')
_STRING = re.compile(r'("(?:[^"\\]|\\.)*+")')
_ATOM = re.compile(r"(?:[^{},\s\[]|\[[^\]]*+\])(?:[^{},\[]++|\[[^\]]*+\])*+")
_NAMED_LETTER = re.compile(r"\\\[(?:Capital)?(\w+)\]")
_SPACE = re.compile(r"\s*")
# Whole lines that people put round JSON: comments, and the fences of Markdown.
_ASIDE = re.compile(r"^[ \t]*(?://|#|```).*", re.MULTILINE)
_RULE = "→"


def is_list(head: str) -> bool:
    """Whether text starts as these do. A title or a cell can be in brackets too."""
    head = _ASIDE.sub("", head.replace("\r", "\n"))
    head = _STRING.sub('""', _NAMED_LETTER.sub(r"\1", _COMMENT.sub("", head))).lstrip()
    while (definition := _DEFINITION.match(head)) is not None:
        head = head[definition.end() :].lstrip()
        if not _OPENING.match(head):  # a scalar
            head = re.sub(r"[^;\n]*[;\s]*", "", head, count=1)
    if not _OPENING.match(head):
        return False
    depth = 0
    for bracket in re.finditer(r"[\[{]|<\||[\]}]|\|>", head):
        depth += 1 if _OPENING.match(bracket[0]) else -1
        if depth == 0:
            rest = head[bracket.end() :]
            return re.match(r"[;\s]*$|[ \t\r]*[;\n]\s*(?:[\[{]|[\w$]+\s*=)", rest) is not None
    return True


def read(file: Path, given: Given) -> Table:
    with file.open("rb") as stream:
        encoding = encoding_of(stream.read(4096))
    text = file.read_text(encoding, errors="replace").rstrip("\x1a\0")
    if any(mark in text for mark in ("//", "#", "```")):
        text = _ASIDE.sub("", text)
    try:
        tree = _from_json(text) if _JSON.match(text) else _from_mathematica(text)
        del text
        entries = list(entries_of(tree))
    except RecursionError:
        raise InputError("its lists are nested too deeply") from None
    del tree
    return read_entries(entries, given)


def _from_json(text: str) -> Any:
    decoder = json.JSONDecoder(object_pairs_hook=_mapping, parse_int=float)
    documents, at = [], 0
    try:
        while (space := _SPACE.match(text, at)) and (at := space.end()) < len(text):
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(
            f"row {error.lineno}, column {error.colno}: its JSON is damaged or cut short "
            f"({error.msg})"
        ) from None
    return documents[0] if len(documents) == 1 else documents


def _mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise InputError(f"it has two entries named {name[:60]!r}; remove one")
            seen.add(name)
    return mapping


def _from_mathematica(text: str) -> Any:
    """One expression, as Export and Put write it, or definitions, as Save does."""
    text = _NAMED_LETTER.sub(r"\1", re.sub(r"\\\n\s*", "", _COMMENT.sub("", text)))
    first, *rest = _DEFINITION.split(text) if "=" in text else [text]
    if not rest:
        return _expression(first)
    if first.strip():
        raise InputError("it has a list before its first definition; give that a name too")
    return _mapping(list(zip(rest[::2], map(_expression, rest[1::2]), strict=True)))


def _expression(text: str) -> Any:
    """By way of JSON: every number becomes a string, and a rule three items of its list."""
    pieces = _STRING.split(text.strip().rstrip(";"))
    for at in range(0, len(pieces), 2):
        piece = pieces[at].replace("<|", "{").replace("|>", "}").replace("->", f",{_RULE},")
        pieces[at] = _ATOM.sub(r'"\g<0>"', piece).replace("{", "[").replace("}", "]")
    try:
        tree = json.loads("".join(pieces), strict=False)
    except json.JSONDecodeError as error:
        near = re.sub(r'["\s]', "", error.doc[max(error.pos - 40, 0) : error.pos + 20])
        near = near.replace("[", "{").replace("]", "}")
        raise InputError(f"its list is damaged or cut short, near {near!r}") from None
    return _with_rules(tree) if "->" in text else tree


def _with_rules(node: Any) -> Any:
    if not isinstance(node, list):
        return node
    if node and len(node) % 3 == 0 and all(one == _RULE for one in node[1::3]):
        names = (str(name).strip() for name in node[::3])
        return _mapping(list(zip(names, map(_with_rules, node[2::3]), strict=True)))
    return list(map(_with_rules, node))
