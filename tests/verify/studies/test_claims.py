import re
from pathlib import Path

import pytest

from reports.content import Finding, Table
from verify.enclosure import Verdict
from verify.studies import claims
from verify.studies.claims.ruling import Claim

PASS, FAIL, UNDECIDED = Verdict.PASS, Verdict.FAIL, Verdict.UNDECIDED
CORRECTIONS = Path(__file__).parents[3] / "docs" / "corrections.md"


@pytest.fixture(scope="module")
def parts():
    return claims.examine()


def test_the_documented_rulings_are_the_computed_ones(parts):
    documented, ruling = {}, None
    for line in CORRECTIONS.read_text(encoding="utf-8").splitlines():
        if line.startswith("## "):
            ruling = line[3:].lower()
        elif place := re.match(r"\| \*\*(.+?)\*\*", line):
            documented[place[1].replace("`", "")] = ruling
    assert documented == {claim.place: claim.ruling for part in parts.values() for claim in part}


def test_the_study_shows_and_counts_every_claim(parts, monkeypatch):
    monkeypatch.setattr(claims, "examine", lambda: parts)
    blocks = list(claims.STUDY.run(None))
    rows = [row for block in blocks if isinstance(block, Table) for row in block.rows]
    assert isinstance(blocks[0], Finding) and f"Of {len(rows)} claims" in blocks[0].text
    assert {row[1] for row in rows} == {"confirmed", "refuted", "limited"}


@pytest.mark.parametrize(
    ("tests", "corrections", "ruling"),
    [
        ([PASS, PASS], [], "confirmed"),
        ([FAIL], [PASS], "refuted"),
        ([PASS, FAIL], [], "limited"),
        ([PASS, UNDECIDED], [], "undecided"),
        ([FAIL], [FAIL], "undecided"),
        ([], [], "undecided"),
    ],
)
def test_a_ruling_follows_from_the_tests(tests, corrections, ruling):
    assert Claim("place", "statement", "evidence", tests, corrections).ruling == ruling
