"""The Kerr state as a QuTiP ket, by evolving a coherent state."""

import qutip


def kerr_ket(alpha, gamma, cutoff=60):
    n = qutip.num(cutoff)
    return (1j * gamma * n * (n - 1)).expm() * qutip.coherent(cutoff, alpha, method="analytic")
