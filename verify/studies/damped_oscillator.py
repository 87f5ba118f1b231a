"""The figures that Stobińska, Milburn and Wódkiewicz give for a damped Kerr state, tried.

Their time τ is 2Γ, and their damping ξ makes the loss ξτ.
"""

import math

from reports.content import Cell, Column, Table
from reports.notation import number
from verify.geometry import gamma_of
from verify.observables.negativity import Negativity, negativity
from verify.studies.study import Context

_ALPHA = 2.0
_LAST_NEGATIVE = {0.1: 5.80, 1.0: 1.52, 2.0: 0.89}  # τ by ξ, as published
_LAST_PLACE = 0.01
_SECOND_PERIOD = (0.1, 8.0)
_BRIGHT, _BRIGHT_CHI, _BRIGHT_LOSS = 1e5, 0.5, 1e-4


def published_figures(context: Context) -> Table:
    rows = context.oracle.map(_last_negative, _LAST_NEGATIVE, label="published figures")
    return Table(
        "noise-published",
        "Stobińska, Milburn and Wódkiewicz (doi:10.1103/PhysRevA.78.013810) on the damped state, "
        f"at α = {number(_ALPHA)} but for the last row. Their τ is 2Γ, and their ξτ is the loss. "
        "Each negative value is proven. Where the negativity ends is an estimate.",
        [Column("published"), Column("ruling", "verdict"), Column("found")],
        [*rows, _second_period(), _bright()],
    )


def _at(damping: float, time: float) -> Negativity:
    return negativity(_ALPHA, time / 2, loss=damping * time)


def _last_negative(damping: float) -> list[Cell]:
    """ "limited": W is negative there, as stated, but also later."""
    stated = _LAST_NEGATIVE[damping]
    claim = f"At ξ = {number(damping)}, W is negative up to τ = {stated:.2f}."
    found = _at(damping, stated)
    if not found.certified_negative:
        return [claim, "undecided", "No negative value was found at that τ."]
    low, high = stated, stated + 16 * _LAST_PLACE
    if _at(damping, high).certified_negative:
        return [claim, "limited", f"W is still negative at τ = {high:.2f}."]
    while high - low > 0.6 * _LAST_PLACE:
        middle = (low + high) / 2
        low, high = (middle, high) if _at(damping, middle).certified_negative else (low, middle)
    evidence = (
        f"There the minimum is {number(found.minimum, 2)}. Ever fainter negative values go on to "
        f"τ ≈ {(low + high) / 2:.2f}"
    )
    if low < stated + _LAST_PLACE:
        return [claim, "confirmed", f"{evidence}."]
    return [claim, "limited", f"{evidence}, so the figure marks what is visible."]


def _second_period() -> list[Cell]:
    damping, time = _SECOND_PERIOD
    claim = (
        f"At ξ = {number(damping)}, W is not negative in the second period, τ > {2 * math.pi:.2f}."
    )
    return _against(claim, f"τ = {number(time)}", _at(damping, time))


def _bright() -> list[Cell]:
    found = negativity(_BRIGHT, gamma_of(_BRIGHT, _BRIGHT_CHI), loss=_BRIGHT_LOSS)
    state = f"α = {number(_BRIGHT)}, χ = {number(_BRIGHT_CHI)} and a loss of {number(_BRIGHT_LOSS)}"
    return _against(f"α ≈ {number(_BRIGHT)} is too large to compute.", state, found)


def _against(claim: str, where: str, found: Negativity) -> list[Cell]:
    """The ruling on a claim that one proven negative value refutes."""
    if not found.certified_negative:
        return [claim, "undecided", f"No negative value was proven at {where}."]
    beta = (
        f"{found.beta.real:.11g} {'-' if found.beta.imag < 0 else '+'} {abs(found.beta.imag):.11g}i"
    )
    value = f"W = {number(found.minimum, 7)} at β = {beta.replace('-', '−')}"
    return [claim, "refuted", f"At {where}, {value}."]
