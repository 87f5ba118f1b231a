"""Flags of `kerrcert check` that only a table takes."""

from typing import Annotated, Any

from typer import Option

from verify.cli import options
from verify.errors import InputError

_PANEL = "For a table"

X = Annotated[
    str | None,
    Option(
        "--x",
        metavar="LOW:HIGH",
        help="A bare matrix's x (Re β), from its first column to its last.",
        rich_help_panel=_PANEL,
    ),
]
Y = Annotated[
    str | None,
    Option(
        "--y",
        metavar="LOW:HIGH",
        help="A bare matrix's y (Im β), from its first row to its last.",
        rich_help_panel=_PANEL,
    ),
]
Names = Annotated[
    list[str] | None,
    Option(
        "--names",
        metavar="ROLE=NAME",
        help="Which column or array is which, such as x=re,y=im,wigner=run2/out.",
        rich_help_panel=_PANEL,
    ),
]
MaxCertified = Annotated[
    int | None,
    Option(
        "--max-certified",
        min=1,
        help="Certify only this many points of a larger table, and screen the rest. By default a "
        "model certifies all.",
        rich_help_panel=_PANEL,
    ),
]
Seed = Annotated[
    int | None,
    Option("--seed", help="Picks a large table's sample.  [default: 0]", rich_help_panel=_PANEL),
]


def read_options(x: str | None, y: str | None, names: list[str] | None) -> dict[str, Any]:
    """The keywords of `verify.check` for these flags."""
    return {"x": _read_axis(x, "--x"), "y": _read_axis(y, "--y"), "names": _read_names(names)}


def _read_axis(text: str | None, flag: str) -> tuple[float, float] | None:
    if text is None:
        return None
    ends = text.split(":")
    if len(ends) != 2 or not all(end.strip() for end in ends):
        raise InputError(f"{flag} is written LOW:HIGH, as the matrix gives the count; got {text!r}")
    return options.read_real(ends[0], flag), options.read_real(ends[1], flag)


def _read_names(flags: list[str] | None) -> dict[str, str] | None:
    names: dict[str, str] = {}
    for flag in flags or ():
        role = None
        for piece in flag.split(","):
            if "=" in piece:
                role, _, name = (part.strip() for part in piece.partition("="))
                if role in names:
                    raise InputError(f"--names gives {role} twice")
                names[role] = name
            elif role is None:
                raise InputError(f"--names is written ROLE=NAME, such as x=re,y=im; got {flag!r}")
            else:  # a comma inside a name, as in W(x,p)
                names[role] += f",{piece}"
    return names or None
