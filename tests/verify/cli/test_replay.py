import copy
import json

import pytest

import reference
from fast import asymptotic
from tests.support.command import kerrcert
from verify.certification.certificate import digest
from verify.geometry import Geometry
from verify.oracle import oracle

POINTS = ("--scope", "points")


@pytest.fixture(scope="module")
def genuine():
    """Q passes here, and W fails."""
    state = ("--alpha", 30, "--gamma", 2e-3, "--points", 1, "--atol", 8e-6, *POINTS)
    return json.loads(kerrcert("certify", *state, "--json").out)


@pytest.fixture
def replay(genuine, tmp_path):
    def edited(*edits, reseal):
        certificate = copy.deepcopy(genuine)
        for *path, last, value in edits:
            parent = certificate
            for step in path:
                parent = parent[step]
            parent[last] = value(parent[last]) if callable(value) else value
        if reseal:
            certificate["sha256"] = digest(certificate)
        (tmp_path / "c.json").write_text(json.dumps(certificate, sort_keys=True))
        return kerrcert("replay", tmp_path / "c.json")

    return edited


def test_a_genuine_certificate_replays_without_the_cache_and_keeps_its_verdict(replay, monkeypatch):
    monkeypatch.setattr(oracle, "Cache", None)
    outcome = replay(("request", "alpha", [30, 0]), reseal=False)
    assert outcome.status == 0
    assert "the certificate's verdict is fail" in outcome.out


FORGERIES = [
    ("verdict", "pass"),
    ("request", "gamma", 2.0000000001e-3),
    ("request", "order", 1),
    ("request", "seed", 1),
    ("claims", lambda claims: claims[:1]),
    ("claims", 1, "verdict", "pass"),
    ("claims", 0, "scope", "every point"),
    ("claims", 0, "error", ["0", "1.00e-20"]),
    ("claims", 1, "entries", lambda entries: entries[1:]),
    ("claims", 0, "entries", 0, "value", lambda value: value * (1 + 3e-16)),
    ("claims", 0, "entries", 0, "exact", "radius", "0"),
    ("claims", 2, "asymptotics", "1.00e-20"),
    ("advice", "wigner", "order", 0),
    ("remark", "\x1b[2Jchecked by hand"),
]


@pytest.mark.parametrize("edit", FORGERIES, ids=lambda edit: "-".join(map(str, edit[:-1])))
def test_a_forgery_fails_even_with_a_new_checksum(replay, edit):
    outcome = replay(edit, reseal=True)
    assert outcome.status == 1
    assert "not what its request gives" in outcome.out and "\x1b" not in outcome.out


@pytest.mark.parametrize(
    "edit",
    [("environment", "numpy", "1.0"), ("sha256", None), ("request", "atol", "big"), ("request", 3)],
)
def test_any_other_edit_fails_on_the_checksum(replay, edit):
    outcome = replay(edit, reseal=False)
    assert outcome.status == 1 and "edited" in outcome.out


ELSEWHERE = ("environment", "kerrcert", "0.0.1")


@pytest.fixture
def later_release(monkeypatch):
    """It draws other points, rounds otherwise and reaches other radii."""
    sample = Geometry.sample
    monkeypatch.setattr(Geometry, "sample", lambda *a, **k: sample(*a, **k) + 1e-3)
    for name in ("husimi", "wigner"):
        formula = getattr(asymptotic, name)
        monkeypatch.setattr(asymptotic, name, lambda *a, f=formula, **k: f(*a, **k) * (1 + 1e-14))
    other_radii(monkeypatch)


def other_radii(monkeypatch):
    for name in ("husimi", "wigner"):
        exact = getattr(reference, name)
        monkeypatch.setattr(
            reference, name, lambda *a, f=exact, digits, **k: f(*a, digits=digits + 7, **k)
        )


def test_balls_of_other_radii_confirm_a_certificate(replay, monkeypatch):
    other_radii(monkeypatch)
    outcome = replay(reseal=False)
    assert outcome.status == 0 and "new enclosures confirm" in outcome.out


def test_a_later_release_confirms_a_certificate(replay, later_release):
    outcome = replay(ELSEWHERE, ("advice", "wigner", "k_max", 500), reseal=True)
    assert outcome.status == 0 and "the certificate's verdict is fail" in outcome.out


