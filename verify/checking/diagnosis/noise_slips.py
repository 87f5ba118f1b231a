"""Slips in putting loss, heat and dephasing into a master equation."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from verify.checking.cases import Diagnosis
from verify.checking.conventions import Floats
from verify.checking.diagnosis.evidence import Evidence
from verify.state import NOISE_NAMES, NOISELESS

_LOOSEST = 1e-2  # of the largest value: a solver's error, and no longer another state


def wrong_noise(evidence: Evidence) -> Diagnosis | None:
    fits = [
        (evidence.fit(replace(evidence, noise=evidence.noise | change).right_values()), slip, text)
        for slip, text, change in _changes(evidence.noise)
        if any((column != evidence.noise[name]).any() for name, column in change.items())
    ]
    fits = [one for one in fits if one[0].convinces()]
    if not fits:
        return None
    fit, slip, text = max(fits, key=lambda one: one[0].merit())
    return Diagnosis(slip, f"{text} {fit}")


def _changes(noise: Mapping[str, Floats]) -> Iterator[tuple[str, str, dict[str, Floats]]]:
    loss, thermal, dephasing, efficiency, added = (noise[name] for name in NOISE_NAMES)
    none = {name: np.full(loss.size, getattr(NOISELESS, name)) for name in NOISE_NAMES}
    for factor, size in ((2, "twice"), (0.5, "half")):
        text = f"Its loss is {size} ours. `loss` is κt, with κ the decay rate of the energy"
        yield "loss-factor", f"{text}: the jump operator is √loss·â.", {"loss": factor * loss}
        text = f"Its dephasing is {size} ours: the jump operator is √dephasing·n̂."
        yield "dephasing-factor", text, {"dephasing": factor * dephasing}
        text = (
            f"It transmits η{'²' if factor == 2 else '^½'} of the power. `efficiency` is a share "
            "of the power, so the amplitude takes its root."
        )
        yield "amplitude-transmission", text, {"efficiency": efficiency**factor}
    text = "Its rates are squared: a jump operator takes the root of its rate, as in √loss·â."
    yield "rate-squared", text, {"loss": loss**2, "dephasing": dephasing**2}
    text = "It applies the loss after the Kerr evolution. They act together, and do not commute."
    heat = -efficiency * thermal * np.expm1(-loss)
    after = {"efficiency": efficiency * np.exp(-loss), "added_noise": added + heat}
    yield "loss-afterwards", text, {"loss": none["loss"], **after}
    rates = "The rates are loss·(N + 1) for â and loss·N for â†."
    yield "thermal-plus-one", f"Its bath has N + 1 photons. {rates}", {"thermal": thermal + 1}
    text = f"Its bath has N − 1 photons. {rates}"
    yield "thermal-plus-one", text, {"thermal": np.maximum(thermal - 1, 0)}
    left = np.where(thermal < 1, 1 - thermal, np.nan)  # past that, it is an amplifier
    text = f"Its rate for â lacks the bath's N. {rates}"
    yield "thermal-plus-one", text, {"loss": loss * left, "thermal": thermal / left}
    text = f"It has no jump operator â†. {rates}"
    yield "no-heating", text, {"loss": loss * (1 + thermal), "thermal": none["thermal"]}
    for name in NOISE_NAMES:
        yield f"{name.replace('_', '-')}-ignored", f"It leaves out `{name}`.", {name: none[name]}
    yield "noise-ignored", "It leaves out the loss and all other noise: its state is pure.", none


def loose_solver(evidence: Evidence) -> Diagnosis | None:
    """Mostly small errors: of hot states alone, or of either sign and at dim states too."""
    errors = (evidence.value - evidence.exact)[evidence.failed]
    amplitudes = abs(evidence.alpha)
    peak = abs(evidence.exact).max()
    small = abs(errors).max() < _LOOSEST * peak
    if abs(errors).max() > 100 * peak and np.median(abs(errors)) < _LOOSEST * peak:
        return Diagnosis(
            "solver-tolerance",
            f"Most errors are small, but some values blow up (to {abs(errors).max():.0e}), as when "
            "an ODE solver's steps are too long. Tighten its atol and rtol.",
        )
    hot = evidence.noise["loss"] * evidence.noise["thermal"] + evidence.noise["added_noise"] > 0
    if small and hot[evidence.failed].all() and not hot.all():
        return Diagnosis(
            "hot-cutoff",
            f"Only states with heat or added noise fail, and by little (up to "
            f"{abs(errors).max():.0e}). Raise the Fock cutoff: with N thermal photons the "
            "populations fall only as (N/(N + 1))ⁿ.",
        )
    dim_too = amplitudes[evidence.failed].min() <= np.median(amplitudes)
    if not (small and dim_too and errors.size >= 4 and errors.min() < 0 < errors.max()):
        return None
    return Diagnosis(
        "solver-tolerance",
        f"No slip in the noise fits, and the errors are small (up to {abs(errors).max():.0e}) and "
        "of either sign, as from a loose ODE tolerance. Tighten the solver's atol and rtol: if the "
        "errors stay, raise the Fock cutoff, which a hot state needs higher.",
    )
