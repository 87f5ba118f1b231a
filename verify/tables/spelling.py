"""Numbers as Python, Julia, C, Fortran, Mathematica, MATLAB and spreadsheets write them.

Each is read as the nearest double, by rewriting it in Python's spelling. Nothing is evaluated.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from reference.inputs.parser import parse

MAX_CELL = 2000  # characters; a thousand digits fit

_TO_ASCII = {ord("−"): "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
_NO_VALUE = re.compile(
    r"[+-]?(?:[qs]?nan(?:q|\(\w*\)|32)?|1\.#(?:ind|[qs]nan)\d*|indeterminate|missing|#?n/?a"
    r"|#(?:num|value|div/0|ref)!|\*{3,})"
)
_INFINITE = re.compile(
    r"([+-]?)(?:1\.#inf\d*|inf32|∞|complexinfinity|overflow\[\]|directedinfinity\[-?1?\])"
)
_WRAPPED = re.compile(r"(?:(?:np|numpy)\.(?:float|complex)\d+|complex)?[(\[](.*)[)\]]")
_FORTRAN_EXPONENT = re.compile(r"([+-]?\d*\.\d+)([+-]\d{3})")  # no room is left for the letter
_RATIO = re.compile(r"[+-]?\d+/[1-9]\d*")
_WITH_PI = re.compile(r"[\d.e*/ ()+-]*pi[\d.e*/ ()+-]*")
_SPLIT_DIGITS = re.compile(r"[\d.,]\s+[\d.,]")
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"`+[\d.]*", ""),  # Mathematica's precision mark
        (r"\*\^|(?<=[\d.])[dfq](?=[+-]?\d)", "e"),
        (r"[*×x·]10\^\(?([+-]?\d+)\)?", r"e\1"),
        (r"\+-", "-"),
        (r"\*?(?:im|i|j)$", "j"),
    )
]


def read_number(cell: str) -> complex:
    """Raises ValueError. A comma is a decimal mark, except in a pair such as (1.0,2.0)."""
    if len(cell) > MAX_CELL:
        raise ValueError(cell)
    text = cell.split(" #")[0].translate(_TO_ASCII).strip().strip("\"'\u200b\ufeff").strip().lower()
    if _NO_VALUE.fullmatch(text):
        return math.nan
    if infinite := _INFINITE.fullmatch(text):
        return float(f"{infinite[1]}inf")
    if _WITH_PI.fullmatch(text):
        return complex(parse(text))
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[1]
        if text.count(",") == 1:
            real, imaginary = map(_read_plain, text.split(","))
            if real.imag or imaginary.imag:
                raise ValueError(cell)
            return complex(real.real, imaginary.real)
        if wrapped.start(1) == 1 and not text.rstrip().endswith(("i", "j", "im")):
            raise ValueError(cell)  # to a spreadsheet, (0.5) is −0.5
    return _read_plain(text)


def _read_plain(text: str) -> complex:
    if "_" in text or _SPLIT_DIGITS.search(text):
        raise ValueError(text)
    text = "".join(text.split()).replace(",", ".")
    try:
        if text.lstrip("+-").startswith("0x"):
            return float.fromhex(text)
        if _RATIO.fullmatch(text):
            return float(Fraction(text))
    except OverflowError:
        return -math.inf if text.startswith("-") else math.inf
    if fortran := _FORTRAN_EXPONENT.fullmatch(text):
        return float(f"{fortran[1]}e{fortran[2]}")
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return complex(text)


def decimal_marks(text: str) -> set[str]:
    """Which of "." and "," the cells in `text` use as a decimal mark."""
    if "," in text and ("(" in text or "[" in text):
        text = re.sub(r"[(\[][^()\[\]\n]*[)\]]", lambda pair: pair[0].replace(",", " "), text)
    return {mark for mark in ".," if mark in text}


def is_number(cell: str) -> bool:
    try:
        read_number(cell)
    except ValueError:
        return False
    return True


def read_numbers(cells: Sequence[str]) -> NDArray[np.inexact]:
    """`read_number` for each cell, with short cuts for the spellings that come by the million."""
    count, text = len(cells), "\n".join(cells)
    if count > 1 and cells[0] == cells[-1] and cells.count(cells[0]) == count:
        return np.repeat(read_numbers(cells[:1]), count)
    if "_" not in text:
        with suppress(ValueError):
            return np.fromiter(map(float, cells), np.float64, count)
        if (
            text.count("(") == text.count("j)")
            and not ("(" in text and "," in text)
            and text.count("\n") == count - 1
        ):
            text = text.lower().replace(",", ".").replace("d", "e").replace("*^", "e")
            with suppress(ValueError):
                return np.fromiter(map(float, text.split("\n")), np.float64, count)
            text = (text + "\n").replace(" + ", "+").replace(" - ", "-")
            for unit in ("im\n", "*i\n", "i\n"):
                text = text.replace(unit, "j\n")
            with suppress(ValueError):
                return np.fromiter(map(complex, text.split("\n")), np.complex128, count)
    numbers = np.fromiter(map(read_number, cells), np.complex128, count)
    return numbers if numbers.imag.any() else numbers.real.copy()
