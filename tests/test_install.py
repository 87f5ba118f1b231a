"""kerrcert as a user gets it: in a clean environment, read-only, away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SMALL_REPORT = ("report", "--alpha", "30", "--gamma", "0.002", "--only", "k-max", "-o", "atlas")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(source, environment):
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    pip = sys.executable, "-m", "pip", "--python", environment / "bin" / "python"
    run(*pip, "install", "--quiet", "--no-compile", source)


@pytest.fixture
def user(tmp_path):
    """Runs installed commands from a folder whose data folders have the packages' names."""
    folder, environment = tmp_path / "desk", tmp_path / "environment"
    for name in ("fast", "reports", "reference", "verify"):
        (folder / name).mkdir(parents=True)
        (folder / name / "data.csv").touch()
    variables = {"PATH": os.defpath, "HOME": str(tmp_path)}
    # Root writes through permissions unless it gives that right up.
    can_drop = os.geteuid() == 0 and shutil.which("setpriv")
    unprivileged = (can_drop, "--bounding-set=-dac_override") if can_drop else ()

    def command(name, *arguments):
        run("chmod", "-R", "a-w", environment)
        try:
            program = environment / "bin" / name
            return run(*unprivileged, program, *arguments, cwd=folder, env=variables)
        finally:
            run("chmod", "-R", "u+w", environment)

    yield command
    shutil.rmtree(environment, ignore_errors=True)


@pytest.mark.wheel
def test_the_wheel(tmp_path, user):
    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("kerrcert-*.whl")
    names = set(zipfile.ZipFile(wheel).namelist())
    packages = {name.split("/")[0] for name in names if ".dist-info/" not in name}
    packages.remove("_kerrcert.py")
    assert packages == {"fast", "reference", "reports", "verify"}
    assert {f"{package}/py.typed" for package in packages} <= names

    install(wheel, tmp_path / "environment")
    user("kerrcert", *SMALL_REPORT)
    assert "<svg" in (page := (tmp_path / "desk/atlas/index.html").read_text()) or "<img" in page
    value = user("python", "-c", "import fast; print(fast.wigner(2700, -1156.95 + 2439.56j, 1e-6))")
    assert float(value) == pytest.approx(0.4319921669519486, abs=1e-14)
    assert list(tmp_path.rglob("*add_sums*.nbi")), "the kernels were not cached"


@pytest.mark.slow
def test_the_whole_report_from_a_git_url(tmp_path, user):
    install(f"git+{ROOT.as_uri()}", tmp_path / "environment")
    user("kerrcert", "report", "-o", "atlas")
    assert (tmp_path / "desk/atlas/results.json").stat().st_size > 100_000
