"""One grid, saved in each format and layout, must read back as the same points."""

import bz2
import gzip
import io
import json
import lzma
import re
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io

from verify.errors import InputError
from verify.tables import read_table

pytestmark = pytest.mark.usefixtures("uncapped")

# Square, with axes that differ: the shape cannot hide a transposition.
X, Y = np.linspace(-2, 2, 9), np.linspace(-1, 3.1, 9)
W = np.sin(np.arange(81.0)).reshape(9, 9) / 3e5
MESH = np.meshgrid(X, Y)
ROWS = np.column_stack([part.ravel() for part in (*MESH, W)])
GRID = {"xvec": X, "yvec": Y, "W": W}
STATE = {"alpha": 2 - 1j, "gamma": 0.3}
FLAGS = STATE | {"function": "wigner"}
AXES = FLAGS | {"x": (-2, 2), "y": (-1, 3.1)}
GAMMAS = np.array([0.1, 0.2, 0.4])
FRAMES = np.array([W * gamma for gamma in GAMMAS])


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def npz(*arrays, **named):
    return saved(np.savez, *arrays, **named)


def npy(*arrays):
    return b"".join(saved(np.save, array) for array in arrays)


def mat(**variables):
    return saved(scipy.io.savemat, variables, do_compression=True)


def hdf5(datasets, attributes=None, header=b""):
    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512 if header else None) as file:
        file.update(datasets)
        for node, entries in (attributes or {}).items():
            file[node].attrs.update(entries)
    return header + stream.getvalue()[len(header) :]


def mat73(**variables):
    """As MATLAB writes it: two axes at least, in reverse, and complex numbers as records."""
    arrays = {name: np.ascontiguousarray(np.atleast_2d(one).T) for name, one in variables.items()}
    pair = [("real", float), ("imag", float)]
    arrays = {name: one.view(pair) if one.dtype == complex else one for name, one in arrays.items()}
    return hdf5(arrays, header=b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    return saved(book.save)


def as_json(tree):
    return json.dumps(tree, default=np.ndarray.tolist)


def braces(tree):
    return as_json(tree).replace("[", "{").replace("]", "}").replace("e-", "*^-")


def csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def labelled(top, left, matrix=W):
    return [["", *top], *([label, *row] for label, row in zip(left, matrix, strict=True))]


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, **flags):
        content = content() if callable(content) else content
        (tmp_path / "saved").write_bytes(content if type(content) is bytes else content.encode())
        return read_table(tmp_path / "saved", **flags)

    return read


def assert_holds(found, gammas=(0.3,), frames=(W,), y=Y):
    rows = zip(found.gamma, found.beta.imag, found.beta.real, found.values["wigner"], strict=True)
    expected = [
        (gamma, y[j], X[i], frame[j, i])
        for gamma, frame in zip(gammas, frames, strict=True)
        for j, i in np.ndindex(frame.shape)
    ]
    # openpyxl writes 16 digits.
    np.testing.assert_allclose(sorted(rows), expected, rtol=1e-15, atol=0)
    assert set(found.alpha) == {2 - 1j}


