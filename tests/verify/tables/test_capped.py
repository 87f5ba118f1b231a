"""Small files that unpack to vast ones."""

import gzip
import sys
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io

from verify.errors import InputError
from verify.tables import capped, read_table, table
from verify.tables.formats import lists

FLAGS = {"alpha": 2, "gamma": 0.3, "function": "wigner"}
linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")


def test_a_table_comes_back_from_the_process_whatever_lies_in_the_folder(tmp_path, monkeypatch):
    (tmp_path / "json.py").write_text("raise SystemExit(3)")
    (tmp_path / "verify.py").write_text("raise SystemExit(3)")
    (tmp_path / "grid.json").write_text('{"x": [1, 2], "y": [3, 5], "W": [[0, 0], [0.5, 0]]}')
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "nothing"))
    found = read_table("grid.json", **FLAGS)
    assert (found.beta[2], found.values["wigner"][2], found.place(2)) == (
        1 + 5j,
        0.5,
        "index [1, 0]",
    )


@linux
@pytest.mark.parametrize("corner", ["XFD1048576", "CL1048576"])
def test_a_sheet_with_two_far_corners_meets_the_cap(tmp_path, corner):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[corner] = 1
    book.save(path := tmp_path / "corners.xlsx")
    with pytest.raises(InputError, match="more memory than the limit of 2 GiB"):
        read_table(path, **FLAGS)


@linux
def test_a_struct_that_unpacks_past_the_cap_is_refused(tmp_path, monkeypatch):
    scipy.io.savemat(
        path := tmp_path / "a.mat", {"s": {"W": np.zeros(1 << 22)}}, do_compression=True
    )
    monkeypatch.setattr(capped, "MAX_MEMORY", 32 << 20)
    with pytest.raises(InputError, match="more memory than the limit"):
        read_table(path, **FLAGS)


@pytest.mark.parametrize(
    ("program", "seconds", "message"),
    [("raise SystemExit(-11)", 60, "may be damaged"), ("while 1: pass", 0.1, "took over")],
)
def test_a_crash_or_a_hang_is_a_message(tmp_path, monkeypatch, program, seconds, message):
    (path := tmp_path / "a.json").write_text("[1]")
    monkeypatch.setattr(capped, "_PROGRAM", program)
    monkeypatch.setattr(capped, "MAX_SECONDS", seconds)
    with pytest.raises(InputError, match=message):
        read_table(path)


def test_a_vast_dataset_is_refused_by_its_shape_and_only_if_it_is_needed(tmp_path, uncapped):
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        file.create_dataset("rho", (10**5, 10**5), "f8", compression="gzip")
        file.update(x=[1, 2.5], y=[3, 5], W=np.eye(2))
    assert len(read_table(path, **FLAGS)) == 4
    with pytest.raises(InputError, match="limit is 10,000,000 points"):
        read_table(path, **FLAGS, names={"wigner": "rho"})


def test_data_in_another_file_is_not_opened(tmp_path, uncapped):
    np.zeros(4).tofile(other := tmp_path / "other")
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        file.create_dataset("W", (2, 2), "f8", external=[(str(other), 0, 32)])
        file.update(x=[1, 2], y=[3, 5])
    with pytest.raises(InputError, match="data of another file"):
        read_table(path, **FLAGS)


@pytest.mark.parametrize("start", [b"x,y,W\n", b"[", b"\x89HDF\r\n"])
def test_unpacking_stops_at_the_limit(tmp_path, monkeypatch, start):
    monkeypatch.setattr(table, "MAX_BYTES", 100_000)
    monkeypatch.setattr(lists, "MAX_BYTES", 100_000)
    rows = b"1,1,1\n" * 10_000
    # The last member's size is all that the file states.
    (path := tmp_path / "a").write_bytes(gzip.compress(start) + gzip.compress(rows) * 9)
    with pytest.raises(InputError, match="over the limit"):
        read_table(path, **FLAGS)
    path.write_bytes(gzip.compress(start + rows * 9))
    with pytest.raises(InputError, match="over the limit"):
        read_table(path, **FLAGS)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", start + rows * 9)
    with pytest.raises(InputError, match="over the limit"):
        read_table(path, **FLAGS)
