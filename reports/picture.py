"""A picture of Q or W on a rectangular grid."""

import io
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import reports.backend  # noqa: F401

# isort: split
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from numpy.typing import NDArray

_INCHES_OF_IMAGE = 4.0
_NO_LATEX: Any = {"text.usetex": False}  # it may be missing, and cannot set a plain α


@dataclass(frozen=True)
class Picture:
    """`values` at `beta[row, column]` = origin + direction·(x[column] + i·y[row])."""

    function: str
    parameters: Mapping[str, complex]  # of the state: α and Γ, then any noise
    origin: complex
    direction: complex
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    beta: NDArray[np.complex128]
    values: NDArray[np.float64]
    resolved: bool  # the grid is fine enough for the pattern
    partial: bool  # the window, though chosen for the state, holds only its middle

    @property
    def turned(self) -> bool:
        return self.origin != 0


def draw(picture: Picture, ax: Axes, *, colorbar: bool = True) -> AxesImage:
    """W is drawn red where it is positive and blue where it is negative, with white at zero."""
    signed = picture.function == "wigner"
    top = float(np.abs(picture.values).max()) or 1.0
    image = ax.imshow(
        picture.values,
        origin="lower",
        extent=(*_edges(picture.x), *_edges(picture.y)),
        aspect="auto" if picture.turned else "equal",
        cmap="RdBu_r" if signed else "viridis",
        vmin=-top if signed else 0,
        vmax=top,
        interpolation_stage="data",
    )
    if colorbar:
        with matplotlib.rc_context(_NO_LATEX):
            ax.figure.colorbar(image, ax=ax, label="$W$" if signed else "$Q$")
    ax.set_title(_title(picture), size="medium")
    for text in (ax.title, ax.xaxis.label, ax.yaxis.label):
        text.set_usetex(False)
    if picture.turned:
        degrees = _number(float(np.angle(picture.direction, deg=True)), 5)
        along = f"$u$, along the state (at {degrees}°)\nfrom β = {_number(picture.origin, 7)}"
        ax.set(xlabel=along, ylabel="$v$, across the state")
    else:
        ax.set(xlabel="Re β", ylabel="Im β")
    return image


def new_axes() -> Axes:
    """The axes of a new pyplot figure, which is off screen if the chosen backend cannot load."""
    from matplotlib import pyplot

    try:
        figure = pyplot.figure(layout="constrained")
    except ImportError as error:
        warnings.warn(f"drawing off screen, for Matplotlib's backend fails: {error}", stacklevel=3)
        pyplot.switch_backend("agg")
        figure = pyplot.figure(layout="constrained")
    with matplotlib.rc_context(_NO_LATEX):
        return figure.add_subplot()


def render(picture: Picture, file_format: str) -> bytes:
    """The picture as a file, with at least a pixel for each node of the grid."""
    buffer = io.BytesIO()
    dpi = max(200, round(max(picture.values.shape) / _INCHES_OF_IMAGE))
    # With no date and no random identifiers, the same picture is the same file.
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    with matplotlib.style.context(["default", {"svg.hashsalt": "kerrcert", "pdf.fonttype": 42}]):
        figure = Figure(figsize=(7.2 if picture.turned else 5.9, 4.9), layout="constrained")
        draw(picture, figure.add_subplot())
        figure.savefig(buffer, format=file_format, dpi=dpi, metadata=metadata)
    return buffer.getvalue()


def _title(picture: Picture) -> str:
    named = [f"{k.replace('_', ' ')} = {_number(v, 6)}" for k, v in picture.parameters.items()]
    lines = [[f"{picture.function.capitalize()} function", *named[:2]], named[2:5], named[5:]]
    title = "\n".join(", ".join(line) for line in lines if line)
    if not picture.resolved:
        return f"{title}\n(finer than this grid: zoom in)"
    return f"{title}\n(the middle of the state only)" if picture.partial else title


def _edges(nodes: NDArray[np.float64]) -> tuple[float, float]:
    """Half a step beyond the end nodes, which puts each pixel's centre on its node."""
    half = (nodes[-1] - nodes[0]) / (2 * (len(nodes) - 1))
    return nodes[0] - half, nodes[-1] + half


def _number(value: complex, digits: int) -> str:
    text = f"{value.real:.{digits}g}"
    if value.imag:
        text += f" {'-' if value.imag < 0 else '+'} {abs(value.imag):.{digits}g}i"
    return text.replace("-", "−")
