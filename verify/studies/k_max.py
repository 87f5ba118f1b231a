"""Where to cut W's Fourier series: the witness, the proven bound and the paper's bisection."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fast import asymptotic
from fast.asymptotic import bisected_k_max, closed_form_k_max
from reports.content import Axis, Block, Column, Curves, Figure, Guide, Series, Table, Value
from reports.notation import bound, number
from verify.enclosure import Point
from verify.state import State
from verify.studies import harmonics
from verify.studies.harmonics import ORDER, on_ridge, tail_bound, worst_turn
from verify.studies.proofs import Effort, curves, of_state, prove_all
from verify.studies.sampling import FLOOR, log_grid, sample_groups
from verify.studies.study import TOLERANCES, Context, Study

_ERROR = Axis("absolute error of W", log=True, limits=(FLOOR, 10.0))
_TOLERANCE = 1e-9
_SPLIT = State(100.0, 5.5e-4)


def run(context: Context) -> Iterator[Block]:
    dim = context.dimmed(harmonics.LARGEST_AMPLITUDE)
    a, peak = dim.amplitude, on_ridge(dim.state)
    last = closed_form_k_max(a, tol=1e-18)
    steps = {round(k) for k in np.linspace(0, last, context.pick(9, 37))}
    proven = [closed_form_k_max(a, tol=tol) for tol in TOLERANCES]
    bisected = [bisected_k_max(*peak, tol=tol) for tol in TOLERANCES]
    cuts = {0: sorted(steps), ORDER: sorted({*steps, *proven, *bisected})}
    series, at = [], {}
    for colour, (order, own) in enumerate(cuts.items()):
        tasks = [of_state("wigner", dim.state, order=order, k_max=k) for k in own]
        at = dict(zip(own, prove_all(context, tasks, Effort(hopeless=math.inf)), strict=True))
        series += curves(f"order {order}", [k / a for k in own], list(at.values()), colour)
    x, tails = [k / a for k in at], [tail_bound(a, k) for k in at]
    series.append(Series("closed-form tail bound", x, tails, "dashed", 6))
    series.append(Series("bisection's aim", [k / a for k in bisected], TOLERANCES, "points", 3))
    cut = Curves(f"W at {dim.label}", Axis("k_max ÷ |α|"), _ERROR, series)
    split, missed = _split_circles(context)
    yield Figure(
        "k-max",
        "(a) The largest error over the plane lies between witness and bound. It falls with k_max "
        "until it meets that of Debye's expansion, and more terms are then wasted. The closed "
        "form covers truncation alone, for every β and Γ. A diamond below the curve is a bisection "
        "that missed its aim. (b) Both choices are nearly proportional to |α|; the closed form is "
        "about |α|·√(8 ln(|α|/ε)). (c) Inside the ridge the maximum of the terms splits away from "
        f"k = 0, and (d) a bisection can step over it. {missed}",
        [cut, _against_amplitude(context), _split_terms(), split],
    )
    columns = [Column("aim ε", "number")]
    for name in ("closed form", "bisection"):
        columns += [Column(name, "number"), Column(f"{name}: witnessed", "least")]
        columns += [Column(f"{name}: bound", "bound"), Column(f"{name}: within ε", "verdict")]
    rows = [
        [tol, *(c for k in pair for c in (k, at[k].witnessed, at[k].bound, at[k].status(tol)))]
        for tol, *pair in zip(TOLERANCES, proven, bisected, strict=True)
    ]
    yield Table(
        "k-max-choices",
        f"k_max for W at {dim.label}, and the error over the plane at Debye order {ORDER}. "
        "The paper gives no criterion for its bisection; here it stops at the first term below ε, "
        "which says nothing of their sum.",
        columns,
        rows,
    )


def _errors(context: Context, circles: Sequence[Point], cuts: Sequence[int]) -> list[Value]:
    """Each cut's error: the larger at its point and at its circle's worst angle."""
    last = closed_form_k_max(circles[0].alpha, tol=1e-20)
    terms = {point: harmonics.terms(point, last) for point in set(circles)}
    pairs = [(p, worst_turn(p, terms[p], k)) for p, k in zip(circles, cuts, strict=True)]
    samples = sample_groups(context, "wigner", pairs, [pair[:1] for pair in pairs], seconds=1.0)
    return [
        sample.worst(sample.through(asymptotic.wigner, k_max=k, order=ORDER))
        for sample, k in zip(samples, cuts, strict=True)
    ]


def _against_amplitude(context: Context) -> Curves:
    amplitudes = log_grid(context.amplitudes, context.pick(13, 37))
    peaks = [on_ridge(State(a, context.gamma_at(a))) for a in amplitudes]
    proven = [closed_form_k_max(a, tol=_TOLERANCE) / a for a in amplitudes]
    bisected = [bisected_k_max(*peak, tol=_TOLERANCE) / abs(peak.alpha) for peak in peaks]
    return Curves(
        f"k_max for ε = {number(_TOLERANCE)} at χ = {number(context.chi, 2)}",
        Axis("|α|", log=True),
        Axis("k_max ÷ |α|", limits=(0.0, 1.05 * max(*proven, *bisected))),
        [
            Series("closed form", amplitudes, proven, colour=0),
            Series("bisection on |β| = |α|", amplitudes, bisected, colour=3),
        ],
    )


def _split_terms() -> Curves:
    last = closed_form_k_max(_SPLIT.alpha, tol=1e-3)
    lines = [
        harmonics.sizes(f"|α| − |β| = {depth}", on_ridge(_SPLIT, depth), last)
        for depth in (0, 2, 5, 10)
    ]
    title = f"The split maximum, |α| = {_SPLIT.alpha:g}, Γ = {number(_SPLIT.gamma)}"
    sizes = Axis("size of term k", log=True, limits=(FLOOR, 1.0))
    return Curves(title, Axis("k ÷ |α|"), sizes, lines, [Guide("y", _TOLERANCE, "ε")])


def _split_circles(context: Context) -> tuple[Curves, str]:
    depths = np.linspace(-2, 16, context.pick(19, 73)).tolist()
    circles = [on_ridge(_SPLIT, depth) for depth in depths]
    choices = {
        "closed form": [closed_form_k_max(_SPLIT.alpha, tol=_TOLERANCE)] * len(circles),
        "bisection": [bisected_k_max(*point, tol=_TOLERANCE) for point in circles],
    }
    lines = [
        Series(name, depths, _errors(context, circles, cuts), colour=colour)
        for (name, cuts), colour in zip(choices.items(), (0, 3), strict=True)
    ]
    worst = [bound(max(e for e in series.y if not isinstance(e, str))) for series in lines]
    panel = Curves(
        "The error that follows, same state",
        Axis("|α| − |β|"),
        _ERROR,
        lines,
        [Guide("y", _TOLERANCE, "ε")],
    )
    return (
        panel,
        f"There its worst sampled error is {worst[1]}, and the closed form's is {worst[0]}.",
    )


STUDY = Study("k-max", "Error against k_max", 60, run)
