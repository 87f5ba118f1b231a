import gzip
import io
import os
import pickle
import re
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.tables import decoding, is_table, read_table, table, text
from verify.tables.table import Given

HEADER = "alpha_re,alpha_im,beta_re,beta_im,gamma,wigner"
ROWS = ["1.5,-2.0,0.25,3.0,1e-06,0.125", "2700.0,0.0,-1156.95,2439.56,-0.5,-4.5e-20"]
BODY = "\n".join(ROWS) + "\n"
CLEAN = f"{HEADER}\n{BODY}"
EXPECTED = [[1.5 - 2j, 2700], [0.25 + 3j, -1156.95 + 2439.56j], [1e-6, -0.5], [0.125, -4.5e-20]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
BLANKS = CLEAN.replace(",", "   ")
STATE = {"alpha": 2, "gamma": 0.3, "function": "wigner"}


def each_line(change, content=CLEAN):
    return "".join(f"{change(line)}\n" for line in content.splitlines())


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big-endian with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "a code page": f"Résultats\n{CLEAN}".encode("cp1252"),
    "old Mac, no last ending": CLEAN.strip().replace("\n", "\r"),
    "decimal commas": f"sep=;\n{GERMAN}",
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and blanks": GERMAN.replace(";", " "),
    "decimal commas in quotes": each_line(
        lambda line: '"' + line.replace(";", '","') + '"', GERMAN
    ),
    "aligned": each_line(lambda line: f"  {line} ", BLANKS),
    "blanks after commas": CLEAN.replace(",", ", "),
    "letter case": CLEAN.upper(),
    "other names": f"Re(α),Im(α),Beta.real,beta imag,Γ,W\n{BODY}",
    "title": f"Run 3 of 4, 2026\n\nalpha = 2700, gamma = 1e-6\n{CLEAN}",
    "title that names columns": f"Wigner and Husimi for alpha beta gamma\n{BLANKS}",
    "title padded by a spreadsheet": f"My results,,,,,\n,,,,,\n{CLEAN},,,,,\n",
    "comments": f'# a "b\n% c\n{HEADER}\n// d\n{ROWS[0]}\n\n#{ROWS[0]}\n(* e *)\n{ROWS[1]}\n! f',
    "comments after rows": each_line(lambda line: f"{line}  # note", BLANKS),
    "savetxt": f"# {BLANKS}",
    "savetxt, commas in the header": f"# {HEADER}\n{BODY.replace(',', ' ')}",
    "a title in brackets": f"[run 3]\n{CLEAN}",
    "a line of JSON as the title": f'{{"run": 3}}\n{CLEAN}',
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "trailing delimiters": each_line(lambda line: f"{line},"),
    "an index": f",{HEADER}\n0,{ROWS[0]}\n1,{ROWS[1]}\n",
    "labels like comments": f"#,{HEADER}\n#1,{ROWS[0]}\n#2,{ROWS[1]}\n",
    "other columns": f'{HEADER},x,Q,note\n{ROWS[0]},7,8,"a, ""b""\nc"\n{ROWS[1]},,,\n',
    "an unfilled function": f"{HEADER},husimi\n{ROWS[0]},\n{ROWS[1]},\n",
    "joined files": f"{HEADER}\n{ROWS[0]}\n\ufeff{HEADER}\n{ROWS[1]}\n",
    "no header": f"Results\n{BODY}",
    "no header, decimal commas": GERMAN.partition("\n")[2],
    "Fortran": "alpha beta gamma wigner\n (1.5,-2.0) ( 0.25, 3.0) 1.0D-06 0.125\n"
    " (2.7D+03,0.0) (-1156.95,2439.56) -0.5 -0.45D-19\n",
    "Julia": "alpha beta gamma wigner\n1.5 - 2.0im 0.25 + 3.0im 1.0e-6 0.125\n"
    "2700.0 + 0.0im -1156.95 + 2439.56im -0.5 -4.5e-20\n",
    "Julia, no header": "1.5 - 2.0im\t0.25 + 3.0im\t1.0e-6\t0.125\n"
    "2700.0 + 0.0im\t-1156.95 + 2439.56im\t-0.5\t-4.5e-20\n",
    "Mathematica": '"alpha","beta","gamma","wigner"\n"1.5 - 2.*I","0.25 + 3.*I",1.*^-6,0.125\n'
    '2700,"-1156.95 + 2439.56*I",-0.5,-4.5*^-20\n',
    "C++": "alpha,beta,gamma,wigner\n(1.5,-2),(0.25,3),1e-06,0.125\n"
    "(2700,0),(-1156.95,2439.56),-0.5,-4.5e-20\n",
}


