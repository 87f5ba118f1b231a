"""A report's folder: index.html, results.json, figures/ and data/. Other files are left alone."""

from pathlib import Path
from typing import Any

from reports import certificates, figures, page, storage, verdicts
from reports.content import Figure, Report
from verify.certification import certificate
from verify.checking import result
from verify.errors import InputError
from verify.files import (
    document,
    read_document,
    require_writable,
    to_csv,
    to_json,
    write_atomically,
)
from verify.oracle import Oracle

VERSION = 2
PAGE, RESULTS = "index.html", "results.json"
_SIGNATURES = {PAGE: page.GENERATOR, RESULTS: '"kerrcert-report"'}


def require_usable(folder: Path) -> None:
    """Refuse, before any work, a folder that cannot be written or holds someone else's page."""
    for name in (PAGE, RESULTS, "figures/any.png", "data/any.csv"):
        require_writable(folder / name)
    for name, signature in _SIGNATURES.items():
        path = folder / name
        if path.is_file() and signature.encode() not in _beginning(path):
            raise _foreign(path)


def results(report: Report) -> dict[str, Any]:
    return document("report", VERSION, storage.dump(report))


def save(report: Report, folder: Path, oracle: Oracle) -> str:
    """Draw everything, then write it, the page last. Returns the page."""
    report = storage.load(storage.dump(report))  # the page shows what the results hold, no more
    pictures = [block for block in report.exhibits() if isinstance(block, Figure)]
    drawn = oracle.map(figures.draw, pictures, label="figures")
    drawings = {figure.name: drawing for figure, drawing in zip(pictures, drawn, strict=True)}
    # The results go first: they mark the folder as ours, should the run be cut short.
    files: dict[str, str | bytes] = {RESULTS: to_json(results(report))}
    for block in report.exhibits():
        if isinstance(block, Figure):
            files[f"figures/{block.name}.pdf"] = drawings[block.name].pdf
            files[f"figures/{block.name}.png"] = drawings[block.name].png
            files[f"data/{block.name}.csv"] = to_csv(*figures.data(block))
        else:
            header = [column.label for column in block.columns]
            files[f"data/{block.name}.csv"] = to_csv(header, block.rows)
    files[PAGE] = html = page.render(report, drawings)
    if not (folder / RESULTS).exists():
        for name in files.keys() - {PAGE}:
            if (folder / name).exists():
                raise _foreign(folder / name)
    for name, content in files.items():
        write_atomically(folder / name, content)
    return html


def read(path: Path) -> Report:
    """The content of a saved report, check result or certificate. A report's folder will do."""
    path = path / RESULTS if path.is_dir() else path
    newest = {"report": VERSION, "check": result.VERSION, certificate.KIND: certificate.VERSION}
    data = read_document(path, newest)
    try:
        if data["format"] == "kerrcert-check":
            data = storage.dump(verdicts.from_check(data))
        elif data["format"] == "kerrcert-certificate":
            if data.get("sha256") != certificate.digest(data):
                raise ValueError("its checksum does not match, so it was edited")
            data = storage.dump(certificates.from_certificate(certificate.upgraded(data)))
        return storage.load(data)
    except KeyError as error:
        raise InputError(f"{path} is damaged: the entry {error} is missing or unknown") from error
    except (ValueError, TypeError, AttributeError, LookupError, ArithmeticError) as error:
        raise InputError(f"{path} is damaged: {error}") from error


def _foreign(path: Path) -> InputError:
    return InputError(f"{path} is not from an earlier report; choose another folder")


def _beginning(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(1024)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
