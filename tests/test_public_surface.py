"""The released interface holds for ever. `make listings` records what has been added to it."""

import hashlib
import inspect
import re
from pathlib import Path

import pytest

from tests.support import api_page, surface
from tests.support.surface import breaks, current, facts, released

DOCS = Path(__file__).parents[1] / "docs"


def test_the_released_listing_is_untouched():
    text = "\n".join(surface.RELEASED.read_text("utf-8").splitlines())
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "d6c1c1ced7a3c8a2"


def test_a_program_written_against_the_release_keeps_working():
    assert not breaks(released(), facts(current()))


def test_every_addition_is_listed():
    listed = set(surface.ADDITIONS.read_text("utf-8").splitlines())
    assert facts(current()) - released() == listed, "run `make listings`"


@pytest.mark.parametrize(
    ("before", "after", "compatible"),
    [
        ("m.f(a, *, b=1)", "m.f(a, c=2, *, loss=0, b=1)", True),
        ("m.f(a, *, b=1)", "m.f(a, b=1)", True),
        ("m.f(a, b=1)", "m.f(a, *, b=1)", False),
        ("m.f(a, b=1)", "m.f(a, c=0, b=1)", False),
        ("m.f(a, b=1)", "m.f(a, b=2)", False),
        ("m.f(a)", "m.f(a, *, loss)", False),
        ("m.f(a)", "m.f(alpha)", False),
        ("m.C: x save(self, path)", "m.C: save(self, path, force=False) x y", True),
        ("m.C: x save(self, path)", "m.C: x save(self, path, force)", False),
        ("kerrcert eval: --json -o", "kerrcert eval: --json --loss -o", True),
        ("kerrcert eval: --json -o", "kerrcert eval: --json", False),
    ],
)
def test_a_break_is_told_from_an_addition(before, after, compatible):
    assert (not breaks(facts([before]), facts([after]))) == compatible


def test_the_written_docs_name_all_of_it():
    pages = "\n".join(p.read_text("utf-8") for p in DOCS.rglob("*.md") if p.name != "api.md")
    word = re.compile(r"-*[a-z]\w*(?:-\w+)*", re.IGNORECASE)
    documented = set(word.findall(" ".join(re.findall(r"```.*?```|`[^`\n]+`", pages, re.DOTALL))))
    names = re.sub(r"returned \w+|=[^,)]+|\bself\b", "", "\n".join(current()))
    assert not set(word.findall(names)) - documented


def test_the_api_reference_is_current():
    assert api_page.PAGE.read_text("utf-8") == api_page.render(), "run `make listings`"


def test_every_public_name_has_a_docstring():
    assert not [path for path, item in surface.public_items() if not inspect.getdoc(item)]
