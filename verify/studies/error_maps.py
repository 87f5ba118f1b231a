"""A method's certified error at every pixel of a window.

A proven model of the state gives all pixels at once, to about 10⁻¹⁴. An error that is smaller than
that, or a state that has no model, takes single balls on a coarser grid.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reports.content import Axis, Map, Value
from reports.notation import SYMBOLS, bound
from verify.array_enclosure import enclose_all
from verify.enclosure import Function
from verify.geometry import Window
from verify.oracle.models import model_within
from verify.studies.sampling import ANY, FLOOR, Sample, error, evaluate, sample_groups
from verify.studies.study import Context, Method

SECONDS = 0.05
"""The work allowed for a single ball."""

PIXELS, COARSE = (200, 500), ((32, 40), (96, 120))  # usual, and full
_MODEL_SECONDS = 20.0
_RADII = (1e-14, 1e-13, 1e-11)
_DECADES = 6  # of a map's colours, down from its largest error


class ErrorMap(NamedTuple):
    panel: Map
    words: str
    """The largest error, and the pixels that this covers."""


class Pixels:
    """The exact values of one function over a window, each grid computed when first needed."""

    def __init__(self, context: Context, function: Function, window: Window) -> None:
        self._context, self._function, self._window = context, function, window
        self.size = context.pick(*PIXELS)
        self.x, self.y = window.axes(self.size, self.size)
        self.betas = window.beta(self.x, self.y)

    @property
    def axes(self) -> tuple[Axis, Axis]:
        if self._window.origin:
            return Axis("u, along the state"), Axis("v, across the state")
        return Axis("Re β"), Axis("Im β")

    @cached_property
    def balls(self) -> tuple[NDArray[np.float64], NDArray[np.float64]] | None:
        """Midpoints and radii at every pixel, if a model is affordable."""
        seconds = _MODEL_SECONDS * self._context.pick(1, 10)
        model = model_within(self._function, self._context.state, _RADII, self.betas.size, seconds)
        return model.enclose(self.betas) if model else None

    def values(self, method: Method) -> NDArray[np.float64] | None:
        """The method at every pixel, or None if it leaves some out."""
        rows = [list(map(self._context.state.at, row)) for row in self.betas.tolist()]
        if method.portable:
            answers = self._context.oracle.map(method.evaluate, rows, label=method.name)
        else:
            answers = [method.evaluate([point for row in rows for point in row])]
        flat = [value for answer in answers for value in answer]
        return np.reshape(flat, self.betas.shape) if len(flat) == self.betas.size else None

    def error_map(self, method: Method, *, fine: bool = True) -> ErrorMap:
        """`fine` tries every pixel first."""
        values = self.values(method) if fine and self.balls else None
        if values is None or self.balls is None:
            return self._coarse_map(method)
        errors = enclose_all(values, *self.balls, ANY)
        finite = np.isfinite(errors.upper)
        worst = float(errors.upper[finite].max(initial=0.0))
        words = f"at most {bound(worst)} at {'all' if finite.all() else 'the finite ones of'} "
        words += f"{self.size} × {self.size} pixels"
        # From four radii up, the enclosure gives an error within a factor 2.
        resolved = 4 * float(self.balls[1].max())
        if worst < 30 * resolved:
            panel, finer = self._coarse_map(method)
            return ErrorMap(panel, f"{words}, and by finer balls {finer}")
        # Three digits change a number by under 0.5 %, so these stay upper bounds.
        sizes = np.char.mod("%.3g", np.minimum(errors.upper, 1e300) * 1.006).astype(float)
        rows = sizes.astype(object)
        rows[~finite] = "not finite"
        return ErrorMap(self._map(method, self.x, self.y, rows.tolist(), worst, resolved), words)

    def sample(self, betas: NDArray[np.complex128]) -> list[Sample]:
        """Single balls: one sample for each row."""
        rows = [list(map(self._context.state.at, row)) for row in betas.tolist()]
        probes = [row[len(row) // 4 :: len(row) // 2] for row in rows]
        return sample_groups(self._context, self._function, rows, probes, SECONDS)

    def errors(self, method: Method, samples: Sequence[Sample]) -> list[list[Value]]:
        floor = FLOOR * max(sample.peak for sample in samples)
        rows = []
        for sample, values in zip(samples, evaluate(self._context, method, samples), strict=True):
            row: list[Value] = ["skipped"] * len(sample.points)
            pairs = zip(values, sample.exact, strict=False)
            row[: len(values)] = (error(*pair, floor) for pair in pairs)
            rows.append(row)
        return rows

    @cached_property
    def _coarse(self) -> tuple[NDArray[np.float64], NDArray[np.float64], list[Sample]]:
        x, y = self._window.axes(*self._context.pick(*COARSE))
        return x, y, self.sample(self._window.beta(x, y))

    def _coarse_map(self, method: Method) -> ErrorMap:
        x, y, samples = self._coarse
        rows = self.errors(method, samples)
        known = [size for row in rows for size in row if not isinstance(size, str)]
        count = "" if len(known) == x.size * y.size else f"{len(known)} of "
        words = f"at most {bound(max(known, default=0.0))} at {count}{x.size} × {y.size} pixels"
        panel = self._map(method, x, y, rows, max(known, default=0.0), 0.0)
        return ErrorMap(panel, words if known else "not measured")

    def _map(
        self, method: Method, x: Any, y: Any, rows: list[list[Value]], worst: float, least: float
    ) -> Map:
        top = 10.0 ** math.ceil(math.log10(min(max(worst, 1e-20), 1e100)))
        scale = Axis("absolute error", log=True, limits=(max(top / 10**_DECADES, least), top))
        title = f"Error of {SYMBOLS[self._function]}: {method.name}"
        return Map(title, *self.axes, scale, x.round(9).tolist(), y.round(9).tolist(), rows)