FALSEHOODS = [
    ("verdict", "pass"),
    ("request", "gamma", 2.0000000001e-3),
    ("request", "order", 1),
    ("request", "atol", 1e-9),
    ("request", "atol", 1.0),
    ("claims", lambda claims: claims[:1]),
    ("claims", 1, "verdict", "pass"),
    ("claims", 0, "scope", "every point"),
    ("claims", 0, "error", ["0", "1.00e-20"]),
    ("claims", 0, "error", ["nan", "nan"]),
    ("claims", 1, "entries", lambda entries: entries[1:]),
    ("claims", 1, "knobs", "k_max", 10**30),
    ("claims", 0, "entries", 0, "value", lambda value: value + 1e-6),
    ("claims", 0, "entries", 0, "beta", [1e308, float("inf")]),
    ("claims", 0, "entries", 0, "exact", "radius", "0"),
    ("claims", 0, "entries", 0, "error", ["0", "1.00e-20"]),
    ("claims", 0, "entries", 0, None),
    ("claims", 2, "asymptotics", "1.00e-20"),
    ("claims", 2, "entries", 0, "asymptotics", "1.00e-20"),
]


@pytest.mark.parametrize("edit", FALSEHOODS, ids=lambda edit: "-".join(map(str, edit[:-1])))
def test_a_false_statement_fails_from_any_environment(replay, edit):
    assert replay(ELSEWHERE, edit, reseal=True).status == 1


@pytest.mark.parametrize(("alpha", "gamma"), [(0, 0), (1e9, 1e-15)])
def test_certificates_without_finite_values_or_points_are_confirmed(tmp_path, alpha, gamma):
    state = ("--alpha", alpha, "--gamma", gamma, "--points", 1)
    older = json.loads(kerrcert("certify", *state, "--json").out)
    older["environment"]["kerrcert"], older["methods"] = "0.0.1", {}
    (tmp_path / "c.json").write_text(json.dumps(older | {"sha256": digest(older)}))
    assert kerrcert("replay", tmp_path / "c.json").status == 0


def test_a_formula_that_has_become_more_accurate_confirms_a_certificate(replay, monkeypatch):
    husimi = asymptotic.husimi
    monkeypatch.setattr(asymptotic, "husimi", lambda *a, **k: husimi(*a, order=4))
    assert replay(ELSEWHERE, reseal=True).status == 0


def test_advice_that_fails_here_is_not_confirmed(replay):
    assert replay(ELSEWHERE, ("advice", "wigner", "order", 0), reseal=True).status == 3


@pytest.mark.parametrize("forgery", ["better values", "easier points"])
def test_a_forgery_that_agrees_with_itself_does_not_pass(tmp_path, monkeypatch, forgery):
    husimi, sample, file = asymptotic.husimi, Geometry.sample, tmp_path / "c.json"
    with monkeypatch.context() as patch:
        if forgery == "better values":
            patch.setattr(asymptotic, "husimi", lambda *a, **k: husimi(*a, order=4))
        else:
            patch.setattr(Geometry, "sample", lambda *a, **k: 1.2 * sample(*a, **k))
        state = ("--alpha", 30, "--gamma", 2e-3, "--points", 1, "--function", "husimi", *POINTS)
        assert kerrcert("certify", *state, "--atol", 1e-9, "-o", file).status == 0
    assert kerrcert("replay", file).status == 1
    forged = json.loads(file.read_text(encoding="utf-8"))
    forged["environment"]["numpy"] = "1.0"
    file.write_text(json.dumps(forged | {"sha256": digest(forged)}))
    assert kerrcert("replay", file).status == (1 if forgery == "better values" else 3)


@pytest.mark.parametrize(
    "edit", [("request", {}), ("request", "points", 10**9), ("request", "gamma", float("nan"))]
)
def test_a_sealed_request_that_cannot_run_is_bad_input(replay, edit):
    outcome = replay(edit, reseal=True)
    assert outcome.status == 2 and "cannot replay" in outcome.err


@pytest.mark.parametrize("text", ["", "[]", '{"format": "kerrcert-certificate", "version": 3}'])
def test_other_files_are_bad_input(tmp_path, text):
    (tmp_path / "c.json").write_text(text)
    assert kerrcert("replay", tmp_path / "c.json").status == 2


def test_a_saved_certificate_of_fast_replays_as_json(tmp_path):
    file = tmp_path / "fast.json"
    kerrcert("certify", "--photons", 9, "--gamma", "pi/3", "--formula", "fast", "-o", file)
    result = json.loads(kerrcert("replay", file, "--json").out)
    assert (result["verdict"], result["differences"]) == ("pass", [])
    assert result["recomputed"] == json.loads(file.read_text(encoding="utf-8"))
