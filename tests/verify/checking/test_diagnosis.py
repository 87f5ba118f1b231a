"""Families of slips, each at a value that the search has no reason to prefer."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import expm
from scipy.sparse.linalg import expm_multiply
from scipy.special import factorial, gammaln

import fast
import verify
from verify.checking.cases import Case
from verify.checking.diagnosis import damped_fock, diagnose, symptoms
from verify.checking.result import CheckResult
from verify.enclosure import Enclosure, Tolerance, Verdict
from verify.geometry import Geometry
from verify.state import Noise, State

PURE = [State(*pair) for pair in ((0.8, 0.3), (1.5 + 1j, -0.11), (2.5, 0.07), (3j, 0.6), (4, 0.02))]
NOISY = [
    State(2, 0.2, Noise(loss=0.1)),
    State(1.5j, -0.4, Noise(0.3, 0.4, 0.02, 0.8, 0.1)),
    State(3, 0.05, Noise(loss=0.05, thermal=0.2, efficiency=0.9)),
    State(2.5, 0.1, Noise(loss=0.2, dephasing=0.03)),
]


def diagnosed(function, states=PURE, name="wigner", group=lambda state: "suite"):
    """The result of a check, with `fast` in the reference's place."""
    cases = []
    for state in states:
        for beta in np.concatenate(list(Geometry(*state).points(name, 2).values())).tolist():
            point = state.at(beta)
            value, exact = (float(point.evaluate(f)) for f in (function, getattr(fast, name)))
            error = abs(value - exact)
            verdict = Verdict.PASS if error <= 1e-9 else Verdict.FAIL
            enclosure = Enclosure(error, error, verdict)
            cases.append(Case(name, group(state), "", point, value, exact, enclosure, None))
    return diagnose(CheckResult(target="", tolerance=Tolerance(1e-9), scope="", cases=tuple(cases)))


def slips(result):
    return [one.slip for one in result.diagnoses]


def ket(alpha, gamma, levels):
    n = np.arange(levels)
    size = n * math.log(abs(alpha)) - gammaln(n + 1) / 2 - abs(alpha) ** 2 / 2
    return np.exp(size + 1j * n * (np.angle(alpha) + gamma * (n - 1)))


def husimi_of(state, beta):
    return abs(np.vdot(ket(beta, 0, state.size), state)) ** 2 / math.pi


@pytest.mark.parametrize(
    ("turn", "factor", "flags"),
    [
        (lambda a, g: -2.137, 1, "--rotation=-2.137"),
        (lambda a, g: math.pi / 3, 1, "--rotation=pi/3"),
        (lambda a, g: 7.3 * g, 1, "--rotation='7.3*gamma'"),
        (lambda a, g: -2 * abs(a) ** 2 * g, 1, "--rotation='-2*photons*gamma'"),
        (lambda a, g: 0, 2 * math.pi, "--gamma-factor='2*pi'"),
        (lambda a, g: 0, -0.037, "--gamma-factor=-0.037"),
    ],
)
def test_a_convention_with_a_free_number_gets_its_flags(turn, factor, flags):
    result = diagnosed(lambda a, b, g: fast.wigner(a * np.exp(1j * turn(a, g)), b, factor * g))
    assert [one.flags.replace("'", "") for one in result.diagnoses] == [flags.replace("'", "")]


def test_a_bright_table_in_a_turned_frame(tmp_path):
    window = Geometry(300, 1e-5).window("wigner", aligned=False)
    beta = window.beta(*window.axes(40, 40)).ravel()
    values = fast.wigner(300 * np.exp(0.0021j), beta, 1e-5)
    rows = np.column_stack([beta.real, beta.imag, values])
    np.savetxt(
        tmp_path / "w.csv", rows, delimiter=",", header="beta_re,beta_im,wigner", comments=""
    )
    result = verify.check(tmp_path / "w.csv", alpha=300, gamma=1e-5, jobs=1)
    assert [one.flags for one in result.diagnoses] == ["--rotation=0.0021"]


