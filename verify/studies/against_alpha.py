"""Error against |α|, along three paths through the state: fixed Γ, fixed Γ|α|² and fixed χ."""

from collections.abc import Iterator

from reports.content import Axis, Block, Curves, Figure, Finding, Guide
from reports.notation import SYMBOLS, bound, number
from verify.enclosure import FUNCTIONS
from verify.state import State
from verify.studies.sampling import log_grid
from verify.studies.scaling import ERROR_AXIS, USABLE, Path, Trace, slope_table, trace
from verify.studies.study import Context, Study


def run(context: Context) -> Iterator[Block]:
    a, gamma = context.amplitude, context.state.gamma
    amplitudes = log_grid(context.amplitudes, context.pick(19, 37))
    rates = {
        f"Γ = {number(gamma)}": 0.0,
        f"Γ|α|² = {number(gamma * a * a)}": -2.0,
        f"χ = {number(context.chi, 2)}": -5 / 3,
    }
    paths = [
        Path(name, amplitudes, [State(x, gamma * (x / a) ** rate) for x in amplitudes], rate, 1)
        for name, rate in rates.items()
    ]
    traces = [
        trace(context, function, path, terms=2e7 if path is paths[-1] else 2e6)
        for path in paths
        for function in FUNCTIONS
    ]
    at_fixed_chi = traces[-2:]
    yield Finding(
        "How bright must the state be?",
        f"At {paths[-1].name} the formulas' sampled error is within {number(USABLE)} of the peak "
        f"{' and '.join(map(_limit, at_fixed_chi))}. {_summary_of_fast(traces)}",
    )
    yield Figure(
        "against-alpha",
        "Brightness is what makes the paper's formulas accurate: in a banana each order gains a "
        "factor |α|⁻², until double rounding takes over. The exception is Q while |Γ||α|² < 1, "
        "where the state is nearly coherent and the formula nearly exact. The paper's W costs "
        "O(|α|) terms a point, so the brightest states take fewer points or are skipped.",
        [
            Curves(
                f"{SYMBOLS[each.function]} at fixed {each.path.name}",
                Axis("|α|", log=True),
                ERROR_AXIS,
                each.series(),
                [Guide("x", a, "this state")],
            )
            for each in traces
        ],
    )
    yield slope_table("slopes-alpha", "|α|", traces)


def _limit(along: Trace) -> str:
    symbol, x, usable = SYMBOLS[along.function], along.path.x, along.usable()
    if not usable:
        return along.unusable()
    return f"for {symbol} from |α| = {number(x[usable[0]], 2)} to {number(x[usable[-1]], 2)}"


def _summary_of_fast(traces: list[Trace]) -> str:
    errors = [error for each in traces for error in each.errors[2]]
    measured = [error for error in errors if not isinstance(error, str)]
    if "not finite" in errors or not measured:
        return "`fast` is not finite, or was not measured, on the sweeps in |α|."
    return (
        f"The worst error of `fast`, over all {len(measured)} samples of the sweeps in |α|, is "
        f"{bound(max(measured))} of the peak."
    )


STUDY = Study("alpha", "Error against |α|", 30, run)
