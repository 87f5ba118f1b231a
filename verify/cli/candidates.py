"""Flags that say where and how a user's implementation is tried."""

import math
import os
from pathlib import Path
from typing import Annotated, Any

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
        help="small, cats, banana, paper, tails, edges (the default is these six), damped "
        "(the default with --noisy), range or integrals. Repeat it, or join names with commas.",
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
Points = Annotated[
    list[str] | None,
    Option(
        "--point",
        metavar="A,B,G",
        help="This α, β and Γ in place of suites: 3,2+1j,0.1 or 3,2+1j,0.1,loss=0.2. Repeat it.",
    ),
]
Noisy = Annotated[
    bool,
    Option(
        "--noisy",
        help="Vary the noise: a function takes its five keywords, or a table has such columns. "
        "--loss and the like then hold one at a value, or within LOW:HIGH.",
    ),
]
Grid = Annotated[
    bool, Option("--grid", help="It is f(alpha, xvec, yvec, gamma), and returns an array [y, x].")
]
Python = Annotated[
    str | None,
    Option("--python", metavar="PATH", help="Run it with this Python, which needs no kerrcert."),
]
Command = Annotated[
    bool,
    Option("--command", help="The target is a program: points on its stdin, values on its stdout."),
]
Memory = Annotated[
    float | None,
    Option("--memory", metavar="GIB", help="Cap on its memory.  [default: half of all, up to 8]"),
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
    str,
    Option("--gamma-factor", metavar="FACTOR", help="Γ is this times its gamma: -1, 0.5, -pi."),
]
Rotation = Annotated[
    str,
    Option(
        "--rotation",
        metavar="ANGLE",
        help="Its state is ours turned anticlockwise by this: 0.45, pi/2, -2*photons*gamma.",
    ),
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


def read_noise(*texts: str | None) -> dict[str, Any]:
    """Keywords for those of the five flags that were given, each a number or (low, high)."""
    from verify.state import NOISE_NAMES, flag_of, noise_parameter

    given: dict[str, Any] = {}
    for name, text in zip(NOISE_NAMES, texts, strict=True):
        if text is not None:
            flag = flag_of(name)
            ends = _read_ends(text, flag) if ":" in text else (options.read_real(text, flag),)
            checked = tuple(noise_parameter(name, end, called=flag) for end in ends)
            given[name] = checked if ":" in text else checked[0]
    return given


def read_point(text: str) -> tuple[complex, complex, float, dict[str, float]]:
    parts = text.split(",")
    named = [part.partition("=") for part in parts[3:]]
    if len(parts) < 3 or not all(sign for _, sign, _ in named):
        raise InputError(f"--point is ALPHA,BETA,GAMMA, then such as ,loss=0.1; got {text!r}")
    alpha, beta = (options.read_complex(part, "--point") for part in parts[:2])
    noise = {
        key.strip().replace("-", "_"): options.read_real(one, "--point") for key, _, one in named
    }
    return alpha, beta, options.read_real(parts[2], "--point"), noise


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
    files = (
        [source] if source.endswith(".py") else [target, *filter(os.path.isfile, target.split())]
    )
    taken = dict.fromkeys(map(os.path.realpath, files), "the target")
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
