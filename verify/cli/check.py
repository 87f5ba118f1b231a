"""`kerrcert check`: judge a user's function or table."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from verify.cli import candidates, options, tables


def check(
    target: Annotated[
        str, Argument(help="A table, a function (pkg.mod:f, file.py:f) or a command.")
    ],
    function: candidates.Function = None,
    atol: candidates.Atol = None,
    rtol: options.Rtol = 0.0,
    suite: candidates.Suites = None,
    alpha: candidates.AlphaRange = None,
    photons: candidates.PhotonsRange = None,
    gamma: candidates.GammaRange = None,
    point: candidates.Points = None,
    noisy: candidates.Noisy = False,
    loss: options.Loss = None,
    thermal: options.Thermal = None,
    dephasing: options.Dephasing = None,
    efficiency: options.Efficiency = None,
    added_noise: options.AddedNoise = None,
    scale: candidates.Scale = "1",
    hbar: candidates.Hbar = 0.5,
    gamma_factor: candidates.GammaFactor = "1",
    n_squared: candidates.NSquared = False,
    rotation: candidates.Rotation = "0",
    transposed: candidates.Transposed = False,
    grid: candidates.Grid = False,
    python: candidates.Python = None,
    command: candidates.Command = False,
    memory: candidates.Memory = None,
    timeout: candidates.Timeout = None,
    vectorised: candidates.Vectorised = None,
    x: tables.X = None,
    y: tables.Y = None,
    names: tables.Names = None,
    max_certified: tables.MaxCertified = None,
    seed: tables.Seed = None,
    baseline: Annotated[
        Path | None,
        Option("--baseline", metavar="FILE", help="Fail if an error has grown since this file."),
    ] = None,
    growth: Annotated[
        float | None, Option("--growth", help="The factor an error may grow by.  [default: 4]")
    ] = None,
    noise: Annotated[
        float | None,
        Option("--noise", help="A saved error counts as at least this.  [default: 1e-15]"),
    ] = None,
    save_baseline: Annotated[
        Path | None, Option("--save-baseline", metavar="FILE", help="Save each case's error.")
    ] = None,
    json: options.Json = False,
    output: options.Output = None,
    junit: Annotated[
        Path | None, Option("--junit", metavar="FILE", help="Save the result as JUnit XML.")
    ] = None,
    no_cache: options.NoCache = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Judge your Q or W: is it right, where does it break, and why?

    A function f(alpha, beta, gamma) is tried on suites of points, which --alpha and --gamma narrow.
    For a table, they stand in for columns that it lacks.
    """
    from verify.checking import api
    from verify.checking.conventions import Convention
    from verify.checking.junit import to_junit
    from verify.files import to_json, write_atomically

    outputs = {"--output": output, "--junit": junit, "--save-baseline": save_baseline}
    candidates.require_separate(target, outputs, baseline)
    alphas, gammas = candidates.read_ranges(alpha, photons, gamma)
    result = api.check(
        target,
        function and function.value,
        atol=atol,
        rtol=rtol,
        suites=candidates.read_suites(suite),
        alpha=alphas,
        gamma=gammas,
        points=list(map(candidates.read_point, point)) if point else None,
        noisy=noisy,
        **candidates.read_noise(loss, thermal, dephasing, efficiency, added_noise),
        convention=Convention(
            scale=scale,
            hbar=hbar,
            gamma_factor=gamma_factor,
            n_squared=n_squared,
            transposed=transposed,
            rotation=rotation,
        ),
        baseline=baseline,
        growth=growth,
        noise=noise,
        timeout=timeout,
        vectorised=vectorised,
        grid=grid,
        python=python,
        command=command,
        memory=memory,
        **tables.read_options(x, y, names),
        max_certified=max_certified,
        seed=seed,
        cache=not no_cache,
        jobs=jobs,
        scheduler=scheduler,
    )
    print(to_json(result.to_json()) if json else f"{result}\n", end="")
    if output is not None:
        write_atomically(output, to_json(result.to_json()))
    if junit is not None:
        write_atomically(junit, to_junit(result))
    if save_baseline is not None and result.regressions:
        print(f"kerrcert: {save_baseline} was not written, as errors have grown", file=sys.stderr)
    elif save_baseline is not None:
        result.save_baseline(save_baseline)
    raise Exit(options.EXIT_STATUS[result.verdict])
