"""A check's result as a screenful of text."""

import math
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Protocol

from verify.checking.cases import NOT_TRIED, Case, Diagnosis, Integral, Regression, Tally, count
from verify.checking.conventions import Convention
from verify.checking.ranges import Holding
from verify.enclosure import Tolerance, Verdict
from verify.spans import amplitude
from verify.state import NOISE_NAMES, Point

_WIDTH = 100
_LISTED = 5
_SYMBOLS = {"alpha": "|α|", "beta": "|β|", "gamma": "Γ", "chi": "χ"}
_GLUE = "\N{NO-BREAK SPACE}"  # keeps an equation on one line


class Result(Protocol):
    """What is printed of a `CheckResult`."""

    @property
    def verdict(self) -> Verdict: ...
    @property
    def target(self) -> str: ...
    @property
    def scope(self) -> str: ...
    @property
    def tolerance(self) -> Tolerance: ...
    @property
    def convention(self) -> Convention: ...
    @property
    def cases(self) -> Sequence[Case]: ...
    @property
    def failures(self) -> Sequence[Case]: ...
    @property
    def tallies(self) -> Sequence[Tally]: ...
    @property
    def worst(self) -> Case | None: ...
    @property
    def holds(self) -> Sequence[Holding]: ...
    @property
    def integrals(self) -> Sequence[Integral]: ...
    @property
    def regressions(self) -> Sequence[Regression]: ...
    @property
    def diagnoses(self) -> Sequence[Diagnosis]: ...
    @property
    def observations(self) -> Sequence[str]: ...
    @property
    def warnings(self) -> Sequence[str]: ...


def summarise(result: Result) -> str:
    declared = f", {result.convention.flags}" if result.convention.flags else ""
    head = [
        f"{result.verdict.upper()}  {result.target}  ({allowance(result.tolerance)}{declared})",
        _paragraph("Scope", result.scope),
    ]
    sections = (
        head,
        _groups(result.cases, result.tallies),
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
    noise = "".join(f", {name}={value!r}" for name, value in point.noise.keywords().items())
    return f"alpha={alpha}, beta={beta}, gamma={point.gamma!r}{noise}"


def outcome(case: Case) -> str:
    """What the candidate gave, beside what it should have."""
    if case.note is not None:
        return case.note
    return f"gave {case.value!r}, exact {case.exact!r}, error {case.error.upper:.2e}"


def _paragraph(title: str, text: str) -> str:
    lines = textwrap.fill(
        re.sub(" ([=≤≥]) ", rf"{_GLUE}\1{_GLUE}", f"{title}: {text}"),
        _WIDTH,
        subsequent_indent="  ",
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace(_GLUE, " ")


def _groups(cases: Sequence[Case], tallies: Sequence[Tally]) -> Iterator[str]:
    parts: list[Case | Tally] = [*cases, *tallies]
    both = len({part.function for part in parts}) > 1
    groups: dict[str, list[Case | Tally]] = defaultdict(list)
    for part in parts:
        prefix = f"{part.function}, " if both and part.function not in part.group else ""
        groups[prefix + part.group].append(part)
    width = max(map(len, groups), default=0)
    if groups:
        yield f"{'':{width}}  points    pass    fail  undecided  worst error"
    for name, members in groups.items():
        kept = [one for one in members if isinstance(one, Case)]
        tallied = [one for one in members if isinstance(one, Tally)]
        counts = count(kept, tallied)
        errors = [*(case.error.upper for case in kept), *(one.worst for one in tallied)]
        worst = max(filter(math.isfinite, errors), default=None)
        yield (
            f"{name:{width}} {counts.total():7} {counts[Verdict.PASS]:7} {counts[Verdict.FAIL]:7}"
            f"{counts[Verdict.UNDECIDED]:11}{'-' if worst is None else f'{worst:.1e}':>13}"
        )


def _holds(result: Result) -> Iterator[str]:
    """The range of |α|, and those of Γ, χ and |β| where they take in a good deal more."""
    runs = {run.quantity: run for run in result.holds}
    if result.tallies:  # the cases are only some of the points
        return
    several = len({case.point.state for case in result.cases}) > 1
    passing = sum(case.verdict is Verdict.PASS for case in result.cases)
    if passing == len(result.cases):
        if several:
            moved = {name for case in result.cases for name in case.point.noise.keywords()}
            shown = ["alpha", "gamma", *(name for name in NOISE_NAMES if name in moved)]
            ranges = ", ".join(_between(runs[name]) for name in shown)
            yield _paragraph("Holds", f"at every point tried, {ranges}")
        return
    covered = 0
    for run in runs.values():
        # Each point has a |β| of its own, so short runs of that arise by chance.
        if run.points > 1.2 * covered and (run.quantity != "beta" or run.points > 0.9 * passing):
            covered = run.points
            edges = (f"{edge:.4g}" for edge in (run.below, run.above) if edge is not None)
            yield (
                f"Holds: at all {run.points} points tried with {_between(run)}; "
                f"not at {_symbol(run)} = {' or '.join(edges)}"
            )
    if several and not covered:
        yield "Holds: over no range of |α| or Γ; each value tried has a point that does not pass"


def _symbol(run: Holding) -> str:
    return _SYMBOLS.get(run.quantity, run.quantity.replace("_", " "))


def _between(run: Holding) -> str:
    symbol = _symbol(run)
    if run.low == run.high:
        return f"{symbol} = {run.low:.4g}"
    return f"{run.low:.4g} ≤ {symbol} ≤ {run.high:.4g}"


def _worst(result: Result) -> Iterator[str]:
    if (worst := result.worst) is not None:
        yield f"Worst: {worst.label}, {outcome(worst)}\n  {arguments(worst.point)}"


def _findings(cases: Sequence[Case]) -> Iterator[str]:
    """Each kind of answer that was no number, or could not be judged, at its dimmest point."""
    kinds: dict[tuple[str, Verdict], list[Case]] = defaultdict(list)
    for case in cases:
        if case.note is not None and case.verdict is not Verdict.PASS:
            depth = 2 if case.note.startswith("exception") else 1
            kind = ":".join(case.note.split(":")[:depth]) if case.verdict is Verdict.FAIL else ""
            if not case.note.startswith(NOT_TRIED):  # of which the scope speaks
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
        noise = f"  ({one.noise})" if one.noise else ""
        detail = one.note or f"off by {one.deviation:.1e}"
        yield f"  {state:28}{one.name:20}{one.verdict:11}{detail}{noise}"


def _regressions(result: Result) -> Iterator[str]:
    grown = sorted(result.regressions, key=lambda one: -one.case.error.lower)
    if grown:
        yield f"Regressions against the baseline: {len(grown)}"
    for one in grown[:_LISTED]:
        yield f"  {one.case.label}: error {one.before:.1e} -> {one.case.error.lower:.1e}"
        yield f"    {arguments(one.case.point)}"


def _causes(result: Result) -> Iterator[str]:
    for diagnosis in result.diagnoses:
        yield _paragraph(f"Likely cause ({diagnosis.slip})", diagnosis.message)
        if diagnosis.flags:
            yield f"  If that is meant, declare it: {diagnosis.flags}"
    if not result.diagnoses and any(case.value is not None for case in result.failures):
        yield "None of the usual slips fits these failures."
    yield from (_paragraph("Observed", text) for text in result.observations)
