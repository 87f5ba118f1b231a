"""The negative volume of W and its minimum, against χ."""

from collections.abc import Iterator, Sequence

from reports.content import Axis, Block, Cell, Column, Curves, Figure, Guide, Series, Table, Value
from reports.notation import bound, number
from verify.errors import InputError
from verify.geometry import Geometry, gamma_of
from verify.observables.negativity import Negativity, negativity
from verify.state import State
from verify.studies.sampling import is_within, log_grid
from verify.studies.study import Context, Study

_CHIS = (0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0)
_FULL_CHIS = tuple(log_grid((0.1, 2.0), 27))
_VISIBLE = 1e-3
_AMPLITUDES = (10.0, 30.0, 300.0, 1e6)


def run(context: Context) -> Iterator[Block]:
    chis = list(context.pick(_CHIS, _FULL_CHIS))
    states = [State(complex(a), gamma_of(a, chi)) for a in _AMPLITUDES for chi in chis]
    flat = context.oracle.map(_measure, states, label="negativity")
    volumes, minima = [], []
    for index, amplitude in enumerate(_AMPLITUDES):
        label, row = f"|α| = {number(amplitude)}", flat[index * len(chis) :][: len(chis)]
        volumes.append(Series(label, chis, [_volume(found) for found in row]))
        minima.append(Series(label, chis, [_minimum(found) for found in row]))
    guides = [Guide("x", context.chi, "this state")]
    errors = [max(n.volume_error, n.minimum_error) for n in flat if n]
    brightest = zip(chis, volumes[-1].y, strict=True)
    onset = next((chi for chi, volume in brightest if not is_within(volume, _VISIBLE)), chis[-1])
    yield Figure(
        "negativity",
        f"In the brightest state the negative volume first exceeds {number(_VISIBLE)} at the step "
        f"χ = {number(onset)}. For bright states it depends on χ alone: "
        f"{_collapse(volumes[-2].y, volumes[-1].y)}. The volume grows as more valleys open, "
        "while the deepest valley stops deepening. Both come from `fast`, so their "
        f"errors are estimates, here at most {bound(max(errors, default=0.0))}. A minimum is drawn "
        "only where the reference proves W negative there.",
        [
            Curves("Negative volume", Axis("χ"), Axis("∫ max(−W, 0) d²β"), volumes, guides),
            Curves("The deepest valley", Axis("χ"), Axis("minimum of W"), minima, guides),
        ],
    )
    yield _of_the_state(context)


def _measure(state: State) -> Negativity | None:
    try:
        return negativity(state.alpha, state.gamma, **state.noise.keywords())
    except InputError:
        return None


def _volume(found: Negativity | None) -> Value:
    return found.volume if found else "skipped"


def _minimum(found: Negativity | None) -> Value:
    if found is None:
        return "skipped"
    return found.minimum if found.certified_negative else "undecided"


def _collapse(dimmer: Sequence[Value], brighter: Sequence[Value]) -> str:
    pairs = zip(dimmer, brighter, strict=True)
    gaps = [abs(x - y) for x, y in pairs if not isinstance(x, str) and not isinstance(y, str)]
    return (
        f"the volumes at |α| = {number(_AMPLITUDES[-2])} and {number(_AMPLITUDES[-1])} differ by "
        f"at most {bound(max(gaps)) if gaps else 'an unknown amount'}"
    )


def _of_the_state(context: Context) -> Table:
    geometry = Geometry(*context.state)
    is_quick = context.amplitude <= 10 or (geometry.shape != "ring" and geometry.chi <= 3)
    found = _measure(context.state) if is_quick or context.full else None
    row: list[Cell] = ["skipped"] * 5
    if found:
        sign = "negative, certified" if found.certified_negative else "undecided"
        row = [found.volume, found.volume_error, found.minimum, found.minimum_error, sign]
    estimate = Column("its error, estimated", "bound")
    columns = [Column("negative volume", "number"), estimate, Column("minimum", "number"), estimate]
    caption = f"The negativity of W at {context.label}. The CSV file has all the digits."
    return Table("negativity-state", caption, [*columns, Column("sign at the minimum")], [row])


STUDY = Study("negativity", "Negativity against χ", 95, run)