NAMED_ROWS = csv("xpW", *ROWS)
RECORDS = [dict(zip("xpW", row, strict=True)) for row in ROWS]
BY_NUMBER = {name: dict(enumerate(column)) for name, column in zip("xpW", ROWS.T, strict=True)}
R_NAMES = [f'"V{number}"' for number in range(1, 10)]
SAVED = {
    "MATLAB": (lambda: mat(**GRID, **STATE, note="text", rho=np.eye(4)), {}),
    "MATLAB, columns": (lambda: mat(x=X[:, None], y=Y, W=W), STATE),
    "MATLAB, a struct": (lambda: mat(out={**GRID, "params": STATE}), {}),
    "MATLAB, a mesh": (lambda: mat(X=MESH[0], P=MESH[1], Z=W), FLAGS),
    "MATLAB, rows": (lambda: mat(data=ROWS, **STATE), {"function": "wigner"}),
    "MATLAB, gzip": (lambda: gzip.compress(mat(**GRID)), STATE),
    "MATLAB 7.3": (lambda: mat73(**GRID, **STATE), {}),
    "MATLAB 7.3, bare": (lambda: mat73(W=W), AXES),
    "HDF5": (lambda: hdf5(GRID, {"/": STATE | {"note": "text"}}), {}),
    "HDF5, groups": (
        lambda: hdf5({"axes/q": X, "axes/p": Y, "run/W": W, "set/Q": 1e5}, {"run/W": STATE}),
        {},
    ),
    "HDF5, a group for each array": (
        lambda: hdf5(
            {"x/data": X, "y/data": Y, "wigner/values": W, "alpha/re": 2, "alpha/im": -1},
        ),
        {"gamma": 0.3},
    ),
    "HDF5, records": (lambda: hdf5({"t": np.rec.fromarrays(ROWS.T, names="x,y,W")}), STATE),
    "HDF5, one of two": (
        lambda: hdf5({"x": X, "y": Y, "a/W": W, "b/W": -W}),
        STATE | {"names": {"group": "a"}},
    ),
    "HDF5, one of two by its path": (
        lambda: hdf5({"a/x": X, "a/y": Y, "a/W": W, "b/x": Y, "b/y": X, "b/W": -W}),
        STATE | {"names": {"values": "/a/W"}, "function": "wigner"},
    ),
    "JLD2": (lambda: hdf5(GRID | {"W": W.T}, header=b"HDF5-based Julia Data Format"), STATE),
    "xlsx": (lambda: xlsx(a=[["My run"], [], "xpW", *ROWS]), STATE),
    "xlsx, with notes": (lambda: xlsx(notes=[["alpha", 2]], a=["xpW", *ROWS]), STATE),
    "xlsx, a matrix": (lambda: xlsx(a=labelled(X, Y)), FLAGS),
    "xlsx, a sheet for each array": (lambda: xlsx(x=X[:, None], y=[Y], W=W), STATE),
    "xlsx, an index": (lambda: xlsx(a=labelled(range(9), range(9))), AXES),
    "JSON": (as_json(GRID | {"alpha": [2, -1], "gamma": 0.3, "note": None}), {}),
    "JSON, nested": (as_json({"a": GRID, "b": {"alpha": "2-1j", "gamma": 0.3}}), {}),
    "JSON, records": (as_json([one | {"alpha": [2, -1]} for one in RECORDS]), {"gamma": 0.3}),
    "JSON Lines": ("\n".join(map(as_json, RECORDS)), STATE),
    "JSON Lines, old Mac line ends": ("\r".join(map(as_json, RECORDS)), STATE),
    "JSON, under a comment": (f"// run 2\n{as_json(GRID)}", STATE),
    "JSON, fenced": (f"```json\n{as_json(GRID)}\n```\n", STATE),
    "JSON, rows": (as_json(ROWS), FLAGS),
    "JSON, one run of values": (as_json(GRID | {"W": W.ravel()}), STATE),
    "JSON, pandas": (as_json(BY_NUMBER), STATE),
    "JSON, pandas split": (as_json({"columns": [*"xpW"], "index": [0], "data": ROWS}), STATE),
    "JSON, pandas matrix": (as_json(dict(enumerate(dict(enumerate(one)) for one in W.T))), AXES),
    "JSON, UTF-16": (as_json(GRID).encode("utf-16"), STATE),
    "Mathematica": (braces(ROWS), FLAGS),
    "Mathematica, Export": (
        "(* Created with the Wolfram Language *)\n"
        + braces([[*"xpW"], *ROWS]).replace("*^", "`16.\\\n*^").replace("-2.0,", "-4/2,\n "),
        STATE,
    ),
    "Mathematica, Table": (braces(ROWS.reshape(9, 9, 3).transpose(1, 0, 2)), FLAGS),
    "Mathematica, Save": (
        f"\\[Alpha] = 2 - 1.*I\n \nxs = {braces(X)};\nps = {braces(Y)}\n\nw = {braces(W)}\n",
        {"gamma": 0.3},
    ),
    "Mathematica, an association": (
        f'<|"x" -> {braces(X)}, "p" -> {braces(Y)}, "W" -> {braces(W)},\n'
        '"state" -> {alpha -> Complex[2, -1], gamma -> 3/10}|>',
        {},
    ),
    "gzip": (gzip.compress(csv("qpW", *ROWS).encode()), STATE),
    "bzip2": (bz2.compress(NAMED_ROWS.encode()), STATE),
    "xz of .npz": (lzma.compress(npz(**GRID)), STATE),
    "gzip of .npy": (gzip.compress(npy(ROWS)), FLAGS),
    "zip": (zipped(a=NAMED_ROWS), STATE),
    "suggestive names": (npz(x_axis=X, ps=Y, W_vals=W), STATE),
    "unknown meshes": (npz(*MESH, W), FLAGS),
    "an unknown complex mesh": (npz(MESH[0] + 1j * MESH[1], W), FLAGS),
    "one unknown axis": (npz(x=X, other=Y, out=W), FLAGS),
    "one unknown column": (csv(["i", "re", "im", "out"], *([1, *row] for row in ROWS)), FLAGS),
    "mapped arrays": (npz(X, Y, W), FLAGS | {"names": {"x": "arr_0", "y": "arr_1"}}),
    "mapped columns": (
        csv(["W", "x", "# out"], *ROWS).replace(",", " ").replace("# ", ""),
        STATE | {"names": {"x": "W", "y": "x", "wigner": "out"}},
    ),
    "numbered columns": (csv(*ROWS[:, ::-1]), STATE | {"names": {"x": 3, "y": 2, "W": 1}}),
    "columns as rows": (csv(*ROWS.T), FLAGS),
    "a stack of meshes": (npy(np.array([*MESH, W])), FLAGS),
    "bare": (npy(W), AXES),
    "bare, with axes in full": (npy(W), AXES | {"y": Y}),
    "bare, transposed": (npy(W.T), AXES | {"transposed": True}),
    "bare, and another array": (npy(W, [6, 6]), AXES),
    "bare, from QuTiP": ("# Generated by QuTiP: 9x9 real matrix\n" + csv(*W), AXES),
    "pandas": (csv(*labelled(range(9), range(9))), AXES),
    "pandas, no index": (csv(range(9), *W), AXES),
    "pandas, no header": (csv(*labelled(X, range(9))[1:]), AXES),
    "pandas, x alone": (csv(*labelled(X, range(9))), FLAGS | {"y": (-1, 3.1)}),
    "pandas, x and no index": (csv(X, *W), AXES),
    "pandas, rows": (csv(*labelled(range(3), range(81), ROWS)), FLAGS),
    "pandas, rows and no index": (csv(range(3), *ROWS), FLAGS),
    "R": (csv(*labelled(R_NAMES, range(1, 10))), AXES),
    "R, rows": (csv(*labelled(R_NAMES[:3], range(1, 82), ROWS)), FLAGS),
    "Julia": (csv([f"x{number}" for number in range(1, 10)], *W), AXES),
    "gnuplot": (csv([9, *X], *labelled(X, Y)[1:]), FLAGS),
    "axes that the flags repeat": (csv(*labelled(X, Y)), AXES),
}


