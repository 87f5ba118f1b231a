"""Flags that several commands share, and the reading of their numbers."""

import math
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from verify.errors import InputError

if TYPE_CHECKING:
    from verify.state import Noise, State

EXIT_STATUS = {"pass": 0, "fail": 1, "undecided": 3}


class FunctionName(StrEnum):
    husimi = "husimi"
    wigner = "wigner"


Alpha = Annotated[
    str | None, Option("--alpha", metavar="NUMBER", help="Coherent amplitude α, such as 3+4j.")
]
Photons = Annotated[
    str | None, Option("--photons", metavar="NUMBER", help="Mean photon number |α|², for --alpha.")
]
Gamma = Annotated[
    str | None, Option("--gamma", metavar="NUMBER", help="Kerr phase Γ, such as 1e-6 or pi/2.")
]
Loss = Annotated[
    str | None, Option("--loss", metavar="NUMBER", help="Loss κt while the state evolves.")
]
Thermal = Annotated[
    str | None, Option("--thermal", metavar="NUMBER", help="Mean photons of the loss's bath.")
]
Dephasing = Annotated[
    str | None, Option("--dephasing", metavar="NUMBER", help="Variance of the phase, in rad².")
]
Efficiency = Annotated[
    str | None, Option("--efficiency", metavar="NUMBER", help="Detector efficiency, from 0 to 1.")
]
AddedNoise = Annotated[
    str | None, Option("--added-noise", metavar="NUMBER", help="Photons that the detector adds.")
]
Atol = Annotated[float, Option("--atol", help="Absolute tolerance.")]
Rtol = Annotated[float, Option("--rtol", help="Relative tolerance.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Output = Annotated[Path | None, Option("-o", "--output", metavar="FILE", help="Save the result.")]
NoCache = Annotated[bool, Option("--no-cache", help="Neither read nor store exact values.")]
Jobs = Annotated[
    int | None, Option("--jobs", min=1, help="Local worker processes.  [default: one a core]")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
]


def read_complex(text: str, flag: str) -> complex:
    """The nearest complex double."""
    import reference
    from reference.inputs.parser import parse

    try:
        return complex(parse(text))
    except reference.InputError as error:
        raise InputError(f"{flag}: {error}") from error


def read_real(text: str, flag: str) -> float:
    """The nearest double."""
    number = read_complex(text, flag)
    if number.imag:
        raise InputError(f"{flag} must be real; got {text!r}")
    return number.real


def read_alpha(alpha: str | None, photons: str | None) -> complex:
    """α from whichever of --alpha and --photons was given."""
    if alpha is not None and photons is not None:
        raise InputError("give --alpha or --photons, not both")
    if alpha is not None:
        return read_complex(alpha, "--alpha")
    if photons is None:
        raise InputError("the state needs --alpha or --photons")
    count = read_real(photons, "--photons")
    if count < 0:
        raise InputError(f"--photons must be 0 or more; got {photons}")
    return complex(math.sqrt(count))


def read_gamma(gamma: str | None) -> float:
    if gamma is None:
        raise InputError("the state needs --gamma")
    return read_real(gamma, "--gamma")


def read_noise(
    loss: str | None,
    thermal: str | None,
    dephasing: str | None,
    efficiency: str | None,
    added_noise: str | None,
) -> "Noise":
    from verify.state import NOISE_NAMES, Noise, flag_of, noise_parameter

    given = {}
    texts = (loss, thermal, dephasing, efficiency, added_noise)
    for name, text in zip(NOISE_NAMES, texts, strict=True):
        if text is not None:
            flag = flag_of(name)
            given[name] = noise_parameter(name, read_real(text, flag), called=flag)
    return Noise(**given)


def read_state(
    alpha: str | None, photons: str | None, gamma: str | None, noise: "Noise"
) -> "State":
    from verify.state import State

    return State(read_alpha(alpha, photons), read_gamma(gamma), noise)
