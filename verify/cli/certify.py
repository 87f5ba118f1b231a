"""`kerrcert certify` and `kerrcert replay`."""

import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from verify.cli import options
from verify.errors import InputError


class Formula(StrEnum):
    paper = "paper"
    fast = "fast"


class Scope(StrEnum):
    points = "points"
    plane = "plane"


def certify(
    alpha: Annotated[
        str | None, Option(metavar="NUMBER", help="Coherent amplitude α, or LOW:HIGH for |α|.")
    ] = None,
    photons: options.Photons = None,
    gamma: Annotated[
        str | None, Option(metavar="NUMBER", help="Kerr phase Γ, such as pi/2, or LOW:HIGH.")
    ] = None,
    radius: Annotated[
        str | None, Option(metavar="LOW:HIGH", help="Only these |β|. HIGH may be inf.")
    ] = None,
    scope: Annotated[
        Scope | None,
        Option(help="Points alone, or no pass without the plane.  [default: the plane if decided]"),
    ] = None,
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
    k_per_alpha: Annotated[
        float | None, Option(help="Cut the paper's W at k_max = ⌈this·|α|⌉, as suits a range.")
    ] = None,
    loss: options.Loss = None,
    thermal: options.Thermal = None,
    dephasing: options.Dephasing = None,
    efficiency: options.Efficiency = None,
    added_noise: options.AddedNoise = None,
    points: Annotated[int, Option(help="Points in each region of the state.")] = 8,
    seed: Annotated[int, Option(help="Seed for the points.")] = 0,
    output: options.Output = None,
    json: options.Json = False,
    no_cache: options.NoCache = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Prove the formulas' accuracy at every β of a state or a range."""
    import verify
    from verify.cli.candidates import read_ranges
    from verify.files import require_writable

    if output:
        require_writable(output)
    amplitudes, phases = read_ranges(alpha, photons, gamma)
    result = verify.certify(
        options.read_alpha(alpha, photons) if amplitudes is None else amplitudes,
        options.read_gamma(gamma) if phases is None else phases,  # type: ignore[arg-type]
        atol=atol,
        rtol=rtol,
        formula=formula.value,
        function=function.value if function else None,
        radius=None if radius is None else _read_radius(radius),
        scope=scope.value if scope else None,
        branches=branches,
        order=order,
        k_max=k_max,
        k_per_alpha=k_per_alpha,
        points=points,
        seed=seed,
        **options.read_noise(loss, thermal, dephasing, efficiency, added_noise).keywords(),
        cache=not no_cache,
        jobs=jobs,
        scheduler=scheduler,
    )
    _finish(result, json, output)


def replay(
    file: Annotated[Path, Argument(help="A certificate saved by `kerrcert certify -o`.")],
    json: options.Json = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Recompute a certificate from its inputs, without the cache."""
    import verify

    _finish(verify.replay(file, jobs=jobs, scheduler=scheduler), json)


def _read_radius(text: str) -> tuple[float, float]:
    low, colon, high = (part.strip() for part in text.partition(":"))
    if not colon or not (low or high) or ":" in high:
        raise InputError(f"a range for --radius is written LOW:HIGH, such as 12:inf; got {text!r}")
    is_open = high.lower() in ("", "inf", "infinity", "∞")
    return (
        options.read_real(low or "0", "--radius"),
        math.inf if is_open else options.read_real(high, "--radius"),
    )


def _finish(result: Any, json: bool, output: Path | None = None) -> None:
    """Print first, so that a file which cannot be written loses nothing."""
    from verify.files import to_json, write_atomically

    print(to_json(result.to_json()).rstrip() if json else result)
    if output:
        write_atomically(output, to_json(result.to_json()))
    raise typer.Exit(options.EXIT_STATUS[result.verdict])
