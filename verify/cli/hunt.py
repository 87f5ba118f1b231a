"""`kerrcert hunt`: search for a function's worst and simplest failing input."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from verify.cli import candidates, options


def hunt(
    target: Annotated[str, Argument(help="A function (pkg.mod:f, file.py:f) or a command.")],
    function: candidates.Function = None,
    atol: candidates.Atol = None,
    rtol: options.Rtol = 0.0,
    alpha: candidates.AlphaRange = None,
    photons: candidates.PhotonsRange = None,
    gamma: candidates.GammaRange = None,
    noisy: candidates.Noisy = False,
    loss: options.Loss = None,
    thermal: options.Thermal = None,
    dephasing: options.Dephasing = None,
    efficiency: options.Efficiency = None,
    added_noise: options.AddedNoise = None,
    seconds: Annotated[float, Option("--seconds", help="How long to search.")] = 30.0,
    examples: Annotated[
        int | None, Option("--examples", min=1, help="Stop sooner, after this many inputs.")
    ] = None,
    seed: Annotated[int, Option("--seed", help="Another seed searches other inputs.")] = 0,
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
    json: options.Json = False,
    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help="Save the pytest case (.py), or the JSON."),
    ] = None,
) -> None:
    """Search for a failing input, and print it as a pytest case."""
    from verify.checking import api
    from verify.checking.conventions import Convention
    from verify.files import to_json, write_atomically

    candidates.require_separate(target, {"--output": output})
    alphas, gammas = candidates.read_ranges(alpha, photons, gamma)
    found = api.hunt(
        target,
        function and function.value,
        atol=atol,
        rtol=rtol,
        alpha=alphas,
        gamma=gammas,
        noisy=noisy,
        **candidates.read_noise(loss, thermal, dephasing, efficiency, added_noise),
        seconds=seconds,
        examples=examples,
        seed=seed,
        convention=Convention(
            scale=scale,
            hbar=hbar,
            gamma_factor=gamma_factor,
            n_squared=n_squared,
            transposed=transposed,
            rotation=rotation,
        ),
        timeout=timeout,
        vectorised=vectorised,
        grid=grid,
        python=python,
        command=command,
        memory=memory,
    )
    print(to_json(found.to_json()) if json else f"{found}\n", end="")
    if output is not None and output.suffix == ".py":
        found.save_test(output)
    elif output is not None:
        write_atomically(output, to_json(found.to_json()))
    raise Exit(options.EXIT_STATUS[found.verdict])
