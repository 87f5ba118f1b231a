"""A certificate of today's version as a short table for people."""

from collections.abc import Iterator, Mapping
from typing import Any

from reports.notation import SYMBOLS
from verify.certification.advice import LAST_ORDER, MOST_BRANCHES
from verify.certification.conclusion import radii_text
from verify.state import Noise

Data = Mapping[str, Any]


def summarise(certificate: Data) -> str:
    rows = [("", "verdict", "worst error", "where", "scope"), *map(_row, _shown(certificate))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    remarks = [*_remarks(certificate), *_advice(certificate)]
    verdict = f"Verdict: {certificate['verdict']} {certificate['scope']}"
    parts = [_heading(certificate), table, remarks, [verdict]]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _shown(certificate: Data) -> list[Data]:
    """Each function's plane comes first. Once decided, it leaves nothing for the circles to say."""
    claims = certificate["claims"]
    decided = {
        c["function"] for c in claims if c["kind"] == "plane" and c["verdict"] != "undecided"
    }
    shown = [c for c in claims if not (c["kind"] == "circles" and c["function"] in decided)]
    return sorted(shown, key=lambda claim: (claim["function"], claim["kind"] != "plane"))


def _state(certificate: Data) -> str:
    request, state = certificate["request"], certificate["state"]
    parts = []
    for symbol, given in (("|α|", request["alpha"]), ("Γ", request["gamma"])):
        if isinstance(given, dict):
            parts.append(f"{given['low']:.10g} ≤ {symbol} ≤ {given['high']:.10g}")
        else:
            parts.append(f"{symbol} = {abs(complex(*given)) if symbol == '|α|' else given:.10g}")
    text = ", ".join(filter(None, [*parts, str(Noise.from_json(request))]))
    if state is None:
        return f"States:     {text}"
    shape = {
        "banana": f"a banana, χ = {state['chi']:.2g}",
        "cat": f"a cat of {state['lobes']} lobes",
        "ring": "a ring",
    }[state["shape"]]
    return f"State:      {text} ({shape})"


def _heading(certificate: Data) -> list[str]:
    request = certificate["request"]
    limits = ", ".join(f"{name} {request[name]:g}" for name in ("atol", "rtol") if request[name])
    used = {claim["function"]: claim["knobs"] for claim in certificate["claims"]}
    formula = "fast, as a user calls it"
    if request["formula"] == "paper":
        formula = f"the paper's; {_settings(used)}"
    return [_state(certificate), f"Formulas:   {formula}", f"Tolerance:  {limits}"]


def _row(claim: Data) -> tuple[str, ...]:
    symbol, (lower, upper) = SYMBOLS[claim["function"]], claim["error"]
    place, is_plane = "", claim["kind"] == "plane"
    if claim["worst"] is not None:
        worst = claim["entries"][claim["worst"]]
        beta = complex(*worst["beta"])
        digits = 4 + len(str(int(abs(beta))))
        at = (
            f"|β| = {abs(beta):.{digits}g}"
            if claim["kind"] == "circles"
            else f"β = {beta:.{digits}g}"
        )
        place, lower = f"{worst['region']}, {at}", worst["error"][0]
    if is_plane and upper != "inf" and lower != "0":
        error = f"{lower} to {upper}"
    elif claim["verdict"] == "fail" or (is_plane and lower != "0"):
        error = "not finite" if lower == "inf" else f"≥ {lower}"
    else:
        error = "unknown" if upper == "inf" else f"≤ {upper}"
    return (
        symbol,
        claim["verdict"],
        error,
        place,
        claim["scope"].replace("these 1 points", "this point"),
    )


def _remarks(certificate: Data) -> Iterator[str]:
    claims = _shown(certificate)
    if planes := [claim for claim in claims if claim["kind"] == "plane"]:
        discs = "; ".join(f"for {SYMBOLS[c['function']]}, {c['discs']}" for c in planes)
        yield f"Discs left out: {discs}."
    for claim in claims:
        symbol = SYMBOLS[claim["function"]]
        if claim["kind"] == "circles":
            yield (
                f"On the circles: truncation ≤ {claim['truncation']}, "
                f"Bessel asymptotics ≤ {claim['asymptotics']}."
            )
            yield "Circles cover the formula in exact arithmetic; points include double rounding."
        if "k_per_alpha" in claim["knobs"]:
            yield f"{symbol} is cut at k_max = ⌈{claim['knobs']['k_per_alpha']}·|α|⌉."
        if claim["kind"] == "plane" and claim["verdict"] == "fail":
            yield from _failure(claim, certificate["request"])
        elif certificate["state"] is None:
            for witness in claim["entries"]:
                alpha, gamma = abs(complex(*witness["alpha"])), witness["gamma"]
                yield f"The witness for {symbol} has |α| = {alpha:.10g} and Γ = {gamma:.10g}."
    for claim in claims:
        for note in claim["notes"]:
            yield f"{SYMBOLS[claim['function']]}: {note.rstrip('.')}."


def _failure(claim: Data, request: Data) -> Iterator[str]:
    [witness], symbol = claim["entries"], SYMBOLS[claim["function"]]
    alpha, beta = (repr(complex(*witness[name])).strip("()") for name in ("alpha", "beta"))
    yield (
        f"The exact {symbol} at the witness: kerrcert eval {claim['function']} "
        f"--alpha={alpha.removesuffix('+0j')} --gamma={witness['gamma']!r} --beta={beta}"
    )
    if (start := claim["holds_from"]) is not None:
        end = float(request["radius"]["high"] if request["radius"] else "inf")
        flag = f"--radius {start:.15g}:{end!r}".removesuffix(".0")
        yield f"{symbol} holds for {radii_text(start, end)}; {flag} certifies that."


def _advice(certificate: Data) -> Iterator[str]:
    advice = certificate["advice"]
    for scope in ("plane", "points"):
        found = {f: k for f, k in advice.items() if k and certificate["advice_scope"][f] == scope}
        if found and scope == "plane":
            yield f"Enough for {certificate['claims'][-1]['scope']}: {_settings(found)}."
        elif found:
            yield f"Enough for this tolerance at these points only: {_settings(found)}."
            if "wigner" in found:
                yield "That k_max is the closed form; a smaller one may pass here."
    for function in (name for name in advice if not advice[name]):
        yield f"No advice for {SYMBOLS[function]}: {_why_no_advice(certificate, function)}."


def _why_no_advice(certificate: Data, function: str) -> str:
    if function == "wigner" and not certificate["request"]["atol"]:
        return "a circle can pass only with --atol"
    first = next(claim for claim in certificate["claims"] if claim["function"] == function)
    if certificate["advice_scope"][function] == "points":
        if not first["entries"]:
            return "no point is within the formula's budget; try --formula fast"
        if any(entry["exact"] is None for entry in first["entries"]):
            return "it needs an exact value at every point"
    branches = f" and {MOST_BRANCHES:,} branches" if function == "husimi" else ""
    cure = "a smaller range" if first["kind"] == "plane" else "--formula fast"
    return f"nothing up to order {LAST_ORDER}{branches} was shown to be enough; try {cure}"


def _settings(knobs_of: Mapping[str, Data]) -> str:
    """Such as "Q with --branches 1 --order 0", ready to paste."""
    return ", ".join(
        f"{SYMBOLS[function]} with "
        + " ".join(f"--{name.replace('_', '-')} {value}" for name, value in knobs.items())
        for function, knobs in knobs_of.items()
    )
