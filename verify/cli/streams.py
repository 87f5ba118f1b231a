"""Standard streams whose troubles cannot be taken for a verdict."""

import codecs
import io
import sys
import unicodedata
from json import dumps
from typing import Any

from verify.errors import InputError

_SIGNS = {"≤": "<=", "≥": ">=", "±": "+/-", "−": "-", "×": "x", "·": "*", "≈": "~", "²": "^2"}


class _Outlet(io.FileIO):
    """Drops what it cannot write, so that `| head` changes neither the status nor saved files."""

    lost = False

    def write(self, data: Any) -> int:
        if not self.lost:
            try:
                return super().write(data)
            except OSError as error:
                self.lost = True
                if self.fileno() == 1 and not isinstance(error, BrokenPipeError):
                    raise InputError(f"cannot write to stdout: {error.strerror}") from error
        return len(data)


def guard_streams(*, json: bool = False) -> None:
    """Not every console has α and Γ. Text spells them out, and `json` on stdout escapes them."""
    codecs.register_error("kerrcert-text", _spell_out)
    codecs.register_error("kerrcert-json", _escape)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if not stream.isatty():
            outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
            stream = io.TextIOWrapper(outlet, stream.encoding, line_buffering=True)
            setattr(sys, name, stream)
        if json and name == "stdout":
            # In any encoding but UTF-8, only ASCII means the same to every reader.
            is_utf8 = codecs.lookup(stream.encoding).name == "utf-8"
            stream.reconfigure(encoding="utf-8" if is_utf8 else "ascii", errors="kerrcert-json")
        else:
            stream.reconfigure(errors="kerrcert-text")


def _escape(error: Any) -> tuple[str, int]:
    return dumps(error.object[error.start : error.end])[1:-1], error.end


def _spell_out(error: Any) -> tuple[str, int]:
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


def _spelling(character: str) -> str:
    match unicodedata.name(character, "").split():
        case ["GREEK", "SMALL", "LETTER", letter]:
            return letter.lower()
        case ["GREEK", "CAPITAL", "LETTER", letter]:
            return letter.capitalize()
    return _SIGNS.get(character) or ascii(character)[1:-1]
