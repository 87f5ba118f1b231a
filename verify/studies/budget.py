"""The error of the paper's formulas in its parts: truncation, asymptotics and double rounding.

Each part is the distance between two of: the exact value, the formula in balls with ample terms,
the formula in balls as it is cut, and the formula in doubles.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from flint import arb
from scipy.special import lambertw

from fast import asymptotic
from fast.asymptotic.saddles import heaviest_branches
from reports.content import Axis, Block, Column, Curves, Figure, Finding, Series, Table, Value
from reports.notation import SYMBOLS, bound, number
from verify import formulas
from verify.enclosure import FUNCTIONS, Function, Point, round_down
from verify.formulas.fourier import partial_sums
from verify.oracle.balls import pack, unpack
from verify.state import State
from verify.studies.sampling import FLOOR, divided, error, log_grid, sample_states
from verify.studies.study import Context, Study

_PARTS = ("truncation", "asymptotics", "rounding", "rounding, as printed")
_CUT = 1e-12
_RESOLUTION = 1e-20
_LARGEST = {"husimi": 1e8, "wigner": 1e4}  # W in balls costs half a second for each 1000 of |α|


def run(context: Context) -> Iterator[Block]:
    panels, rows = [], []
    for function in FUNCTIONS:
        largest = _LARGEST[function] * context.pick(1, 4)
        state = context.dimmed(largest)
        grid = log_grid(context.amplitudes, context.pick(13, 25))
        apart = (a for a in grid if a <= largest and not 0.8 < a / state.amplitude < 1.25)
        amplitudes = sorted({*apart, state.amplitude})
        parts = _parts(context, function, amplitudes)
        curves = [
            Series(name, amplitudes, errors, colour=colour)
            for name, errors, colour in zip(
                _PARTS, zip(*parts, strict=True), (4, 0, 2, 1), strict=True
            )
        ]
        scale = Axis("error ÷ value", log=True, limits=(FLOOR / 10, 1.0))
        title = f"{SYMBOLS[function]} at χ = {number(context.chi, 2)}"
        panels.append(Curves(title, Axis("|α|", log=True), scale, curves))
        rows.append([SYMBOLS[function], state.label, *parts[amplitudes.index(state.amplitude)]])
    lost = " and ".join(
        f"{bound(size)} of {symbol}" + ("" if label == context.label else f" (at {label})")
        for symbol, label, *_, size in rows
        if not isinstance(size, str)
    )
    if lost:
        yield Finding(
            "If you transcribe the formulas,",
            "rounding adds an error that grows as |α|²: typed into doubles as printed, they are "
            f"off by a further {lost} at a point of this state's ridge. `fast.asymptotic` "
            "rearranges them to avoid that.",
        )
    yield Figure(
        "budget",
        "The error of the paper's formulas at a point of the ridge, in its parts. Truncation is "
        f"what one branch leaves out of Q, and the paper's bisection for {number(_CUT)} out of W. "
        "Asymptotics is that of the saddle point or of Debye, at order 0. Rounding is the distance "
        "of `fast.asymptotic` from the same formula in ball arithmetic. As printed, the formulas "
        "cancel terms of size |α|², so their rounding rises to meet the falling asymptotic error, "
        "and past the crossing a brighter state is computed worse.",
        panels,
    )
    columns = [Column("function"), Column("state"), *(Column(part, "bound") for part in _PARTS)]
    caption = (
        f"The same parts for this state, relative to the value, resolved to {number(_RESOLUTION)}."
    )
    yield Table("budget-parts", caption, columns, rows)


def _parts(context: Context, function: Function, amplitudes: list[float]) -> list[list[Value]]:
    states = [State(complex(a), context.gamma_at(a)) for a in amplitudes]
    samples = sample_states(context, function, states, 1)
    points = [sample.points[0] for sample in samples]
    formula = context.oracle.map(partial(_in_balls, function), points, label="formulas in balls")
    rows: list[list[Value]] = []
    for point, sample, balls in zip(points, samples, formula, strict=True):
        exact, (cut, ample) = sample.exact[0], map(unpack, balls)
        if exact is None:
            rows.append(["skipped"] * len(_PARTS))
            continue
        size = round_down(abs(exact))
        careful, printed = _in_doubles(function, point)
        pairs: list[tuple[arb | float, arb]] = [(cut, ample), (ample, exact)]
        pairs += [(careful, cut), (printed, cut)]
        errors = (divided(error(*pair, _RESOLUTION * size), size) for pair in pairs)
        rows.append([e if isinstance(e, str) else max(e, _RESOLUTION) for e in errors])
    return rows


def _in_balls(function: Function, point: Point) -> tuple[str, str]:
    """The formula as it is cut, and with ample terms."""
    if function == "husimi":
        ample = min(4 + round(8 * abs(point.alpha * point.gamma)), 200)
        return pack(formulas.husimi(*point)), pack(formulas.husimi(*point, branches=ample))
    k_max = asymptotic.bisected_k_max(*point, tol=_CUT)
    ample = max(k_max, asymptotic.closed_form_k_max(point.alpha, tol=1e-18))
    sums = partial_sums(*point, k_max=ample)
    return pack(sums[k_max]), pack(sums[-1])


def _in_doubles(function: Function, point: Point) -> tuple[float, float]:
    """The formula from `fast.asymptotic`, and typed in as the paper prints it, misprints apart."""
    alpha, beta, gamma = point
    if gamma < 0:
        alpha, beta, gamma = alpha.conjugate(), beta.conjugate(), -gamma
    a, b, product = abs(alpha), abs(beta), alpha * beta.conjugate() * np.exp(-1j * gamma)
    with np.errstate(all="ignore"):
        if function == "husimi":
            z = -2j * gamma * product
            w = 1 + lambertw(z, heaviest_branches(z, 1)[0][0], tol=1e-15)
            printed = np.exp(-(w * w).imag / (2 * gamma) - a * a - b * b) / (np.pi * abs(w))
            return float(asymptotic.husimi(*point)), float(printed)
        k_max = asymptotic.bisected_k_max(*point, tol=_CUT)
        k = np.arange(-k_max, k_max + 1)
        z, side = 4 * a * b * np.exp(1j * k * gamma), np.sign(np.cos(k * gamma))
        root = np.sqrt(z * z + k * k)
        exponent = -2 * (b - a) ** 2 + 1j * k * np.angle(product) - 4 * a * b
        exponent += a * a * (1 - np.exp(2j * k * gamma)) + root - k * np.arcsinh(side * k / z)
        printed = np.sum(side**k * np.exp(exponent) / np.sqrt(root)).real * np.sqrt(2 / np.pi**3)
    return float(asymptotic.wigner(*point, k_max=k_max)), float(printed)


STUDY = Study("budget", "Error budget", 80, run)
