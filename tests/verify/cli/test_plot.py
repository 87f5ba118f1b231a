import pytest

from tests.support.command import kerrcert

STATE = ("--photons", "1e7", "--gamma", "1e-6")


@pytest.mark.parametrize(
    ("name", "start"), [("w.png", b"\x89PNG"), ("w.SVG", b"<?xml"), ("w.pdf", b"%PDF")]
)
def test_a_picture_is_written_and_is_the_same_each_time(tmp_path, name, start):
    files = tmp_path / name, tmp_path / "new" / name
    for file in files:
        outcome = kerrcert("plot", "wigner", *STATE, "--size", 150, "-o", file)
        assert (outcome.status, outcome.err) == (0, "")
    assert files[0].read_bytes().startswith(start)
    assert files[0].read_bytes() == files[1].read_bytes()


@pytest.mark.parametrize(("function", "name"), [("wigner", "w.npz"), ("husimi", "q.CSV")])
def test_check_reads_the_grid_back(tmp_path, function, name):
    assert kerrcert("plot", function, *STATE, "--size", 6, "-o", tmp_path / name).status == 0
    outcome = kerrcert("check", tmp_path / name, "--atol", 1e-12, "--jobs", 1)
    assert outcome.status == 0
    assert "36" in outcome.out


def test_a_coarse_grid_is_reported(tmp_path):
    outcome = kerrcert("plot", "wigner", *STATE, "--size", 5, "-o", tmp_path / "w.npz")
    assert "finer than this grid" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "name", "cause"),
    [
        (STATE, "w.jpg", ".png"),
        (STATE[:2], "w.png", "--gamma"),
        (("--alpha", "nan", "--gamma", "0"), "w.png", "--alpha"),
        ((*STATE, "--width", "1", "--centre", "here"), "w.png", "--centre"),
    ],
)
def test_bad_input_leaves_an_existing_file_alone(tmp_path, arguments, name, cause):
    file = tmp_path / name
    file.write_text("earlier")
    outcome = kerrcert("plot", "wigner", *arguments, "-o", file)
    assert outcome.status == 2
    assert cause in outcome.err
    assert file.read_text() == "earlier"
