"""The terms of W's Fourier series: their size, the order of Debye's expansion, and the stride."""

from collections.abc import Iterator

import numpy as np

from fast import asymptotic
from reports.content import Axis, Block, Curves, Figure, Series
from reports.notation import number
from verify.geometry import gamma_of
from verify.state import State
from verify.studies import harmonics
from verify.studies.sampling import FLOOR, is_within, sample_states
from verify.studies.study import Context, Study

_SIZE = Axis("size of term k", log=True, limits=(1e-20, 1.0))
_ERROR = Axis("absolute error of W", log=True, limits=(FLOOR, 10.0))
_WRAPPED_ALPHA, _WRAPS = 30.0, (0.1, 0.3, 1.0)
_DEBYE_AMPLITUDES, _DEBYE_CHI, _ORDERS = (2.0, 4.0, 10.0, 30.0, 300.0), 0.1, range(9)


def run(context: Context) -> Iterator[Block]:
    dim = context.dimmed(harmonics.LARGEST_AMPLITUDE)
    stride, conclusion = _against_stride(dim)
    yield Figure(
        "terms",
        "(a) In a bright state the terms stay under a Gaussian of width 2|α|. The dashed line is "
        "the proven bound on their sum from k on. "
        "(b) They return wherever kΓ nears a multiple Kπ. The paper drops these regions K ≠ 0, "
        "which is safe only while |αΓ| is small; the sums on this page keep them. (c) Each order "
        "of Debye's expansion gains a factor of order |α|⁻², until double rounding ends "
        "it. (d) Taking every s-th term adds s turned copies of W, which is "
        f"harmless until they overlap the state. {conclusion}",
        [_of_the_state(dim), _regions(), _against_order(context), stride],
    )


def _of_the_state(dim: Context) -> Curves:
    a, last = dim.amplitude, asymptotic.closed_form_k_max(dim.amplitude, tol=1e-20)
    curves = [
        harmonics.sizes(
            f"|α| − |β| = {number(depth)}",
            harmonics.on_ridge(dim.state, depth),
            last,
        )
        for depth in (0, 2, -2)
        if depth < a
    ]
    cuts = sorted({round(k) for k in np.linspace(1, last, 40)})
    tail = [harmonics.tail_bound(a, k - 1) for k in cuts]
    curves.append(Series("bound, from k on", [k / a for k in cuts], tail, "dashed", 6))
    return Curves(f"The terms at {dim.label}", Axis("k ÷ |α|"), _SIZE, curves)


def _regions() -> Curves:
    a, last = _WRAPPED_ALPHA, asymptotic.closed_form_k_max(_WRAPPED_ALPHA, tol=1e-20)
    curves = [
        harmonics.sizes(f"|αΓ| = {number(wraps)}", harmonics.on_ridge(State(a, wraps / a)), last)
        for wraps in _WRAPS
    ]
    return Curves(f"The regions K ≠ 0, |α| = |β| = {a:g}", Axis("k ÷ |α|"), _SIZE, curves)


def _against_order(context: Context) -> Curves:
    states = [State(complex(a), gamma_of(a, _DEBYE_CHI)) for a in _DEBYE_AMPLITUDES]
    samples = sample_states(context, "wigner", states, context.pick(2, 8))
    curves = []
    for state, sample in zip(states, samples, strict=True):
        sums = (sample.through(asymptotic.wigner, order=order) for order in _ORDERS)
        curves.append(
            Series(f"|α| = {abs(state.alpha):g}", list(_ORDERS), list(map(sample.worst, sums)))
        )
    return Curves(f"Against Debye's order, χ = {_DEBYE_CHI}", Axis("order"), _ERROR, curves)


def _against_stride(dim: Context) -> tuple[Curves, str]:
    [sample] = sample_states(dim, "wigner", [dim.state], dim.pick(2, 8))
    last = asymptotic.closed_form_k_max(dim.amplitude)
    strides = sorted({round(s) for s in np.geomspace(1, max(last / 8, 4), dim.pick(40, 120))})
    terms = np.array([harmonics.terms(point, last).real for point in sample.points])
    terms[:, 0] /= 2
    errors = [sample.worst((2 * s * terms[:, ::s].sum(axis=1)).tolist()) for s in strides]
    panel = Curves(
        f"Against the stride, {dim.label}",
        Axis("stride s", log=True),
        _ERROR,
        [Series(f"every s-th term, order {harmonics.ORDER}", strides, errors)],
    )
    good = next((i for i, e in enumerate(errors) if not is_within(e, 1e-12)), len(errors))
    if good < 2:
        return panel, "For this state no stride above 1 is within 10⁻¹²."
    longest = strides[good - 1]
    return panel, (
        f"Here a stride of {number(longest)} is still within 10⁻¹² at the points sampled, with "
        f"{number(last // longest + 1)} terms in place of {number(last + 1)}."
    )


STUDY = Study("terms", "The terms of the series for W", 65, run)
