import csv
import html
import json
import math
import re
import shutil
from pathlib import Path

import pytest

import verify
from tests.support.command import kerrcert
from verify.enclosure import Point
from verify.state import NOISELESS, State
from verify.studies import atlas, methods
from verify.studies.study import Study

FORMATS = Path(__file__).parents[2] / "data" / "formats"
SAMPLE = FORMATS / "report-v1.json"
SMALL = ("--alpha", 30, "--gamma", 0.002, "--jobs", 1)


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_a_report_is_drawn_again_from_its_results_without_computing(tmp_path, monkeypatch):
    first, second = tmp_path / "first", tmp_path / "second"
    (first / "figures").mkdir(parents=True)
    (first / "figures" / "mine.png").write_text("mine")
    outcome = kerrcert("report", *SMALL, "--only", "terms", "-o", first)
    assert outcome.status == 0 and "index.html" in outcome.out
    made = contents(first)
    assert made.pop("figures/mine.png") == b"mine"
    assert made["figures/terms.pdf"].startswith(b"%PDF")
    assert made["figures/terms.png"].startswith(b"\x89PNG")
    assert len(made) == 5 and b"stride" in made["data/terms.csv"]

    monkeypatch.delattr("verify.oracle.Oracle.values")
    outcome = kerrcert("report", "--from", first, "-o", second, "--jobs", 1, "--json")
    assert json.loads(outcome.out)["format"] == "kerrcert-report"
    assert contents(second) == made


def test_a_candidate_is_measured_and_its_name_stays_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "=<b onclick=x>$1$.py"
    Path(name).write_text("def w(alpha, beta, gamma):\n    return 0.7 + 0 * abs(beta)\n")
    flags = ("--candidate", f"{name}:w", "--function", "wigner", "--only", "answer")
    assert kerrcert("report", *SMALL, *flags, "-o", "out").status == 0
    page = Path("out/index.html").read_text("utf-8")
    assert "<b onclick" not in page and f"{name}:w" in html.unescape(re.sub("<[^>]*>", "", page))
    with open("out/data/accuracy.csv", encoding="utf-8") as stream:
        row = list(csv.DictReader(stream))[-1]
    assert row["method"] == f"'{name}:w" and float(row["absolute error"]) > 0.5


def test_a_candidate_that_crashes_is_reported_and_not_tried_on_brighter_states(tmp_path):
    source = tmp_path / "mine.py"
    source.write_text(
        "import os\ndef husimi(a, b, g):\n    return 0.0 if abs(a) < 9 else os._exit(1)"
    )
    warnings = []
    with methods.users(f"{source}:husimi", None, NOISELESS, warnings.append) as method:
        crashed, brighter, dimmer = (method.evaluate([Point(a + 0j, 1j, 0.1)]) for a in (10, 20, 5))
    assert math.isnan(crashed[0]) and brighter == [] and dimmer == [0.0]
    assert len(warnings) == 1 and "crash" in warnings[0]


@pytest.mark.parametrize("name", ["check-v1.json", "certificate-v1.json", "report-v1.json"])
def test_saved_results_of_version_1_render(tmp_path, name):
    assert kerrcert("report", "--from", FORMATS / name, "-o", tmp_path, "--jobs", 1).status == 0
    assert "<img" in (tmp_path / "index.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("certificate-v1.json", '"scope": "these', '"scope": "all of these', "checksum"),
        ("check-v1.json", '"cases"', '"gone"', "'cases' is missing"),
        ("check-v1.json", '"alpha": [', '"alpha": ["x", ', "damaged"),
        ("report-v1.json", '"version": 1', '"version": 99', "upgrade"),
        ("report-v1.json", '"curves"', '"pie"', "panels: expected one of"),
        ("baseline-v1.json", "", "", "not a kerrcert report or check or certificate"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, name, old, new, message):
    (tmp_path / name).write_text((FORMATS / name).read_text("utf-8").replace(old, new), "utf-8")
    outcome = kerrcert("report", "--from", tmp_path / name, "-o", tmp_path / "out")
    assert outcome.status == 2 and message in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["index.html", "results.json", "figures"])
