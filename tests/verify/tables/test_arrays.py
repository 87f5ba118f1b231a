import os
import re
from pathlib import Path

import numpy as np
import pytest

from verify.errors import InputError
from verify.state import Noise
from verify.tables import read_table
from verify.tables.grid import write_grid

X, Y = np.array([0.1, 0.2, 0.3]), np.array([-1.0, 1 / 3])
BETA = X + 1j * Y[:, None]
W = np.arange(6).reshape(2, 3) / 7
STATE = {"alpha": 2 - 1j, "gamma": 0.3}
ROWS = np.array([[2, -1, b.real, b.imag, 0.3, w] for b, w in zip(BETA.flat, W.flat, strict=True)])
NAMES = ["alpha_re", "alpha_im", "beta_re", "beta_im", "gamma", "wigner"]
SAMPLE = Path(__file__).parents[2] / "data" / "formats" / "grid-v1.npz"


@pytest.fixture
def read(tmp_path):
    def read(saved, **flags):
        with (path := tmp_path / "saved").open("wb") as stream:
            np.savez_compressed(stream, **saved) if type(saved) is dict else np.save(stream, saved)
        return read_table(path, **flags)

    return read


def assert_is_the_grid(found):
    assert dict(zip(found.beta, found.values["wigner"], strict=True)) == dict(
        zip(BETA.flat, W.flat, strict=True)
    )
    assert set(found.alpha) == {2 - 1j} and set(found.gamma) == {0.3}


NAMED = {"function": "wigner"}
SAVED = {
    "columns": (dict(zip(NAMES, ROWS.T, strict=True)), {}),
    "column vectors": (dict(zip(NAMES, ROWS.T[:, :, None], strict=True)), {}),
    "records": (np.rec.fromarrays(ROWS.T, names=[name.upper() for name in NAMES]), {}),
    "a matrix": (np.asfortranarray(ROWS.astype(">f8")), NAMED),
    "a matrix in an archive": ({"arr_0": ROWS}, NAMED),
    "a complex matrix": (np.c_[BETA.ravel(), W.ravel()], STATE | NAMED),
    "axes": ({"xvec": X, "yvec": Y, "W": W, **STATE}, {}),
    "axes and flags": ({"x": X, "p": Y, "values": W}, STATE | NAMED),
    "axes, transposed": ({"x": X, "y": Y, "wigner": W.T}, STATE | {"transposed": True}),
    "a mesh": ({"beta_re": BETA.real, "beta_im": BETA.imag, "wigner": W}, STATE),
    "a sparse mesh": ({"x": X[None], "y": Y[:, None], "wigner": W}, STATE),
    "a mesh, transposed": ({"beta": BETA, "wigner": W.T}, STATE | {"transposed": True}),
    "axes as a border": (np.block([[np.nan, X], [Y[:, None], W]]), STATE | NAMED),
}


@pytest.mark.parametrize("saved", SAVED)
def test_each_layout_gives_the_same_points(read, saved):
    assert_is_the_grid(read(SAVED[saved][0], **SAVED[saved][1]))


def test_a_grid_whose_shape_shows_it_transposed_is_read_so_and_named(read):
    found = read({"x": X, "y": Y, "wigner": W.T}, **STATE)
    assert_is_the_grid(found)
    assert "transposed" in found.warnings[0] and found.place(3) == "index [1, 1]"


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ({"x": X, "y": X, "wigner": W}, "axes call for (3, 3)"),
        ({"beta": BETA, "wigner": W.T}, "one of them is transposed"),
        ({"beta": X, "wigner": W}, "beta has the shape (3,), but wigner has (2, 3)"),
        ({"beta": X, "wigner": X, "husimi": X, "gamma": Y}, "gamma has the shape (2,)"),
        ({"beta": [], "wigner": []}, "empty table"),
        ({"beta": ["1"], "wigner": [1]}, "not numbers"),
        ({"beta": [0, np.nan], "wigner": [1, 1]}, "index [1], column beta"),
        ({"beta": X, "wigner": X, "format": "kerrcert-grid", "version": 3}, "upgrade"),
        (np.ones((9, 9)), "9×9 values have no axes; give --x"),
        (np.ones((0, 3)), "one at least"),
    ],
)
def test_what_does_not_fit_is_refused(read, saved, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(saved, **STATE)


class LeavesAMark:
    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_nothing_is_unpickled(read, tmp_path):
    objects = np.array([LeavesAMark(tmp_path / "mark")])
    for saved in (objects, {"beta": objects, "wigner": [1]}):
        with pytest.raises(InputError, match="pickled objects"):
            read(saved, **STATE)
    assert_is_the_grid(read({"beta": BETA, "wigner": W, "notes": objects}, **STATE))
    assert not (tmp_path / "mark").exists()


def test_a_vast_array_is_refused_from_its_header(tmp_path):
    with (path := tmp_path / "vast.npy").open("wb") as stream:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(stream, header)
    with pytest.raises(InputError, match="limit is 10,000,000 points"):
        read_table(path)


def test_a_damaged_file_gives_a_message(tmp_path):
    np.save(path := tmp_path / "rows.npy", ROWS)
    for whole in (path.read_bytes(), SAMPLE.read_bytes()):
        for length in range(6, len(whole), 37):
            path.write_bytes(whole[:length])
            with pytest.raises(InputError, match="damaged or cut short"):
                read_table(path, **NAMED)


@pytest.mark.parametrize("name", ["grid.npz", "grid.CSV"])
def test_a_written_grid_reads_back_to_the_bit(tmp_path, name):
    write_grid(tmp_path / name, function="wigner", beta=BETA, values=W, **STATE)
    assert_is_the_grid(read_table(tmp_path / name))


def test_a_noisy_grid_keeps_its_noise(tmp_path):
    noise = Noise(loss=0.1, efficiency=0.9)
    for name, flags in (("grid.npz", {}), ("grid.csv", {"noisy": True})):
        write_grid(tmp_path / name, function="wigner", beta=BETA, values=W, noise=noise, **STATE)
        assert read_table(tmp_path / name, **flags).point(5).noise == noise
    assert read_table(SAMPLE.with_name("grid-v2.npz")).point(5).noise == noise


def test_a_version_1_grid_opens():
    assert_is_the_grid(read_table(SAMPLE))
