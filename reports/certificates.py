"""A saved certificate, as the content of a page. Nothing is judged again here."""

from collections.abc import Iterator

from reports.content import (
    Axis,
    Block,
    Cell,
    Column,
    Figure,
    Finding,
    Paragraph,
    Report,
    Section,
    Table,
)
from reports.judged import Data, caption_of, noise_of, scatter, tolerance_of, upper_of
from reports.notation import SYMBOLS, number


def from_certificate(certificate: Data) -> Report:
    """It must be in the terms of today's version."""
    request, claims = certificate["request"], certificate["claims"]
    formula = "the paper's formulas" if request["formula"] == "paper" else "fast"
    verdict = Finding(f"Verdict: {certificate['verdict']}", f"{certificate['scope']}.")
    blocks: list[Block] = [verdict, *_advice(certificate), _claims(claims), *_notes(claims)]
    if sampled := [claim for claim in claims if claim["kind"] != "plane"]:
        blocks.append(_errors(sampled, request))
    blocks += (_entries(index, claim) for index, claim in enumerate(claims, 1))
    environment = ", ".join(f"{name} {text}" for name, text in certificate["environment"].items())
    return Report(
        f"Certificate for {formula} at {_states(request)}",
        f"With {tolerance_of(request)}. This page shows the file; `kerrcert replay` recomputes it.",
        [Section("certificate", "What was certified", blocks)],
        [
            (
                "State",
                f"α = {_exactly(request['alpha'])}, Γ = {_exactly(request['gamma'])}, as doubles",
            ),
            *((name.capitalize(), str(text)) for name, text in certificate["methods"].items()),
            ("Software", environment),
            ("SHA-256", str(certificate["sha256"])),
        ],
    )


def _states(request: Data) -> str:
    parts = []
    for symbol, given in (("|α|", request["alpha"]), ("Γ", request["gamma"])):
        if isinstance(given, dict):
            parts.append(f"{number(given['low'], 6)} ≤ {symbol} ≤ {number(given['high'], 6)}")
        else:
            value = abs(complex(*given)) if isinstance(given, list) else float(given)
            parts.append(f"{symbol} = {number(value, 6)}")
    noise = (f"{name} = {number(value, 6)}" for name, value in noise_of(request).items())
    return ", ".join([*parts, *noise])


def _exactly(given: Data | list[float] | float) -> str:
    if isinstance(given, dict):
        return f"{given['low']!r} to {given['high']!r}"
    return repr(complex(*given) if isinstance(given, list) else given)


def _claims(claims: list[Data]) -> Table:
    columns = [Column("function"), Column("verdict", "verdict"), Column("worst error", "bound")]
    columns += [Column("scope"), Column("covers"), Column("settings")]
    rows: list[list[Cell]] = [
        [
            *(SYMBOLS[claim["function"]], claim["verdict"], upper_of(claim)),
            *(claim["scope"], claim["covers"], _settings(claim["knobs"]) or None),
        ]
        for claim in claims
    ]
    caption = "Each claim holds within its scope, and says nothing beyond it."
    return Table("claims", caption, columns, rows)


def _notes(claims: list[Data]) -> Iterator[Paragraph]:
    for claim in claims:
        if claim["kind"] == "plane":
            yield Paragraph(f"{SYMBOLS[claim['function']]} leaves out a disc of {claim['discs']}.")
        yield from (Paragraph(f"Note: {note}") for note in claim["notes"])


def _errors(claims: list[Data], request: Data) -> Figure:
    amplitude = abs(complex(*request["alpha"]))
    panels = [
        scatter(
            f"{SYMBOLS[claim['function']]}: {_listed(claim)}",
            Axis("|β| − |α|"),
            claim["entries"],
            lambda entry: abs(complex(*entry["beta"])) - amplitude,
            request,
        )
        for claim in claims
    ]
    return Figure("errors", caption_of(request), panels)


def _listed(claim: Data) -> str:
    return f"{len(claim['entries'])} of {claim['scope']}" if "bulk" in claim else claim["scope"]


def _witness(index: int, claim: Data) -> Table:
    columns = [Column(name, "exact") for name in ("α", "Γ", "β")]
    rows: list[list[Cell]] = [
        [*(_exactly(entry[name]) for name in ("alpha", "gamma", "beta")), float(entry["error"][0])]
        for entry in claim["entries"]
    ]
    caption = f"{SYMBOLS[claim['function']]}: the worst point found, whose error is proven."
    return Table(f"claim-{index}", caption, [*columns, Column("error, at least", "least")], rows)


def _entries(index: int, claim: Data) -> Table:
    if claim["kind"] == "plane":
        return _witness(index, claim)
    parts = ("truncation", "asymptotics") if claim["kind"] == "circles" else ()
    columns = [Column("region"), Column("β", "exact"), Column("verdict", "verdict")]
    columns += [Column(name, "bound") for name in ("error", *parts)]
    rows: list[list[Cell]] = [
        [
            *(entry["region"], repr(complex(*entry["beta"])), entry["verdict"], upper_of(entry)),
            *(float(entry[part]) for part in parts),
        ]
        for entry in claim["entries"]
    ]
    where = ", each through the β given" if parts else ""
    caption = f"{SYMBOLS[claim['function']]}: upper bounds for {_listed(claim)}{where}."
    return Table(f"claim-{index}", caption, columns, rows)


def _settings(knobs: Data) -> str:
    return ", ".join(f"{name} = {value}" for name, value in knobs.items())


def _advice(certificate: Data) -> Iterator[Finding]:
    for function, knobs in certificate["advice"].items():
        is_plane = certificate["advice_scope"][function] == "plane"
        scope = certificate["claims"][-1]["scope"] if is_plane else "these points only"
        enough = f"{_settings(knobs)} is enough" if knobs else "no setting was shown to be enough"
        yield Finding(f"For {SYMBOLS[function]},", f"{enough} for {scope}.")
