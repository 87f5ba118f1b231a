"""Q and W as a user might write them, right and with one fault each. Nothing here uses `fast`."""

import math

import numpy as np
from scipy.special import eval_genlaguerre, gammaln, ive, lambertw, xlogy


def amplitudes(alpha, gamma, levels=None):
    """The Fock amplitudes of the state."""
    a = abs(alpha)
    n = np.arange(levels or math.ceil(a * a + 12 * a + 30))
    moduli = np.exp(xlogy(n, a) - gammaln(n + 1) / 2 - a * a / 2)
    return moduli * np.exp(1j * (n * np.angle(alpha) + gamma * n * (n - 1)))


def husimi(alpha, beta, gamma, levels=None):
    state = amplitudes(alpha, gamma, levels)
    return abs(np.vdot(amplitudes(beta, 0, len(state)), state)) ** 2 / np.pi


def wigner(alpha, beta, gamma, k_max=None, bessel=ive):
    """The Fourier–Bessel series."""
    a, b = abs(alpha), abs(beta)
    k = np.arange(1 + (k_max or math.ceil(17 * a + 25)))
    z = 4 * a * b * np.exp(1j * k * gamma)
    angle = np.angle(alpha) - np.angle(beta) - gamma
    exponent = abs(z.real) - 2 * b * b - a * a * (1 + np.exp(2j * k * gamma)) + 1j * k * angle
    terms = (bessel(k, z) * np.exp(exponent)).real
    return 2 / np.pi * (2 * terms.sum() - terms[0])


def saddle_husimi(alpha, beta, gamma, branch=None, denominator=np.pi, correction=0):
    """The paper's one-branch Q. `correction` is the sign of the first-order term, −1 if right."""
    z = -2j * gamma * alpha * np.conj(beta) * np.exp(-1j * gamma)
    k = -round((np.angle(z) + (abs(z) + np.pi / 2) * np.sign(gamma)) / (2 * np.pi))
    w = lambertw(z, k if branch is None else branch(k, z, gamma))
    exponent = -((1 + w) ** 2).imag / (2 * gamma) - abs(alpha) ** 2 - abs(beta) ** 2
    ratio = -w / (2 * (1 + w))
    series = 1 + correction * gamma / (1j * (1 + w)) * (ratio / 2 + 10 * ratio**2 / 6)
    return np.exp(exponent) / (denominator * abs(1 + w)) * abs(series) ** 2


def printed_branch(k, z, gamma):
    """The rule of the paper's main text."""
    sign = np.sign(gamma)
    return int(-sign * round((abs(z) + abs(np.angle(1j * z) + sign * np.pi / 2)) / (2 * np.pi)))


def bessel_without_sign(k, z):
    """I_k as the paper's asymptotics gives it: the factor (−1)^k is missing for Re z < 0."""
    return ive(k, np.where(z.real < 0, -z, z))


def rational_husimi(alpha, beta, gamma):
    """The paper's closed form for Γ = 2πk/n, which is 0/0 when n ≡ 2 (mod 4)."""
    n = round(2 * np.pi / gamma)
    j = np.arange(1, n + 1)
    argument = alpha * np.conj(beta) * np.exp(-1j * gamma)
    weights = np.exp(-1j * gamma * j**2)
    value = (weights * np.exp(argument * np.exp(2j * j * gamma))).sum() / weights.sum()
    return np.exp(-(abs(alpha) ** 2) - abs(beta) ** 2) * abs(value) ** 2 / np.pi


def fock_wigner(state, beta):
    """W of any Fock vector, as a double sum of Laguerre polynomials."""
    m, n = np.tril_indices(len(state))
    kernel = (-1.0) ** n * np.exp((gammaln(n + 1) - gammaln(m + 1)) / 2 - 2 * abs(beta) ** 2)
    kernel = (
        kernel * (2 * np.conj(beta)) ** (m - n) * eval_genlaguerre(n, m - n, 4 * abs(beta) ** 2)
    )
    return 2 / np.pi * np.sum((2 - (m == n)) * state[m] * state[n].conj() * kernel).real
