"""W as the paper's Fourier sum `W_final`: Σ_{|k|≤k_max} c̃_k·e^{ikΦ₀}, with c̃_{−k} = c̃_k*.

Every term is summed, so a point costs O(|α|). At α = 0 or β = 0 Debye's expansion has no
meaning, and the result is not finite.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fast.arguments import knob
from fast.asymptotic.debye import MAX_ORDER, Harmonics
from fast.asymptotic.k_max import MAX_TERMS, closed_form_k_max
from fast.asymptotic.polar import to_polar

_TERMS_AT_ONCE = 4096


def wigner(
    alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike, *, k_max: int | None = None, order: int = 0
) -> NDArray[np.float64]:
    """W from the terms |k| ≤ `k_max`, each with Debye's corrections up to `order`.

    `k_max=None` takes the closed form, for a truncation error below 1e-16. Broadcasts like a ufunc.
    """
    order = knob("order", order, 0, MAX_ORDER)
    if k_max is not None:
        k_max = knob("k_max", k_max, 0, MAX_TERMS)
    polar = to_polar(alpha, beta, gamma)
    states: dict[tuple[np.longdouble, np.longdouble], list[int]] = {}
    for index in polar.finite:
        states.setdefault((polar.a[index], polar.gamma[index]), []).append(int(index))
    last = {a: _default_k_max(float(a)) if k_max is None else k_max for a, _ in states}

    values = np.full(polar.a.size, np.nan)
    with np.errstate(all="ignore"):
        for (a, kerr), members in states.items():
            values[members] = 0
            for start in range(0, last[a] + 1, _TERMS_AT_ONCE):
                k = np.arange(start, min(start + _TERMS_AT_ONCE, last[a] + 1))
                harmonics, weight = Harmonics(a, kerr, k), np.where(k == 0, 1.0, 2.0)
                for member in members:
                    terms = harmonics.terms(polar.b[member], polar.phi[member], order)
                    values[member] += np.sum(weight * terms.real)
    return values.reshape(polar.shape)[()]


def _default_k_max(a: float) -> int:
    k_max = closed_form_k_max(a)
    if k_max > MAX_TERMS:
        raise ValueError(
            f"at |alpha| = {a:g} the paper's sum has {k_max:.3g} terms, over the limit of "
            f"{MAX_TERMS:,}; use fast.wigner, whose cost does not grow with |alpha|"
        )
    return k_max
