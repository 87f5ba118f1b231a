"""`kerrcert report`: the error analysis as one page."""

import math
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from verify.cli import candidates, options
from verify.errors import InputError

_Alpha = Annotated[
    str | None,
    Option("--alpha", metavar="NUMBER|LOW:HIGH", help="α, or a range of |α|.  [default: 2700]"),
]
_Gamma = Annotated[
    str | None,
    Option("--gamma", metavar="NUMBER|LOW:HIGH", help="Γ, or a range of Γ.  [default: 1e-6]"),
]
_Only = Annotated[
    list[str] | None,
    Option(
        "--only", metavar="SECTION,…", help="Compute these sections alone, such as gamma,k-max."
    ),
]
_Candidate = Annotated[
    str | None,
    Option("--candidate", metavar="TARGET", help="Add your function: pkg.mod:f or file.py:f."),
]
_Source = Annotated[
    Path | None,
    Option(
        "--from",
        metavar="FILE",
        help="Draw a saved results.json, check result or certificate, and compute nothing.",
    ),
]
_Folder = Annotated[Path, Option("-o", "--output", metavar="DIR", help="The report's folder.")]


def report(
    output: _Folder = Path("out/report"),
    alpha: _Alpha = None,
    photons: options.Photons = None,
    gamma: _Gamma = None,
    only: _Only = None,
    full: Annotated[bool, Option("--full", help="Sample more densely, for longer.")] = False,
    candidate: _Candidate = None,
    function: candidates.Function = None,
    source: _Source = None,
    as_json: options.Json = False,
    no_cache: options.NoCache = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Write the error analysis as DIR/index.html."""
    from reports.content import Finding
    from verify.checking.summary import printable
    from verify.oracle import Oracle
    from verify.studies import folder

    if source and (alpha or photons or gamma or only or full or candidate or function):
        raise InputError("--from draws saved results as they are; it takes no flag that computes")
    if function and not candidate:
        raise InputError("--function says what a --candidate computes, and there is none")
    folder.require_usable(output)
    with ExitStack() as stack:
        oracle = stack.enter_context(Oracle(cache=not no_cache, jobs=jobs, scheduler=scheduler))
        if source:
            result = folder.read(source)
        else:
            from verify.studies import atlas, methods
            from verify.studies.study import Context

            state = _read_state(alpha, photons, gamma)
            chosen = atlas.select([name.strip() for text in only or () for name in text.split(",")])
            method = (
                stack.enter_context(methods.users(candidate, function, _say)) if candidate else None
            )
            context = Context(oracle, **state, full=full, candidate=method)
            result = atlas.compute(context, chosen, _say)
        folder.save(result, output, oracle)
    if as_json:
        print((output / folder.RESULTS).read_text("utf-8"), end="")
        return
    for section in result.sections:
        for block in section.blocks:
            if isinstance(block, Finding):
                print(printable(f"{block.lead} {block.text}"))
    print(f"Wrote {output / folder.PAGE}")


def _say(line: str) -> None:
    print(line, file=sys.stderr)


def _read_state(alpha: str | None, photons: str | None, gamma: str | None) -> dict[str, Any]:
    """The fields of the context that the flags set. A range's middle becomes the state."""
    alphas, gammas = candidates.read_ranges(alpha, photons, gamma)
    fields: dict[str, Any] = {"alpha": alphas, "gamma": gammas}
    for name, plural, given in (("alpha", "amplitudes", alphas), ("gamma", "gammas", gammas)):
        if not isinstance(given, tuple):
            continue
        low, high = given
        if not (0 < low < high or (name == "gamma" and low < high < 0)):
            raise InputError(
                f"a range of {name} is swept on a logarithmic scale, so it must ascend and "
                f"leave out 0; got {low:g}:{high:g}"
            )
        fields[plural] = tuple(sorted((abs(low), abs(high))))
        fields[name] = math.copysign(_middle(*fields[plural]), low)
    return {name: value for name, value in fields.items() if value is not None}


def _middle(low: float, high: float) -> float:
    """The geometric mean, as a round number if there is one in the range."""
    middle = math.sqrt(low) * math.sqrt(high)
    rounded = float(f"{middle:.2g}")
    return rounded if low < rounded < high else middle
