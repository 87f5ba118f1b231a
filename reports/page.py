"""The page: one HTML file that holds its styles and pictures, and runs no script."""

import base64
import re
from collections.abc import Mapping

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from reports.content import Cell, Column, Figure, Map, Panel, Report, Table
from reports.figures import Drawing
from reports.notation import bound, bound_below, number

GENERATOR = '<meta name="generator" content="kerrcert">'
"""Marks a page as ours, and so as one that a later run may replace."""

_FORMULA = re.compile(r"(?<!\S)(\S+ [=≤≥<>] \S+|[^\s|]*\|\S*)")
_POWER = re.compile(r"\^(?:\{([^{}]+)\}|\(([^()]+)\)|(−?\d+(?:\.\d+)?))")
_INDEX = re.compile(r"_\{([^{}<>]+)\}")
_TONES = {
    "good": ("pass", "confirmed", "agrees", "proven"),
    "bad": ("fail", "refuted", "differs"),
}


def render(report: Report, drawings: Mapping[str, Drawing]) -> str:
    """`drawings` holds each figure's drawing under its name."""
    templates = Environment(
        loader=PackageLoader("reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        prose=_prose,
        cell=_cell,
        tone=_tone,
        describe=_describe,
        base64=lambda content: base64.b64encode(content).decode(),
        kind=lambda block: type(block).__name__,
    )
    numbers = {
        block.name: count
        for kind in (Figure, Table)
        for count, block in enumerate((b for b in report.exhibits() if isinstance(b, kind)), 1)
    }
    return templates.get_template("page.html").render(
        report=report,
        drawings=drawings,
        numbers=numbers,
        findings=report.findings(),
        generator=Markup(GENERATOR),
    )


def framed(html: str) -> str:
    """The page inside another, such as a notebook. Links are dead there, so they are dropped."""
    bare = re.sub(r'<span class="files">.*?</span>|<nav .*?</nav>', "", html, flags=re.DOTALL)
    bare = re.sub(r'<a href="#[^"]*">(.*?)</a>', r"\1", bare)
    style = "width: 100%; height: 40em; border: 0; background: white"
    return f'<iframe sandbox title="The report" style="{style}" srcdoc="{escape(bare)}"></iframe>'


def _prose(text: str) -> Markup:
    """Escape everything; set `code` as code, x^{y} and x_{y} as in TeX, and formulas unbroken."""
    parts = re.split(r"`([^`]+)`", text)
    return Markup().join(
        Markup("<code>{}</code>").format(part) if index % 2 else _typeset(part)
        for index, part in enumerate(parts)
    )


def _typeset(text: str) -> Markup:
    pieces = []
    for index, piece in enumerate(_FORMULA.split(text)):
        html = _POWER.sub(lambda power: f"<sup>{power[power.lastindex or 0]}</sup>", escape(piece))
        markup = Markup(_INDEX.sub(r"<sub>\1</sub>", html))
        unbroken = index % 2 and len(piece) <= 30
        pieces.append(
            Markup('<span class="formula">{}</span>').format(markup) if unbroken else markup
        )
    return Markup().join(pieces)


def _cell(value: Cell, column: Column) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if column.kind == "exact":
        return str(value)
    if column.kind == "least":
        return bound_below(value)
    return bound(value) if column.kind == "bound" else number(value, 4)


def _tone(verdict: Cell) -> str:
    return next((tone for tone, words in _TONES.items() if verdict in words), "open")


def _describe(panel: Panel) -> str:
    """Alternative text for a panel's picture."""
    if isinstance(panel, Map):
        return f"{panel.title}: {panel.colour.label} over {panel.x.label} and {panel.y.label}"
    return f"{panel.title}: {panel.y.label} against {panel.x.label}"
