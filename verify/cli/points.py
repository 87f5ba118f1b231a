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
    hbar: candidates.Hbar = 0.5,
    gamma_factor: candidates.GammaFactor = 1.0,
    n_squared: candidates.NSquared = False,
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
    from verify.checking.suites import select
    from verify.enclosure import FUNCTIONS

    alphas, gammas = candidates.read_ranges(alpha, photons, gamma)
    convention = Convention(hbar=hbar, gamma_factor=gamma_factor, n_squared=n_squared)
    suites = candidates.read_suites(suite)
    chosen = dict.fromkeys(
        sample.point
        for name in FUNCTIONS
        if function in (None, name)
        for sample in select(name, suites, alpha=alphas, gamma=gammas, convention=convention)
    )
    if output is None:
        print(points_text(chosen, ","), end="")
        return
    write_points(output, chosen)
    print(
        f"Wrote {len(chosen)} points. Add a column {function or 'husimi or wigner'}, then run: "
        f"kerrcert check FILE {convention.flags}".rstrip(),
        file=sys.stderr,
    )
