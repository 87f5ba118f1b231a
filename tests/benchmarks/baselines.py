"""The plain ways to Q and W that `fast` is measured against."""

import numpy as np
from scipy.special import lambertw


def lambert_husimi(alpha, beta, gamma):
    """The paper's saddle-point formula on the two heaviest branches, for Γ > 0."""
    z = -2j * gamma * alpha * np.conj(beta) * np.exp(-1j * gamma)
    lower = np.floor(-(np.angle(z) + np.abs(z) + np.pi / 2) / (2 * np.pi)).astype(int)
    amplitude = 0
    for branch in (lower, lower + 1):
        w = lambertw(z, branch)
        exponent = 1j * w * (w + 2) / (4 * gamma) - (abs(alpha) ** 2 + np.abs(beta) ** 2) / 2
        amplitude = amplitude + np.exp(exponent) / np.sqrt(1 + w)
    return np.abs(amplitude) ** 2 / np.pi


def full_sum_wigner(alpha, beta, gamma):
    """The paper's sum to k = 17|α| at one point; each negative k is its twin's conjugate."""
    a, b = abs(alpha), abs(beta)
    k = np.arange(int(17 * a) + 1)
    turn = np.exp(1j * k * gamma)
    z = 4 * a * b * turn
    root = np.sqrt(z * z + k * k)
    phase = np.angle(alpha * np.conj(beta)) - gamma
    exponent = root - k * np.arcsinh(k / z) - 2 * b * b - a * a * (1 + turn * turn) + 1j * k * phase
    terms = (np.exp(exponent) / np.sqrt(2 * np.pi * root)).real
    return 2 / np.pi * (2 * terms.sum() - terms[0])


def fock_ket(alpha, gamma, offset=False):
    """The state as a QuTiP ket, cut where less than 1e-13 of it is left, and its first level."""
    import qutip
    from scipy.special import gammaln

    a = abs(alpha)
    first = max(int(a * a - 8 * a), 0) if offset else 0
    n = np.arange(first, int(a * a + 8 * a + 12))
    logarithm = n * np.log(complex(alpha)) - gammaln(n + 1) / 2 - a * a / 2
    return qutip.Qobj(np.exp(logarithm + 1j * gamma * n * (n - 1))), first
