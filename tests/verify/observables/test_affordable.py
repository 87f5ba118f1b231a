import math

import pytest

import verify
from verify.observables.affordable import PARAMETERS


@pytest.mark.parametrize(
    ("alpha", "gamma", "fraction", "given"),
    [(30, 1.5e-3, 0.5, {}), (1.5, math.pi / 2, 0.1, {"efficiency": 0.95, "thermal": 0.5})],
)
def test_each_value_leaves_the_fraction_within_its_error(alpha, gamma, fraction, given):
    found = verify.affordable(alpha, gamma, fraction, **given)
    assert found.volume == pytest.approx(fraction * verify.negativity(alpha, gamma, **given).volume)
    for name in PARAMETERS:
        value, error = getattr(found, name), found.errors[name]
        ends = [{**given, name: value + side * error} for side in (-1, 1)]
        less, more = sorted(verify.negativity(alpha, gamma, **end).volume for end in ends)
        assert less < found.volume < more < 1.01 * less


@pytest.mark.parametrize(
    ("arguments", "noise", "cause"),
    [
        ((3, 0.1, 50), {}, "between 0 and 1"),
        ((3, 0.1, math.nan), {}, "between 0 and 1"),
        ((3, 0.1, 1e-12), {}, "too small"),
        ((3, 0.0), {}, "too small"),
        ((3, 0.1), {"efficiency": 0.5}, "too small"),
        ((3, 0.1), {"loss": -1}, "loss"),
    ],
)
def test_a_question_without_an_answer_is_refused(arguments, noise, cause):
    with pytest.raises(verify.InputError, match=cause):
        verify.affordable(*arguments, **noise)
