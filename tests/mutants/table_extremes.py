"""The error terms of the proven minimum and negative volume (docs/methods/extremes.md)."""

from tests.mutants.mutant import Mutant


def group(module, tests, *changes):
    """Changes to one module, each an (old, new), that the named tests must notice."""
    node_ids = " ".join(
        f"verify/observables/test_extremes.py::test_{name}" for name in tests.split()
    )
    return [Mutant(f"verify/observables/{module}.py", old, new, node_ids) for old, new in changes]


MUTANTS = [
    *group(
        "extremes",
        "the_bounds_hold_every_function_within_the_radius",
        ("self.model.inside + ", ""),
        ("corner + self._error", "corner"),
        ("floor - self._error", "floor"),
        (" - area * self._error", ""),
        ("arb(faint) + self._error", "arb(faint)"),
        ("chart.inner + arb(chart.rows) / 2", "arb(chart.rows) / 2"),
        ("chart.inner + arb(chart.rows) / 2", "chart.inner"),
        ("(chart.columns * chart.stride)", "chart.columns"),
    ),
    *group(
        "extremes",
        "what_lies_off_the_grid_counts",
        ("min(lowest, -self.model.outside)", "lowest"),
        ("self._disc * self.model.outside + ", ""),
        (" + self._beyond", ""),
    ),
    *group(
        "extremes",
        "a_dip_too_shallow_to_search_still_counts",
        ("float(self._floors[~chosen].min(initial=0.0))", "0.0"),
    ),
    *group(
        "extremes",
        "the_minimum_inside_a_cell_is_held_at_any_budget",
        ("c[:: len(c) - 1, :: c.shape[1] - 1].min()", "c.min()"),
        ("least[~opened].min(initial=0.0)", "corner"),
        ("(least < aim - gap) & ~last", "least < aim - gap"),
    ),
    *group(
        "extremes",
        "the_volume_under_a_slope_is_held",
        ("chart.inner + patches.x", "chart.inner"),
        ("np.arange(1, down + 1)[:, np.newaxis] / (down + 1)", "np.full((down, 1), 0.5)"),
        ("np.maximum(-(weights * c.sum(axis=1))", "np.maximum(-(weights * c.clip(max=0).sum(1))"),
        ("lower[~opened].sum(), upper[~opened]", "lower[~opened].sum(), lower[~opened]"),
        ("lower[~opened].sum(), ", "lower.sum(), "),
    ),
    *group("extremes", "faint_cells_still_count", ("arb(faint) + ", "")),
    *group(
        "extremes",
        "rounding_widens_the_bounds_of_an_exact_model",
        (" + rounding(self.model.spline)", ""),
        (" * (1 - _SUMS)", ""),
        (" * (1 + _SUMS)", ""),
    ),
    *group(
        "extremes",
        "the_far_field_holds_the_integral_of_its_lemma",
        ("arb(noise.thermal) * min(noise.loss, 1.0)", "arb(0)"),
        (" + noise.added_noise", ""),
        ("arb(state.alpha.real) ** 2 + ", ""),
        (" + arb(state.alpha.imag) ** 2", ""),
        ("128 / 3", "42"),
        ("80 * (heat + 1)", "79 * (heat + 1)"),
        ("514 * (heat + 1)", "514"),
        ("514 *", "510 *"),
    ),
    *group(
        "patches",
        "rounding_counts_every_step_that_a_patch_can_take",
        ("(DEEPEST + 2)", "DEEPEST"),
        ("max(down, across)", "min(down, across)"),
        (" + down * across", ""),
        (" + 16", ""),
        (" * spline.largest", ""),
        ("> 2.0**-DEEPEST", "> 0"),
    ),
    *group("patches", "a_floor_is_the_least_entry_under_its_cell", ("-(order // 2)", "0")),
    *group(
        "patches",
        "the_corners_of_halved_patches_are_the_splines_values",
        ("sizes[0] if axis == 0 else 0", "0"),
        ("sizes[axis] /= 2", "sizes[0] /= 2"),
    ),
    *group(
        "affordable",
        "a_bracket_needs_both_volumes_clear_of_the_goal",
        ("milder[0] > most", "milder[1] > most"),
        ("milder[0] > most", "milder[0] > least"),
        ("harsher[1] < least", "harsher[0] < least"),
        ("harsher[1] < least", "harsher[1] < most"),
    ),
]
