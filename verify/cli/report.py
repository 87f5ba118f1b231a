"""`kerrcert report`: the error analysis as one page."""

import math
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from verify.cli import options
from verify.errors import InputError

if TYPE_CHECKING:
    from verify.studies.study import Method, Range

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
_Function = Annotated[
    options.FunctionName | None, Option("--function", help="What the candidate computes.")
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
    function: _Function = None,
    source: _Source = None,
    as_json: options.Json = False,
    no_cache: options.NoCache = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Write the error analysis as DIR/index.html."""
    from reports.content import Finding
    from verify.exact import Oracle
    from verify.studies import folder

    if source and (alpha or photons or gamma or only or full or candidate or function):
        raise InputError("--from draws saved results as they are; it takes no flag that computes")
    if (candidate is None) != (function is None):
        raise InputError("--candidate and --function husimi|wigner go together")
    folder.require_usable(output)
    with ExitStack() as stack:
        oracle = stack.enter_context(Oracle(cache=not no_cache, jobs=jobs, scheduler=scheduler))
        if source:
            result = folder.read(source)
        else:
            from verify.studies import atlas
            from verify.studies.study import Context

            state = _read_alpha(alpha, photons) | _read_gamma(gamma)
            chosen = atlas.select([name.strip() for text in only or () for name in text.split(",")])
            method = _load(candidate, function, stack) if candidate and function else None
            context = Context(oracle, **state, full=full, candidate=method)
            result = atlas.compute(context, chosen, lambda line: print(line, file=sys.stderr))
        folder.save(result, output, oracle)
    if as_json:
        print((output / folder.RESULTS).read_text("utf-8"), end="")
        return
    for section in result.sections:
        for block in section.blocks:
            if isinstance(block, Finding):
                print(block.lead, block.text)
    print(f"Wrote {output / folder.PAGE}")


def _read_alpha(alpha: str | None, photons: str | None) -> dict[str, Any]:
    if alpha is None and photons is None:
        return {}
    flag, text = ("--alpha", alpha) if photons is None else ("--photons", photons)
    if text is None or ":" not in text or (alpha and photons):
        return {"alpha": options.read_alpha(alpha, photons)}
    low, high = _read_range(text, flag)
    if low < 0:
        raise InputError(f"a range of {flag} must be above 0; got {text}")
    if photons:
        low, high = math.sqrt(low), math.sqrt(high)
    return {"alpha": complex(_middle(low, high)), "amplitudes": (low, high)}


def _read_gamma(gamma: str | None) -> dict[str, Any]:
    if gamma is None:
        return {}
    if ":" not in gamma:
        return {"gamma": options.read_gamma(gamma)}
    low, high = _read_range(gamma, "--gamma")
    sizes = sorted((abs(low), abs(high)))
    return {"gamma": math.copysign(_middle(*sizes), low), "gammas": tuple(sizes)}


def _read_range(text: str, flag: str) -> "Range":
    first, _, second = text.partition(":")
    low, high = options.read_real(first, flag), options.read_real(second, flag)
    if not (0 < low < high or low < high < 0):
        raise InputError(
            f"a range of {flag} is swept on a logarithmic scale, so it must ascend and "
            f"leave out 0; got {text}"
        )
    return low, high


def _middle(low: float, high: float) -> float:
    """The geometric mean, as a round number if there is one in the range."""
    middle = math.sqrt(low) * math.sqrt(high)
    rounded = float(f"{middle:.2g}")
    return rounded if low < rounded < high else middle


def _load(target: str, function: options.FunctionName, stack: ExitStack) -> "Method":
    from verify.checking.candidate import Candidate
    from verify.studies.study import Method

    loaded = stack.enter_context(Candidate(target))
    return Method(
        target,
        "husimi" if function == "husimi" else "wigner",
        lambda points: [answer.real for answer in loaded.evaluate(points)],
    )
