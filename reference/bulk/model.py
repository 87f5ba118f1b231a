"""Q or W over the whole plane: a spline on a sheared polar grid, and zero elsewhere (bulk.md)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, arb

from reference.bulk.chart import Chart, Locator
from reference.bulk.harmonics import Harmonics
from reference.bulk.pairs import Floats, upward
from reference.bulk.points import batches, read_points
from reference.bulk.series import Cuts, Layout, sample_state
from reference.bulk.spline import Spline
from reference.bulk.tabulation import tabulate
from reference.precision import working_bits


@dataclass(frozen=True)
class Model:
    """The function is within `inside` of the spline on the chart, and `outside` of 0 off it."""

    harmonics: Harmonics
    chart: Chart
    spline: Spline
    cuts: Cuts
    fit: arb  # the spline's distance from the trigonometric polynomial through the samples

    @classmethod
    def build(cls, harmonics: Harmonics, layout: Layout, aliasing: float) -> "Model | None":
        """None if the samples are not finite, or the table too large. The radius may be wide."""
        samples, cuts = sample_state(harmonics, layout)
        if not all(cut < 1e6 for cut in cuts):
            return None
        inner = max(layout.nodes.start, 0)
        made = tabulate(samples, layout.stride, inner - layout.nodes.start, aliasing)
        if made is None:
            return None
        rows, columns = made.spline.cells
        with working_bits(harmonics.bits):
            chart = Chart(
                step=layout.step / made.fineness,
                inner=inner * made.fineness,
                rows=rows,
                twist=harmonics.direction + layout.phase,
                shear=layout.shear,
                columns=columns,
                stride=layout.stride,
                bits=harmonics.bits,
            )
            return cls(harmonics, chart, made.spline, cuts, made.aliasing + made.rounding)

    @cached_property
    def inside(self) -> float:
        """It covers the rounding of a call to the spline too."""
        cuts = self.cuts
        with working_bits(64):
            series = cuts.tail + (self.chart.stride - 1) * cuts.sector
            series += cuts.interpolation + cuts.samples
            return upward(series + self.fit + self.spline.rounding())

    @cached_property
    def outside(self) -> float:
        with working_bits(64):
            return upward(self.cuts.rim.max(self.cuts.tail + self.cuts.sector))

    @cached_property
    def radius(self) -> float:
        """The largest radius that `enclose` gives, for the unit 1."""
        return max(self._placed_radius(Locator(self.chart, acb(1))), self.outside)

    def enclose(self, betas: Any, unit: Any = 1) -> tuple[Floats, Floats]:
        """Midpoints and radii at the points unit·β. `unit` may be a sharp complex ball."""
        points = read_points(betas)
        locate = Locator(self.chart, acb(unit))
        radius = self._placed_radius(locate)
        midpoints, radii = np.zeros(points.shape), np.full(points.shape, self.outside)
        for part, z in batches(points):
            values, widths = midpoints.reshape(-1)[part], radii.reshape(-1)[part]
            if radius < np.inf:
                with np.errstate(all="ignore"):  # underflow is in the bounds, and NaN goes unplaced
                    (index, *cell), unplaced = locate(z)
                    values[index], widths[index] = self.spline(*cell), radius
                widths[unplaced] = np.inf
                if self.harmonics.function == "husimi":  # Q ≥ 0, so this only brings it closer
                    np.maximum(values, 0, out=values)
            else:
                widths[:] = np.inf
            unknown = ~np.isfinite(z)
            values[unknown] = widths[unknown] = np.nan
        return midpoints, radii

    def _placed_radius(self, locate: Locator) -> float:
        with working_bits(64):
            return upward(self.inside + 2 * locate.slip * self.spline.largest)
