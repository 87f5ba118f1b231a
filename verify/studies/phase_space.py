"""Q and W of the state, each beside maps of its error."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fast.asymptotic import closed_form_k_max
from reports.content import Axis, Block, Curves, Figure, Map, Paragraph, Series, Value
from reports.notation import SYMBOLS, bound, number
from verify.enclosure import FUNCTIONS, Function, Point, round_up
from verify.errors import InputError
from verify.geometry import Geometry, Window
from verify.studies import harmonics
from verify.studies.error_maps import COARSE, SECONDS, Pixels
from verify.studies.methods import paper_husimi, paper_wigner, rivals, tuned
from verify.studies.sampling import rounded, sample_states
from verify.studies.study import Context, Method, Study

_LEVEL = 0.01
_WIDEST = 100
_TERMS = 1e8  # of the paper's W, for one map
_CONCLUSIONS = {
    "husimi": " The formula's error follows Q itself, so it is a relative error, as small on the "
    "flanks as on the ridge. Speckle is double rounding.",
    "wigner": " The formula's error follows |W|: it rescales W by about 1/(32|α|²), and moves no "
    "valley. Speckle is double rounding.",
}
_NEAR_ORIGIN = " This state reaches the origin, which the paper's formulas do not allow for."
_NOISY = " The paper's formulas have no noise, and are left out."


def run(context: Context) -> Iterator[Block]:
    geometry = Geometry(*context.state)
    if geometry.shape != "banana" and context.amplitude > _WIDEST:
        raise InputError(f"a {geometry.shape} beyond |α| = {_WIDEST} is too fine for one picture")
    for function in FUNCTIONS:
        window = geometry.window(function, _LEVEL)
        pixels = Pixels(context, function, window)
        [probe] = sample_states(context, function, [context.state], 1, SECONDS)
        if probe.is_complete or pixels.balls:
            yield _figure(context, function, window, pixels)
        else:
            symbol = SYMBOLS[function]
            yield Paragraph(f"The maps of {symbol} were skipped: their exact values are too dear.")


def _figure(context: Context, function: Function, window: Window, pixels: Pixels) -> Figure:
    methods = rivals(context, function)
    # The user's function may be slow, so it takes every pixel only under --full.
    fine = [method is not context.candidate or context.full for method in methods]
    if context.noise:
        remark = _NOISY
    else:
        is_narrow = context.amplitude * abs(context.state.gamma) < 0.1 and context.amplitude >= 3
        formula, is_quick, how = _formula(context, function, pixels)
        methods, fine = [formula, *methods], [is_quick, *fine]
        remark = (_CONCLUSIONS[function] if is_narrow else _NEAR_ORIGIN) + how
    maps = [pixels.error_map(m, fine=wanted) for m, wanted in zip(methods, fine, strict=True)]
    worst = "; ".join(f"{m.name}, {each.words}" for m, each in zip(methods, maps, strict=True))
    return Figure(
        f"phase-space-{function}",
        f"{SYMBOLS[function]} at {context.label}, drawn by `fast`, and certified errors, each on "
        f"its own scale: {worst}.{remark}{_frame(window)}{_warning(function, window, pixels.size)}",
        [
            _picture(function, pixels),
            *(each.panel for each in maps),
            _cut(context, function, window, pixels, methods),
        ],
    )


def _formula(context: Context, function: Function, pixels: Pixels) -> tuple[Method, bool, str]:
    """The paper's formula, whether it can take every pixel, and a sentence on how it is summed."""
    if function == "husimi":
        return paper_husimi(), True, ""
    plain, budget = paper_wigner(), _TERMS * context.pick(1, 10)
    terms, how = closed_form_k_max(context.amplitude) + 1, ""
    stride = harmonics.safe_stride(context.state, pixels.betas)
    method = paper_wigner(stride)
    if stride > 1 and 4 * terms <= budget:
        probes = list(map(context.state.at, pixels.betas.diagonal()[:: -(-pixels.size // 4)]))
        gap = abs(np.subtract(method.evaluate(probes), plain.evaluate(probes))).max()
        how = (
            f" The formula is summed with a stride of {number(stride)}, which at {len(probes)} "
            f"pixels is within {bound(gap)} of its full sum."
        )
    elif stride > 1:
        how = f" The formula is summed with a stride of {number(stride)}."
    if terms / stride * np.prod(context.pick(*COARSE)) > budget:
        return replace(method, evaluate=_nothing), False, ""
    return method, terms / stride * pixels.betas.size <= budget, how


def _nothing(points: Sequence[Point]) -> list[float]:
    return []


def _picture(function: Function, pixels: Pixels) -> Map:
    values = pixels.values(tuned(function))
    assert values is not None
    parts = *pixels.axes, Axis(SYMBOLS[function])
    grid = pixels.x.round(9).tolist(), pixels.y.round(9).tolist(), rounded(values)
    if function == "wigner":
        return Map("The Wigner function", *parts, *grid, "diverging")
    return Map("The Husimi function", *parts, *grid)


def _cut(
    context: Context, function: Function, window: Window, pixels: Pixels, methods: Sequence[Method]
) -> Curves:
    """The line through the middle of the window, finely enough to show fringes."""
    x, y = np.array([sum(window.x) / 2]), np.linspace(*window.y, 4 * context.pick(*COARSE)[1])
    [sample] = pixels.sample(window.beta(x, y).T)
    sizes: list[Value] = ["skipped" if v is None else round_up(abs(v)) for v in sample.exact]
    curves = [Series(f"|{SYMBOLS[function]}| itself", y.tolist(), sizes, "line", 6)]
    for method in methods:
        [errors] = pixels.errors(method, [sample])
        curves.append(Series(method.name, y.tolist(), errors, "line", method.colour))
    across, along = pixels.axes
    title = f"The cut at {across.label.partition(',')[0]} = {number(round(float(x[0]), 1))}"
    return Curves(title, along, Axis("value, and absolute errors", True, (1e-21, 1.0)), curves)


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


STUDY = Study("phase-space", "Phase space", 70, run, noisy=True)
