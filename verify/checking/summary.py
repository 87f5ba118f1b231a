"""A check's result as a screenful of text."""

import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from reports.notation import QUANTITY_SYMBOLS
from verify.checking.ranges import Holding, amplitude
from verify.checking.result import Case, CheckResult, Integral
from verify.enclosure import Point, Tolerance, Verdict

_WIDTH = 100
_LISTED = 5
_GLUED = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"  # keeps an equation on one line


def summarise(result: CheckResult) -> str:
    declared = f", {result.convention.flags}" if result.convention.flags else ""
    head = [
        f"{result.verdict.upper()}  {result.target}  ({allowance(result.tolerance)}{declared})",
        _paragraph("Scope", result.scope),
    ]
    sections = (
        head,
        _groups(result.cases),
        [*_holds(result), *_worst(result)],
        _findings(result.cases),
        _integrals(result.integrals),
        _regressions(result),
        _causes(result),
        [_paragraph("Warning", warning) for warning in result.warnings],
    )
    return printable("\n\n".join(filter(None, ("\n".join(section) for section in sections))))


def printable(text: str) -> str:
    """A candidate's messages and a file's name must not steer the terminal."""
    return "".join(one if one.isprintable() or one == "\n" else "?" for one in text)


def allowance(tolerance: Tolerance) -> str:
    parts = (("atol", tolerance.atol), ("rtol", tolerance.rtol))
    return ", ".join(f"{name} {value:g}" for name, value in parts if value)


def arguments(point: Point) -> str:
    """The point as Python's arguments, to the last bit."""
    alpha, beta = (repr(one).strip("()") if one.imag else repr(one.real) for one in point[:2])
    return f"alpha={alpha}, beta={beta}, gamma={point.gamma!r}"


def outcome(case: Case) -> str:
    """What the candidate gave, beside what it should have."""
    if case.note is not None:
        return case.note
    return f"gave {case.value!r}, exact {case.exact!r}, error {case.error.upper:.2e}"


def _paragraph(title: str, text: str) -> str:
    lines = textwrap.fill(
        f"{title}: {text}".replace(" = ", _GLUED),
        _WIDTH,
        subsequent_indent="  ",
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace(_GLUED, " = ")


def _groups(cases: Sequence[Case]) -> Iterator[str]:
    both = len({case.function for case in cases}) > 1
    groups: dict[str, list[Case]] = defaultdict(list)
    for case in cases:
        prefix = f"{case.function}, " if both and case.function not in case.group else ""
        groups[prefix + case.group].append(case)
    width = max(map(len, groups), default=0)
    if groups:
        yield f"{'':{width}}  points    pass    fail  undecided  worst error"
    for name, members in groups.items():
        counts = Counter(case.verdict for case in members)
        errors = [case.error.upper for case in members if math.isfinite(case.error.upper)]
        worst = f"{max(errors):.1e}" if errors else "-"
        yield (
            f"{name:{width}}{len(members):8}{counts[Verdict.PASS]:8}{counts[Verdict.FAIL]:8}"
            f"{counts[Verdict.UNDECIDED]:11}{worst:>13}"
        )


def _holds(result: CheckResult) -> Iterator[str]:
    """The range of |α|, and those of Γ, χ and |β| where they take in a good deal more."""
    runs = {run.quantity: run for run in result.holds}
    several = len({(case.point.alpha, case.point.gamma) for case in result.cases}) > 1
    passing = sum(case.verdict is Verdict.PASS for case in result.cases)
    if passing == len(result.cases):
        if several:
            ranges = f"{_between(runs['alpha'])}, {_between(runs['gamma'])}"
            yield f"Holds: at every point tried, {ranges}"
        return
    covered = 0
    for run in runs.values():
        # Each point has a |β| of its own, so short runs of that arise by chance.
        if run.points > 1.2 * covered and (run.quantity != "beta" or run.points > 0.9 * passing):
            covered = run.points
            edges = (f"{edge:.4g}" for edge in (run.below, run.above) if edge is not None)
            yield (
                f"Holds: at all {run.points} points tried with {_between(run)}; "
                f"not at {QUANTITY_SYMBOLS[run.quantity]} = {' or '.join(edges)}"
            )
    if several and not covered:
        yield "Holds: over no range of |α| or Γ; each value tried has a point that does not pass"


def _between(run: Holding) -> str:
    symbol = QUANTITY_SYMBOLS[run.quantity]
    if run.low == run.high:
        return f"{symbol} = {run.low:.4g}"
    return f"{run.low:.4g} ≤ {symbol} ≤ {run.high:.4g}"


def _worst(result: CheckResult) -> Iterator[str]:
    if (worst := result.worst) is not None:
        yield f"Worst: {worst.label}, {outcome(worst)}\n  {arguments(worst.point)}"


def _findings(cases: Sequence[Case]) -> Iterator[str]:
    """Each kind of answer that was no number, or could not be judged, at its dimmest point."""
    kinds: dict[tuple[str, Verdict], list[Case]] = defaultdict(list)
    for case in cases:
        if case.note is not None and case.verdict is not Verdict.PASS:
            depth = 2 if case.note.startswith("exception") else 1
            kind = ":".join(case.note.split(":")[:depth]) if case.verdict is Verdict.FAIL else ""
            kinds[kind, case.verdict].append(case)
    for (_, verdict), members in kinds.items():
        first = min(members, key=lambda case: amplitude(case.point.alpha))
        title = "Finding" if verdict is Verdict.FAIL else "Undecided"
        others = f" (and {len(members) - 1} more like it)" if len(members) > 1 else ""
        yield _paragraph(title, f"{first.label}{others}, {first.note}")
        yield f"  {arguments(first.point)}"


def _integrals(integrals: Sequence[Integral]) -> Iterator[str]:
    if integrals:
        yield "Integrals against their closed forms (estimates by quadrature, not certified):"
    for one in integrals:
        state = f"|α| = {abs(one.alpha):.4g}, Γ = {one.gamma:.4g}"
        detail = one.note or f"off by {one.deviation:.1e}"
        yield f"  {state:28}{one.name:20}{one.verdict:11}{detail}"


def _regressions(result: CheckResult) -> Iterator[str]:
    grown = sorted(result.regressions, key=lambda one: -one.case.error.lower)
    if grown:
        yield f"Regressions against the baseline: {len(grown)}"
    for one in grown[:_LISTED]:
        yield f"  {one.case.label}: error {one.before:.1e} -> {one.case.error.lower:.1e}"
        yield f"    {arguments(one.case.point)}"


def _causes(result: CheckResult) -> Iterator[str]:
    for diagnosis in result.diagnoses:
        yield _paragraph(f"Likely cause ({diagnosis.slip})", diagnosis.message)
        if diagnosis.flags:
            yield f"  If that is meant, declare it: {diagnosis.flags}"
    if not result.diagnoses and any(case.value is not None for case in result.failures):
        yield "None of the usual slips fits these failures."
