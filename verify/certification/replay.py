"""Recompute a certificate from its request, and compare every entry."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from verify.certification.certificate import KIND, VERSION, digest, make_certificate
from verify.certification.request import Request
from verify.enclosure import Verdict
from verify.errors import InputError
from verify.exact import Oracle
from verify.files import read_document

_SHOWN_CHARACTERS = 60


@dataclass(frozen=True)
class Replay:
    """`verdict` says whether the file is what its request gives, be that a pass or a fail."""

    verdict: Verdict
    reason: str
    differences: list[str]
    recomputed: dict[str, Any] | None


def replay(path: Path, oracle: Oracle) -> Replay:
    stored = read_document(path, {KIND: VERSION})
    try:
        intact = stored.get("sha256") == digest(stored)
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be a certificate") from None
    try:
        fresh = make_certificate(Request.from_data(stored.get("request")), oracle)
    except InputError as error:
        if intact:
            raise InputError(f"cannot replay {path}: {error}") from None
        return Replay(Verdict.FAIL, f"the file was edited, and {error}", [], None)

    ignored = {"sha256": None, "environment": None}
    differences = list(_differences(stored | ignored, fresh | ignored, ""))
    elsewhere = list(_differences(stored.get("environment"), fresh["environment"], "environment"))
    if not intact:
        reason = "the file was edited: its checksum does not match"
        return Replay(Verdict.FAIL, reason, differences + elsewhere, fresh)
    if not differences:
        reason = f"every entry was reproduced; the certificate's verdict is {fresh['verdict']}"
        return Replay(Verdict.PASS, reason, [], fresh)
    if elsewhere and _verdicts(stored) == _verdicts(fresh):
        reason = "the verdicts agree, but the file comes from another environment and its numbers "
        return Replay(Verdict.UNDECIDED, reason + "differ here", elsewhere + differences, fresh)
    reason = "the file is not what its request gives"
    return Replay(Verdict.FAIL, reason, differences + elsewhere, fresh)


def _verdicts(certificate: dict[str, Any]) -> list[Any] | None:
    try:
        claims = [(claim["scope"], claim["verdict"]) for claim in certificate["claims"]]
        return [certificate["verdict"], *claims]
    except (KeyError, TypeError):
        return None


def _differences(stored: Any, fresh: Any, where: str) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in fresh | stored:
            inner = f"{where}.{key}".lstrip(".")
            if key in stored and key in fresh:
                yield from _differences(stored[key], fresh[key], inner)
            else:
                yield f"{_shown(inner)}: {'added' if key in stored else 'missing'}"
    elif isinstance(stored, list) and isinstance(fresh, list):
        if len(stored) != len(fresh):
            yield f"{where}: {len(stored)} entries stored, {len(fresh)} recomputed"
            return
        for index, pair in enumerate(zip(stored, fresh, strict=True)):
            yield from _differences(*pair, f"{where}[{index}]")
    elif stored != fresh or isinstance(stored, bool):
        yield f"{where}: {_shown(stored)} stored, {_shown(fresh)} recomputed"


def _shown(value: Any) -> str:
    """`repr` keeps a file's control characters off the terminal."""
    text = repr(value)
    return text if len(text) <= _SHOWN_CHARACTERS else text[: _SHOWN_CHARACTERS - 1] + "…"
