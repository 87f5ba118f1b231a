import re
from html.parser import HTMLParser

import matplotlib
import pytest

from reports import figures, page
from reports.content import (
    Axis,
    Column,
    Curves,
    Figure,
    Finding,
    Guide,
    Paragraph,
    Report,
    Section,
    Series,
    Table,
)

NASTY = '<script>alert(1)</script>"><img src=x onerror=y> `<i>` $\\frac{$ {{7*7}}'


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def figure():
    series = Series(NASTY, [1, 2], [1e-3, "skipped"])
    panel = Curves(NASTY, Axis(NASTY), Axis(NASTY, log=True), [series], [Guide("x", 1.5, NASTY)])
    return Figure("nasty", NASTY, [panel, panel])


@pytest.fixture(scope="module")
def parsed(figure):
    kinds = ("text", "number", "exact", "bound", "verdict")
    table = Table("cells", NASTY, [Column(NASTY, kind) for kind in kinds], [[NASTY] * 5])
    bounds = Table("bounds", "", [Column("", "bound")], [[1.01e-9]])
    section = Section(
        "one", NASTY, [Finding(NASTY, NASTY), Paragraph(NASTY), table, bounds, figure]
    )
    report = Report(NASTY, NASTY, [section], [(NASTY, NASTY)])
    with matplotlib.rc_context({"text.usetex": True}):  # a user's settings must not reach the page
        return Parsed(page.render(report, {"nasty": figures.draw(figure)}))


def test_markup_stays_text(parsed):
    assert not {"script", "i"} & {tag for tag, _ in parsed.tags}
    assert [tag for tag, _ in parsed.tags].count("img") == 2
    assert not any("onerror" in attributes for _, attributes in parsed.tags)
    assert "<script>alert(1)</script>" in parsed.text
    assert "{{7*7}}" in parsed.text


def test_the_page_loads_nothing(parsed):
    for tag, attributes in parsed.tags:
        if tag != "a":
            assert attributes.get("src", attributes.get("href", "data:")).startswith("data:")
    assert not re.search(r"@import|url\(", parsed.text)


def test_powers_and_indices_are_set_after_escaping():
    assert page._prose("e^{<b>} z_{k+1} a^−2 `x^2`") == (
        "e<sup>&lt;b&gt;</sup> z<sub>k+1</sub> a<sup>−2</sup> <code>x^2</code>"
    )


def test_a_bound_is_shown_rounded_up(parsed):
    assert "1.1×10⁻⁹" in parsed.text


def test_the_data_of_a_figure_keeps_its_gaps(figure):
    header, rows = figures.data(figure)
    assert [row[header.index("y")] for row in rows] == [1e-3, "skipped"] * 2
