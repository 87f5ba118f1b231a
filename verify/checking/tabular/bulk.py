"""Judging all the points of a large table, against a proven model of each of its states."""

from collections.abc import Iterator

import numpy as np

from reference.precision import working_bits
from verify.array_enclosure import Enclosures, enclose_all, scale_balls
from verify.checking.conventions import Translation
from verify.enclosure import Function, Tolerance
from verify.oracle.models import model_within
from verify.tables.table import Indices, Reals, Table

_FEWEST_POINTS = 200  # of one state, to be worth a model
_BALL_SECONDS, _TABLE_SECONDS = 4e-3, 300.0  # nominal, so that every machine chooses alike
_FINEST, _USUAL = 1e-14, 1e-13
_BITS = 512  # for the balls of a convention
_POINTS_A_PASS = 1 << 18


def judge_by_models(
    table: Table, function: Function, tolerance: Tolerance, translation: Translation
) -> tuple[Enclosures, Reals]:
    """The errors, and the exact values roughly. A state with no model leaves its points open."""
    size, values = len(table), table.values[function]
    exact, radii = np.zeros(size), np.full(size, np.inf)
    for members in _states(table):
        state, count = table.state(members[0]), members.size
        seconds = min(1 + _BALL_SECONDS * count, _TABLE_SECONDS * count / size)
        with working_bits(_BITS):
            gamma, factor = translation.gamma(state.gamma), translation.factor_ball()
            unit = translation.unit(state.alpha, state.gamma)
        wanted = _radii(tolerance.atol / abs(translation.factor))
        if model := model_within(function, state, wanted, count, seconds, gamma=gamma):
            balls = model.enclose(translation.swapped(table.beta[members]), unit)
            exact[members], radii[members] = scale_balls(*balls, factor)
    errors = Enclosures(np.empty(size), np.empty(size), np.empty(size, bool), np.empty(size, bool))
    for start in range(0, size, _POINTS_A_PASS):
        part = slice(start, start + _POINTS_A_PASS)
        some = enclose_all(values[part], exact[part], radii[part], tolerance)
        errors.lower[part], errors.upper[part] = some.lower, some.upper
        errors.passed[part], errors.failed[part] = some.passed, some.failed
    return errors, exact


def _radii(atol: float) -> list[float]:
    """Sharp if that can be had, so that a baseline notices errors far below the tolerance."""
    return [min(max(atol / 8, _FINEST), _USUAL), _USUAL, min(max(atol / 100, _USUAL), 1e-6)]


def _states(table: Table) -> Iterator[Indices]:
    """The points of each state that has many."""
    columns = table.alpha.real, table.alpha.imag, table.gamma, *table.noise.values()
    varied = [column for column in columns if (column != column[0]).any()]
    order = np.lexsort(varied) if varied else np.arange(len(table))
    changes = np.zeros(len(table) - 1, bool)
    for column in varied:
        ordered = column[order]
        changes |= ordered[1:] != ordered[:-1]
    starts = np.concatenate(([0], np.flatnonzero(changes) + 1, [len(table)]))
    for run in np.flatnonzero(np.diff(starts) >= _FEWEST_POINTS):
        yield order[starts[run] : starts[run + 1]]
