"""Correct digits over the (|α|, Γ) plane."""

import math
from collections.abc import Iterator, Sequence

from reports.content import Axis, Block, Figure, Map, Series, Value
from reports.notation import SYMBOLS, number
from verify.enclosure import FUNCTIONS
from verify.geometry import gamma_of
from verify.state import State
from verify.studies.methods import paper, rivals
from verify.studies.sampling import FLOOR, log_grid, sample_states, sweep
from verify.studies.study import PAPER, Context, Study

_DIGITS = Axis("correct digits", limits=(0.0, 16.0))


def run(context: Context) -> Iterator[Block]:
    amplitudes = log_grid(context.amplitudes, context.pick(13, 25))
    gammas = log_grid(context.gammas or (1e-12, 1.0), context.pick(13, 25))
    sign = math.copysign(1, context.state.gamma)
    states = [State(complex(a), sign * gamma) for gamma in gammas for a in amplitudes]
    marks = _marks(context, amplitudes)
    panels, counts = [], []
    for function in FUNCTIONS:
        count = context.pick(2 if function == "husimi" else 1, 3)
        samples = sample_states(context, function, states, count, seconds=0.1)
        for rank, method in enumerate(
            [paper(context, function, terms=2e6, total=5e5), *rivals(context, function)]
        ):
            digits = [_digits(error) for error in sweep(context, method, samples)]
            rows = [digits[i : i + len(amplitudes)] for i in range(0, len(digits), len(amplitudes))]
            title = f"{SYMBOLS[function]}: {method.name}"
            axes = Axis("|α|", log=True), Axis("|Γ|", log=True), _DIGITS
            panels.append((rank, Map(title, *axes, amplitudes, gammas, rows, series=marks)))
            if method.name == "fast":
                counts.append(_range(SYMBOLS[function], digits))
    yield Figure(
        "plane",
        "Correct digits, −log₁₀(worst error ÷ peak), for one state in each cell. The paper's "
        "formulas are not limited by χ: nothing happens at χ = 1. They are limited by wrapping, "
        "near |αΓ| = 1, and by dimness; a cat of an odd number of lobes has no fringes at the "
        f"origin, which spares its W. `fast` keeps {' and '.join(counts)}. Hatched cells are over "
        "the work allowed for a point, of the reference or of the paper's sum for W.",
        [panel for _, panel in sorted(panels, key=lambda pair: pair[0])],
    )


def _digits(error: Value) -> Value:
    return error if isinstance(error, str) else -math.log10(max(error, FLOOR))


def _range(symbol: str, digits: Sequence[Value]) -> str:
    measured = [value for value in digits if not isinstance(value, str)]
    if not measured:
        return f"an unknown number of digits of {symbol}"
    least = math.floor(10 * min(measured)) / 10
    return f"at least {number(least)} digits of {symbol} in the {len(measured)} cells measured"


def _marks(context: Context, amplitudes: Sequence[float]) -> list[Series]:
    ends = [amplitudes[0] / 10, amplitudes[-1] * 10]
    marks = [
        Series("χ = 1", ends, [gamma_of(a, 1) for a in ends], "line"),
        Series("|αΓ| = 1", ends, [1 / a for a in ends], "dashed"),
        Series("paper's example", [abs(PAPER.alpha)], [PAPER.gamma], "points", colour=6),
    ]
    if context.state.gamma and not context.is_papers_example:
        marks.append(
            Series("this state", [context.amplitude], [abs(context.state.gamma)], "points", 0)
        )
    return marks


STUDY = Study("plane", "The (|α|, Γ) plane", 40, run)
