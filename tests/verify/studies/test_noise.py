import pytest

import verify
from tests.support.studies import curves, records, run
from verify.state import Noise
from verify.studies import noise


def test_the_scaling_and_the_published_figures(monkeypatch):
    monkeypatch.setattr(noise, "_CHIS", (0.3,))
    found = run("noise", alpha=2, gamma=0.2, noise=Noise(efficiency=0.9))

    halves = curves(found["noise-scaling"].panels[0])
    loss, detector = halves["loss, χ = 0.3"], halves["1 − efficiency, χ = 0.3"]
    assert loss[1e4] / loss[1e6] == pytest.approx(100 ** (2 / 3), rel=0.02)
    assert loss[1e6] / detector[1e6] == pytest.approx(3, rel=0.01)
    gamma = 0.3 / 100 ** (5 / 3)
    whole, halved = (verify.negativity(100, gamma, loss=x).volume for x in (0, loss[100]))
    assert halved == pytest.approx(whole / 2, rel=0.01)

    rulings = [row["ruling"] for row in records(found["noise-published"])]
    assert rulings == ["limited"] * 3 + ["refuted"] * 2
    affordable = {row["parameter"]: row["value"] for row in records(found["noise-state"])}
    assert 0.5 < affordable["efficiency"] < 0.9
