"""The public interface is frozen. Add to its listing freely; change or drop no line of it."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import typer

from verify.checking.ranges import Holding
from verify.checking.result import Case, Diagnosis, Integral, Regression
from verify.cli.commands import app
from verify.enclosure import Enclosure, Point, Tolerance, Verdict
from verify.observables.moments import Moment
from verify.observables.negativity import Negativity

ROOT = Path(__file__).parents[1]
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


def signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def attributes(kind):
    if kind is Verdict:
        return " ".join(Verdict)
    own = vars(kind) | inspect.get_annotations(kind)
    names = sorted(name for name in own if not name.startswith("_"))
    return " ".join(n + signature(own[n]) if inspect.isfunction(own[n]) else n for n in names)


def surface():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(item):
                yield f"{path}: {attributes(item)}".rstrip(": ")
            else:
                yield path + ("" if inspect.ismodule(item) else signature(item))
    for kind in RETURNED:
        yield f"returned {kind.__name__}: {attributes(kind)}"
    program = typer.main.get_command(app)
    for name, command in {"": program, **program.commands}.items():
        words = (word for flag in command.params for word in (*flag.opts, *flag.secondary_opts))
        yield f"kerrcert {name}".rstrip() + f": {' '.join(sorted(words))}"


def test_the_names_signatures_and_flags_are_those_listed():
    listing = (ROOT / "tests" / "data" / "public-surface.txt").read_text("utf-8")
    assert list(surface()) == listing.splitlines()


def test_the_docs_name_all_of_them():
    pages = "\n".join(page.read_text("utf-8") for page in (ROOT / "docs").rglob("*.md"))
    word = re.compile(r"-*[a-z]\w*(?:-\w+)*", re.IGNORECASE)
    documented = set(word.findall(" ".join(re.findall(r"```.*?```|`[^`\n]+`", pages, re.DOTALL))))
    names = re.sub(r"returned \w+|=[^,)]+|\bself\b", "", "\n".join(surface()))
    assert not set(word.findall(names)) - documented
