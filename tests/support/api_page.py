"""docs/api.md, from the docstrings of the public names and the help of the commands."""

import ast
import inspect
import re
import textwrap
from itertools import groupby, pairwise
from pathlib import Path

from tests.support import surface

PAGE = Path(__file__).parents[2] / "docs" / "api.md"
OPENING = """# API reference

Every public name, command and flag. `make listings` writes this page from the docstrings, so edit
those. [Getting started](getting-started.md) is the tour; [terms](terms.md) defines the words."""


def render():
    modules = groupby(surface.public_items(), lambda pair: pair[0].rpartition(".")[0])
    parts = {
        f"`{module}`": [_entry(*pair) for pair in items if not inspect.ismodule(pair[1])]
        for module, items in modules
    }
    parts["Returned objects"] = [_entry(kind.__name__, kind) for kind in surface.RETURNED]
    parts["Commands"] = [_command(*pair) for pair in surface.commands().items()]
    links = (
        f"[{title}](#{re.sub('[`.]', '', title).lower().replace(' ', '-')})" for title in parts
    )
    sections = (f"## {title}\n\n" + "\n\n".join(entries) for title, entries in parts.items())
    return "\n\n".join([OPENING, " · ".join(links), *sections]) + "\n"


def _entry(path, item):
    parts = [f"### `{path}`"]
    if not inspect.isclass(item):
        call = path.rpartition(".")[2] + surface.signature(item)
        lines = textwrap.wrap(call, 100, subsequent_indent="    ", break_long_words=False)
        return _join(*parts, "\n".join(["```text", *lines, "```"]), _prose(inspect.getdoc(item)))
    notes = {}
    for base in reversed(item.__mro__):
        if base.__module__.partition(".")[0] in surface.MODULES:
            notes |= _notes(base)
    members = [
        member.replace("self, ", "").replace("self", "") for member in surface.attributes(item)
    ]
    noted = {member: notes.get(member.partition("(")[0]) for member in members}
    bare = ", ".join(f"`{member}`" for member, note in noted.items() if not note)
    rows = [f"- `{member}`: {_prose(_one_line(note))}" for member, note in noted.items() if note]
    return _join(*parts, _prose(notes.get("")), "\n".join([*rows, *[f"- {bare}"] * bool(bare)]))


def _notes(kind):
    """The docstrings written in a class: its own under "", and those of its members."""
    [node] = ast.parse(textwrap.dedent(inspect.getsource(kind))).body
    notes = {"": ast.get_docstring(node)}
    notes |= {f.name: ast.get_docstring(f) for f in node.body if isinstance(f, ast.FunctionDef)}
    for field, after in pairwise(node.body):
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr):
            notes[field.target.id] = after.value.value
    return notes


def _command(name, command):
    rows = ["| Argument | Meaning |", "|---|---|"]
    for flag in command.params:
        names = " / ".join((*flag.opts, *flag.secondary_opts))
        is_option = names.startswith("-")
        usage = f"{names} {flag.metavar or ''}" if is_option else flag.metavar or names.upper()
        meaning = _prose(_one_line(getattr(flag, "help", None) or ""))
        if flag.default not in (None, False) and "[default" not in meaning:
            meaning += f" [default: {getattr(flag.default, 'value', flag.default)}]"
        cells = f"`{usage.strip()}`", re.sub(r"\[default: (.*?)\]", r"Default: \1.", meaning)
        rows.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return _join(f"### `{name}`", _prose(inspect.cleandoc(command.help or "")), "\n".join(rows))


def _prose(text):
    """Keep Markdown from reading the formulas as emphasis or as tags."""
    parts = re.split(r"(`[^`]*`|^    .*$)", (text or "").replace("\b\n", ""), flags=re.MULTILINE)
    parts[::2] = (re.sub(r"\*|(?<![^\W_])_|<(?=\w)", r"\\\g<0>", part) for part in parts[::2])
    return "".join(parts)


def _one_line(text):
    return " ".join(text.split())


def _join(*parts):
    return "\n\n".join(part for part in parts if part)
