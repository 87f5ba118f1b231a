"""Recompute a certificate from its request, and say whether what it states holds."""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from verify.certification.audit import audit
from verify.certification.certificate import KIND, VERSION, digest, make_certificate, upgraded
from verify.certification.objections import Objection
from verify.certification.request import Request
from verify.certification.summary import summarise
from verify.display import Displayed
from verify.enclosure import Verdict
from verify.errors import InputError
from verify.files import document, read_document
from verify.oracle import Oracle

_SHOWN_CHARACTERS = 60
_SHOWN_DIFFERENCES = 10
_FROM_A_BALL = re.compile(r"claims\[\d\](\.entries\[\d+\])?\.(exact|error|worst)\b")


@dataclass(frozen=True)
class Replay(Displayed):
    """`verdict` says whether the file's statements are confirmed, be that a pass or a fail."""

    verdict: Verdict
    reason: str
    differences: list[str]
    recomputed: dict[str, Any] | None

    def to_json(self) -> dict[str, Any]:
        """What `kerrcert replay --json` prints, as plain data."""
        return deepcopy(document("replay", 1, vars(self) | {"verdict": self.verdict.value}))

    def __str__(self) -> str:
        confirmed = self.recomputed if self.verdict is Verdict.PASS else None
        lines = [summarise(confirmed), ""] if confirmed else []
        lines.append(f"Replay: {self.verdict}; {self.reason}.")
        lines += (f"  {text}" for text in self.differences[:_SHOWN_DIFFERENCES])
        if (more := len(self.differences) - _SHOWN_DIFFERENCES) > 0:
            lines.append(f"  and {more} more; --json lists them all")
        return "\n".join(lines)


def replay(path: Path, oracle: Oracle) -> Replay:
    stored = read_document(path, {KIND: VERSION})
    try:
        intact = stored.get("sha256") == digest(stored)
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be a certificate") from None
    try:
        stored = _upgraded(stored)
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
        return Replay(Verdict.PASS, f"every entry was reproduced; {_its_verdict(fresh)}", [], fresh)

    objections = audit(stored, fresh, oracle)
    if not elsewhere:
        objections += [Objection(text) for text in differences if _is_repeatable(text)]
    if not objections:
        reason = "its digits differ here, but new enclosures confirm what it states"
        return Replay(Verdict.PASS, f"{reason}; {_its_verdict(stored)}", [], fresh)
    texts = [objection.text for objection in objections]
    if elsewhere and not any(objection.conclusive for objection in objections):
        reason = "the file comes from another environment, and not all of it can be confirmed here"
        return Replay(Verdict.UNDECIDED, reason, texts + elsewhere, fresh)
    return Replay(Verdict.FAIL, "the file is not what its request gives", texts + elsewhere, fresh)


def _its_verdict(certificate: dict[str, Any]) -> str:
    return f"the certificate's verdict is {certificate['verdict']} {certificate['scope']}"


def _upgraded(stored: dict[str, Any]) -> dict[str, Any]:
    try:
        return upgraded(stored)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"an entry is missing or malformed: {error!r:.100}") from None


def _is_repeatable(difference: str) -> bool:
    """In one environment, only what comes from an exact ball may vary, as with the cache."""
    return not _FROM_A_BALL.match(difference)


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
