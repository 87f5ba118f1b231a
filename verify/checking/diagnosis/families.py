"""Slips with a free number: any turn of the frame, any factor on Γ or the noise, any scale.

The number is found on one state, by a scan. Each way of extending it to the other states is then
a convention, and is held against all the evidence like any other.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

import fast
from verify.checking.cases import Diagnosis
from verify.checking.conventions import Complexes, Convention, Floats, Translation
from verify.checking.diagnosis.evidence import Evidence, Fit, spread
from verify.geometry import Geometry
from verify.state import NOISE_NAMES, NOISELESS, State, flag_of

_STATES, _POINTS, _MINIMA, _WINDINGS = 3, 6, 3, (0, 1, -1, 2, -2, 3, -3)
_DIMMEST, _BRIGHTEST_SCAN = 0.3, 6.0
_TURNS = {
    "": "a fixed angle, as between a laboratory frame and a rotating one",
    "*gamma": "an angle in step with Γ, as from a detuning, or another ordering of n̂²",
    "*photons*gamma": "an angle in step with Γ|α|², as in a frame that follows the state",
}
# Each parameter, from the strength that is scanned. Heat acts only with loss, so it is left out.
_STRENGTHS = np.linspace(math.log(1e-4), math.log(10), 30)
_NOISES: dict[str, Callable[[Floats], Floats]] = {
    "loss": np.exp,
    "dephasing": np.exp,
    "efficiency": lambda strength: np.exp(-np.exp(strength)),
    "added_noise": np.exp,
}
_LEAST_GAMMA = 1e-30  # a smaller one has no effect to measure a factor by

_Model = Callable[[Floats], Floats]  # a row of values for each trial number
_Right = Callable[..., Floats]  # Q or W with a state's noise


def _telling_states(ours: Evidence) -> Iterator[tuple[State, Complexes, Floats]]:
    """A few states to scan, each with some points and its values there."""
    states = ours.by_state(ours.failed & (np.maximum(abs(ours.value), abs(ours.exact)) > 1e-5))
    usable = [
        key for key, members in states.items() if len(members) >= 2 and abs(key[0]) > _DIMMEST
    ]
    # A small Γ has no symmetry to confuse the scan, and no windings to guess.
    usable.sort(
        key=lambda key: (
            abs(key.gamma) < _LEAST_GAMMA,
            abs(key.alpha) > 4,
            len(states[key]) < 3,
            abs(key.gamma),
        )
    )
    for state in dict.fromkeys(usable[:2] + spread(usable, _STATES)[1:2]):
        members = np.array(states[state])
        members = members[np.argsort(-abs(ours.value[members]))[:_POINTS]]
        yield state, ours.beta[members], ours.value[members]


def fitted_convention(evidence: Evidence) -> Diagnosis | None:
    for state, beta, value in _telling_states(evidence.standard()):
        right = partial(getattr(fast, evidence.function), **state.noise.keywords())
        gamma = state.gamma if abs(state.gamma) >= _LEAST_GAMMA else 0.0
        scan = evidence.convention, right, state.alpha, beta, gamma, value
        if found := _best(evidence, [*_turns(*scan), *_factors(*scan)]):
            return found
    return None


def fitted_noise(evidence: Evidence) -> Diagnosis | None:
    """One parameter of the noise is a multiple of ours, or has one value that was not declared."""
    states = [one for one in _telling_states(evidence.standard()) if _is_dim(one[0])]
    size = evidence.value.size
    noise = evidence.noise or {one: np.full(size, getattr(NOISELESS, one)) for one in NOISE_NAMES}
    for state, beta, value in states[:2]:
        for name in _NOISES:
            for slip, text, flags, column in _noises(evidence, name, state, beta, value):
                if _fits(evidence, replace(evidence, noise=noise | {name: column}).right_values()):
                    return Diagnosis(slip, text, flags)
    return None


def _is_dim(state: State) -> bool:
    return abs(state.alpha) <= _BRIGHTEST_SCAN


def _noises(
    evidence: Evidence, name: str, state: State, beta: Complexes, value: Floats
) -> Iterator[tuple[str, str, str, Floats]]:
    def model(strengths: Floats) -> Floats:
        noise = state.noise.keywords() | {name: _NOISES[name](strengths)[:, np.newaxis]}
        return np.asarray(getattr(fast, evidence.function)(state.alpha, beta, state.gamma, **noise))

    ours, slip = getattr(state.noise, name), name.replace("_", "-")
    for strength, slack in _solutions(model, _STRENGTHS, value):
        found, beside = _NOISES[name](np.array([strength, strength + slack])).tolist()
        if name != "efficiency" and ours > _LEAST_GAMMA:
            number = _number(found / ours, abs(beside - found) / ours)
            text = f"Its `{name}` is {number} times ours, as when a rate is in another unit."
            yield f"{slip}-factor", text, "", evidence.noise[name] * (found / ours)
        number = _number(found, abs(beside - found), plain=True)
        text = f"Its values are those of states with {name} = {number}."
        flags = "" if evidence.noise else f"{flag_of(name)}={number} {evidence.convention.flags}"
        yield "other-noise", text, flags.strip(), np.full(evidence.value.size, found)


def _fits(evidence: Evidence, model: Floats) -> Fit | None:
    fit = evidence.fit(model)
    fits = fit.convinces(2) and fit.explained >= 0.9 * fit.failing and not fit.contradicted
    return fit if fits else None


def _best(evidence: Evidence, guesses: list[tuple[str, str, Convention]]) -> Diagnosis | None:
    for slip, text, convention in guesses:
        if fit := _fits(evidence, evidence.models(evidence.function, [convention])[0]):
            return Diagnosis(slip, f"{text}. {fit}", convention.flags)
    return None


def _turns(
    declared: Convention,
    right: _Right,
    alpha: complex,
    beta: Complexes,
    gamma: float,
    value: Floats,
) -> Iterator[tuple[str, str, Convention]]:
    def model(angles: Floats) -> Floats:
        turned = beta * np.exp(-1j * angles[:, np.newaxis])
        return right(alpha, turned, gamma)

    a = abs(alpha)
    if a <= 30:
        trials = np.linspace(-math.pi, math.pi, round(200 * (a + 2)))
    else:  # its largest value lies near the ridge of the turned state
        geometry = Geometry(alpha, gamma)
        guess = np.angle(beta[0] / geometry.peak) - geometry.shear * (abs(beta[0]) - a)
        trials = guess + np.linspace(-30, 30, 2001) / a
    for angle, slack in _solutions(model, trials, value):
        guesses = [("", "", _number(math.remainder(angle, 2 * math.pi), slack))]
        for winding in _WINDINGS if gamma else ():
            whole = angle + 2 * math.pi * winding
            for unit, rest, size in (
                ("*gamma", 0, 1),
                *(("*photons*gamma", n, a * a) for n in (0, 1)),
            ):
                number = _number((whole - rest * gamma) / (size * gamma), slack / abs(size * gamma))
                guesses.append((unit, "+gamma" * rest, number))
        for unit, more, number in (
            guesses[:1] + sorted(guesses[1:], key=lambda one: len(one[2]))[:4]
        ):
            term = f"{number}{unit}{more}"
            total = f"{declared.rotation}+{term}".replace("+-", "-") if declared.rotation else term
            text = f"Its state is ours turned by {term}: {_TURNS[unit]}"
            yield "rotation", text, replace(declared, rotation=total)


def _factors(
    declared: Convention,
    right: _Right,
    alpha: complex,
    beta: Complexes,
    gamma: float,
    value: Floats,
) -> Iterator[tuple[str, str, Convention]]:
    def model(gammas: Floats) -> Floats:
        return right(alpha, beta, gammas[:, np.newaxis])

    if not gamma or abs(alpha) > _BRIGHTEST_SCAN:
        return
    trials = np.linspace(-math.pi / 2, math.pi / 2, round(12 * (abs(alpha) + 1) ** 3))
    given = gamma / Translation(declared).gamma_factor
    for found, slack in _solutions(model, trials, value):
        factors = ((found + math.pi * winding) / given for winding in _WINDINGS)
        numbers = [_number(one, slack / abs(given)) for one in factors if abs(one * given) > slack]
        for number in sorted(numbers, key=len)[:4]:
            text = f"Γ is {number} times its third argument, which may be a time or another unit"
            yield "gamma-factor", text, replace(declared, gamma_factor=number)


def _solutions(model: _Model, trials: Floats, value: Floats) -> Iterator[tuple[float, float]]:
    """Numbers at which the model gives these values, each with its uncertainty."""
    misfit = np.nan_to_num(np.linalg.norm(model(trials) - value, axis=1), nan=np.inf)
    minima = np.flatnonzero((misfit <= np.roll(misfit, 1)) & (misfit <= np.roll(misfit, -1)))
    step = 1e-3 * (trials[1] - trials[0])
    for number in trials[minima[np.argsort(misfit[minima])[:_MINIMA]]]:
        for _ in range(6):  # Gauss and Newton
            before, here, after = model(number + np.array([-step, 0, step]))
            slope, left = (after - before) / (2 * step), value - here
            if not slope @ slope > 0:  # the number has no effect here
                break
            number += np.clip(slope @ left / (slope @ slope), -1e3 * step, 1e3 * step)
        if slope @ slope > 0 and np.linalg.norm(left) < 1e-4 * np.linalg.norm(value):
            yield float(number), float(10 * np.linalg.norm(left) / np.linalg.norm(slope) + 1e-14)


def _number(value: float, slack: float, *, plain: bool = False) -> str:
    """The simplest text within `slack` of the value: a decimal, or else a fraction of π or 1/π."""
    texts = [repr(value)]
    texts += [text for n in range(1, 17) if abs(float(text := f"{value:.{n}g}") - value) <= slack]
    for unit, size in () if plain else (("*pi", math.pi), ("/pi", 1 / math.pi), ("", 1.0)):
        ratio = Fraction(value / size).limit_denominator(24)
        if ratio and abs(float(ratio) * size - value) <= min(slack, 1e-6):
            text = f"{ratio.numerator}{unit}" + f"/{ratio.denominator}" * (ratio.denominator > 1)
            texts.append(text.replace("1*pi", "pi") if abs(ratio.numerator) == 1 else text)
    return min(texts, key=len)


def scale_by_state(evidence: Evidence) -> Diagnosis | None:
    """Within each state, value over exact value is one number."""
    model, ratios = np.full(evidence.value.size, math.nan), []
    for members in evidence.by_state(abs(evidence.exact) > 100 * evidence.allowed).values():
        if len(members) >= 2:
            top = members[int(np.argmax(abs(evidence.exact[members])))]
            others = [index for index in members if index != top]  # it fits by construction
            ratios.append(evidence.value[top] / evidence.exact[top])
            model[others] = ratios[-1] * evidence.exact[others]
    tested = np.isfinite(model)
    fit = replace(evidence, failed=evidence.failed & tested).fit(model)
    if not fit.convinces(2) or fit.explained < 0.9 * fit.failing:
        return None
    return Diagnosis(
        "normalisation",
        f"It is right up to one factor for each state, from {min(ratios):.6g} to {max(ratios):.6g}:"
        f" the state is not normalised, or the values are scaled to a peak or a sum. {fit}",
    )
