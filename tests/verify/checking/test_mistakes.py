import numpy as np
import pytest

import fast
import verify

MISTAKES = [
    ("alpha-phase", lambda a, b, g: (abs(a), b, g)),
    ("conjugate", lambda a, b, g: (a, b.conj(), g)),
    ("conjugate", lambda a, b, g: (a.conj(), b, g)),
    ("beta-sign", lambda a, b, g: (a, -b, g)),
    ("gamma-ignored", lambda a, b, g: (a, b, 0 * g)),
    ("n-plus-one", lambda a, b, g: (a * np.exp(2j * g), b, g)),
]


@pytest.mark.parametrize("function", ["husimi", pytest.param("wigner", marks=pytest.mark.slow)])
@pytest.mark.parametrize(("slip", "mistaken"), MISTAKES)
def test_a_miswritten_formula_is_named(tmp_path, function, slip, mistaken):
    random = np.random.default_rng(0)
    alpha, beta = random.normal(size=(2, 30)) + 1j * random.normal(size=(2, 30))
    gamma = random.uniform(-1, 1, 30)
    values = getattr(fast, function)(*mistaken(alpha, beta, gamma))
    np.savez(tmp_path / "t.npz", alpha=alpha, beta=beta, gamma=gamma, **{function: values})
    result = verify.check(tmp_path / "t.npz", cache=False, jobs=1)
    assert [one.slip for one in result.diagnoses] == [slip]


@pytest.mark.slow
@pytest.mark.parametrize(("slip", "mistaken"), MISTAKES)
def test_a_convention_that_fits_only_some_states_does_not_win(slip, mistaken):
    def husimi(alpha, beta, gamma):
        return fast.husimi(*mistaken(alpha, np.asarray(beta), gamma))

    assert [one.slip for one in verify.check(husimi).diagnoses] == [slip]