@pytest.mark.parametrize("name", SAVED)
def test_each_way_to_save_gives_the_same_points(read, name):
    assert_holds(read(SAVED[name][0], **SAVED[name][1]))


@pytest.mark.parametrize(
    ("content", "y", "said"),
    [
        (npz(xvec=X, W=W), X, "shapes: y = 'xvec'"),
        (npz(X, X, W), X, "shapes: x = 'arr_0', y = 'arr_0', values = 'arr_2'"),
        (npy(W[:4], Y[:4], X), Y[:4], "shapes: x = 'arr_2', y = 'arr_1', values = 'arr_0'"),
        (braces([X, Y[:4], W[:4]]), Y[:4], "shapes: x = 'item1', y = 'item2', values = 'item3'"),
        (csv("qpW", *ROWS), Y, "header: x = 'q'"),
    ],
    ids=range(5),
)
def test_what_was_inferred_is_said(read, content, y, said):
    found = read(content, **FLAGS)
    assert_holds(found, frames=[W[: len(y)]], y=y)
    assert said in found.warnings[0]


def test_q_is_an_axis_only_beside_other_values(read):
    for header, x in (("qpQ", 0), ("Qpq", 2), ("xpQ", 0), ("xpq", 0)):
        found = read(csv(header, *ROWS), **STATE)
        assert (found.beta.real == ROWS[:, x]).all() and list(found.values) == ["husimi"]


