"""Error against Γ, of both signs, at the state's |α|."""

import math
from collections.abc import Iterator
from dataclasses import replace

from reports.content import Axis, Block, Curves, Figure, Finding, Guide, Paragraph, Series
from reports.notation import number
from verify.enclosure import FUNCTIONS
from verify.studies.sampling import SYMBOLS, log_grid
from verify.studies.scaling import ERROR_AXIS, USABLE, Path, Trace, slope_table, trace
from verify.studies.study import Context, Study


def run(context: Context) -> Iterator[Block]:
    sizes = _sizes(context)
    paths = [
        Path(name, sizes, [(context.alpha, sign * size) for size in sizes], 1, 0)
        for name, sign in (("Γ > 0", 1), ("Γ < 0", -1))
    ]
    pairs = [[trace(context, function, path) for path in paths] for function in FUNCTIONS]
    limits = "; ".join(_limit(pair[0], context.amplitude) for pair in pairs)
    yield Finding(
        "Range of Γ.",
        f"At |α| = {number(context.amplitude, 6)} the paper's formulas are within "
        f"{number(USABLE)} of the peak: {limits}.",
    )
    yield Paragraph(
        "Each marker is the worst error at seeded points on the ridge, flanks and valleys of one "
        "state, divided by the largest value there. “Paper” is one Lambert branch for Q and the "
        "closed-form k_max for W. The dashed line is the first term that order 0 leaves out, with "
        "nothing fitted: Γ²|α|² or 1/(6|α|²), whichever is less, for Q, and 1/(32|α|²) for W."
    )
    yield Figure(
        "against-gamma",
        "A smaller Γ buys Q accuracy only while |Γ||α|² < 1, and buys W none. Both formulas fail "
        "abruptly once the state wraps round the origin, as |αΓ| nears 1: Q then needs more "
        "branches, and W has fringes where Debye's expansion does not hold. Rings mark Γ < 0, "
        "computed afresh.",
        [_panel(context, *pair) for pair in pairs],
    )
    yield slope_table("slopes-gamma", "|Γ|", [each for pair in pairs for each in pair])


def _sizes(context: Context) -> list[float]:
    """From a nearly coherent state to a ring, more finely where the state starts to wrap."""
    if context.gammas:
        return log_grid(context.gammas, context.pick(17, 49))
    a, steps = context.amplitude, context.pick(2, 6)
    low, knee = (round(math.log10(size)) for size in (1e-4 / max(a, 1) ** 2, 0.03 / max(a, 1)))
    coarse = log_grid((10.0**low, 10.0**knee), steps * (knee - low) + 1)
    return coarse + log_grid((10.0**knee, 10.0 ** (knee + 2)), 4 * steps + 1)[1:]


def _panel(context: Context, positive: Trace, negative: Trace) -> Curves:
    rings = [replace(one, label="", style="rings") for one in negative.series()[:-1]]
    return Curves(
        f"{SYMBOLS[positive.function]} at |α| = {number(context.amplitude, 6)}",
        Axis("|Γ|", log=True),
        ERROR_AXIS,
        [*positive.series(), *rings, Series("Γ < 0", [], [], "rings", colour=6)],
        [
            Guide("x", abs(context.gamma), "this state"),
            Guide("x", 1 / context.amplitude, "|αΓ| = 1"),
        ],
    )


def _limit(along: Trace, amplitude: float) -> str:
    symbol, sizes, usable = SYMBOLS[along.function], along.path.x, along.usable()
    if not usable:
        unknown = all(error in ("skipped", "undecided") for error in along.errors[0])
        return f"{symbol} was not measured" if unknown else f"{symbol} at no Γ tried"
    last = sizes[usable[-1]]
    start = f"from Γ = {number(sizes[usable[0]], 2)} to" if usable[0] else "up to Γ ="
    text = f"{symbol} {start} {number(last, 2)} (|αΓ| = {number(last * amplitude, 2)})"
    if usable.stop == len(sizes):
        return f"{text}, the end of the sweep"
    if along.errors[0][usable.stop] in ("skipped", "undecided"):
        return f"{text}, beyond which it was not measured"
    return f"{text} but not at {number(sizes[usable.stop], 2)}"


STUDY = Study("gamma", "Error against Γ", 20, run)
