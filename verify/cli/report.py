"""`kerrcert report`: the error analysis as one page."""

from pathlib import Path
from typing import Annotated

from typer import Option

from verify.cli import candidates, options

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
    loss: options.Loss = None,
    thermal: options.Thermal = None,
    dephasing: options.Dephasing = None,
    efficiency: options.Efficiency = None,
    added_noise: options.AddedNoise = None,
    only: _Only = None,
    full: Annotated[bool, Option("--full", help="Sweep more densely, for longer.")] = False,
    candidate: _Candidate = None,
    function: candidates.Function = None,
    source: _Source = None,
    as_json: options.Json = False,
    no_cache: options.NoCache = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Write the error analysis as DIR/index.html."""
    from verify.files import to_json
    from verify.studies import api

    alphas, gammas = candidates.read_ranges(alpha, photons, gamma)
    noise = options.read_noise(loss, thermal, dephasing, efficiency, added_noise)
    result = api.report(
        output,
        alpha=alphas,
        gamma=gammas,  # type: ignore[arg-type]
        only=only or (),
        full=full,
        candidate=candidate,
        function=function,
        source=source,
        **noise.keywords(),
        cache=not no_cache,
        jobs=jobs,
        scheduler=scheduler,
    )
    print(to_json(result.to_json()).rstrip() if as_json else result)
