"""The discrete Fourier transform in double-double arithmetic (bulk-doubles.md, D2).

Complex arrays are pairs whose first axis holds the real and the imaginary part.
"""

from functools import lru_cache

import numpy as np
from flint import arb, fmpq

from reference.bulk.pairs import BITS, Pair, add, multiply
from reference.precision import working_bits


@lru_cache(maxsize=12)
def roots_of_unity(count: int) -> Pair:
    """e^{2πij/count} for j < count, a power of two from 8 on."""
    with working_bits(BITS):
        quarter = Pair.array(arb.cos_pi_fmpq(fmpq(2 * j, count)) for j in range(count // 4 + 1))

    def around(cosines: np.ndarray) -> np.ndarray:
        half = np.concatenate([cosines[:-1], -cosines[:0:-1]])
        whole = np.concatenate([half, -half])
        return np.stack([whole, np.roll(whole, count // 4)])

    return Pair(*map(around, quarter))


def rotate(z: Pair, unit: Pair) -> Pair:
    """The complex product."""
    crossed = Pair(*(np.stack([-part[1], part[0]]) for part in z))
    return add(multiply(z, unit.at(0)), multiply(crossed, unit.at(1)))


def synthesise(modes: Pair) -> Pair:
    """Σ_l modes[:, l, c]·e^{2πijl/n} for each j < n and each column c; n is a power of two."""
    _, count, columns = modes.high.shape
    roots = roots_of_unity(count)
    # Axis 1 is j for transforms of a growing length; axis 2 is l modulo what remains, and c.
    data = Pair(*(part.reshape(2, 1, count * columns) for part in modes))
    length = 1
    while length < count:
        half = count // (2 * length)
        even, odd = data.at(np.s_[:, :, : half * columns]), data.at(np.s_[:, :, half * columns :])
        if length > 1:
            odd = rotate(odd, roots.at(np.s_[:, : count // 2 : half, np.newaxis]))
        halves = zip(add(even, odd), add(even, odd.negated()), strict=True)
        data = Pair(*(np.concatenate(parts, axis=1) for parts in halves))
        length *= 2
    return data
