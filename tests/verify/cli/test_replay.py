import copy
import json

import pytest

from tests.support.command import kerrcert
from verify.certification.certificate import digest
from verify.exact import oracle


@pytest.fixture(scope="module")
def genuine():
    """Q passes here, and W fails."""
    state = ("--alpha", 30, "--gamma", 2e-3, "--points", 1, "--atol", 8e-6)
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


def test_another_environment_passes_only_with_the_same_numbers(replay):
    elsewhere = ("environment", "numpy", "9.0")
    assert replay(elsewhere, reseal=True).status == 0
    assert replay(elsewhere, ("state", "chi", 0.58), reseal=True).status == 3
    assert replay(elsewhere, ("verdict", "pass"), reseal=True).status == 1


@pytest.mark.parametrize(
    "edit", [("request", {}), ("request", "points", 10**9), ("request", "gamma", float("nan"))]
)
def test_a_sealed_request_that_cannot_run_is_bad_input(replay, edit):
    outcome = replay(edit, reseal=True)
    assert outcome.status == 2 and "cannot replay" in outcome.err


@pytest.mark.parametrize("text", ["", "[]", '{"format": "kerrcert-certificate", "version": 2}'])
def test_other_files_are_bad_input(tmp_path, text):
    (tmp_path / "c.json").write_text(text)
    assert kerrcert("replay", tmp_path / "c.json").status == 2


def test_a_saved_certificate_of_fast_replays_as_json(tmp_path):
    file = tmp_path / "fast.json"
    kerrcert("certify", "--photons", 9, "--gamma", "pi/3", "--formula", "fast", "-o", file)
    result = json.loads(kerrcert("replay", file, "--json").out)
    assert (result["verdict"], result["differences"]) == ("pass", [])
    assert result["recomputed"] == json.loads(file.read_text(encoding="utf-8"))
