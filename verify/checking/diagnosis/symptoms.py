"""Failures that come from arithmetic or from an approximation, known by their size and place."""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from fast import asymptotic
from verify.checking.cases import Case, Diagnosis
from verify.checking.diagnosis.branches import best_branch, lambert_argument
from verify.checking.diagnosis.evidence import Evidence
from verify.spans import amplitude

# The paper's W takes about 17|α| terms a point.
_MOST_TERMS = 5e6


def single_precision(evidence: Evidence) -> Diagnosis | None:
    """The values are all 32-bit numbers, or are right for arguments rounded to 32 bits."""
    values = np.unique(evidence.value[evidence.value != 0])
    small = np.median((evidence.error / abs(evidence.exact))[evidence.failed]) < 0.1
    if small and values.size >= 3 and np.array_equal(values.astype(np.float32), values):
        return Diagnosis("float32", "Its values are 32-bit numbers, which hold seven digits.")
    beta = evidence.beta.astype(np.complex64)
    alpha, gamma = evidence.alpha.astype(np.complex64), evidence.gamma.astype(np.float32)
    for rounded in ({"beta": beta}, {"alpha": alpha, "beta": beta, "gamma": gamma}):
        if (fit := evidence.fit(replace(evidence, **rounded).right_values())).convinces():
            return Diagnosis("float32", f"It rounds its arguments to 32 bits. {fit}")
    return None


def few_digits(evidence: Evidence) -> Diagnosis | None:
    """The wrong values are the exact ones, rounded to the digits that they are written with."""
    printed = [Decimal(repr(value)).normalize() for value in evidence.value.tolist()]
    digits = max(len(one.as_tuple().digits) for one in printed)
    # %g keeps a count of digits and %f of decimals; the wrong guess gives the finer place.
    finest = min(int(one.as_tuple().exponent) for one in printed)
    places = [max(one.adjusted() + 1 - digits, finest) if one else finest for one in printed]
    rounded = evidence.error <= 0.51 * 10.0 ** np.array(places) + evidence.allowed
    if not (3 <= digits < 16 and evidence.failed.sum() >= 3 and rounded.all()):
        return None
    return Diagnosis(
        "few-digits",
        f"Its values are right, but have only {digits} digits or fewer. Print 17, as with %.17g.",
    )


def below_doubles(evidence: Evidence) -> Diagnosis | None:
    """The tolerance asks for digits of values that no double has."""
    sizes = np.maximum(abs(evidence.exact), abs(evidence.value))[evidence.failed]
    if sizes.max() >= sys.float_info.min:
        return None
    return Diagnosis(
        "underflow",
        "The exact values that it misses are below 1e-308, where doubles end and no relative "
        "tolerance can be met. Add an absolute one, such as --atol 1e-300.",
    )


def modulus(evidence: Evidence) -> Diagnosis | None:
    fit = evidence.fit(abs(evidence.exact))
    if not fit.convinces() or np.any(evidence.value < 0):
        return None
    return Diagnosis("modulus", f"It gives |W|, and so loses the negative values. {fit}")


def leading_order(evidence: Evidence, share: float) -> Diagnosis | None:
    """The paper's formula, rightly coded, accounts for this share of the failures."""
    if evidence.function == "wigner" and 17 * abs(evidence.alpha).sum() > _MOST_TERMS:
        return None
    formula = getattr(asymptotic, evidence.function)
    fit = evidence.fit(formula(evidence.alpha, evidence.beta, evidence.gamma))
    if not fit.convinces() or fit.explained < share * fit.failing:
        return None
    return Diagnosis(
        "leading-order",
        "It follows the leading-order formula of arXiv:2311.18395, whose own error is beyond the "
        f"tolerance here. {fit} `kerrcert certify` says which order a state needs.",
    )


def vanishing(evidence: Evidence) -> Diagnosis | None:
    """Nothing is left of any state from some brightness on."""
    if not evidence.vanished.any():
        return None
    amplitudes = abs(evidence.alpha)
    start = amplitudes[evidence.vanished].min()
    bright = (amplitudes >= start * (1 - 1e-9)) & (abs(evidence.exact) > 10 * evidence.allowed)
    if evidence.vanished.sum() < max(2, 0.9 * bright.sum()):
        return None
    causes = [f"a Fock cutoff below |α|² = {start**2:.3g}"]
    if start > 19:
        causes.append("underflow of exp(−|α|² − |β|²)")
    branches = np.rint(best_branch(lambert_argument(evidence), evidence.gamma))
    if evidence.function == "husimi" and branches[evidence.vanished].all():
        causes.append("a wrong branch of Lambert's function, such as the principal one")
    if np.all(amplitudes >= start * (1 - 1e-9)):
        causes.append("a convention that moves the state: the sign of Γ, or x + ip for β")
    return Diagnosis(
        "vanishing",
        f"From |α| = {start:.4g} on it gives next to nothing where the state lies. "
        f"Look for {'; or '.join(causes)}.",
    )


def cancellation(evidence: Evidence) -> Diagnosis | None:
    """Every error is of the size that rounding an exponent of order |α|² leaves."""
    photons = abs(evidence.alpha[evidence.failed]) ** 2
    rounding = sys.float_info.epsilon * photons * np.log(photons + 2)
    if photons.min() < 25 or np.any(evidence.error[evidence.failed] > 4 * rounding):
        return None
    return Diagnosis(
        "cancellation",
        "The errors are about 1e-16·|α|², which is what doubles leave when terms of size |α|² "
        "cancel in an exponent. Cancel them by hand, as in exp(−2(|β| − |α|)²).",
    )


def overflow(cases: Sequence[Case]) -> Diagnosis | None:
    """Most values are lost from some |α| or |β| on."""
    cases = [case for case in cases if case.value is not None or _overflowed(case)]  # it answered
    lost = np.array([_overflowed(case) for case in cases], bool)
    onsets = []
    for symbol, index in (("|α|", 0), ("|β|", 1)):
        sizes = np.array([amplitude(case.point[index]) for case in cases])
        beyond = sizes >= sizes[lost & (sizes > 5)].min(initial=math.inf)
        count, total = int(np.sum(lost & beyond)), int(beyond.sum())
        if count >= max(3, total / 3, 0.8 * lost.sum()):
            onsets.append(
                (count / total, f"From {symbol} = {sizes[beyond].min():.4g} on, {count} of {total}")
            )
    if not onsets:
        return None
    _, onset = max(onsets, key=lambda onset: onset[0])
    return Diagnosis(
        "overflow",
        f"{onset} values overflow or are not finite. Doubles end at 170! and at exp(709), so "
        "powers, factorials and Bessel or Laguerre functions need scaling or logarithms.",
    )


def _overflowed(case: Case) -> bool:
    if case.value is None:
        return "OverflowError" in (case.note or "")
    return not math.isfinite(case.value)
