import pytest

from verify import files
from verify.errors import InputError


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "result.json"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), files.atomic_file(path) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(path.name, "old")]


def test_a_write_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    files.write_atomically(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)


def test_places_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="it is a folder"):
        files.require_writable(tmp_path)
    with pytest.raises(InputError, match="is not a folder"):
        files.require_writable(tmp_path / "file" / "result.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_document_opens_as_editors_save_it(tmp_path, encoding):
    data = files.document("baseline", 1, {"name": "Γ"})
    (tmp_path / "saved").write_text(files.to_json(data), encoding, newline="\r\n")
    assert files.read_document(tmp_path / "saved", {"baseline": 1}) == data


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "bad JSON"),
        ("[" * 100_000, "bad JSON"),
        ("[]", 'no "format" entry'),
        ('{"format": "kerrcert-check"}', "its format is 'kerrcert-check'"),
        ('{"format": "kerrcert-baseline", "version": true}', 'no valid "version"'),
        ('{"format": "kerrcert-baseline", "version": 2}', "upgrade kerrcert"),
        ('{"format": "kerrcert-baseline", "version": 2, "version": 1}', "appears twice"),
    ],
    ids=range(7),
)
def test_what_is_no_such_document(tmp_path, text, cause):
    (tmp_path / "saved").write_text(text)
    with pytest.raises(InputError, match=cause):
        files.read_document(tmp_path / "saved", {"baseline": 1})


def test_text_in_a_spreadsheet_stays_text():
    assert files.to_csv(["name", "x"], [["=1+1", -2.5]]) == "name,x\n'=1+1,-2.5\n"
