"""The text of an exact number.

    sum     = product {("+" | "-") product}
    product = factor {("*" | "/") factor}
    factor  = ("+" | "-") factor | "(" sum ")" | decimal | [decimal] ("i" | "j" | "pi")

A decimal joined to its symbol may not stand as a divisor: people read 1/2i and 1/2pi both ways.
"""

import math
import re
from fractions import Fraction

from reference.errors import InputError
from reference.inputs.exact import ZERO, Exact

MAX_TEXT = 4000
MAX_EXPONENT = 5000
MAX_DEPTH = 200

_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z]+|\S", re.ASCII)
_I = Exact((Fraction(0), Fraction(1)))
_SYMBOLS = {"i": _I, "j": _I, "pi": Exact.real(pi=1)}
_UNREADABLE = "write it like 1e-6, 1/3, 2*pi*3/7 or -1.5+2j"


def parse(text: str) -> Exact:
    """Read text such as "1e-6", "1/3", "2*pi*3/7" or "-1.5+2j" exactly. Nothing is executed."""
    if not isinstance(text, str):
        raise InputError(f"expected text, got {type(text).__name__}")
    shown = repr(text if len(text) <= 60 else text[:57] + "...")
    source = " ".join(text.lower().replace("π", "pi").replace("−", "-").split())
    try:
        if len(source) > MAX_TEXT:
            raise InputError(f"it is longer than {MAX_TEXT} characters")
        if re.search(r"\b(s?nan|inf|infinity)j?\b", source):
            raise InputError("it is not finite")
        tokens = ["", *reversed(_TOKEN.findall(source))]  # the next one is the last
        value = _sum(tokens, 0)
        if tokens != [""]:
            raise InputError(_UNREADABLE)
    except InputError as error:
        raise InputError(f"cannot read {shown} as a number: {error}") from None
    return value


def _sum(tokens: list[str], depth: int) -> Exact:
    value = _product(tokens, depth)
    while tokens[-1] in ("+", "-"):
        sign = 1 if tokens.pop() == "+" else -1
        value = value.plus(_product(tokens, depth), sign)
    return value


def _product(tokens: list[str], depth: int) -> Exact:
    value = _factor(tokens, depth, divisor=False)
    while tokens[-1] in ("*", "/"):
        divisor = tokens.pop() == "/"
        factor = _factor(tokens, depth, divisor=divisor)
        value = _times(value, _inverse(factor) if divisor else factor)
    return value


def _factor(tokens: list[str], depth: int, *, divisor: bool) -> Exact:
    if depth > MAX_DEPTH:
        raise InputError(f"it nests more than {MAX_DEPTH} deep")
    token = tokens.pop()
    if token in ("+", "-"):
        return Exact().plus(_factor(tokens, depth + 1, divisor=divisor), 1 if token == "+" else -1)
    if token == "(":
        value = _sum(tokens, depth + 1)
        if tokens.pop() != ")":
            raise InputError(_UNREADABLE)
        return value
    if token in _SYMBOLS:
        return _SYMBOLS[token]
    value = _decimal(token)
    if (symbol := tokens[-1]) not in _SYMBOLS:
        return value
    if divisor:
        below = "" if symbol == "pi" else f", or /({token}{symbol}) to divide by it"
        raise InputError(
            f"/{token}{symbol} is ambiguous: write /{token}*{symbol} to multiply by {symbol}{below}"
        )
    return _times(value, _SYMBOLS[tokens.pop()])


def _decimal(token: str) -> Exact:
    if not re.match(r"\.?[0-9]", token):
        raise InputError(_UNREADABLE)
    if abs(int(token.partition("e")[2] or 0)) > MAX_EXPONENT:
        raise InputError(f"its exponent is beyond ±{MAX_EXPONENT}")
    return Exact.real(Fraction(token))


def _times(x: Exact, y: Exact) -> Exact:
    if y.pi != ZERO:
        x, y = y, x
    if y.pi != ZERO:
        raise InputError("pi may not be multiplied by pi")
    p, q = y.plain
    product = Exact(*((r * p - s * q, r * q + s * p) for r, s in (x.plain, x.pi)))
    size = max(max(abs(f.numerator), f.denominator) for f in (*product.plain, *product.pi))
    if math.log10(size) > 4 * MAX_EXPONENT:
        raise InputError("it has too many digits")
    return product


def _inverse(x: Exact) -> Exact:
    if x.pi != ZERO:
        raise InputError("pi may not stand in a denominator")
    p, q = x.plain
    if not (p or q):
        raise InputError("it divides by zero")
    return Exact((p / (p * p + q * q), -q / (p * p + q * q)))
