"""`verify.report`: compute the error analysis, or read a saved one, and write its folder."""

import json
import math
import os
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reports import page
from reports.content import Report
from verify import arguments
from verify.checking.candidate import Target
from verify.checking.summary import printable
from verify.display import Displayed
from verify.errors import InputError
from verify.files import to_json
from verify.oracle import Oracle
from verify.state import Noise, State
from verify.studies import atlas, folder
from verify.studies.study import PAPER, Context, Range


@dataclass(frozen=True, eq=False)
class ReportResult(Displayed):
    """A report that has been written. `print` gives its findings, and a notebook shows its page."""

    page: Path
    """The file index.html."""
    _content: Report = field(repr=False)
    _html: str = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        """The content of results.json, as plain data."""
        return json.loads(to_json(folder.results(self._content)))

    def __str__(self) -> str:
        findings = (printable(f"{one.lead} {one.text}") for _, one in self._content.findings())
        return "\n".join([*findings, f"Wrote {self.page}"])

    def _repr_html_(self) -> str:
        return super()._repr_html_() + page.framed(self._html)


def report(
    output: str | os.PathLike[str] = "out/report",
    *,
    alpha: complex | Range | None = None,
    gamma: float | Range | None = None,
    only: str | Iterable[str] = (),
    full: bool = False,
    candidate: Target | None = None,
    function: str | None = None,
    source: str | os.PathLike[str] | None = None,
    loss: float = 0,
    thermal: float = 0,
    dephasing: float = 0,
    efficiency: float = 1,
    added_noise: float = 0,
    cache: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> ReportResult:
    """Write the error analysis of a state into the folder `output`, as `kerrcert report` does.

    `alpha` and `gamma` default to the paper's example. A pair (low, high) is the range of the
    sweeps, and its geometric middle becomes the state. `only` names the sections to compute, and
    `full` makes them denser. `candidate` is your own Q or W, as `function` says, to draw beside
    the others. `source` is a saved report, check or certificate, to draw with nothing computed.
    """
    place, full = arguments.path("output", output), arguments.switch("full", full)
    noise = Noise(loss, thermal, dephasing, efficiency, added_noise)
    names = _names(only)
    is_given = (alpha, gamma, candidate, function) != (None,) * 4
    saved = None if source is None else arguments.path("source", source)
    if saved and (is_given or names or full or noise):
        raise InputError("--from draws saved results as they are; it takes no flag that computes")
    if function is not None and candidate is None:
        raise InputError("--function says what a --candidate computes, and there is none")
    centre, amplitudes = _centre("alpha", PAPER.alpha if alpha is None else alpha)
    phase, gammas = _centre("gamma", PAPER.gamma if gamma is None else gamma)
    state = State.read(centre, phase, **noise.keywords())
    folder.require_usable(place)
    with ExitStack() as stack:
        oracle = Oracle(cache=arguments.switch("cache", cache), jobs=jobs, scheduler=scheduler)
        stack.enter_context(oracle)
        if saved:
            content = folder.read(saved)
        else:
            from verify.studies.methods import users  # saved results need not wait for Numba

            context = Context(oracle, state, amplitudes or Context.amplitudes, gammas, full)
            chosen = atlas.select(names)
            if candidate is not None:
                method = stack.enter_context(users(candidate, function, noise, _say))
                context = context.comparing(method)
            content = atlas.compute(context, chosen, _say)
        return ReportResult(place / folder.PAGE, content, folder.save(content, place, oracle))


def _say(line: str) -> None:
    print(line, file=sys.stderr)


def _names(only: Any) -> list[str]:
    texts = list(only) if isinstance(only, Iterable) and not isinstance(only, str) else [only]
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"only must name sections, such as 'gamma,k-max'; got {only!r}")
    return [name.strip() for text in texts for name in text.split(",")]


def _centre(name: str, given: Any) -> tuple[Any, Range | None]:
    """The value for the state, and the range of its size in the sweeps if a pair was given."""
    if not isinstance(given, tuple | list):
        return given, None
    if len(given) != 2:
        raise InputError(f"a range of {name} is a pair (low, high); got {given!r}")
    low, high = (arguments.real(name, end) for end in given)
    if not (0 < low < high < math.inf or (name == "gamma" and -math.inf < low < high < 0)):
        raise InputError(
            f"a range of {name} is swept on a logarithmic scale, so it must ascend and "
            f"leave out 0; got {low:g}:{high:g}"
        )
    least, most = sorted((abs(low), abs(high)))
    middle = math.sqrt(least) * math.sqrt(most)
    rounded = float(f"{middle:.2g}")
    return math.copysign(rounded if least < rounded < most else middle, low), (least, most)