def parity(alpha, beta, gamma):
    lower = np.diag(np.sqrt(np.arange(1, 45)), 1)
    moved = expm(np.conj(beta) * lower - beta * lower.T) @ ket(alpha, gamma, 45)
    return 2 / math.pi * (-1) ** np.arange(45) @ abs(moved) ** 2


def with_factorials(alpha, beta, gamma):
    return husimi_of(ket(alpha, gamma, 400) * np.isfinite(factorial(np.arange(400))), beta)


def from_level_3(alpha, beta, gamma):
    return husimi_of(ket(alpha, gamma, 90) * (np.arange(90) >= 3), beta)


def own_k_max(alpha, beta, gamma):
    return fast.asymptotic.wigner(alpha, beta, gamma, k_max=int(1200 + 300 * (abs(beta) % 1)))


def unstable(alpha, beta, gamma):
    return fast.wigner(alpha, beta, gamma) + 1e-16 * math.exp(abs(alpha) ** 3) * math.cos(abs(beta))


@pytest.mark.parametrize(
    ("function", "states", "name", "slip"),
    [
        (parity, [State(3.5, 0.6), State(3, 1.0)], "wigner", "displaced-cutoff"),
        (with_factorials, [State(12.5, 0.01)], "husimi", "factorial-overflow"),
        (from_level_3, PURE[1:3], "husimi", "fock-start"),
        (lambda a, b, g: husimi_of(ket(a, g, 90)[1:], b), PURE, "husimi", "index-off-by-one"),
        (own_k_max, [State(300, 4e-5)], "wigner", "k-max"),
        (unstable, [PURE[0], PURE[1], PURE[4]], "wigner", "unstable"),
        (lambda a, b, g: fast.husimi(a, b, g) / (1 + abs(a)), PURE, "husimi", "normalisation"),
    ],
)
def test_causes_that_look_alike_are_told_apart(function, states, name, slip):
    assert slips(diagnosed(function, states, name)) == [slip]


def changed(**changes):
    def function(alpha, beta, gamma, **keywords):
        noise = Noise(**keywords)
        wrong = replace(noise, **{name: change(noise) for name, change in changes.items()})
        return fast.wigner(alpha, beta, gamma, **wrong.keywords())

    return function


def loosely(alpha, beta, gamma, **noise):
    return fast.wigner(alpha, beta, gamma, **noise) + 1e-6 * math.sin(1e3 * abs(beta))


def when_hot(alpha, beta, gamma, **noise):
    return (loosely if noise.get("thermal") else fast.wigner)(alpha, beta, gamma, **noise)


def blowing_up(alpha, beta, gamma, **noise):
    return loosely(alpha, beta, gamma, **noise) + 1e5 * (alpha == 3) * beta.real


AFTERWARDS = changed(
    loss=lambda n: 0,
    efficiency=lambda n: n.efficiency * math.exp(-n.loss),
    added_noise=lambda n: n.added_noise + n.efficiency * n.thermal * (1 - math.exp(-n.loss)),
)


@pytest.mark.parametrize(
    ("function", "slip"),
    [
        (changed(loss=lambda n: 2 * n.loss), "loss-factor"),
        (changed(efficiency=lambda n: n.efficiency**2), "amplitude-transmission"),
        (AFTERWARDS, "loss-afterwards"),
        (changed(thermal=lambda n: n.thermal + 1), "thermal-plus-one"),
        (changed(loss=lambda n: 0), "loss-ignored"),
        (lambda a, b, g, **noise: fast.wigner(a, b, -g, **noise), "gamma-sign"),
        (lambda a, b, g, **noise: fast.wigner(a * np.exp(0.45j), b, g, **noise), "rotation"),
        (loosely, "solver-tolerance"),
        (blowing_up, "solver-tolerance"),
        (when_hot, "hot-cutoff"),
    ],
)
def test_slips_in_the_noise(function, slip):
    assert slips(diagnosed(function, NOISY)) == [slip]


