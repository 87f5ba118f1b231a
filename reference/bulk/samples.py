"""One coefficient at the radial nodes b = j·step, in balls (bulk.md, "The samples")."""

import math
from collections.abc import Iterator

from flint import acb, acb_poly, arb, ctx

from reference.bounds import debye
from reference.bulk.bells import Bell, single_bell
from reference.bulk.harmonics import Term
from reference.heuristics.bessel import debye_length
from reference.inputs.point import argument
from reference.precision import LN2, ceil_int, disc, floor_int, working_bits

_MAX_DEBYE = 24  # beyond it the power series is cheaper
_MAX_TERMS = 20_000


def needed(bell: Bell, step: float, nodes: range, level: float) -> range:
    """The j ≥ 0 among `nodes` at which the bell may exceed e^level."""
    width = bell.half_width(level)
    start = max(floor_int((bell.centre - width) / step), nodes.start, 0)
    return range(start, max(start, min(ceil_int((bell.centre + width) / step) + 1, nodes.stop)))


def sample(
    term: Term, bell: Bell, phase: arb, shear: float, step: float, nodes: range, level: float
) -> list[acb]:
    """c_k(b)·e^{−ik·(phase + shear·b)} at the nodes j ≥ 0, each to about e^level."""
    k = bell.orders.start
    constant = term.exponent - acb(abs(term.divisor).log(), argument(term.divisor) + k * phase)
    linear, quadratic = acb(0, -k * arb(shear) * step), -term.narrowness * step * step
    rate = term.rate * step
    if rate.real.mid() < 0:  # I_k(−z) = (−1)^k·I_k(z)
        rate, constant = -rate, constant + acb(0, arb.pi() * (k % 2))
    exponents = [constant + (linear + quadratic * j) * j for j in nodes]

    bits = max(8, int((float(bell.height) - level) / LN2) + 8)
    outer = _by_debye(k, rate, nodes, exponents, bits)
    inner = nodes[: len(nodes) - len(outer)]
    if not inner:
        return outer
    flat = single_bell(term._replace(rate=rate / step), k, arb(0))
    if flat is None:
        return [disc(arb.pos_inf())] * len(nodes)
    # The series cancels, so it takes an exact rate; |I_k′(z)| ≤ e^{|Re z|} bounds the change.
    change = disc(abs(rate - rate.mid()) * inner[-1] * flat.height.exp())
    sums = _by_powers(k, rate.mid(), inner, float(constant.real) - level, -float(quadratic.real))
    return [e.exp() * value + change for e, value in zip(exponents, sums, strict=False)] + outer


def _by_debye(k: int, rate: acb, nodes: range, exponents: list[acb], bits: int) -> list[acb]:
    """e^exponent·I_k(rate·j) for as many of the last nodes as Debye's series serves."""
    square, order_squared = rate * rate, acb(k * k)
    roots = [(square * (j * j) + order_squared).sqrt() for j in nodes]
    if not (roots and roots[-1].real > 1 and not rate.contains(0)):
        return []
    least = (roots[0].real.min(roots[-1].real).lower() * 0.99).max(arb(1)).mid()
    while (length := debye_length(arb(k), least, bits, _MAX_DEBYE)) is None:
        least = (least * 1.25 + 32).mid()
        if not least < roots[-1].real:
            return []
    series, error = debye.DebyeSeries(length), disc(debye.remainder(length, arb(k), least))
    scale, values = (2 * arb.pi()).rsqrt(), []
    for j, root, exponent in zip(nodes[::-1], roots[::-1], exponents[::-1], strict=True):
        if not (j and root.real >= least):
            break
        inverse_root = root.rsqrt()
        amplitude = series(k, inverse_root * inverse_root) * inverse_root * scale + error
        values.append((exponent + root - ((root + k) / (rate * j)).log() * k).exp() * amplitude)
    return values[::-1]


def _by_powers(k: int, rate: acb, nodes: range, depth: float, narrowness: float) -> list[acb]:
    """I_k(rate·j), good to about e^{narrowness·j² − depth}, as one polynomial in j²."""
    length, top = _series_length(k, abs(rate), nodes[-1], depth, narrowness)
    bits = max(0, int(top / LN2)) + 24
    rounding = ctx.prec
    with working_bits(bits + length // 2 + 16):  # each complex product may lose half a bit
        half = rate / 2
        coefficients = list(_coefficients(k, half, length))
        ratio = abs(half * half) * nodes[-1] ** 2 / ((length + 1) * (length + 1 + k))
        rest = abs(coefficients[-1]) / (1 - ratio) if ratio < 1 else arb.pos_inf()
        polynomial = acb_poly([*coefficients[:-1], disc(rest)])
    with working_bits(bits):
        sums = [polynomial(acb(j * j)) for j in nodes]
    with working_bits(rounding):
        return [total * arb(j) ** k for j, total in zip(nodes, sums, strict=True)]


def _coefficients(k: int, half: acb, length: int) -> Iterator[acb]:
    coefficient, square = half**k / arb.fac_ui(k), half * half
    yield coefficient
    for n in range(1, length + 1):
        coefficient = coefficient * square / (n * (n + k))
        yield coefficient


def _series_length(
    k: int, rate: arb, last: int, depth: float, narrowness: float
) -> tuple[int, float]:
    """How many terms matter, and how far the largest lies above the level, as a logarithm."""
    if not (rate > 0 and last):
        return 1, depth
    log_half, top = float((rate / 2).log()), -math.inf
    for n in range(1, _MAX_TERMS, 4):
        power = 2 * n + k
        j = min(math.sqrt(power / (2 * narrowness)), last)  # where this term weighs most
        size = depth - narrowness * j * j + power * (log_half + math.log(j))
        size -= math.lgamma(n + 1) + math.lgamma(n + k + 1)
        top = max(top, size)
        if size < -4 and 2 * (log_half + math.log(last)) < math.log(0.9 * n * (n + k)):
            break
    return n, max(top, 64 * LN2)
