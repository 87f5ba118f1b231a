import json
from pathlib import Path

from reports import certificates, verdicts
from reports.content import Finding
from tests.support.studies import records
from verify.certification.certificate import upgraded

FORMATS = Path(__file__).parents[1] / "data" / "formats"


def load(name):
    return json.loads((FORMATS / name).read_text("utf-8"))


def exhibits(report):
    return {block.name: block for block in report.exhibits()}


def test_a_check_shows_its_verdict_its_counts_and_every_case():
    result = load("check-v1.json")
    report = verdicts.from_check(result)
    first = report.sections[0].blocks[0]
    assert isinstance(first, Finding) and result["verdict"] in first.lead
    assert result["scope"] in first.text
    assert report.sections[0].blocks[1].text.count(" from ") == len(result["holds"]) > 0
    shown = exhibits(report)
    for verdict, count in result["counts"].items():
        assert sum(row[verdict] for row in records(shown["groups"])) == count
    against_beta = [panel for panel in shown["errors"].panels if "|β|" in panel.title]
    assert sum(len(s.x) for panel in against_beta for s in panel.series) == len(result["cases"])


def test_cases_without_an_error_are_shown_as_such_and_listed_first():
    result = load("check-v1.json")
    case = result["cases"][0]
    result["cases"] = [
        case | {"verdict": "pass", "error": [0.0, 1e-12]},
        case | {"verdict": "undecided", "error": [0.0, "inf"], "exact": None},
        case | {"verdict": "fail", "error": ["inf", "inf"], "value": "nan"},
    ]
    worst = records(exhibits(verdicts.from_check(result))["worst"])
    assert [row["error"] for row in worst] == ["not finite", "undecided", 1e-12]


def test_a_certificate_shows_each_claim_with_its_scope():
    certificate = load("certificate-v1.json")
    shown = exhibits(certificates.from_certificate(upgraded(certificate)))
    for claim, row in zip(certificate["claims"], records(shown["claims"]), strict=True):
        assert (row["verdict"], row["scope"]) == (claim["verdict"], claim["scope"])
        assert row["worst error"] == float(claim["error"][1])
