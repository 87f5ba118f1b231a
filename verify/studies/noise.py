"""What loss and an imperfect detector leave of the negative volume, and how that scales."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from reports.content import Axis, Block, Column, Curves, Figure, Finding, Series, Table
from reports.notation import bound, number
from verify.geometry import Geometry, gamma_of
from verify.observables.affordable import PARAMETERS, affordable
from verify.observables.negativity import negative_volume
from verify.state import Noise, State
from verify.studies.damped_oscillator import published_figures
from verify.studies.sampling import log_grid
from verify.studies.study import Context, Study

_AMPLITUDES, _CHIS = (100.0, 1e4, 1e6), (0.3, 0.5, 0.8)
_STYLES = ("rings", "dashed", "joined")
_TARGET = 1e-4
_VOLUME = Axis("∫ max(−W, 0) d²β")


class _Channel(NamedTuple):
    label: str
    weight: float
    """How much it blurs a bright banana, beside the same inefficiency."""


_LOSS, _DETECTOR = _Channel("loss", 1 / 3), _Channel("1 − efficiency", 1.0)


class _Sweep(NamedTuple):
    """One state's negative volume: first with no noise, and then at each of the `steps`."""

    amplitude: float
    chi: float
    channel: _Channel
    steps: list[float]
    volumes: list[float]
    error: float

    @property
    def half(self) -> float:
        """The step that halves the volume."""
        falls = np.maximum.accumulate([1 - volume / self.volumes[0] for volume in self.volumes[1:]])
        falls, first = np.unique(falls, return_index=True)
        return math.exp(PchipInterpolator(falls, np.log(self.steps)[first])(0.5))

    @property
    def effective_chis(self) -> list[float]:
        states = (_state(self.amplitude, self.chi, self.channel, s) for s in (0, *self.steps))
        return [Geometry(*state).effective_chi for state in states]


def run(context: Context) -> Iterator[Block]:
    count = context.pick(6, 16)
    plans = [(a, c, ch, count) for ch in (_LOSS, _DETECTOR) for c in _CHIS for a in _AMPLITUDES]
    sweeps = context.oracle.map(_sweep, plans, label="negativity with noise")
    losses, detectors = ([s for s in sweeps if s.channel == ch] for ch in (_LOSS, _DETECTOR))
    yield Figure(
        "noise-negativity",
        "The brighter a banana is, the less noise its negativity bears, although without noise "
        "the volume depends on χ alone. The volumes come from `fast`, and their errors are "
        f"estimates, here at most {bound(max(sweep.error for sweep in sweeps))}.",
        [
            _against_noise("Loss during the evolution", losses),
            _against_noise("The detector", detectors),
        ],
    )
    exponents = [_exponent(group, chi) for group in (losses, detectors) for chi in _CHIS]
    ratios = [loss.half / detector.half for loss, detector in zip(losses, detectors, strict=True)]
    scaling = (
        f"At a fixed χ, the noise that halves the negative volume falls as a power of |α|, "
        f"fitted between {number(min(exponents), 3)} and {number(max(exponents), 3)}; −2/3 is "
        f"predicted. A state bears {number(min(ratios), 2)} to {number(max(ratios), 2)} times as "
        "much loss as inefficiency; 3 is predicted."
    )
    yield Finding("Noise.", scaling)
    yield Figure(
        "noise-scaling",
        f"{scaling} Each lost photon turns the state a little, which blurs the fringes as a "
        "smaller χ would: χ_{eff} = χ/√(1 + 16Γ²|α|⁴·(loss/3 + 1 − efficiency)) while the noise "
        "is small. Against χ_{eff}, the curves of both kinds of noise fall together.",
        [_halving(losses, detectors), _collapse(sweeps)],
    )
    yield published_figures(context)
    yield _of_the_state(context)


def _state(amplitude: float, chi: float, channel: _Channel, step: float) -> State:
    noise = Noise(loss=step) if channel == _LOSS else Noise(efficiency=1 - step)
    return State(complex(amplitude), gamma_of(amplitude, chi), noise)