def test_any_factor_on_the_loss():
    states = [State(1, 0.3, Noise(loss=0.1)), State(0.8j, -0.5, Noise(loss=0.05))]
    (found,) = diagnosed(changed(loss=lambda n: 2 * math.pi * n.loss), states).diagnoses
    assert found.slip == "loss-factor" and "2*pi times" in found.message


def test_a_master_equation_in_too_few_levels():
    @cache
    def solved(alpha, gamma, loss, levels=14):
        n, start = np.arange(levels), ket(alpha, 0, levels)
        lower, drift = sparse.diags(np.sqrt(n[1:]), 1), 1j * gamma * n * (n - 1) - loss * n / 2
        generator = sparse.diags(np.add.outer(drift, drift.conj()).ravel())
        generator = (generator + loss * sparse.kron(lower, lower)).tocsr()
        return expm_multiply(generator, np.outer(start, start.conj()).ravel()).reshape(levels, -1)

    def husimi(alpha, beta, gamma, loss):
        probe = ket(beta, 0, 14)
        return np.vdot(probe, solved(alpha, gamma, loss) @ probe).real / math.pi

    (found,) = diagnosed(husimi, [State(2 + 1j, 0.2, Noise(loss=0.3))], "husimi").diagnoses
    assert found.slip == "fock-cutoff" and "N = 14 levels" in found.message


@pytest.mark.parametrize("name", ["husimi", "wigner"])
def test_with_all_its_levels_the_damped_model_is_right(name):
    noise, beta = Noise(loss=0.3, dephasing=0.05, efficiency=0.8), np.array([0, 0.9 + 0.7j])
    exact = getattr(fast, name)(1 - 0.5j, beta, 0.4, **noise.keywords())
    for curves in damped_fock.cut_above(name, 1 - 0.5j, beta, 0.4, noise):
        assert curves.values[:, -1] == pytest.approx(exact, abs=1e-10)


def test_noise_that_was_not_declared_gets_its_flag():
    result = diagnosed(lambda a, b, g: fast.wigner(a, b, g, efficiency=0.93), PURE[:2])
    assert [one.flags for one in result.diagnoses] == ["--efficiency=0.93"]


@pytest.mark.parametrize("form", ["%g", "%f", "%.3e"])
def test_values_that_were_printed_short(form):
    assert slips(diagnosed(lambda *point: float(form % fast.wigner(*point)))) == ["few-digits"]


def test_a_turn_is_fitted_at_a_subnormal_gamma():
    result = diagnosed(lambda a, b, g: fast.wigner(a * np.exp(0.45j), b, g), [State(3, 5e-324)])
    assert [one.flags for one in result.diagnoses] == ["--rotation=0.45"]


def test_a_model_that_raises_does_not_cost_the_verdict(monkeypatch):
    monkeypatch.setattr(symptoms, "modulus", lambda evidence: 1 / 0)
    result = diagnosed(lambda *point: 0.125, PURE[:1])
    assert result.verdict == "fail" and "broke off" in result.warnings[0]


def test_when_nothing_fits_the_errors_are_described():
    result = diagnosed(lambda a, b, g: fast.wigner(0.9 * a, b, g, loss=0.1), PURE[:3])
    assert not result.diagnoses
    assert "of either sign" in result.observations[0] and "another state" in result.observations[1]


def test_impossible_values_are_always_named():
    result = diagnosed(lambda a, b, g: -fast.husimi(a, b, g), name="husimi")
    assert slips(result) == ["constant-factor"] and "impossible" in result.observations[0]


def test_a_cause_in_one_suite_survives_the_others():
    def function(alpha, beta, gamma):
        right = fast.husimi(alpha, beta, gamma)
        return fast.husimi(alpha, beta, 1.7 * gamma) if gamma > 0.25 else right + 1e-3 * abs(beta)

    result = diagnosed(function, PURE, "husimi", lambda state: "ab"[state.gamma > 0.25])
    assert [one.flags for one in result.diagnoses] == ["--gamma-factor=1.7"]