@pytest.fixture
def read(tmp_path):
    def read(content, **flags):
        path = tmp_path / "values.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **flags)

    return read


def contents(found):
    return [one.tolist() for one in (found.alpha, found.beta, found.gamma, *found.values.values())]


@pytest.mark.parametrize("saved", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, saved):
    flags = {"function": "wigner"} if "no header" in saved else {}
    assert contents(read(SAVED[saved], **flags)) == EXPECTED


REFUSED = {
    "": "empty table is no pass",
    f"{HEADER}\n# nothing\n": "empty table is no pass",
    CLEAN.replace("0.125", "oops"): "row 2, column 6 (wigner): 'oops' is not a number",
    CLEAN.replace("0.125", ""): "row 2, column 6 (wigner): the cell is empty",
    CLEAN.replace("2700.0", '"2,700.0"'): "row 3, column 1 (alpha_re): '2,700.0' is not a number",
    CLEAN.replace("2700.0", "#N/A"): "row 3, column alpha_re: nan is not a finite",
    CLEAN.replace("-0.5", "1+2i"): "row 3, column gamma: (1+2j) must be real",
    CLEAN.replace("0.125", "1+2i"): "row 2, column wigner: (1+2j) is complex",
    CLEAN.replace("0.125", "(0.125)"): "row 2, column 6 (wigner): '(0.125)' is in brackets",
    GERMAN.replace("2700,0", "2.700"): "row 3, column 1 (alpha_re) has '2.700'",
    CLEAN.replace(".", ","): "row 2, column 7: the row has 11 cells",
    CLEAN + "1,2,3": "row 4, column 4: the row has 3 cells where 6 are expected",
    CLEAN + "Segmentation fault\n": "row 4, column 2",
    BLANKS.replace("0.25", ""): "row 2, column 6: the row has 5 cells",
    f'{HEADER},note\n{ROWS[0]},"a\n{ROWS[1]},b"\n': "row 2: a quotation mark is not closed",
    f"{ROWS[0]}\n{CLEAN}": "row 1 has numbers above the header",
    f"{HEADER},husimi\n{ROWS[0]},\n{ROWS[1]},1\n": "row 2, column 7 (husimi): the cell is empty",
    f"{HEADER},husimi\n1,1,1,1,1,,\n": "both empty",
    CLEAN.replace("gamma", "Wigner"): "columns 5 ('Wigner') and 6 ('wigner') both give wigner",
    CLEAN.replace("alpha_im", "alpah_im"): "no column alpha_im",
    CLEAN.replace("gamma", "g"): "give --gamma",
    CLEAN.replace("wigner", "result"): "give --function",
    f"a,b,c,d,e,f\n{BODY}": "no columns beta_re and beta_im",
    BODY: "give --function",
    "1,2,3\n4,5,6\n": "3 columns have no known names",
    gzip.compress(CLEAN.encode(), mtime=0)[:-9]: "damaged or cut short",
    gzip.compress(gzip.compress(b"1", mtime=0), mtime=0): "compressed twice",
    pickle.dumps([1.0]): "pickle, which is never loaded",
    CLEAN.encode() + bytes(10): "row 4 holds binary data",
}


@pytest.mark.parametrize("content", REFUSED, ids=range(len(REFUSED)))
def test_what_is_ambiguous_is_refused_with_its_place(read, content):
    with pytest.raises(InputError, match=f"values.csv: .*{re.escape(REFUSED[content])}"):
        read(content)


@pytest.mark.parametrize("first", ["1,2,x,y,z,6", "1,2", "a,b,c,d,e,1", "1,2,3,4,5,6,7,8"])
def test_a_damaged_first_row_is_not_taken_for_a_title(read, first):
    for header in (f"{HEADER}\n", ""):
        with pytest.raises(InputError):
            read(f"{header}{first}\n{BODY}", function="wigner")


def test_rows_keep_their_numbers_across_chunks(read, monkeypatch):
    monkeypatch.setattr(text, "_CELLS_A_CHUNK", 7)
    found = read(f"Title\n\n{HEADER}\n{ROWS[0]}\n# note\n\n{ROWS[1]}\n")
    assert contents(found) == EXPECTED and [found.place(0), found.place(1)] == ["row 4", "row 7"]
    for late in (f"{ROWS[0]},\n{ROWS[1]},1\n", f"{ROWS[0]},1\n{ROWS[1]},\n"):
        with pytest.raises(InputError, match="the cell is empty"):
            read(f"{HEADER},husimi\n{late}")


