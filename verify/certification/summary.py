"""A certificate as a short table for people."""

from collections.abc import Iterator, Mapping
from typing import Any

from reports.notation import SYMBOLS
from verify.certification.advice import LAST_ORDER, MOST_BRANCHES

Data = Mapping[str, Any]


def summarise(certificate: Data) -> str:
    claims = certificate["claims"]
    rows = [("", "verdict", "worst error", "where", "scope"), *map(_row, claims)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    remarks = [*_remarks(certificate)]
    parts = [_heading(certificate), table, remarks, [f"Verdict: {certificate['verdict']}"]]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _heading(certificate: Data) -> list[str]:
    request, state = certificate["request"], certificate["state"]
    shape = {
        "banana": f"a banana, χ = {state['chi']:.2g}",
        "cat": f"a cat of {state['lobes']} lobes",
        "ring": "a ring",
    }[state["shape"]]
    limits = ", ".join(f"{name} {request[name]:g}" for name in ("atol", "rtol") if request[name])
    used = {claim["function"]: claim["knobs"] for claim in certificate["claims"]}
    formula = "fast, as a user calls it"
    if request["formula"] == "paper":
        formula = f"the paper's; {_settings(used)}"
    return [
        f"State:      |α| = {abs(complex(*request['alpha'])):.10g}, "
        f"Γ = {request['gamma']:.10g} ({shape})",
        f"Formulas:   {formula}",
        f"Tolerance:  {limits}",
    ]


def _row(claim: Data) -> tuple[str, ...]:
    symbol = SYMBOLS[claim["function"]]
    if claim["worst"] is None:
        return symbol, claim["verdict"], "unknown", "", claim["scope"]
    worst = claim["entries"][claim["worst"]]
    beta = complex(*worst["beta"])
    digits = 4 + len(str(int(abs(beta))))
    place = (
        f"β = {beta:.{digits}g}" if claim["kind"] == "points" else f"|β| = {abs(beta):.{digits}g}"
    )
    lower, upper = (worst if claim["verdict"] == "fail" else claim)["error"]
    if claim["verdict"] == "fail":
        error = "not finite" if lower == "inf" else f"≥ {lower}"
    else:
        error = "unknown" if upper == "inf" else f"≤ {upper}"
    return symbol, claim["verdict"], error, f"{worst['region']}, {place}", claim["scope"]


def _remarks(certificate: Data) -> Iterator[str]:
    for claim in certificate["claims"]:
        if claim["kind"] == "circles":
            yield (
                f"On the circles: truncation ≤ {claim['truncation']}, "
                f"Bessel asymptotics ≤ {claim['asymptotics']}."
            )
            yield "Circles cover the formula in exact arithmetic; points include double rounding."
    for claim in certificate["claims"]:
        for note in claim["notes"]:
            yield f"{SYMBOLS[claim['function']]}: {note.rstrip('.')}."
    advice = certificate["advice"]
    if found := {function: knobs for function, knobs in advice.items() if knobs}:
        yield f"Enough for this tolerance: {_settings(found)}."
    if "wigner" in found:
        yield "That k_max is the closed form, proven for every β; a smaller one may pass here."
    for function in (name for name in advice if not advice[name]):
        yield f"No advice for {SYMBOLS[function]}: {_why_no_advice(certificate, function)}."


def _why_no_advice(certificate: Data, function: str) -> str:
    if function == "wigner" and not certificate["request"]["atol"]:
        return "a circle can pass only with --atol"
    entries = next(c["entries"] for c in certificate["claims"] if c["function"] == function)
    if not entries:
        return "no point is within the formula's budget; try --formula fast"
    if any(entry["exact"] is None for entry in entries):
        return "it needs an exact value at every point"
    branches = f" and {MOST_BRANCHES:,} branches" if function == "husimi" else ""
    return f"nothing up to order {LAST_ORDER}{branches} was shown to be enough; try --formula fast"


def _settings(knobs_of: Mapping[str, Mapping[str, int]]) -> str:
    """Such as "Q with --branches 1 --order 0", ready to paste."""
    return ", ".join(
        f"{SYMBOLS[function]} with "
        + " ".join(f"--{name.replace('_', '-')} {value}" for name, value in knobs.items())
        for function, knobs in knobs_of.items()
    )
