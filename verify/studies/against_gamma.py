"""Error against Γ, of both signs, at the state's |α|."""

import math
from collections.abc import Iterator
from dataclasses import replace

from reports.content import Axis, Block, Curves, Figure, Finding, Guide, Paragraph
from reports.notation import SYMBOLS, number
from verify.enclosure import FUNCTIONS
from verify.state import State
from verify.studies.sampling import log_grid
from verify.studies.scaling import ERROR_AXIS, USABLE, Path, Trace, sampled, slope_table, trace
from verify.studies.study import TOLERANCES, Context, Study

_DIM = 100.0  # where a fine sweep of wrapped states is cheap


def run(context: Context) -> Iterator[Block]:
    sizes, alpha = _sizes(context), context.state.alpha
    positive, negative = (
        Path(name, sizes, [State(alpha, sign * size) for size in sizes], 1, 0)
        for name, sign in (("|Γ|", 1), ("Γ < 0", -1))
    )
    traces = [trace(context, function, positive) for function in FUNCTIONS]
    wraps = log_grid((0.05, 2.0), context.pick(13, 49))
    onset = Path("|αΓ|", wraps, [State(complex(_DIM), size / _DIM) for size in wraps], 1, 0)
    onsets = [trace(context, function, onset) for function in FUNCTIONS]
    yield Finding(
        "Where do the paper's formulas fail?",
        f"Where the state wraps round the origin. At |α| = {_DIM:g} they are proven to be within "
        f"{number(USABLE)} of the peak {' and '.join(each.limit('|αΓ|') for each in onsets)}. "
        f"At |α| = {number(context.amplitude, 6)} that holds "
        f"{' and '.join(each.limit('|Γ|') for each in traces)}.",
    )
    yield Paragraph(
        "At each step of a sweep, the largest error of the paper's formula over the plane lies "
        "between the witness, a marker, and the bound, a line. Both are proven, for Γ of either "
        f"sign. No bound is sought once a witness is over {number(TOLERANCES[0])}: that step is "
        "“refuted”. Q takes one Lambert branch, and W the closed-form k_max. The dashed line is "
        "the first term that order 0 leaves out, with nothing fitted. Over the peak, it goes for Q "
        "from Γ²|α|² through a change of sign to 1/(6|α|²); for W it is 1/(32|α|²). The peak is "
        "the largest exact value at seeded points on the ridge, flanks and valleys. `fast` is "
        f"tried at such points{context.with_noise}."
    )
    yield Figure(
        "against-gamma",
        "(a, b) Beside the peak, a smaller Γ buys Q accuracy only while |Γ||α|² < 1, and buys W "
        "none. (c, d) Both formulas fail abruptly as the state starts to wrap, and a higher order "
        "does not help: Q where its two ends meet and a second branch counts, and W in the fringes "
        "by the origin, where Debye's expansion does not hold.",
        [*(_panel(context, each, negative) for each in traces), *map(_onset, onsets)],
    )
    yield slope_table("slopes-gamma", "|Γ|", traces)


def _sizes(context: Context) -> list[float]:
    """From a nearly coherent state to a ring, more finely where the state starts to wrap."""
    if context.gammas:
        return log_grid(context.gammas, context.pick(17, 49))
    a, steps = context.amplitude, context.pick(2, 6)
    low, knee = (round(math.log10(size)) for size in (1e-4 / max(a, 1) ** 2, 0.03 / max(a, 1)))
    coarse = log_grid((10.0**low, 10.0**knee), steps * (knee - low) + 1)
    return coarse + log_grid((10.0**knee, 10.0 ** (knee + 2)), 3 * steps + 1)[1:]


def _panel(context: Context, along: Trace, negative: Path) -> Curves:
    mirrored = sampled(context, along.function, negative)
    rings = [replace(one, label=f"{one.label}, Γ < 0", style="rings") for one in mirrored]
    return Curves(
        f"{SYMBOLS[along.function]} at |α| = {number(context.amplitude, 6)}",
        Axis("|Γ|", log=True),
        ERROR_AXIS,
        [*along.series(), *rings],
        [
            Guide("x", abs(context.state.gamma), "this state"),
            Guide("x", 1 / context.amplitude, "|αΓ| = 1"),
        ],
    )


def _onset(along: Trace) -> Curves:
    title = f"{SYMBOLS[along.function]} as the state wraps, |α| = {_DIM:g}"
    return Curves(title, Axis("|αΓ|", log=True), ERROR_AXIS, along.series())


STUDY = Study("gamma", "Error against Γ", 20, run, noisy=True)
