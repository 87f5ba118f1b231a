"""Flags that say where and how a user's implementation is tried."""

import math
import os
from pathlib import Path
from typing import Annotated

from typer import Option

from verify.cli import options
from verify.errors import InputError
from verify.files import require_writable

Range = complex | tuple[float, float] | None

Function = Annotated[
    options.FunctionName | None,
    Option("--function", help="What it computes.  [default: what its name says]"),
]
Atol = Annotated[
    float | None, Option("--atol", help="Absolute tolerance.  [default: 1e-9, or 0 with --rtol]")
]
Suites = Annotated[
    list[str] | None,
    Option(
        "--suite",
        metavar="NAME",
        help="small, cats, banana, paper, tails, edges (the default is these six), range or "
        "integrals. Repeat it, or join names with commas.",
    ),
]
AlphaRange = Annotated[
    str | None, Option("--alpha", metavar="RANGE", help="One α, or a range of |α| such as 1:20.")
]
PhotonsRange = Annotated[
    str | None, Option("--photons", metavar="RANGE", help="The same as |α|², such as 1e2:1e6.")
]
GammaRange = Annotated[
    str | None, Option("--gamma", metavar="RANGE", help="One Γ, or a range such as 0:pi/2.")
]
Timeout = Annotated[
    float | None,
    Option("--timeout", metavar="SECONDS", help="A longer call is a hang.  [default: 20]"),
]
Vectorised = Annotated[
    bool | None,
    Option("--vectorised/--scalar", help="Pass beta as an array, or not.  [default: by trial]"),
]
Scale = Annotated[
    str, Option("--scale", metavar="FACTOR", help="Its values are this times ours: 2, pi, 1/pi.")
]
Hbar = Annotated[
    float,
    Option(
        "--hbar", help="Its beta is x + ip with [x, p] = i·hbar, its values per dx·dp. QuTiP: 1."
    ),
]
GammaFactor = Annotated[
    float, Option("--gamma-factor", help="Γ is this times its gamma: -1 for the other sign.")
]
NSquared = Annotated[bool, Option("--n-squared", help="Its phase is Γn², not Γn(n-1).")]
Transposed = Annotated[
    bool, Option("--transposed", help="A grid's rows follow x; elsewhere, Re and Im β are swapped.")
]


def read_suites(suites: list[str] | None) -> list[str]:
    return [name.strip().lower() for names in suites or () for name in names.split(",")]


def read_ranges(alpha: str | None, photons: str | None, gamma: str | None) -> tuple[Range, Range]:
    """α and Γ, each missing, a number, or (low, high) from LOW:HIGH."""
    alphas: Range = None
    if alpha is not None and photons is None and ":" in alpha:
        alphas = _read_ends(alpha, "--alpha")
    elif photons is not None and alpha is None and ":" in photons:
        low, high = _read_ends(photons, "--photons")
        if min(low, high) < 0:
            raise InputError(f"--photons must be 0 or more; got {photons}")
        alphas = math.sqrt(low), math.sqrt(high)
    elif alpha is not None or photons is not None:
        alphas = options.read_alpha(alpha, photons)
    if gamma is None:
        return alphas, None
    return alphas, _read_ends(gamma, "--gamma") if ":" in gamma else options.read_gamma(gamma)


def _read_ends(text: str, flag: str) -> tuple[float, float]:
    ends = text.split(":")
    if len(ends) != 2 or not all(end.strip() for end in ends):
        raise InputError(f"a range for {flag} is written LOW:HIGH; got {text!r}")
    return options.read_real(ends[0], flag), options.read_real(ends[1], flag)


def require_separate(
    target: str, outputs: dict[str, Path | None], baseline: Path | None = None
) -> None:
    """Refuse, before any work, an output that cannot be written or would replace another file."""
    source = target.rpartition(":")[0]
    taken = {os.path.realpath(source if source.endswith(".py") else target): "the target"}
    for flag, path in outputs.items():
        if path is None:
            continue
        require_writable(path)
        place = os.path.realpath(path)
        if baseline and flag != "--save-baseline" and place == os.path.realpath(baseline):
            taken[place] = "--baseline"
        if place in taken and not path.is_char_device():
            raise InputError(f"{flag} {path} would overwrite the file of {taken[place]}")
        taken[place] = flag
