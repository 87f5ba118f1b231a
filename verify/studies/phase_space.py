"""Q and W of the state, each beside maps of its error."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from reports.content import Axis, Block, Curves, Figure, Map, Paragraph, Series, Value
from reports.notation import SYMBOLS, bound, number
from verify.enclosure import FUNCTIONS, Function, round_up
from verify.errors import InputError
from verify.geometry import Geometry, Window
from verify.studies.methods import paper, rivals, tuned
from verify.studies.sampling import (
    FLOOR,
    Sample,
    error,
    evaluate,
    rounded,
    sample_groups,
    sample_states,
)
from verify.studies.study import Context, Method, Study

_LEVEL = 0.01
_GRIDS = ((32, 40), (96, 120))  # columns and rows of an error map: usual, and full
_SECONDS = 0.05
_WIDEST = 100
_DECADES = 6  # of an error map's colours, down from its largest error


def run(context: Context) -> Iterator[Block]:
    state = context.state
    geometry = Geometry(*state)
    if geometry.shape != "banana" and context.amplitude > _WIDEST:
        raise InputError(f"a {geometry.shape} beyond |α| = {_WIDEST} is too fine for one picture")
    is_narrow = context.amplitude * abs(state.gamma) < 0.1 and context.amplitude >= 3
    for function in FUNCTIONS:
        window, symbol = geometry.window(function, _LEVEL), SYMBOLS[function]
        columns, rows = context.pick(*_GRIDS)
        x, y = window.axes(columns, rows)
        if not sample_states(context, function, [state], 1, _SECONDS)[0].is_complete:
            yield Paragraph(f"The maps of {symbol} were skipped: their exact values are too dear.")
            continue
        samples = _sample(context, function, window.beta(x, y).tolist())
        maps, worst = [], []
        for method in _methods(context, function):
            errors = _errors(context, method, samples)
            known = [size for row in errors for size in row if not isinstance(size, str)]
            top = 10.0 ** math.ceil(math.log10(min(max([*known, 1e-20]), 1e100)))
            scale = Axis("absolute error", log=True, limits=(top / 10**_DECADES, top))
            title = f"Error of {symbol}: {method.name}"
            maps.append(Map(title, *_axes(window), scale, x.tolist(), y.tolist(), errors))
            worst.append(f"{bound(max(known)) if known else 'not measured'} ({method.name})")
        size = context.pick(200, 500)
        yield Figure(
            f"phase-space-{function}",
            f"{symbol} at {context.label}, drawn by `fast`, and errors at {columns} × {rows} "
            f"points. The largest finite ones are {', '.join(worst)}; each map has its own scale. "
            f"{_CONCLUSIONS[function] if is_narrow else _NEAR_ORIGIN}"
            f"{_frame(window)}{_warning(function, window, size)}",
            [_picture(context, function, window, size), *maps, _cut(context, function, window)],
        )


_CONCLUSIONS = {
    "husimi": "The formula's error follows Q itself, so it is a relative error, as small on the "
    "flanks as on the ridge. Speckle is double rounding.",
    "wigner": "The formula's error follows |W|: it rescales W by about 1/(32|α|²), and moves no "
    "valley. Speckle is double rounding.",
}
_NEAR_ORIGIN = "This state reaches the origin, which the paper's formulas do not allow for."


def _sample(context: Context, function: Function, grid: list[list[complex]]) -> list[Sample]:
    """One sample for each row of the grid."""
    rows = [[context.state.at(beta) for beta in row] for row in grid]
    probes = [row[len(row) // 4 :: len(row) // 2] for row in rows]
    return sample_groups(context, function, rows, probes, _SECONDS)


def _errors(context: Context, method: Method, samples: Sequence[Sample]) -> list[list[Value]]:
    floor = FLOOR * max(sample.peak for sample in samples)
    rows = []
    for sample, values in zip(samples, evaluate(context, method, samples), strict=True):
        row: list[Value] = ["skipped"] * len(sample.points)
        row[: len(values)] = (
            error(*pair, floor) for pair in zip(values, sample.exact, strict=False)
        )
        rows.append(row)
    return rows


def _picture(context: Context, function: Function, window: Window, size: int) -> Map:
    x, y = window.axes(size, size)
    points = [context.state.at(beta) for beta in window.beta(x, y).ravel()]
    values = rounded(np.reshape(tuned(function).evaluate(points), (size, size)))
    symbol = SYMBOLS[function]
    grid = x.round(9).tolist(), y.round(9).tolist()
    if function == "wigner":
        return Map("The Wigner function", *_axes(window), Axis(symbol), *grid, values, "diverging")
    return Map("The Husimi function", *_axes(window), Axis(symbol), *grid, values)


def _cut(context: Context, function: Function, window: Window) -> Curves:
    """The line through the middle of the window, finely enough to show fringes."""
    x, y = np.array([sum(window.x) / 2]), np.linspace(*window.y, 4 * context.pick(*_GRIDS)[1])
    [sample] = _sample(context, function, [window.beta(x, y).ravel().tolist()])
    sizes: list[Value] = ["skipped" if v is None else round_up(abs(v)) for v in sample.exact]
    curves = [Series(f"|{SYMBOLS[function]}| itself", y.tolist(), sizes, "line", 6)]
    for method in _methods(context, function):
        [errors] = _errors(context, method, [sample])
        curves.append(Series(method.name, y.tolist(), errors, "line", method.colour))
    across, along = _axes(window)
    title = f"The cut at {across.label.partition(',')[0]} = {number(round(float(x[0]), 1))}"
    return Curves(title, along, Axis("value, and absolute errors", True, (1e-21, 1.0)), curves)


def _methods(context: Context, function: Function) -> list[Method]:
    return [paper(context, function, terms=1e5, total=2e7), *rivals(context, function)]


def _axes(window: Window) -> tuple[Axis, Axis]:
    if window.origin:
        return Axis("u, along the state"), Axis("v, across the state")
    return Axis("Re β"), Axis("Im β")


def _frame(window: Window) -> str:
    if not window.origin:
        return ""
    beta = f"{window.origin:.7g} + ({window.direction:.7g})(u + iv)".replace("j", "i")
    return f" The axes are not to one scale, and β = {beta.replace('-', '−')}."


def _warning(function: Function, window: Window, size: int) -> str:
    # The finest detail of Q is a ridge, about one unit wide.
    details = window.fringes if function == "wigner" else np.ptp([window.x, window.y], axis=1).min()
    if 2 * details <= size:
        return ""
    return " The state is finer than these grids can show; `kerrcert plot` can zoom in."


STUDY = Study("phase-space", "Phase space", 70, run)
