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
    amplitudes = log_grid(context.amplitudes, context.pick(13, 37))
    rates = {
        f"Γ = {number(gamma)}": 0.0,
        f"Γ|α|² = {number(gamma * a * a)}": -2.0,
        f"χ = {number(context.chi, 2)}": -5 / 3,
    }
    paths = [
        Path(name, amplitudes, [State(x, gamma * (x / a) ** rate) for x in amplitudes], rate, 1)
        for name, rate in rates.items()
    ]
    traces = [trace(context, function, path) for path in paths for function in FUNCTIONS]
    at_fixed_chi = traces[-2:]
    yield Finding(
        "How bright must the state be?",
        f"At {paths[-1].name} the formulas are proven to be within {number(USABLE)} of the peak "
        f"{' and '.join(each.limit('|α|') for each in at_fixed_chi)}. {_summary_of_fast(traces)}",
    )
    yield Figure(
        "against-alpha",
        "Brightness is what makes the paper's formulas accurate: in a banana each order gains a "
        "factor |α|⁻². The exception is Q while |Γ||α|² < 1, where the state is nearly coherent "
        "and the formula nearly exact. The bounds are for exact arithmetic; in doubles, rounding "
        f"ends the gain. `fast` is sampled in doubles{context.with_noise}.",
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


def _summary_of_fast(traces: list[Trace]) -> str:
    errors = [error for each in traces for error in each.sampled[0].y]
    measured = [error for error in errors if not isinstance(error, str)]
    if "not finite" in errors or not measured:
        return "`fast` is not finite, or was not measured, on the sweeps in |α|."
    return (
        f"The worst error of `fast`, over {len(measured)} samples along the sweeps in |α|, is "
        f"{bound(max(measured))}."
    )


STUDY = Study("alpha", "Error against |α|", 30, run, noisy=True)
