"""A picture of Q or W on a rectangular grid."""

import io
from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from numpy.typing import NDArray

_INCHES_OF_IMAGE = 4.0


@dataclass(frozen=True)
class Picture:
    """`values` at `beta[row, column]` = origin + direction·(x[column] + i·y[row])."""

    function: str
    alpha: complex
    gamma: float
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
        ax.figure.colorbar(image, ax=ax, label="$W$" if signed else "$Q$")
    ax.set_title(_title(picture), size="medium")
    if picture.turned:
        degrees = _number(float(np.angle(picture.direction, deg=True)), 5)
        along = f"$u$, along the state (at {degrees}°)\nfrom β = {_number(picture.origin, 7)}"
        ax.set(xlabel=along, ylabel="$v$, across the state")
    else:
        ax.set(xlabel="Re β", ylabel="Im β")
    return image


def render(picture: Picture, file_format: str) -> bytes:
    """The picture as a file, with at least a pixel for each node of the grid."""
    figure = Figure(figsize=(7.2 if picture.turned else 5.9, 4.9), layout="constrained")
    draw(picture, figure.add_subplot())
    buffer = io.BytesIO()
    dpi = max(200, round(max(picture.values.shape) / _INCHES_OF_IMAGE))
    # With no date and no random identifiers, the same picture is the same file.
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    with mpl.rc_context({"svg.hashsalt": "kerrcert", "pdf.fonttype": 42}):
        figure.savefig(buffer, format=file_format, dpi=dpi, metadata=metadata)
    return buffer.getvalue()


def _title(picture: Picture) -> str:
    state = f"α = {_number(picture.alpha, 6)}, Γ = {_number(picture.gamma, 6)}"
    title = f"{picture.function.capitalize()} function, {state}"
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
