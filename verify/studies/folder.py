"""A report's folder: index.html, results.json, figures/ and data/. Other files are left alone."""

from pathlib import Path

from reports import figures, page, storage
from reports.content import Figure, Report
from verify.errors import InputError
from verify.exact import Oracle
from verify.files import (
    document,
    read_document,
    require_writable,
    to_csv,
    to_json,
    write_atomically,
)

VERSION = 1
PAGE, RESULTS = "index.html", "results.json"
_SIGNATURES = {PAGE: page.GENERATOR, RESULTS: '"kerrcert-report"'}


def require_usable(folder: Path) -> None:
    """Refuse, before any work, a folder that cannot be written or holds someone else's page."""
    for name in (PAGE, RESULTS, "figures/any.png", "data/any.csv"):
        require_writable(folder / name)
    for name, signature in _SIGNATURES.items():
        path = folder / name
        if path.is_file() and signature.encode() not in _beginning(path):
            raise InputError(f"{path} is not from an earlier report; choose another folder")


def save(report: Report, folder: Path, oracle: Oracle) -> Path:
    """Draw everything, then write it, the page last. Returns the page's path."""
    pictures = [block for block in report.exhibits() if isinstance(block, Figure)]
    drawn = oracle.map(figures.draw, pictures, label="figures")
    drawings = {figure.name: drawing for figure, drawing in zip(pictures, drawn, strict=True)}
    files: dict[str, str | bytes] = {}
    for block in report.exhibits():
        if isinstance(block, Figure):
            files[f"figures/{block.name}.pdf"] = drawings[block.name].pdf
            files[f"figures/{block.name}.png"] = drawings[block.name].png
            files[f"data/{block.name}.csv"] = to_csv(*figures.data(block))
        else:
            header = [column.label for column in block.columns]
            files[f"data/{block.name}.csv"] = to_csv(header, block.rows)
    files[RESULTS] = to_json(document("report", VERSION, storage.dump(report)))
    files[PAGE] = page.render(report, drawings)
    for name, content in files.items():
        write_atomically(folder / name, content)
    return folder / PAGE


def read(path: Path) -> Report:
    """The page for a saved report; `path` may be its folder."""
    path = path / RESULTS if path.is_dir() else path
    data = read_document(path, {"report": VERSION})
    try:
        return storage.load(data)
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}") from error


def _beginning(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(1024)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
