import math
import os

import pytest
from flint import arb, ctx

import reference
from verify.checking.conventions import Convention, Translation
from verify.enclosure import Point, Tolerance, Verdict
from verify.errors import InputError
from verify.oracle import Oracle, Refusal, oracle
from verify.oracle.balls import pack

POINT = Point(1.5 + 0.5j, 0.25 - 1j, 0.3)
VACUUM = Point(0j, 0j, 0.0)
TIGHT = Tolerance(atol=1e-12)


@pytest.fixture
def calls(monkeypatch, tmp_path):
    """The digits of each call that reaches the reference, from an empty cache."""
    monkeypatch.setenv("KERRCERT_CACHE_DIR", str(tmp_path))
    asked, wigner = [], reference.wigner

    def counted(*point, digits, relative):
        asked.append(digits)
        return wigner(*point, digits=digits, relative=relative)

    monkeypatch.setattr(reference, "wigner", counted)
    return asked


def judge(value, tolerance=TIGHT, point=POINT, function="wigner", **options):
    with Oracle(jobs=1) as exact:
        return exact.judge(function, [point], [value], tolerance, **options)[0]


def test_a_value_is_computed_once_and_comes_back_to_the_bit(calls):
    first = Oracle().values("wigner", [POINT, VACUUM, POINT], digits=30)
    again = Oracle().values("wigner", [POINT, VACUUM, POINT], digits=30)
    assert calls == [30, 30]
    assert list(map(pack, first)) == list(map(pack, again))
    assert first[0].overlaps(reference.wigner(*POINT, digits=40, relative=False))
    assert first[0].rad() <= 1e-30


def test_whatever_changes_a_ball_changes_its_key(calls, monkeypatch):
    exact = Oracle()
    exact.values("husimi", [POINT])
    exact.values("wigner", [POINT, POINT._replace(gamma=math.nextafter(0.3, 1))])
    exact.values("wigner", [POINT._replace(alpha=1.5 - 0.5j), POINT._replace(beta=0.25 + 1j)])
    exact.values("wigner", [POINT], digits=25)
    exact.values("wigner", [POINT], relative=True)
    exact.values("wigner", [POINT], convention=Translation(Convention(scale=2)))
    monkeypatch.setattr("verify.oracle.oracle.METHOD_VERSION", "next")
    exact.values("wigner", [POINT], convention=Translation(Convention()))
    assert len(calls) == 8
    exact.values("wigner", [POINT])
    assert len(calls) == 8


def test_without_the_cache_nothing_is_read_or_written(calls, tmp_path):
    Oracle(cache=False).values("wigner", [POINT])
    assert not os.listdir(tmp_path)
    Oracle().values("wigner", [POINT])
    Oracle(cache=False).values("wigner", [POINT])
    assert len(calls) == 3


def test_verdicts_lie_either_side_of_the_tolerance():
    true = 2 / math.pi
    assert judge(true + 0.99e-12, point=VACUUM).verdict is Verdict.PASS
    assert judge(true + 1.01e-12, point=VACUUM).verdict is Verdict.FAIL
    assert judge(math.nan).verdict is Verdict.FAIL
    doubled = Translation(Convention(scale=2))
    assert judge(2 * true, point=VACUUM, convention=doubled).verdict is Verdict.PASS
    assert judge(true, point=VACUUM, convention=doubled).verdict is Verdict.FAIL


@pytest.fixture
def bare_reference(calls, monkeypatch):
    """A reference whose value is 1/2, with no more digits than were asked for."""

    def half(*point, digits, relative):
        calls.append(digits)
        return arb(0.5, arb(10) ** -digits)

    monkeypatch.setattr(reference, "wigner", half)
    return calls


@pytest.mark.parametrize(("sign", "verdict"), [(-1, Verdict.PASS), (1, Verdict.FAIL)])
def test_precision_rises_until_a_close_call_is_decided(bare_reference, sign, verdict):
    with ctx.workprec(200):
        value = arb(0.75) + sign * arb(2) ** -90
    assert judge(value, Tolerance(atol=0.25)).verdict is verdict
    assert bare_reference == [20, 40]


def test_a_tie_is_undecided_at_the_limit(bare_reference):
    judgement = judge(0.75, Tolerance(atol=0.25))
    assert judgement.verdict is Verdict.UNDECIDED
    assert bare_reference[-1] == oracle.MAX_DIGITS and "400 digits" in judgement.reason


def test_a_wide_value_does_not_drive_the_precision_up(bare_reference):
    assert "too wide" in judge(arb(0.5, 1e-6)).reason
    assert bare_reference == [20]


def test_a_relative_tolerance_reaches_into_the_tail():
    far, tolerance = Point(0j, 20 + 0j, 0.0), Tolerance(rtol=1e-12)
    true = math.exp(-400) / math.pi
    verdicts = [judge(v, tolerance, far, "husimi").verdict for v in (true, true * 1.001, 0.0)]
    assert verdicts == [Verdict.PASS, Verdict.FAIL, Verdict.FAIL]


def test_a_refused_point_is_undecided_with_its_reason_and_not_cached(calls):
    refused = Point(complex(math.inf), 0j, 0.1)
    answers = Oracle().values("wigner", [refused, POINT])
    assert isinstance(answers[0], Refusal) and isinstance(answers[1], arb)
    judgement = judge(0.0, Tolerance(atol=1e300), refused)
    assert (judgement.verdict, judgement.exact) == (Verdict.UNDECIDED, None)
    assert judgement.reason == answers[0].reason and len(calls) == 3
    assert judge(math.inf, point=refused).verdict is Verdict.FAIL


def test_a_worker_of_another_version_is_refused():
    with pytest.raises(InputError, match="another version"):
        oracle._compute("older", None, oracle._request("wigner", POINT, 20, False))


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="husimi or wigner"):
        Oracle().values("circle", [POINT])
    with pytest.raises(InputError, match="jobs"):
        Oracle(jobs=0)
