"""`kerrcert plot`: a picture of a state, or its grid of values."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify.cli import options
from verify.errors import InputError

_PICTURES, _GRIDS = (".png", ".svg", ".pdf"), (".npz", ".csv")


def plot(
    function: Annotated[options.FunctionName, Argument(help="The distribution to draw.")],
    output: Annotated[
        Path,
        Option(
            "-o",
            "--output",
            metavar="FILE",
            help="A picture (.png, .svg, .pdf) or the grid of values (.npz, .csv).",
        ),
    ],
    alpha: options.Alpha = None,
    photons: options.Photons = None,
    gamma: options.Gamma = None,
    loss: options.Loss = None,
    thermal: options.Thermal = None,
    dephasing: options.Dephasing = None,
    efficiency: options.Efficiency = None,
    added_noise: options.AddedNoise = None,
    centre: Annotated[
        str | None,
        Option("--centre", metavar="NUMBER", help="The middle of a zoom.  [default: the peak]"),
    ] = None,
    width: Annotated[
        float | None, Option("--width", help="Zoom to a square of this side in β.")
    ] = None,
    size: Annotated[
        int | None, Option("--size", help="Nodes a side.  [default: enough for the fringes]")
    ] = None,
) -> None:
    """Draw Q or W of a state, in a window found for it."""
    from verify.files import require_writable, write_atomically

    suffix = output.suffix.lower()
    if suffix not in _PICTURES + _GRIDS:
        endings = ", ".join(_PICTURES + _GRIDS)
        raise InputError(f"cannot write {output}: its name must end in one of {endings}")
    require_writable(output)
    noise = options.read_noise(loss, thermal, dephasing, efficiency, added_noise)
    state = options.read_state(alpha, photons, gamma, noise)
    middle = None if centre is None else options.read_complex(centre, "--centre")

    from reports.picture import render
    from verify.picture import compute
    from verify.tables.grid import write_grid

    picture = compute(function.value, state, centre=middle, width=width, size=size)
    if suffix in _PICTURES:
        write_atomically(output, render(picture, suffix.removeprefix(".")))
    else:
        write_grid(
            output,
            function=function.value,
            alpha=state.alpha,
            gamma=state.gamma,
            **({"noise": noise} if noise else {}),
            beta=picture.beta,
            values=picture.values,
        )
    if not picture.resolved:
        advice = "zoom in with --centre and --width"
        print(f"kerrcert: the state is finer than this grid; {advice}", file=sys.stderr)
    low, high = picture.values.min(), picture.values.max()
    print(f"{output}: {len(picture.x)}×{len(picture.y)} values from {low:.4g} to {high:.4g}")