def test_someone_elses_file_is_not_replaced(tmp_path, name):
    shutil.copy(FORMATS / "check-v1.json", tmp_path / name)
    before = contents(tmp_path)
    outcome = kerrcert("report", "--from", SAMPLE, "-o", tmp_path)
    assert outcome.status == 2 and name in outcome.err
    assert contents(tmp_path) == before


def test_a_first_report_keeps_a_file_that_has_the_name_of_a_figure(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "sample.csv").write_text("my measurements")
    outcome = kerrcert("report", "--from", SAMPLE, "-o", tmp_path, "--jobs", 1)
    assert outcome.status == 2 and "sample.csv" in outcome.err
    assert contents(tmp_path) == {"data/sample.csv": b"my measurements"}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--only", "nothing"), "choose from answer, gamma"),
        (("--alpha", "0"), "from 0.1 to 1e7"),
        (("--alpha", "1:1e9"), "from 0.1 to 1e7"),
        (("--alpha", "100:10"), "must ascend"),
        (("--gamma=-1e-3:1e-3",), "leave out 0"),
        (("--gamma", "nan"), "--gamma"),
        (("--alpha", "3", "--photons", "9"), "not both"),
        (("--function", "wigner"), "--candidate"),
        (("--candidate", "missing.py:f", "--function", "wigner"), "no file missing.py"),
        (("--from", SAMPLE, "--full"), "--from"),
        (("--from", SAMPLE, "--loss", "0.1"), "--from"),
        (("--efficiency", "2"), "--efficiency"),
        (("--from", "missing.json"), "cannot read"),
    ],
)
def test_bad_flags_are_named(tmp_path, flags, message):
    outcome = kerrcert("report", *flags, "-o", tmp_path / "out")
    assert outcome.status == 2 and message in outcome.err
    assert not (tmp_path / "out").exists()


def test_the_middle_of_a_range_is_the_state(tmp_path, monkeypatch):
    seen = []
    probe = Study("probe", "", 1, lambda context: seen.append(context) or [])
    monkeypatch.setattr(atlas, "studies", lambda: [probe])
    flags = "--photons", "100:1e6", "--gamma=-1e-3:-1e-5"
    assert kerrcert("report", *flags, "-o", tmp_path, "--jobs", 1).status == 0
    [context] = seen
    assert context.state == State(100, -1e-4)
    assert (context.amplitudes, context.gammas) == ((10, 1000), (1e-5, 1e-3))


def test_the_function_gives_what_the_command_gives(tmp_path):
    result = verify.report(tmp_path, source=SAMPLE, jobs=1)
    flags = "--from", SAMPLE, "-o", tmp_path, "--jobs", 1
    assert kerrcert("report", *flags).out == f"{result}\n" == f"{result!r}\n"
    saved = json.loads((tmp_path / "results.json").read_text("utf-8"))
    assert json.loads(kerrcert("report", *flags, "--json").out) == result.to_json() == saved
    assert result.page == tmp_path / "index.html"
    shown = result._repr_html_()
    assert "<iframe sandbox" in shown and "&lt;img" in shown and "href=&#34;data/" not in shown


@pytest.mark.slow
@pytest.mark.parametrize(
    "flags", [(), ("--alpha", "5", "--gamma", "pi/2"), ("--alpha", "0.1", "--gamma", "0")], ids=str
)
def test_the_whole_report(tmp_path, flags):
    assert kerrcert("report", *flags, "-o", tmp_path).status == 0
    assert "section was skipped" not in (tmp_path / "index.html").read_text("utf-8")
    assert "differs" not in (tmp_path / "data" / "slopes-alpha.csv").read_text("utf-8")
