"""`kerrcert hunt`: search for a function's worst and simplest failing input."""

import tempfile
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from verify import leftovers
from verify.cli import candidates, options
from verify.errors import InputError


def hunt(
    target: Annotated[str, Argument(help="A function: pkg.mod:f or file.py:f.")],
    function: candidates.Function = None,
    atol: candidates.Atol = None,
    rtol: options.Rtol = 0.0,
    alpha: candidates.AlphaRange = None,
    photons: candidates.PhotonsRange = None,
    gamma: candidates.GammaRange = None,
    seconds: Annotated[float, Option("--seconds", help="How long to search.")] = 30.0,
    examples: Annotated[
        int | None, Option("--examples", min=1, help="Stop sooner, after this many inputs.")
    ] = None,
    seed: Annotated[int, Option("--seed", help="Another seed searches other inputs.")] = 0,
    scale: candidates.Scale = "1",
    hbar: candidates.Hbar = 0.5,
    gamma_factor: candidates.GammaFactor = 1.0,
    n_squared: candidates.NSquared = False,
    transposed: candidates.Transposed = False,
    timeout: candidates.Timeout = None,
    vectorised: candidates.Vectorised = None,
    json: options.Json = False,
    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help="Save the pytest case (.py), or the JSON."),
    ] = None,
) -> None:
    """Search for a failing input, and print it as a pytest case."""
    from hypothesis.configuration import set_hypothesis_home_dir

    from verify.checking.api import function_from, tolerance_from
    from verify.checking.candidate import Candidate
    from verify.checking.conventions import Convention
    from verify.checking.hunting import Hunter
    from verify.files import to_json, write_atomically
    from verify.oracle import Oracle
    from verify.tables import is_table

    if is_table(target):
        raise InputError(f"{target} is a table, and a hunt needs a function; use `kerrcert check`")
    candidates.require_separate(target, {"--output": output})
    name, tolerance = function_from(function, target), tolerance_from(atol, rtol)
    ranges = candidates.read_ranges(alpha, photons, gamma)
    convention = Convention(
        scale=scale,
        hbar=hbar,
        gamma_factor=gamma_factor,
        n_squared=n_squared,
        transposed=transposed,
    )
    with (
        Candidate(target, timeout=timeout, vectorised=vectorised) as candidate,
        Oracle(cache=False, jobs=1) as oracle,  # one point at a time, and none seen twice
        tempfile.TemporaryDirectory() as scratch,
    ):
        leftovers.declare(scratch)
        set_hypothesis_home_dir(scratch)  # or it leaves .hypothesis/ in the user's folder
        try:
            hunter = Hunter(candidate, name, tolerance, convention, oracle, *ranges)
            found = hunter.run(seconds, examples, seed)
        finally:
            set_hypothesis_home_dir(None)
    print(to_json(found.to_json()) if json else f"{found}".rstrip() + "\n", end="")
    if output is not None and output.suffix != ".py":
        write_atomically(output, to_json(found.to_json()))
    elif output is not None and found.test is not None:
        write_atomically(output, found.test)
    raise Exit(options.EXIT_STATUS[found.tried.verdict])
