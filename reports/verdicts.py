"""A saved check result, as the content of a page. Nothing is judged again here."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

from reports.content import (
    Axis,
    Block,
    Cell,
    Column,
    Curves,
    Figure,
    Finding,
    Report,
    Section,
    Table,
)
from reports.judged import LOOKS, Data, caption_of, noise_of, scatter, tolerance_of, upper_of
from reports.notation import QUANTITY_SYMBOLS, SYMBOLS, number

_CASES_LISTED = 25


def from_check(result: Data) -> Report:
    counts = ", ".join(f"{count} {verdict}" for verdict, count in result["counts"].items())
    limits = result["tolerance"]
    blocks: list[Block] = [
        Finding(f"Verdict: {result['verdict']}.", f"Scope: {result['scope']} ({counts})."),
        *_holds(result),
        *(Finding("Likely cause:", f"{d['message']} {d['flags']}") for d in result["diagnoses"]),
        *(Finding("Observed:", str(text)) for text in result.get("observations", ())),
        *(Finding("Warning:", str(warning)) for warning in result["warnings"]),
        *_check_exhibits(result),
    ]
    convention = ", ".join(f"{name} = {value}" for name, value in result["convention"].items())
    return Report(
        f"Check of {result['target']}",
        f"Against the certified reference, with {tolerance_of(limits)}.",
        [Section("check", "What was found", blocks)],
        [("Convention", convention)],
    )


def _holds(result: Data) -> Iterator[Finding]:
    ranges = [
        f"{QUANTITY_SYMBOLS.get(run['quantity'], run['quantity'].replace('_', ' '))} "
        f"from {number(run['low'])} to {number(run['high'])}"
        for run in result["holds"]
    ]
    if ranges and result["verdict"] != "pass":
        yield Finding("Where it holds:", f"every point tried passes with {'; or '.join(ranges)}.")


def _check_exhibits(result: Data) -> Iterator[Block]:
    cases, limits = result["cases"], result["tolerance"]
    groups = defaultdict(list)
    for case in cases:
        groups[SYMBOLS[case["function"]], case["group"]].append(case)
    counts = [Column(verdict, "number") for verdict in LOOKS]
    yield Table(
        "groups",
        "The cases by group. The worst error is the largest finite upper bound.",
        [Column("function"), Column("group"), *counts, Column("worst error", "bound")],
        [
            *([*key, *_tally(members)] for key, members in groups.items()),
            *map(_unlisted, result.get("tallies", ())),
        ],
    )
    panels = []
    for function, symbol in SYMBOLS.items():
        own = [case for case in cases if case["function"] == function]
        for label, size in _QUANTITIES.items() if own else ():
            if len(set(map(size, own))) > 1 or label == "|β|":
                panels.append(_against(label, symbol, own, size, limits))
    if panels:
        yield Figure("errors", caption_of(limits), panels)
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
    return scatter(title, axis, cases, lambda case: min(max(size(case), left), 1e100), limits)


def _tally(cases: Sequence[Data]) -> list[Cell]:
    counts = Counter(case["verdict"] for case in cases)
    finite = [error for error in map(upper_of, cases) if not isinstance(error, str)]
    return [*(counts[verdict] for verdict in LOOKS), max(finite, default=None)]


def _unlisted(tally: Data) -> list[Cell]:
    counts = [tally[key] for key in ("passed", "failed", "undecided")]
    worst = upper_of({"error": [0, tally["worst"]]})
    return [SYMBOLS[tally["function"]], f"{tally['group']} (not drawn)", *counts, worst]


def _cases(name: str, caption: str, cases: Sequence[Data]) -> Table:
    columns = [Column("case"), Column("verdict", "verdict"), Column("error", "bound")]
    columns += [Column("α, β, Γ"), Column("value", "number"), Column("exact", "number")]
    rows: list[list[Cell]] = [
        [
            *(f"{SYMBOLS[case['function']]}, {case['label']}", case["verdict"], upper_of(case)),
            _inputs(case),
            *(case["value"], case["exact"], case["note"]),
        ]
        for case in cases
    ]
    return Table(name, caption, [*columns, Column("note")], rows)


def _inputs(case: Data) -> str:
    numbers = complex(*case["alpha"]), complex(*case["beta"]), case["gamma"]
    noise = (f"{name} = {value!r}" for name, value in noise_of(case).items())
    return ", ".join([*map(repr, numbers), *noise])


def _integrals(integrals: Sequence[Data]) -> Table:
    columns = [Column("integral"), Column("verdict", "verdict")]
    columns += [Column(name, "number") for name in ("|α|", "Γ", "deviation", "allowed")]
    rows: list[list[Cell]] = [
        [i["name"], i["verdict"], math.hypot(*i["alpha"]), i["gamma"], i["deviation"], i["allowed"]]
        for i in integrals
    ]
    caption = "Quadratures against their closed forms. These are estimates, not bounds."
    return Table("integrals", caption, columns, rows)
