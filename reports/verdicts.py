"""A saved check result or certificate, as the content of a page. Nothing is judged again here."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from reports.content import (
    Axis,
    Block,
    Cell,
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
    Value,
)
from reports.notation import QUANTITY_SYMBOLS, SYMBOLS, bound, number

Data = Mapping[str, Any]

_LOOKS = {"pass": 0, "fail": 1, "undecided": 4}
_CASES_LISTED = 25
_FLOOR = 1e-20


def from_check(result: Data) -> Report:
    counts = ", ".join(f"{count} {verdict}" for verdict, count in result["counts"].items())
    limits = result["tolerance"]
    blocks: list[Block] = [
        Finding(f"Verdict: {result['verdict']}.", f"Scope: {result['scope']} ({counts})."),
        *_holds(result),
        *(Finding("Likely cause:", f"{d['message']} {d['flags']}") for d in result["diagnoses"]),
        *(Finding("Warning:", str(warning)) for warning in result["warnings"]),
        *_check_exhibits(result),
    ]
    convention = ", ".join(f"{name} = {value}" for name, value in result["convention"].items())
    return Report(
        f"Check of {result['target']}",
        f"Against the certified reference, with {_tolerance(limits)}.",
        [Section("check", "What was found", blocks)],
        [("Convention", convention)],
    )


def from_certificate(certificate: Data) -> Report:
    request, claims = certificate["request"], certificate["claims"]
    formula = "the paper's formulas" if request["formula"] == "paper" else "fast"
    blocks: list[Block] = [Finding(f"Verdict: {certificate['verdict']}.", _advice(certificate))]
    columns = [Column("function"), Column("verdict", "verdict"), Column("worst error", "bound")]
    columns += [Column("scope"), Column("covers"), Column("settings")]
    rows: list[list[Cell]] = [
        [
            *(SYMBOLS[claim["function"]], claim["verdict"], _upper(claim)),
            *(claim["scope"], claim["covers"], _settings(claim["knobs"]) or None),
        ]
        for claim in claims
    ]
    caption = "Each claim holds within its scope, and says nothing beyond it."
    blocks.append(Table("claims", caption, columns, rows))
    blocks += (Paragraph(f"Note: {note}") for claim in claims for note in claim["notes"])
    amplitude = abs(complex(*request["alpha"]))
    panels = [
        _scatter(
            f"{SYMBOLS[claim['function']]}: {claim['scope']}",
            Axis("|β| − |α|"),
            claim["entries"],
            lambda entry: abs(complex(*entry["beta"])) - amplitude,
            request,
        )
        for claim in claims
    ]
    blocks.append(Figure("errors", _caption(request), panels))
    blocks += (_entries(index, claim) for index, claim in enumerate(claims, 1))
    environment = ", ".join(f"{name} {text}" for name, text in certificate["environment"].items())
    return Report(
        f"Certificate for {formula} at |α| = {number(amplitude, 6)}, "
        f"Γ = {number(float(request['gamma']), 6)}",
        f"With {_tolerance(request)}. This page shows the file; `kerrcert replay` recomputes it.",
        [Section("certificate", "What was certified", blocks)],
        [
            ("State", f"α = {complex(*request['alpha'])!r}, Γ = {request['gamma']!r}, as doubles"),
            *((name.capitalize(), str(text)) for name, text in certificate["methods"].items()),
            ("Software", environment),
            ("SHA-256", str(certificate["sha256"])),
        ],
    )


def _holds(result: Data) -> Iterator[Finding]:
    ranges = [
        f"{QUANTITY_SYMBOLS[run['quantity']]} from {number(run['low'])} to {number(run['high'])}"
        for run in result["holds"]
    ]
    if ranges and result["verdict"] != "pass":
        yield Finding("Where it holds:", f"every point tried passes with {'; or '.join(ranges)}.")


def _check_exhibits(result: Data) -> Iterator[Block]:
    cases, limits = result["cases"], result["tolerance"]
    groups = defaultdict(list)
    for case in cases:
        groups[SYMBOLS[case["function"]], case["group"]].append(case)
    counts = [Column(verdict, "number") for verdict in _LOOKS]
    yield Table(
        "groups",
        "The cases by group. The worst error is the largest finite upper bound.",
        [Column("function"), Column("group"), *counts, Column("worst error", "bound")],
        [[*key, *_tally(members)] for key, members in groups.items()],
    )
    panels = []
    for function, symbol in SYMBOLS.items():
        own = [case for case in cases if case["function"] == function]
        for label, size in _QUANTITIES.items() if own else ():
            if len(set(map(size, own))) > 1 or label == "|β|":
                panels.append(_against(label, symbol, own, size, limits))
    if panels:
        yield Figure("errors", _caption(limits), panels)
    ranked = sorted(cases, key=lambda c: (c["verdict"] != "pass", float(c["error"][1])))[::-1]
    listed = {"worst": ranked, "regressions": result["regressions"]}
    captions = {"worst": "The worst cases", "regressions": "Errors that grew past the baseline"}
    for name, members in listed.items():
        if members:
            count = min(len(members), _CASES_LISTED)
            yield _cases(name, f"{captions[name]}: {count} of {len(members)}.", members[:count])
    if result["integrals"]:
        yield _integrals(result["integrals"])


_QUANTITIES: dict[str, Callable[[Data], float]] = {
    "|α|": lambda case: float(f"{math.hypot(*case['alpha']):.12g}"),
    "|Γ|": lambda case: abs(case["gamma"]),
    "|β|": lambda case: math.hypot(*case["beta"]),
}


def _against(
    label: str, symbol: str, cases: Sequence[Data], size: Callable[[Data], float], limits: Data
) -> Curves:
    """Sizes that span decades get a logarithmic axis, with the tiniest gathered at its left end."""
    sizes = [min(size(case), 1e100) for case in cases]
    least = min((x for x in sizes if x > 1e-16 * max(sizes)), default=0.0)
    log = max(sizes) > 100 * least
    left = least / 10 if log and min(sizes) < least else 0.0
    axis = Axis(f"{label} (the leftmost stand for all below)" if left else label, log)
    title = f"{symbol} against {label}"
    return _scatter(title, axis, cases, lambda case: min(max(size(case), left), 1e100), limits)


def _tally(cases: Sequence[Data]) -> list[Cell]:
    counts = Counter(case["verdict"] for case in cases)
    finite = [error for error in map(_upper, cases) if not isinstance(error, str)]
    return [*(counts[verdict] for verdict in _LOOKS), max(finite, default=None)]


def _cases(name: str, caption: str, cases: Sequence[Data]) -> Table:
    columns = [Column("case"), Column("verdict", "verdict"), Column("error", "bound")]
    columns += [Column("α, β, Γ"), Column("value", "number"), Column("exact", "number")]
    rows: list[list[Cell]] = [
        [
            *(f"{SYMBOLS[case['function']]}, {case['label']}", case["verdict"], _upper(case)),
            f"{complex(*case['alpha'])!r}, {complex(*case['beta'])!r}, {case['gamma']!r}",
            *(case["value"], case["exact"], case["note"]),
        ]
        for case in cases
    ]
    return Table(name, caption, [*columns, Column("note")], rows)


def _integrals(integrals: Sequence[Data]) -> Table:
    columns = [Column("integral"), Column("verdict", "verdict")]
    columns += [Column(name, "number") for name in ("|α|", "Γ", "deviation", "allowed")]
    rows: list[list[Cell]] = [
        [i["name"], i["verdict"], math.hypot(*i["alpha"]), i["gamma"], i["deviation"], i["allowed"]]
        for i in integrals
    ]
    caption = "Quadratures against their closed forms. These are estimates, not bounds."
    return Table("integrals", caption, columns, rows)


def _entries(index: int, claim: Data) -> Table:
    parts = ("truncation", "asymptotics") if claim["kind"] == "circles" else ()
    columns = [Column("region"), Column("β", "exact"), Column("verdict", "verdict")]
    columns += [Column(name, "bound") for name in ("error", *parts)]
    rows: list[list[Cell]] = [
        [
            *(entry["region"], repr(complex(*entry["beta"])), entry["verdict"], _upper(entry)),
            *(float(entry[part]) for part in parts),
        ]
        for entry in claim["entries"]
    ]
    where = ", each through the β given" if parts else ""
    caption = f"{SYMBOLS[claim['function']]}: upper bounds for {claim['scope']}{where}."
    return Table(f"claim-{index}", caption, columns, rows)


def _scatter(
    title: str, axis: Axis, cases: Sequence[Data], x: Callable[[Data], float], limits: Data
) -> Curves:
    series = [
        Series(verdict, list(map(x, own)), list(map(_upper, own)), "points", colour)
        for verdict, colour in _LOOKS.items()
        if (own := [case for case in cases if case["verdict"] == verdict])
    ]
    sizes = [y for one in series for y in one.y if not isinstance(y, str)]
    sizes = [min(max(size, _FLOOR), 1e3) for size in (*sizes, limits["atol"] or _FLOOR)]
    errors = Axis("absolute error, at most", log=True, limits=(min(sizes) / 3, max(sizes) * 3))
    return Curves(title, axis, errors, series, [Guide("y", float(limits["atol"]), "atol")])


def _upper(judged: Data) -> Value:
    lower, upper = map(float, judged["error"])
    if math.isfinite(upper):
        return upper
    return "not finite" if lower == math.inf else "undecided"


def _caption(limits: Data) -> str:
    relative = " With rtol, a point above atol can pass." if limits["rtol"] else ""
    return f"The proven upper bound on each error. A point at or below atol passes.{relative}"


def _tolerance(limits: Data) -> str:
    given = (name for name in ("atol", "rtol") if limits[name])
    return " and ".join(f"{name} = {number(float(limits[name]), 6)}" for name in given)


def _settings(knobs: Data) -> str:
    return ", ".join(f"{name} = {value}" for name, value in knobs.items())


def _advice(certificate: Data) -> str:
    worst = (_upper(claim) for claim in certificate["claims"])
    errors = [error for error in worst if not isinstance(error, str)]
    text = f"The largest finite bound on an error is {bound(max(errors))}." if errors else ""
    for function, knobs in certificate["advice"].items():
        enough = f"{_settings(knobs)} is enough" if knobs else "no setting was shown to be enough"
        text += f" For {SYMBOLS[function]}, {enough}."
    return text.strip()
