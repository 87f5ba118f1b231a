"""Which branch of Lambert's function carries Q, and how many branches a state needs."""

import math
from collections.abc import Iterator

import numpy as np

from fast.asymptotic.saddles import heaviest_branches
from reports.content import Axis, Block, Curves, Figure, Map, Series
from reports.notation import number
from verify.state import State
from verify.studies.proofs import curves, of_state, prove_all
from verify.studies.sampling import FLOOR, rounded
from verify.studies.scaling import ERROR_AXIS
from verify.studies.study import Context, Study
from verify.studies.z_plane import GAMMA, RELATIVE_AXIS, Probe

_REACH, _RADIUS, _ORDER = 12.0, 6.0, 3
_AMPLITUDE, _WRAPS, _COUNTS, _ENOUGH = 100.0, (0.1, 0.5, 1.0, 2.0), (1, 2, 3, 4, 6, 8, 12), 1e-12


def run(context: Context) -> Iterator[Block]:
    dominant, second, share = _maps(context.pick(160, 300))
    by_count, needed = _against_count(context)
    yield Figure(
        "branches",
        f"Q is a sum over the branches W_k(Z), Z = −2iΓαβ*e^(−iΓ). (a) One branch dominates each "
        "turn of a spiral, and only its number changes on the negative axis; Γ < 0 mirrors it. "
        "(b) A second branch matters only along the seam "
        f"between turns: it exceeds 10⁻³ of the first on {number(100 * share, 2)} % of this "
        "square. (c) Crossing the seam, one branch fails whatever the order, and two mend it. "
        "The seam lies opposite the state's peak, where a banana has no weight. (d) A state that "
        f"wraps needs about one branch for each time it passes an angle: the least count "
        f"tried that is proven to {number(_ENOUGH)} over the plane is {needed}. Lines are bounds, "
        "and markers are witnesses.",
        [dominant, second, _across_the_seam(context), by_count],
    )


def _maps(size: int) -> tuple[Map, Map, float]:
    """Also the share of the square on which the second branch is over 10⁻³ of the first."""
    side = np.linspace(-_REACH, _REACH, size).round(4)
    k, lambert, on_contour = heaviest_branches(side + 1j * side[:, np.newaxis], 2)
    weight = -lambert.imag * (1 + lambert.real) / (2 * GAMMA) - np.log(abs(1 + lambert)) / 2
    ratio = np.exp(np.minimum(weight[..., 1] - weight[..., 0], 0)) * on_contour[..., 1]
    turn = np.linspace(0, 2 * np.pi, 73)
    marks = [
        Series("Z = −1/e", [-1 / math.e], [0.0], "points", colour=0),
        Series(
            "the path in (c)",
            rounded(_RADIUS * np.cos(turn)),
            rounded(_RADIUS * np.sin(turn)),
            "dashed",
        ),
    ]
    axes, grid = (Axis("Re Z"), Axis("Im Z")), (side.tolist(), side.tolist())
    branch = k[..., 0].astype(float).tolist()
    share = rounded(np.maximum(ratio, FLOOR))
    scale = Axis("second branch ÷ first", log=True, limits=(1e-15, 1.0))
    return (
        Map("The dominant branch, Γ > 0", *axes, Axis("k"), *grid, branch, "steps", marks),
        Map(f"Where two are needed, Γ = {GAMMA}", *axes, scale, *grid, share, series=marks),
        float(np.mean(ratio > 1e-3)),
    )


def _across_the_seam(context: Context) -> Curves:
    # The peak lies at arg Z = −|Z| − π/2, and the seam half a turn from it.
    offsets = np.linspace(-1.2, 0.8, context.pick(161, 481))
    seam = np.pi / 2 - _RADIUS
    probe = Probe(context, (_RADIUS * np.exp(1j * (seam + offsets))).tolist())
    x = offsets.tolist()
    lines = [
        Series(
            f"{count} branch{'es' * (count > 1)}, order {order}",
            x,
            probe.paper(count, order),
            "line",
            colour,
        )
        for count, order, colour in ((1, 0, 0), (1, _ORDER, 1), (2, _ORDER, 4))
    ]
    lines += [Series(m.name, x, errors, "line", m.colour) for m, errors in probe.rivals()]
    axis = Axis("arg Z from the point opposite the peak")
    title = f"Across the seam, |Z| = {_RADIUS:g}, Γ = {GAMMA}"
    return Curves(title, axis, RELATIVE_AXIS, lines)


def _against_count(context: Context) -> tuple[Curves, str]:
    series, needed = [], []
    for colour, wraps in enumerate(_WRAPS):
        state, label = State(_AMPLITUDE, wraps / _AMPLITUDE), f"|αΓ| = {number(wraps)}"
        tasks = [of_state("husimi", state, order=_ORDER, branches=n) for n in _COUNTS]
        proofs = prove_all(context, [task._replace(tolerances=[_ENOUGH]) for task in tasks])
        series += curves(label, _COUNTS, proofs, colour)
        pairs = zip(_COUNTS, proofs, strict=True)
        least = next((n for n, proof in pairs if proof.status(_ENOUGH) == "proven"), "none")
        needed.append(f"{least} at {label}")
    title = f"Against the count, |α| = {_AMPLITUDE:g}, order {_ORDER}"
    return Curves(title, Axis("branches"), ERROR_AXIS, series), ", ".join(needed)


STUDY = Study("branches", "Error against the number of branches", 50, run)
