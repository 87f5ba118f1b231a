"""`kerrcert certify` and `kerrcert replay`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from verify.cli import options

_SHOWN_DIFFERENCES = 10


class Formula(StrEnum):
    paper = "paper"
    fast = "fast"


def certify(
    alpha: options.Alpha = None,
    photons: options.Photons = None,
    gamma: options.Gamma = None,
    atol: options.Atol = 1e-6,
    rtol: options.Rtol = 0.0,
    formula: Annotated[
        Formula, Option(help="The paper's asymptotic formulas, or fast.husimi and fast.wigner.")
    ] = Formula.paper,
    function: Annotated[
        options.FunctionName | None, Option(help="Certify only this one.  [default: both]")
    ] = None,
    branches: Annotated[
        int | None, Option(help="Lambert branches in the paper's Q.  [default: 1]")
    ] = None,
    order: Annotated[
        int | None, Option(help="Order of the paper's corrections, in Q and W.  [default: 0]")
    ] = None,
    k_max: Annotated[
        int | None, Option(help="Last term of the paper's W.  [default: closed form for atol/2]")
    ] = None,
    points: Annotated[int, Option(help="Points in each region of the state.")] = 8,
    seed: Annotated[int, Option(help="Seed for the points.")] = 0,
    output: options.Output = None,
    json: options.Json = False,
    no_cache: options.NoCache = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Prove how accurate the formulas are for one state."""
    from verify.certification.certificate import make_certificate
    from verify.certification.request import Request
    from verify.certification.summary import summarise
    from verify.files import require_writable, to_json, write_atomically
    from verify.oracle import Oracle

    request = Request(
        options.read_alpha(alpha, photons),
        options.read_gamma(gamma),
        atol,
        rtol,
        formula=formula.value,
        function=function.value if function else None,
        points=points,
        seed=seed,
        branches=branches,
        order=order,
        k_max=k_max,
    )
    if output:
        require_writable(output)
    with Oracle(cache=not no_cache, jobs=jobs, scheduler=scheduler) as oracle:
        certificate = make_certificate(request, oracle)
    print(to_json(certificate).rstrip() if json else summarise(certificate))
    if output:
        write_atomically(output, to_json(certificate))
    raise typer.Exit(options.EXIT_STATUS[certificate["verdict"]])


def replay(
    file: Annotated[Path, Argument(help="A certificate saved by `kerrcert certify -o`.")],
    json: options.Json = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Recompute a certificate from its inputs, without the cache."""
    from verify.certification.replay import replay as recompute
    from verify.certification.summary import summarise
    from verify.enclosure import Verdict
    from verify.files import document, to_json
    from verify.oracle import Oracle

    with Oracle(cache=False, jobs=jobs, scheduler=scheduler) as oracle:
        result = recompute(file, oracle)
    if json:
        print(to_json(document("replay", 1, vars(result))), end="")
    else:
        if result.recomputed and result.verdict is Verdict.PASS:
            print(summarise(result.recomputed), end="\n\n")
        print(f"Replay: {result.verdict}; {result.reason}.")
        for difference in result.differences[:_SHOWN_DIFFERENCES]:
            print(f"  {difference}")
        if (more := len(result.differences) - _SHOWN_DIFFERENCES) > 0:
            print(f"  and {more} more; --json lists them all")
    raise typer.Exit(options.EXIT_STATUS[result.verdict])
