"""Trouble in the environment is never a verdict."""

import errno
import json
import re
from pathlib import Path

import pytest

import verify
from tests.support.command import kerrcert
from tests.verify.test_packages import python
from verify.cli import options

TEXT = "α ± Γ ≤ é 😀"
PRINT = "from verify.cli.streams import guard_streams; guard_streams(json={}); print({!a})"
STAND_IN = """
import os, sys, typer
from verify.cli import commands, main
@commands.app.command()
def trial():
    {}
sys.argv[1:] = ["trial"]
main.main()
"""


@pytest.mark.parametrize("encoding", ["cp1252", "ascii", "utf-16", "utf-8"])
def test_json_is_valid_in_any_encoding(tmp_path, encoding):
    code = PRINT.format(True, json.dumps([TEXT], ensure_ascii=False))
    assert json.loads(python(tmp_path, "-c", code, PYTHONIOENCODING=encoding).stdout) == [TEXT]


def test_text_spells_out_what_the_console_lacks(tmp_path):
    done = python(tmp_path, "-c", PRINT.format(False, TEXT), PYTHONIOENCODING="ascii")
    assert done.stdout == "alpha +/- Gamma <= \\xe9 \\U0001f600\n"


@pytest.mark.parametrize(("line", "status"), [("raise typer.Exit(1)", 1), ("os._exit(1)", 70)])
def test_only_a_verdict_gives_status_1(tmp_path, line, status):
    assert python(tmp_path, "-c", STAND_IN.format(line)).returncode == status


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (EOFError(), 70),
        (SystemExit(1), 70),
        (ZeroDivisionError(), 70),
        (MemoryError(), 2),
        (BrokenPipeError(errno.EPIPE, "Broken pipe"), 2),
    ],
)
def test_no_exception_reads_as_a_verdict(monkeypatch, error, status):
    def fail(*_):
        raise error

    monkeypatch.setattr(options, "read_gamma", fail)
    outcome = kerrcert("observe", "--alpha", 1, "--gamma", 0)
    assert outcome.status == status
    assert ("Traceback" in outcome.err) == (status == 70)


@pytest.mark.parametrize("backend", ["no-such-backend", "module://not_installed"])
def test_pictures_need_neither_the_users_backend_nor_latex(tmp_path, backend):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    script = """
from reports import picture
import numpy as np
x = np.arange(2.0)
flat = picture.Picture("wigner", {"α": 1}, 0j, 1, x, x, np.eye(2), np.eye(2), True, False)
assert picture.render(flat, "svg")
picture.draw(flat, picture.new_axes()).figure.savefig("own.png", dpi=20)
"""
    done = python(tmp_path, "-c", script, MPLBACKEND=backend, PATH="")
    assert done.returncode == 0, done.stderr


def test_flints_precision_changes_only_under_the_references_lock():
    unlocked = re.compile(r"ctx\.(workprec|workdps|extraprec|extradps)\b|ctx\.(prec|dps) *[-+]?= ")
    sources = Path(verify.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if unlocked.search(path.read_text("utf-8"))] == []