STACK = {"xvec": X, "yvec": Y, "gamma": GAMMAS, "W": FRAMES}
LAST = STACK | {"W": FRAMES.transpose(1, 2, 0)}
GROUPS = {f"run{at}/W": frame for at, frame in enumerate(FRAMES)}
STACKS = {
    "frames first": (npz(**STACK), {}),
    "frames last": (lambda: mat(**LAST), {}),
    "MATLAB 7.3": (lambda: mat73(**LAST), {}),
    "transposed": (npz(**STACK | {"W": FRAMES.transpose(0, 2, 1)}), {"transposed": True}),
    "on a mesh": (npz(x=MESH[0], y=MESH[1], gammas=GAMMAS, W=FRAMES), {}),
    "an unknown Γ": (npz(x=X, y=Y, t=GAMMAS, W=FRAMES), {}),
    "bare": (npz(gamma=GAMMAS, W=FRAMES), {"x": X, "y": Y}),
    "groups": (
        lambda: hdf5(
            {"x": X, "y": Y, **GROUPS},
            {f"run{at}": {"gamma": gamma} for at, gamma in enumerate(GAMMAS)},
        ),
        {},
    ),
    "numbered datasets": (
        lambda: hdf5(
            {"x": X, "y": Y, **{f"W_{at}": frame for at, frame in enumerate(FRAMES)}},
            {f"W_{at}": {"gamma": gamma} for at, gamma in enumerate(GAMMAS)},
        ),
        {},
    ),
    "JSON": (as_json([GRID | {"gamma": gamma, "W": W * gamma} for gamma in GAMMAS]), {}),
    "sheets": (
        lambda: xlsx(**{f"{g}": ["xpWΓ", *([*r[:2], r[2] * g, g] for r in ROWS)] for g in GAMMAS}),
        {},
    ),
}


@pytest.mark.parametrize("name", STACKS)
def test_each_frame_of_a_stack_has_its_own_state(read, name):
    assert_holds(read(STACKS[name][0], alpha=2 - 1j, **STACKS[name][1]), GAMMAS, FRAMES)


def test_a_range_gives_a_bare_stack_its_gammas(read):
    found = read(npy(FRAMES), **AXES | {"gamma": (0.25, 0.75)})
    assert_holds(found, (0.25, 0.5, 0.75), FRAMES)
    assert found.place(100) == "index [1, 2, 1]"


def test_a_stack_may_run_over_two_parameters(read):
    stack = npz(**STACK | {"W": [FRAMES, FRAMES], "loss": [0, 0.5]})
    state = read(stack, alpha=2, noisy=True).state(4 * 81)
    assert (state.gamma, state.noise.loss) == (0.2, 0.5)


def test_places_are_those_of_the_file(read):
    assert read(*SAVED["pandas"][:1], **AXES).place(10) == "row 3, column 3"
    assert read(*SAVED["R"][:1], **AXES).place(10) == "row 3, column 3"
    assert read(*SAVED["xlsx"][:1], **STATE).place(1) == "row 5"
    assert read(*STACKS["groups"][:1], alpha=2).place(82) == "run1/W, index [0, 1]"


def test_axes_that_really_run_from_0_are_read(read):
    for axis in (np.arange(9.0), range(-4, 5)):
        assert read(csv(*labelled(axis, axis)), **FLAGS).beta[-1] == axis[-1] * (1 + 1j)


def test_the_edge_of_a_bare_matrix_is_not_taken_for_axes(read):
    rising = np.exp(-((X - 3) ** 2) - (Y[:, None] - 4) ** 2) / np.pi
    with pytest.raises(InputError, match="no axes"):
        read(npy(rising), **FLAGS)
    assert_holds(read(npy(rising), **AXES), frames=[rising])


