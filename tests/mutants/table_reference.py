"""The bounds and hypotheses of `reference`."""

from tests.mutants.mutant import Mutant

MUTANTS = [
    Mutant(
        "reference/bounds/contour.py",
        "self.error += aliasing",
        "pass",
        "reference/test_contour.py::test_path_error_is_a_bound_and_nearly_sharp",
    ),
]
