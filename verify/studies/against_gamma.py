"""Error against Γ, of both signs, at the state's |α|."""

import math
from collections.abc import Iterator
from dataclasses import replace

from reports.content import Axis, Block, Curves, Figure, Finding, Guide, Paragraph, Series
from reports.notation import SYMBOLS, number
from verify.enclosure import FUNCTIONS
from verify.state import State
from verify.studies.sampling import log_grid
from verify.studies.scaling import ERROR_AXIS, USABLE, Path, Trace, slope_table, trace
from verify.studies.study import Context, Study

_DIM = 100.0  # where a fine sweep of wrapped states is cheap


def run(context: Context) -> Iterator[Block]:
    sizes = _sizes(context)
    paths = [
        Path(name, sizes, [State(context.state.alpha, sign * size) for size in sizes], 1, 0)
        for name, sign in (("Γ > 0", 1), ("Γ < 0", -1))
    ]
    pairs = [[trace(context, function, path) for path in paths] for function in FUNCTIONS]
    wraps = log_grid((0.05, 2.0), context.pick(17, 49))
    onset = Path("|αΓ|", wraps, [State(complex(_DIM), size / _DIM) for size in wraps], 1, 0)
    onsets = [trace(context, function, onset, seconds=2.0) for function in FUNCTIONS]
    yield Finding(
        "Where do the paper's formulas fail?",
        f"Where the state wraps round the origin. At |α| = {_DIM:g} their sampled error is within "
        f"{number(USABLE)} of the peak {' and '.join(_limit(each, '|αΓ|') for each in onsets)}. "
        f"At |α| = {number(context.amplitude, 6)} that holds "
        f"{' and '.join(_limit(pair[0], 'Γ') for pair in pairs)}.",
    )
    yield Paragraph(
        "Each marker is the worst error at seeded points on the ridge, flanks and valleys of one "
        "state, and at its weak spots if it wraps, divided by the largest value there: the “peak”. "
        "“Paper” is one Lambert branch for Q and the closed-form k_max for W. The dashed line is "
        "the first term that order 0 leaves out, with nothing fitted. For Q it goes from Γ²|α|² "
        "through a change of sign to 1/(6|α|²); for W it is 1/(32|α|²)."
    )
    yield Figure(
        "against-gamma",
        "(a, b) A smaller Γ buys Q accuracy only while |Γ||α|² < 1, and buys W none. The sign of Γ "
        "makes no difference beyond rounding and sampling. (c, d) Both formulas fail abruptly as "
        "the state starts to wrap, and a higher order does not help: Q where its two ends meet "
        "and a second branch counts, and W in the fringes by the origin, where Debye's expansion "
        "does not hold.",
        [*(_panel(context, *pair) for pair in pairs), *map(_onset, onsets)],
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
            Guide("x", abs(context.state.gamma), "this state"),
            Guide("x", 1 / context.amplitude, "|αΓ| = 1"),
        ],
    )


def _onset(along: Trace) -> Curves:
    title = f"{SYMBOLS[along.function]} as the state wraps, |α| = {_DIM:g}"
    return Curves(title, Axis("|αΓ|", log=True), ERROR_AXIS, along.series())


def _limit(along: Trace, variable: str) -> str:
    symbol, x, usable = SYMBOLS[along.function], along.path.x, along.usable()
    if not usable:
        return along.unusable()
    start = (
        f"from {variable} = {number(x[usable[0]], 2)} to" if usable[0] else f"up to {variable} ="
    )
    if usable.stop == len(x):
        beyond = "the end of the sweep"
    elif along.errors[0][usable.stop] in ("skipped", "undecided"):
        beyond = "the next was skipped"
    else:
        beyond = f"not at {number(x[usable.stop], 2)}"
    return f"for {symbol} {start} {number(x[usable[-1]], 2)} ({beyond})"


STUDY = Study("gamma", "Error against Γ", 20, run)
