import copy
import json
import math
import pickle
from dataclasses import dataclass

import pytest

from verify.display import Displayed
from verify.errors import InputError
from verify.state import NOISE_NAMES, Noise, Point, State

LOSSY = Noise(loss=0.25, added_noise=2)


def test_a_pure_point_is_the_tuple_of_its_arguments():
    point = Point(1j, 2 + 0j, 0.5)
    assert point == (1j, 2, 0.5) and {(1j, 2, 0.5): "found"}[point] == "found"
    assert point._asdict() == {"alpha": 1j, "beta": 2, "gamma": 0.5}
    assert repr(point) == "Point(alpha=1j, beta=(2+0j), gamma=0.5)"
    assert point.evaluate(lambda alpha, beta, gamma: beta) == 2


def test_a_noisy_point_unpacks_as_three_and_never_passes_for_the_pure_one():
    pure, noisy = Point(1j, 2, 0.5), Point(1j, 2, 0.5, LOSSY)
    assert tuple(noisy) == tuple(pure) and noisy != pure and noisy != (1j, 2, 0.5)
    assert len({pure, noisy, Point(1j, 2, 0.5, Noise())}) == 2
    for twin in (pickle.loads(pickle.dumps(noisy)), copy.deepcopy(noisy), noisy._replace(beta=2)):
        assert twin == noisy and hash(twin) == hash(noisy)
    assert noisy.evaluate(lambda *_, **noise: noise) == {"loss": 0.25, "added_noise": 2}
    with pytest.raises(AttributeError):
        pure.noise = LOSSY


@pytest.mark.parametrize("name", NOISE_NAMES)
@pytest.mark.parametrize("value", [-1e-300, math.nan, math.inf, 1j, "0.5", None])
def test_a_bad_parameter_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        State.read(1, 0.1, **{name: value})
    with pytest.raises(InputError, match=name):
        Noise.from_json({name: value})


def test_an_efficiency_above_one_is_refused():
    with pytest.raises(InputError, match="efficiency must be from 0 to 1; got 99"):
        Noise(efficiency=99)


def test_a_state_survives_json_and_older_documents_are_pure():
    state = State(1 - 2j, 1e-6, LOSSY)
    assert State.from_json(json.loads(json.dumps(state.to_json()))) == state
    assert State.from_json({"alpha": [1, -2], "gamma": 1e-6}) == State(1 - 2j, 1e-6)
    assert str(state) == "α = 1-2j, Γ = 1e-06, loss = 0.25, added noise = 2"
    assert LOSSY.flags() == "--loss 0.25 --added-noise 2"


def test_a_result_shows_its_text_and_keeps_it_text():
    @dataclass
    class Result(Displayed):
        verdict: str

        def __str__(self):
            return "<b>mine.py</b>"

    assert repr(Result("fail")) == "<b>mine.py</b>"
    assert "&lt;b&gt;" in Result("fail")._repr_html_()
    assert Result("fail")._repr_html_() != Result("pass")._repr_html_()
