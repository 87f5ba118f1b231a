"""The answer for this state: how accurate each method is, and which knobs meet which tolerance."""

from collections.abc import Iterator

from reports.content import Block, Cell, Column, Finding, Table, Value
from reports.notation import SYMBOLS, bound
from verify.certification.advice import LAST_ORDER
from verify.certification.advice import advise_for_points as advise
from verify.certification.request import Request
from verify.certification.survey import Survey
from verify.enclosure import FUNCTIONS, Function
from verify.studies.methods import paper, rivals
from verify.studies.sampling import Sample, evaluate, sample_states
from verify.studies.study import TOLERANCES, Context, Study

_KNOBS = {"husimi": ("branches", "order"), "wigner": ("order", "k_max")}


def run(context: Context) -> Iterator[Block]:
    count = context.pick(4, 16)
    rows: list[list[Cell]] = []
    errors: dict[str, list[str]] = {}
    samples = {}
    for function in FUNCTIONS:
        [sample] = sample_states(context, function, [context.state], count, seconds=3.0)
        samples[function] = sample
        for method in [paper(context, function, terms=2e7, total=2e7), *rivals(context, function)]:
            [values] = evaluate(context, method, [sample])
            worst, symbol = sample.worst(values), SYMBOLS[function]
            rows.append([symbol, method.name, worst, sample.scaled_worst(values), len(values)])
            errors.setdefault(method.name, []).append(f"{_words(worst)} for {symbol}")
    leads = {"paper, order 0": "The paper's formulas", "fast": "kerrcert's `fast`"}
    for name, parts in errors.items():
        yield Finding(
            leads.get(name, f"Your function, {name}") + ":",
            f"the worst absolute error at points sampled on this state is {' and '.join(parts)}.",
        )
    yield Table(
        "settings",
        f"What to pass to `fast.asymptotic` at {context.label}, for each absolute tolerance. Each "
        "setting passed against the reference at seeded points on the ridge, flanks, valleys and "
        "tails, and W's is also proven for every angle on the circles through them. “none”: no "
        f"setting up to order {LAST_ORDER} was shown to be enough, so use `fast`.",
        [Column("tolerance", "number")]
        + [Column(f"{SYMBOLS[f]}: {knob}", "number") for f in FUNCTIONS for knob in _KNOBS[f]],
        [
            [tol, *(cell for f in FUNCTIONS for cell in _settings(context, f, samples[f], tol))]
            for tol in TOLERANCES
        ],
    )
    yield Table(
        "accuracy",
        f"The worst error at {context.label}, over seeded points on the state. The paper's "
        "formulas take one branch and the closed-form k_max.",
        [
            Column("function"),
            Column("method"),
            Column("absolute error", "bound"),
            Column("error ÷ peak", "bound"),
            Column("points", "number"),
        ],
        rows,
    )


def _words(error: Value) -> str:
    if isinstance(error, str):
        return error if error == "not finite" else f"unknown ({error})"
    return bound(error)


def _settings(context: Context, function: Function, sample: Sample, atol: float) -> list[Cell]:
    """The advice of `kerrcert certify`, on fewer points where the paper's W is dear."""
    if not sample.is_complete or (
        function == "wigner" and context.amplitude > context.pick(1e5, 3e6)
    ):
        return ["skipped"] * 2
    points = context.pick(2, 8) if function == "wigner" else 8
    survey = Survey(
        Request(context.state.alpha, context.state.gamma, atol, points=points),
        function,
        context.oracle,
    )
    survey.judge({"branches": 1} if function == "husimi" else {"k_max": 0})
    knobs = advise(survey)
    return [knobs[name] if knobs else "none" for name in _KNOBS[function]]


STUDY = Study("answer", "Which settings to use", 10, run)
