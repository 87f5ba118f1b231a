"""The saddle-point formula for Q on a wrong branch of Lambert's function.

With Z = −2iΓαβ*e^{−iΓ} and W = W_k(Z), branch k gives exp(−Im(1 + W)²/2Γ − |α|² − |β|²)/(π|1 + W|).
The right one is k̄ = −round((arg Z + (|Z| + π/2)·sign Γ)/2π). In a bright state every other gives
next to nothing, so a wrong rule for k shows mostly in *where* the values vanish.
"""

import numpy as np
from scipy.special import lambertw

from verify.checking.cases import Diagnosis
from verify.checking.conventions import Complexes, Floats
from verify.checking.diagnosis.evidence import Evidence, Probe
from verify.checking.suites import select

_CLOSE = 0.1


def lambert_argument(evidence: Evidence) -> Complexes:
    gamma = evidence.gamma
    return -2j * gamma * evidence.alpha * evidence.beta.conj() * np.exp(-1j * gamma)


def best_branch(z: Complexes, gamma: Floats) -> Floats:
    """k̄ before it is rounded."""
    return -(np.angle(z) + (abs(z) + np.pi / 2) * np.sign(gamma)) / (2 * np.pi)


def wrong_branch(evidence: Evidence) -> Diagnosis | None:
    if evidence.function != "husimi":
        return None
    z, value, exact = lambert_argument(evidence), evidence.value, evidence.exact
    right = _on_branch(evidence, z, np.rint(best_branch(z, evidence.gamma)))
    usable = (abs(right - exact) < _CLOSE / 2 * exact) & (exact > 10 * evidence.tolerance.atol)
    best = None
    for rule, k in _rules(z, evidence.gamma).items():
        model = _on_branch(evidence, z, k)
        differs = usable & (abs(model - exact) > 5 * _CLOSE * exact)
        agrees = usable & (abs(model - exact) < _CLOSE * exact)
        follows = abs(value - model) < _CLOSE * np.maximum(exact, model)
        wrong, kept = int(np.sum(differs & follows)), int(np.sum(agrees & follows))
        if wrong < max(2, 0.9 * differs.sum()) or kept < 0.9 * agrees.sum():
            continue
        # Zeros alone prove nothing: the rule must give their size, or tell them from right values.
        sized = np.sum(differs & (abs(value - model) < _CLOSE * value))
        if (sized >= 2 or kept >= 2) and (best is None or wrong + sized > best[0]):
            best = (wrong + sized, rule, wrong)
    if best is None:
        return None
    return Diagnosis(
        "lambert-branch",
        f"It takes a wrong branch of Lambert's function: {best[2]} wrong values follow {best[1]}. "
        "The right one is k = −round((arg Z + (|Z| + π/2)·sign Γ)/2π), Z = −2iΓαβ*·exp(−iΓ).",
    )


def wrong_branch_when_dimmer(evidence: Evidence, probe: Probe) -> Diagnosis | None:
    """Try the banana suite, in which no rule gives only zeros."""
    if evidence.function != "husimi":
        return None
    samples = select("husimi", ["banana"], convention=evidence.convention)
    return wrong_branch(evidence.extended([one.point for one in samples], probe).standard())


def _rules(z: Complexes, gamma: Floats) -> dict[str, Floats]:
    unrounded, sign = best_branch(z, gamma), np.sign(gamma)
    best = np.rint(unrounded)
    printed = abs(z) + abs(np.angle(1j * z) + sign * np.pi / 2)
    return {
        "the principal branch, k = 0": np.zeros_like(best),
        "the rule in the main text of arXiv:2311.18395": -sign * np.rint(printed / (2 * np.pi)),
        "the branch above the right one": best + 1,
        "the branch below the right one": best - 1,
        "the next branch outwards": best - sign,
        "the next branch inwards": best + sign,
        "the right branch with its sign reversed": -best,
        "the right rule, rounded down": np.floor(unrounded),
        "the right rule, rounded up": np.ceil(unrounded),
        "the right rule, rounded towards zero": np.trunc(unrounded),
    }


def _on_branch(evidence: Evidence, z: Complexes, k: Floats) -> Floats:
    shifted = 1 + lambertw(z, np.clip(np.nan_to_num(k), -1e9, 1e9).astype(int))
    exponent = -(shifted**2).imag / (2 * evidence.gamma)
    exponent -= abs(evidence.alpha) ** 2 + abs(evidence.beta) ** 2
    return np.exp(exponent) / (np.pi * abs(shifted))
