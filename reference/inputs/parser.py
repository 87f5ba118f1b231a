"""The text of an exact number."""

import ast
import math
import re
from fractions import Fraction

from reference.errors import InputError
from reference.inputs.exact import _ZERO, Exact, _Pair

MAX_TEXT = 4000
MAX_EXPONENT = 5000


def parse(text: str) -> Exact:
    """Read text such as "1e-6", "1/3", "2*pi*3/7" or "-1.5+2j" exactly. Nothing is executed."""
    if not isinstance(text, str):
        raise InputError(f"expected text, got {type(text).__name__}")
    shown = repr(text if len(text) <= 60 else text[:57] + "...")
    source = " ".join(text.lower().replace("π", "pi").replace("−", "-").split())
    source = re.sub(r"(?<=[\d.])i\b", "j", source)
    source = re.sub(r" ?/ ?", "/", source)
    source = re.sub(r"(?<![/\w.])([\d.]+) ?pi\b", r"\1*pi", source)  # 1/2pi is ambiguous
    source = re.sub(r"(?<![\w.])0+(?=\d)", "", source)  # Python's grammar forbids 007
    try:
        if len(source) > MAX_TEXT:
            raise InputError(f"it is longer than {MAX_TEXT} characters")
        if re.search(r"\b(nan|inf|infinity)j?\b", source):
            raise InputError("it is not finite")
        if not re.fullmatch(r"(?:[0-9.ej+\-*/() ]|pi)+", source) or re.search(r"j\w|pi\w", source):
            raise SyntaxError
        return _value(ast.parse(source, mode="eval").body, source)
    except InputError as error:
        raise InputError(f"cannot read {shown} as a number: {error}") from None
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"cannot read {shown} as a number: write it like 1e-6, 1/3, 2*pi*3/7 or -1.5+2j"
        ) from None


def _value(node: ast.expr, source: str) -> Exact:
    match node:
        case ast.Name(id="pi"):
            return Exact(pi=(Fraction(1), Fraction(0)))
        case ast.Name(id="j"):
            return Exact((Fraction(0), Fraction(1)))
        case ast.Constant():
            return _literal(source[node.col_offset : node.end_col_offset])
        case ast.UnaryOp(op=ast.UAdd()):
            return _value(node.operand, source)
        case ast.UnaryOp(op=ast.USub()):
            return _sum(Exact(), _value(node.operand, source), -1)
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            sign = 1 if isinstance(node.op, ast.Add) else -1
            return _sum(_value(node.left, source), _value(node.right, source), sign)
        case ast.BinOp(op=ast.Mult()):
            return _product(_value(node.left, source), _value(node.right, source))
        case ast.BinOp(op=ast.Div()):
            return _product(_value(node.left, source), _inverse(_value(node.right, source)))
    raise SyntaxError


def _literal(text: str) -> Exact:
    digits = text.removesuffix("j")
    if abs(int(digits.partition("e")[2] or 0)) > MAX_EXPONENT:
        raise InputError(f"its exponent is beyond ±{MAX_EXPONENT}")
    value = Fraction(digits)
    return Exact((value, Fraction(0)) if digits == text else (Fraction(0), value))


def _sum(x: Exact, y: Exact, sign: int) -> Exact:
    def add(u: _Pair, v: _Pair) -> _Pair:
        return u[0] + sign * v[0], u[1] + sign * v[1]

    return Exact(add(x.plain, y.plain), add(x.pi, y.pi))


def _product(x: Exact, y: Exact) -> Exact:
    if y.pi != _ZERO:
        x, y = y, x
    if y.pi != _ZERO:
        raise InputError("pi may not be multiplied by pi")
    p, q = y.plain
    product = Exact(*((r * p - s * q, r * q + s * p) for r, s in (x.plain, x.pi)))
    size = max(max(abs(f.numerator), f.denominator) for f in (*product.plain, *product.pi))
    if math.log10(size) > 4 * MAX_EXPONENT:
        raise InputError("it has too many digits")
    return product


def _inverse(x: Exact) -> Exact:
    if x.pi != _ZERO:
        raise InputError("pi may not stand in a denominator")
    p, q = x.plain
    if not (p or q):
        raise InputError("it divides by zero")
    return Exact((p / (p * p + q * q), -q / (p * p + q * q)))
