"""The examples in the README and docs/ run as written, page by page, in an empty folder.

Python blocks share a namespace, and one that starts with `# file: NAME` is saved instead. Each
line of an `sh` block must exit with 0, or with the N of a closing `# exit N`.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import kerrcert

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def run_line(line):
    words = shlex.split(line, comments=True)
    expected = int(stated[1]) if (stated := re.search(r"# exit (\d+)", line)) else 0
    if words[0] == "make":  # they set up an environment, so only their targets are looked up
        status = subprocess.run([*words, "--dry-run"], cwd=ROOT, capture_output=True).returncode
        output = ""
    elif words[0] == "kerrcert":
        status, *output = kerrcert(*words[1:])
    else:
        program = Path(sys.executable).with_name(words[0])
        done = subprocess.run([program, *words[1:]], capture_output=True, text=True)
        status, output = done.returncode, done.stdout + done.stderr
    assert status == expected, (line, output)


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=name_of)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    namespace = {"__name__": "example"}
    for language, code in BLOCK.findall(page.read_text()):
        if saved := re.match(r"# file: (\S+)", code):
            Path(saved[1]).write_text(code)
        elif language == "python":
            exec(compile(code, name_of(page), "exec"), namespace)
        else:
            for line in code.replace("\\\n", " ").splitlines():
                if line.strip() and not line.startswith("#"):
                    run_line(line)


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(
            r"\]\(([\w./-]+\.(?:md|png))?(?:#([^)]+))?\)", page.read_text()
        ):
            target = page.parent / path if path else page
            if not target.is_file() or (anchor and anchor not in anchors(target)):
                broken.append(f"{name_of(page)}: {path}#{anchor}")
    assert not broken
