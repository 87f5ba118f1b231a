"""The public interface as lines of text, and what it has gained since its first release."""

import ast
import inspect
import re
from importlib import import_module
from pathlib import Path

import typer

from verify.checking.cases import Case, Diagnosis, Integral, Regression
from verify.checking.ranges import Holding
from verify.cli.commands import app
from verify.enclosure import Enclosure, Point, Tolerance, Verdict
from verify.observables.moments import Moment
from verify.observables.negativity import Negativity
from verify.studies.api import ReportResult

DATA = Path(__file__).parents[1] / "data"
RELEASED, ADDITIONS = DATA / "public-surface.txt", DATA / "public-additions.txt"
MODULES = [
    "fast",
    "fast.asymptotic",
    "reference",
    "reference.uncertified",
    "verify",
    "verify.strategies",
]
RETURNED = (Case, Diagnosis, Enclosure, Holding, Integral, Point, Regression, Tolerance)
RETURNED += (Moment, Negativity, Verdict)
RETURNED += (ReportResult,)


def signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def attributes(kind):
    if kind is Verdict:
        return list(Verdict)
    own = {}
    for base in reversed(kind.__mro__):
        if base.__module__ != "builtins":
            own |= vars(base) | inspect.get_annotations(base)
    names = sorted(name for name in own if not name.startswith("_"))
    return [n + signature(own[n]) if inspect.isfunction(own[n]) else n for n in names]


def public_items():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)


def commands():
    program = typer.main.get_command(app)
    return {"kerrcert": program} | {f"kerrcert {n}": c for n, c in program.commands.items()}


def current():
    """One line for each name, in the form of the released listing."""
    for path, item in public_items():
        if inspect.isclass(item):
            yield f"{path}: {' '.join(attributes(item))}".rstrip(": ")
        else:
            yield path + (signature(item) if callable(item) else "")
    for kind in RETURNED:
        yield f"returned {kind.__name__}: {' '.join(attributes(kind))}"
    for name, command in commands().items():
        words = (word for flag in command.params for word in (*flag.opts, *flag.secondary_opts))
        yield f"{name}: {' '.join(sorted(words))}"


def parameters(owner, text):
    """A fact for each parameter, with all that a caller may rely on: name, default and place."""
    found = ast.parse(f"def f{text}: pass").body[0].args
    placed = [*found.posonlyargs, *found.args]
    defaults = [None] * (len(placed) - len(found.defaults)) + found.defaults + found.kw_defaults
    for index, (name, default) in enumerate(zip(placed + found.kwonlyargs, defaults, strict=True)):
        # A class may gain fields, which its repr shows.
        value = ast.unparse(default.func if isinstance(default, ast.Call) else default or name)
        yield f"{owner}({name.arg}{f'={value}' if default else ''})"
        if index < len(placed):
            yield f"{owner}({name.arg} at {index})"
    if found.kwarg:
        yield f"{owner}(**)"


def facts(lines):
    """The promises that a listing makes, one by one."""
    found = set()
    for line in lines:
        owner, call, members = re.fullmatch(r"([^(:]+)(\(.*\))?(?:: (.*))?", line).groups()
        found |= {owner, *(parameters(owner, call) if call else ())}
        for member, method in re.findall(r"([\w-]+)(\(.*?\)(?= |$))?", members or ""):
            name = f"{owner}: {member}"
            found |= {name, *(parameters(name, method) if method else ())}
    return found


def released():
    return facts(RELEASED.read_text("utf-8").splitlines())


def breaks(before, after):
    """What a program written against `before` would miss, or have to supply, in `after`."""
    demanded = (re.fullmatch(r"(.*)\(\w+\)", fact) for fact in after - before)
    return sorted((before - after) | {new[0] for new in demanded if new and new[1] in before})


def write_additions():
    added = sorted(facts(current()) - released())
    ADDITIONS.write_text("".join(f"{fact}\n" for fact in added), "utf-8")