def _sweep(plan: tuple[float, float, _Channel, int]) -> _Sweep:
    amplitude, chi, channel, count = plan
    # The step that doubles the variance across the ridge; the last one leaves χ_eff near 0.17.
    unit = 1 / (16 * chi**2 * amplitude ** (2 / 3) * channel.weight)
    steps = log_grid((unit * chi / 4, unit * ((chi / 0.17) ** 2 - 1)), count)
    states = (_state(amplitude, chi, channel, step) for step in (0, *steps))
    volumes, errors = zip(*(negative_volume(state, _TARGET) for state in states), strict=True)
    return _Sweep(amplitude, chi, channel, list(steps), list(volumes), max(errors))


def _against_noise(title: str, sweeps: Sequence[_Sweep]) -> Curves:
    series = [
        Series(
            f"χ = {number(sweep.chi)}, |α| = {number(sweep.amplitude)}",
            sweep.steps,
            sweep.volumes[1:],
            _STYLES[_AMPLITUDES.index(sweep.amplitude)],  # type: ignore[arg-type]
            _CHIS.index(sweep.chi),
        )
        for sweep in sweeps
    ]
    return Curves(title, Axis(sweeps[0].channel.label, log=True), _VOLUME, series)


def _halves(sweeps: Sequence[_Sweep], chi: float) -> list[float]:
    return [sweep.half for sweep in sweeps if sweep.chi == chi]


def _exponent(sweeps: Sequence[_Sweep], chi: float) -> float:
    return float(np.polyfit(np.log(_AMPLITUDES), np.log(_halves(sweeps, chi)), 1)[0])


def _halving(losses: Sequence[_Sweep], detectors: Sequence[_Sweep]) -> Curves:
    series = [
        Series(
            f"{group[0].channel.label}, χ = {number(chi)}",
            _AMPLITUDES,
            _halves(group, chi),
            "joined" if group is losses else "dashed",
            colour,
        )
        for group in (losses, detectors)
        for colour, chi in enumerate(_CHIS)
    ]
    return Curves("What halves the volume", Axis("|α|", log=True), Axis("noise", log=True), series)


def _collapse(sweeps: Sequence[_Sweep]) -> Curves:
    series = []
    for colour, amplitude in enumerate(_AMPLITUDES):
        chosen = [sweep for sweep in sweeps if sweep.amplitude == amplitude]
        chis = [chi for sweep in chosen for chi in sweep.effective_chis]
        volumes = [volume for sweep in chosen for volume in sweep.volumes]
        style = "points" if colour else "rings"
        series.append(Series(f"|α| = {number(amplitude)}", chis, volumes, style, colour + 3))  # type: ignore[arg-type]
    return Curves("All of them together", Axis("effective χ"), _VOLUME, series)


def _of_the_state(context: Context) -> Table:
    geometry = Geometry(*context.state)
    is_quick = context.amplitude <= 5 or (geometry.shape == "banana" and geometry.chi <= 1)
    names = [name.replace("_", " ") for name in PARAMETERS]
    caption = (
        f"What halves the negative volume at {context.label}, each parameter alone, as estimated "
        "by `kerrcert observe --afford 0.5`."
    )
    columns = [
        Column("parameter"),
        Column("value", "exact"),
        Column("its error, estimated", "bound"),
    ]
    if not (is_quick or context.full):
        return Table("noise-state", caption, columns, [[n, "skipped", "skipped"] for n in names])
    alpha, gamma, noise = context.state
    found = affordable(alpha, gamma, 0.5, **noise.keywords())
    rows = [[n, getattr(found, p), found.errors[p]] for n, p in zip(names, PARAMETERS, strict=True)]
    return Table("noise-state", caption, columns, rows)


STUDY = Study("noise", "Negativity against loss and efficiency", 97, run, noisy=True)
