"""The bounds and hypotheses of `reference` for a pure state."""

from tests.mutants.mutant import Mutant

SERIES = "reference/test_strided_series.py::test_"


def changes(file, tests, *pairs):
    """Mutants of one file of `reference`, each an (old, new) pair, for the same tests."""
    return [Mutant(f"reference/{file}", old, new, tests) for old, new in pairs]


MUTANTS = [
    *changes(
        "bounds/contour.py",
        "reference/test_contour.py",
        ("self.error += aliasing", "pass"),
        ("self.error += length * found.bound.exp()", "pass"),
        ("total += self.length * top.exp() / damping.expm1()", "pass"),
        ("total += width * side.bound.exp()", "pass"),
        ("exponent.symmetric and start.real.is_zero()", "exponent.symmetric"),
        ("max(self.reach, strip.reach())", "self.reach"),
    ),
    *changes(
        "bounds/segment.py",
        "reference/test_contour.py",
        ("(p + m * radius / 2) * radius", "p * radius"),
        ("return p * p / (-2 * m)", "return arb(0)"),
        ("arb(centre, radius)", "arb(centre)"),
    ),
    *changes(
        "bounds/debye.py",
        "reference/test_bessel.py",
        ("(-width / 2).exp() + ", ""),
        ("(length + 1) * on_circle", "on_circle"),
        ("(k * r**3 / 5).cosh() * 7 / 6", "arb(7) / 6"),
        ("r = r if r < 1 else arb(1)", "pass"),
        ("real_part > 0 and k.is_finite()", "k.is_finite()"),
        ("abs(row(inverse)) * cubic**m", "abs(row(inverse)) * (-cubic) ** m"),
        ("acb(0, modulus.lower())", "acb(modulus.lower())"),
        ("return first + beyond", "return beyond"),
        ("first + beyond(k, modulus, real_part, order + 1)", "first"),
        ("(between / scale + rest)", "(between / scale)"),
        ("(between / scale + rest)", "rest"),
        ("[abs(t) * (", "[t * ("),
        ("!= (m + j <= order)", "> (m + j <= order)"),
    ),
    *changes(
        "bounds/tails.py",
        "reference/test_tails.py",
        ("return below + poisson_tail", "return poisson_tail"),
        ("(b - a).lower().max(arb(0))", "(b - a).lower()"),
        ("return 2 * _envelope", "return _envelope"),
        (" / -(-u).expm1()", ""),
        ("2 * lift * lift - k * u", "lift * lift - k * u"),
        ("period) + slip", "period)"),
        ("period) - slip", "period)"),
    ),
    *changes(
        "bounds/pure_term.py",
        f"{SERIES}no_amplitude_bound_where_the_root_may_cross_its_cut "
        f"{SERIES}derivatives_symmetry_and_amplitude {SERIES}the_amplitude_bound_is_lemma_5 "
        f"{SERIES}the_hypotheses_of_lemma_6",
        ("angle <= 2 and ", ""),
        ("2 * reach <= least", "reach <= least"),
        ("least * arb(3).sqrt() / 2", "least"),
        (" - ratio * ratio", ""),
        ("abs(angle) < 1.5 and ", ""),
        ("2 * ratio <= 1 and ", ""),
    ),
    *changes(
        "routes/strided_series.py",
        f"{SERIES}the_cut_at_k_is_charged {SERIES}the_error_has_every_term_of_theorem_w",
        ("kept.left_out + interpolation", "interpolation"),
        ("kept.left_out + interpolation", "kept.left_out"),
        ("(unit_aliasing + path.error)", "path.error"),
        ("(unit_aliasing + path.error)", "unit_aliasing"),
        ("2 * amplitude", "amplitude"),
    ),
    *changes(
        "routes/strided_husimi.py",
        "reference/test_strided_husimi.py",
        ("(path.error + ends)", "path.error"),
        ("(path.error + ends)", "ends"),
        ("if not path.start.imag > 0 > path.position.imag:", "if False:"),
    ),
    *changes(
        "routes/fourier.py",
        "reference/test_fourier.py",
        (" + plus_minus(selection.left_out)", ""),
        ("root.rsqrt() + error", "root.rsqrt()"),
    ),
    *changes(
        "routes/selection.py",
        "reference/test_fourier.py",
        ("self.tail + 2 *", "2 *"),
        ("self.tail + 2 *", "self.tail +"),
    ),
    *changes(
        "routes/rational.py",
        "reference/test_rational.py",
        (" + disc(error)", ""),
        (" + plus_minus(error * (2 + error))", ""),
    ),
    *changes("routes/fock.py", "reference/test_tails.py", (" + plus_minus(lost)", "")),
    *changes(
        "routes/direct.py",
        "reference/test_tails.py",
        (" + disc(tails.outside_window(a * b, window))", ""),
    ),
    *changes(
        "routes/series.py",
        "reference/test_tails.py",
        (" + missing)", ")"),
        ("plus_minus(tails.outside_window(a * a, outer))", "arb(0)"),
    ),
]