REFUSED = [
    (csv(*labelled(range(9), range(9))), FLAGS, "0…8, looks like an index"),
    (csv(*labelled(range(1, 10), range(1, 10))), FLAGS, "give --x LOW:HIGH and --y LOW:HIGH"),
    (csv(*labelled(X, range(9))), FLAGS, "no y; give --y"),
    (csv(*labelled(X, Y)), AXES | {"x": (0, 1)}, "differs from --x"),
    (as_json({"columns": [*range(9)], "index": [*range(9)], "data": W}), FLAGS, "no axes"),
    (npy(W), {}, "9×9 values have no axes"),
    (npy(W), FLAGS | {"x": (0, 1)}, "no y"),
    (npy(W), AXES | {"x": (0, 1, 2)}, "x gives 3 points"),
    (npy(W, [6, 6]), FLAGS, "give --x"),
    (NAMED_ROWS, AXES, "lists its own points"),
    (npz(X, Y, W), FLAGS, "'arr_2' (9×9). Say which is which, as in --names x=arr_0,y=arr_1,"),
    (npz(x=X, y=Y, a=W, b=-W), FLAGS, "--names values=a or --names values=b"),
    (npz(*ROWS.T), FLAGS, "--names x=arr_0,y=arr_1,wigner=arr_2"),
    (csv("uvz", *ROWS), FLAGS, "--names x=u,y=v,wigner=z"),
    (npz(**GRID), FLAGS | {"names": {"x": "u"}}, "'u' for x, which is not there"),
    (npz(x=X, y=Y, W=FRAMES), FLAGS, "nothing gives each its state"),
    (npz(**STACK | {"gamma": GAMMAS[:2]}), {"alpha": 2}, "not clear how gamma (2,)"),
    (npz(**STACK), FLAGS, "differs from the flag's 0.3"),
    (npz(**GRID), FLAGS | {"gamma": (0, 1)}, "not a range"),
    (lambda: hdf5({"x": X, "y": Y, **GROUPS}), FLAGS, "more than one reading"),
    (lambda: hdf5({"x": X, "y": Y, "W": h5py.ExternalLink("a.h5", "W")}), FLAGS, "'y' (9)"),
    (lambda: xlsx(a=["xpW", [1, 2, "oops"]], b=["xpW", *ROWS]), STATE, "in 'a': row 2, column 3"),
    (lambda: xlsx(), STATE, "no rows of numbers"),
    (as_json(GRID)[:-9], STATE, "JSON is damaged or cut short"),
    (as_json(GRID).replace("yvec", "W"), STATE, "two entries named 'W'"),
    (as_json(GRID | {"W": [*W, *W, W[0, 1:]]}), STATE, "rows of different lengths"),
    (as_json(GRID | {"gamma": "0,3"}), {"alpha": 2}, "text with commas"),
    ("[" * 100_000, STATE, "nested too deeply"),
    (braces(ROWS)[:-9], FLAGS, "damaged or cut short"),
    ('{{1, 2, Run["ls"]}}', FLAGS, "damaged"),
    ("{{1, 2, Exp[-3]}}", FLAGS, "'Exp[-3]', which is no number"),
    (zipped(a="1", b="2"), FLAGS, "not of one table; it has 'a', 'b'"),
    (NAMED_ROWS, STATE | {"noisy": True}, "--noisy needs one of the columns"),
    (npz(**GRID, loss=-1), STATE | {"noisy": True}, "loss: -1 must be 0 or more"),
    (npz(**GRID, efficiency=2), STATE | {"noisy": True}, "must be from 0 to 1"),
    (npz(**GRID, loss=0.1), STATE | {"noise": {"loss": 0}}, "loss: it differs from the flag"),
]


@pytest.mark.parametrize(("content", "flags", "message"), REFUSED, ids=range(len(REFUSED)))
def test_what_cannot_be_read_one_way_is_refused_with_the_cure(read, content, flags, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content, **flags)


@pytest.mark.parametrize(
    "flags",
    [{"x": 3}, {"x": (1, 1)}, {"y": (0, np.inf)}, {"names": "x=a"}, {"names": {"z": "a"}}],
)
def test_a_bad_option_is_named(read, flags):
    with pytest.raises(InputError, match=next(iter(flags))):
        read(npy(W), **AXES | flags)


@pytest.mark.parametrize("name", ["MATLAB", "MATLAB 7.3", "HDF5", "xlsx", "gzip", "bzip2", "zip"])
def test_a_file_that_is_cut_short_gives_a_message(read, name):
    whole = SAVED[name][0]() if callable(SAVED[name][0]) else SAVED[name][0]
    for length in range(1, len(whole) // 2, len(whole) // 23):
        with pytest.raises(InputError):
            read(whole[:length], **FLAGS)


def test_noise_is_read_only_when_asked_for(read):
    rows = csv([*"xpW", "Loss", "added noise"], [1, 2, 0.5, 0.1, 3])
    for content in (rows, npz(**GRID, loss=0.1, added_noise=3)):
        ignored = read(content, **STATE)
        assert not ignored.point(0).noise and "loss, added_noise" in ignored.warnings[0]
        assert "--noisy" in ignored.warnings[0]
        noise = {"loss": 0.1, "added_noise": 3}
        assert read(content, **STATE, noisy=True).point(0).noise.keywords() == noise
        flagged = read(content, **STATE, noise={"thermal": 2})
        assert flagged.point(0).noise.keywords() == noise | {"thermal": 2}
    unnamed = read("1 2 0.1 0.2 0.3 0.4 0.5 0.6", **FLAGS, noisy=True)
    assert list(unnamed.point(0).noise.to_json().values()) == [0.1, 0.2, 0.3, 0.4, 0.5]