@pytest.mark.parametrize("content", [CLEAN, BLANKS, CLEAN.replace(",", "\t")])
def test_the_quick_reading_of_plain_blocks_changes_nothing(read, monkeypatch, content):
    def outcome(content):
        try:
            found = read(content)
        except InputError as error:
            return str(error)
        return contents(found), found.place(len(found) - 1)

    body = content.partition("\n")[2]
    edits = [("", ""), ("\n", "\n\n"), ("3.0", "3.0 4"), ("3.0", ""), ("3.0", "3-"), ("3.0", "3,5")]
    files = [content + body * 3 + body.replace(*edit, 1) + body * 2 for edit in edits]
    monkeypatch.setattr(text, "_CELLS_A_CHUNK", 18)
    quick = list(map(outcome, files))
    monkeypatch.setattr(text, "plain_block", lambda *arguments: None)
    assert quick == list(map(outcome, files))


def test_flags_stand_in_for_columns_and_must_not_contradict_them(read):
    assert contents(read("beta_re,beta_im,wigner\n1,2,3\n", **STATE)) == [[2], [1 + 2j], [0.3], [3]]
    unnamed = read("1 2 3\n", **STATE)
    assert contents(unnamed) == [[2], [1 + 2j], [0.3], [3]] and "no names" in unnamed.warnings[0]
    with pytest.raises(InputError, match="row 3, column gamma: it differs from the flag"):
        read(CLEAN, gamma=1e-6)


@pytest.mark.parametrize("corner", [",", "y\\x,", "nan,"])
@pytest.mark.parametrize("delimiter", ",; ")
def test_a_matrix_inside_its_axes_is_a_grid(read, corner, delimiter):
    content = f"{corner}1,2,3\n10,0.1,0.2,0.3\n20,0.4,0.5,0.6\n".replace(",", delimiter)
    grid = read(content, **STATE)
    assert (grid.shape, grid.beta[5], grid.values["wigner"][5]) == ((2, 3), 3 + 20j, 0.6)
    assert grid.place(5) == "row 3, column 4"
    assert read(content, transposed=True, **STATE).beta[5] == 20 + 3j


def test_a_bad_cell_of_a_matrix_is_named(read):
    with pytest.raises(InputError, match="row 1, column 3: 'x' is not a number"):
        read(",1,x,3\n10,1,2,3\n20,4,5,6\n", **STATE)


def test_a_matrix_without_axes_is_refused(read):
    content = each_line(lambda _: "1 2 1 2 1 2 1 2 1", "\n\n\n")
    with pytest.raises(InputError, match="3×9 values have no axes"):
        read(content, **STATE)


def test_size_limits_are_met_before_any_number_is_read(read, monkeypatch):
    monkeypatch.setattr(table, "MAX_POINTS", 100)
    with pytest.raises(InputError, match="limit is 100 points"):
        read(CLEAN + "unread\n" * 20_000)
    with pytest.raises(InputError, match="limit is 100 points"):
        read(CLEAN + BODY * 50)
    monkeypatch.setattr(decoding, "_BLOCK", 1000)
    with pytest.raises(InputError, match="row 4 is over 1,000 characters"):
        read(CLEAN + "1," * 2000)
    monkeypatch.setattr(table, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="over the limit"):
        read(CLEAN)


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_table(path)
    assert is_table("absent.CSV") and not is_table("fast:wigner") and not is_table(__file__)


@pytest.mark.skipif(os.name != "posix", reason="makes a named pipe")
def test_a_pipe_is_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=(CLEAN,), daemon=True).start()
    assert contents(read_table(pipe)) == EXPECTED


@settings(max_examples=300)
@given(st.sampled_from([one for one in SAVED.values() if isinstance(one, str)]), st.data())
def test_a_stray_character_gives_a_table_or_a_message(content, data):
    at = data.draw(st.integers(0, len(content)))
    stray = data.draw(st.sampled_from([*'",;\t\n (#-e\x0c', "", "pi", "nan"]))
    edited = (content[:at] + stray + content[at + data.draw(st.integers(0, 30)) :]).encode()
    try:
        found = text.read_text(io.BytesIO(edited), Given("wigner"))
    except InputError as error:
        assert str(error)
    else:
        assert len(found) >= 1 and np.isfinite(found.beta).all()
