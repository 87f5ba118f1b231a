"""The answer for this state: how accurate each method is, and which knobs meet which tolerance."""

from collections.abc import Iterator
from functools import partial

from reports.content import Block, Cell, Column, Finding, Table, Value
from reports.notation import SYMBOLS, bound, bound_below
from verify.certification.advice import LAST_ORDER, advise_for_plane
from verify.certification.knobs import Settings
from verify.certification.plane import Plane
from verify.certification.request import Request
from verify.enclosure import FUNCTIONS, Function
from verify.oracle import Oracle
from verify.state import State
from verify.studies.methods import rivals
from verify.studies.proofs import Effort, Proven, of_state, prove_all
from verify.studies.sampling import evaluate, sample_states
from verify.studies.study import TOLERANCES, Context, Study

_KNOBS = {"husimi": ("branches", "order"), "wigner": ("order", "k_max")}
_EFFORT = Effort(sharpness=1.6, seconds=4.0)


def run(context: Context) -> Iterator[Block]:
    pure = context.pure
    proofs = prove_all(pure, [of_state(function, pure.state) for function in FUNCTIONS], _EFFORT)
    aside = ", without the noise," if context.noise else ""
    yield Finding(
        "The paper's formulas:",
        f"the largest absolute error over the whole plane{aside} "
        f"is proven to be {' and '.join(map(_interval, FUNCTIONS, proofs))}.",
    )
    yield from _sampled(context)
    yield _settings(pure)
    yield Table(
        "proven",
        f"The paper's formulas at {pure.label}, with one branch, order 0 and the closed-form "
        "k_max. The largest error lies between the two columns.",
        [
            Column("function"),
            Column("witnessed", "least"),
            Column("bound", "bound"),
            Column("witness"),
        ],
        [
            [SYMBOLS[f], p.witnessed, p.bound, p.flags]
            for f, p in zip(FUNCTIONS, proofs, strict=True)
        ],
    )


def _interval(function: Function, proof: Proven) -> str:
    lower, symbol = bound_below(proof.lower), SYMBOLS[function]
    if isinstance(proof.bound, str):
        return f"at least {lower} for {symbol}"
    if not proof.lower:
        return f"at most {bound(proof.upper)} for {symbol}"
    return f"between {lower} and {bound(proof.upper)} for {symbol}"


def _sampled(context: Context) -> Iterator[Block]:
    rows: list[list[Cell]] = []
    errors: dict[str, list[str]] = {}
    for function in FUNCTIONS:
        [sample] = sample_states(context, function, [context.state], context.pick(4, 16), 3.0)
        for method in rivals(context, function):
            [values] = evaluate(context, method, [sample])
            worst, symbol = sample.worst(values), SYMBOLS[function]
            rows.append([symbol, method.name, worst, sample.scaled_worst(values), len(values)])
            errors.setdefault(method.name, []).append(f"{_words(worst)} for {symbol}")
    for name, parts in errors.items():
        yield Finding(
            "kerrcert's `fast`:" if name == "fast" else f"Your function, {name}:",
            f"the worst absolute error at points sampled on this state is {' and '.join(parts)}.",
        )
    columns = [Column("function"), Column("method"), Column("absolute error", "bound")]
    yield Table(
        "accuracy",
        f"The worst error at {context.label}, over seeded points on the state.",
        [*columns, Column("error ÷ peak", "bound"), Column("points", "number")],
        rows,
    )


def _words(error: Value) -> str:
    if isinstance(error, str):
        return error if error == "not finite" else f"unknown ({error})"
    return bound(error)


def _settings(context: Context) -> Table:
    tasks = [(function, atol) for function in FUNCTIONS for atol in TOLERANCES]
    found = context.oracle.map(partial(_advice, context.state), tasks, label="settings")
    advice = dict(zip(tasks, found, strict=True))
    knobs = [(function, knob) for function in FUNCTIONS for knob in _KNOBS[function]]
    return Table(
        "settings",
        f"What to pass to `fast.asymptotic` at {context.label}, for each absolute tolerance. Each "
        "setting is proven for every β in exact arithmetic, with the lowest order, and then the "
        "fewest branches or terms, for which a proof was found. `kerrcert certify` judges the "
        f"rounding too. “none”: no setting up to order {LAST_ORDER} was shown to be enough, so "
        "use `fast`.",
        [
            Column("tolerance", "number"),
            *(Column(f"{SYMBOLS[f]}: {k}", "number") for f, k in knobs),
        ],
        [[tol, *((advice[f, tol] or {}).get(k, "none") for f, k in knobs)] for tol in TOLERANCES],
    )


def _advice(state: State, task: tuple[Function, float]) -> Settings | None:
    function, atol = task
    with Oracle(cache=False, jobs=1) as alone:
        return advise_for_plane(
            Plane(Request(state.alpha, state.gamma, atol), function, alone), None
        )


STUDY = Study("answer", "Which settings to use", 10, run, noisy=True)
