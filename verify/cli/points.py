"""`kerrcert points`: a suite's points, for a program in another language to fill in."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from verify.cli import candidates, options


def points(
    function: Annotated[
        options.FunctionName | None,
        Option("--function", help="Choose points for this function.  [default: for both]"),
    ] = None,
    suite: Annotated[
        list[str] | None,
        Option("--suite", metavar="NAME", help="As for check.  [default: its six suites]"),
    ] = None,
    alpha: candidates.AlphaRange = None,
    photons: candidates.PhotonsRange = None,
    gamma: candidates.GammaRange = None,
    noisy: candidates.Noisy = False,
    loss: options.Loss = None,
    thermal: options.Thermal = None,
    dephasing: options.Dephasing = None,
    efficiency: options.Efficiency = None,
    added_noise: options.AddedNoise = None,
    hbar: candidates.Hbar = 0.5,
    gamma_factor: candidates.GammaFactor = "1",
    n_squared: candidates.NSquared = False,
    rotation: candidates.Rotation = "0",
    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help="A .csv, .tsv, .txt, .dat, .npy or .npz."),
    ] = None,
) -> None:
    """Write a suite's points for your program to fill in.

    Have it add a column husimi or wigner, and give the file to `kerrcert check`.
    """
    from verify.checking.conventions import Convention
    from verify.checking.point_files import points_text, write_points
    from verify.checking.suites import DAMPED, select
    from verify.enclosure import FUNCTIONS
    from verify.spans import NoiseRanges
    from verify.state import Noise

    alphas, gammas = candidates.read_ranges(alpha, photons, gamma)
    convention = Convention(
        hbar=hbar, gamma_factor=gamma_factor, n_squared=n_squared, rotation=rotation
    )
    suites = candidates.read_suites(suite)
    given = candidates.read_noise(loss, thermal, dephasing, efficiency, added_noise)
    noise = NoiseRanges.read(noisy or DAMPED in suites, **given)
    samples = (
        select(name, suites, alpha=alphas, gamma=gammas, convention=convention, noise=noise)
        for name in FUNCTIONS
        if function in (None, name)
    )
    chosen = list(dict.fromkeys(sample.point for some in samples for sample in some))
    columns = noise.varied or bool(Noise(**noise.held))
    if output is None:
        print(points_text(chosen, ",", columns), end="")
        return
    write_points(output, chosen, columns)
    print(
        f"Wrote {len(chosen)} points. Add a column {function or 'husimi or wigner'}, then run: "
        f"kerrcert check FILE {'--noisy ' * columns}{convention.flags}".rstrip(),
        file=sys.stderr,
    )
