"""Run every kernel once, which compiles those that are not cached yet."""

import math

import fast


def warm_up():
    fast.husimi(2700, -1156.95 + 2439.56j, 1e-6)
    fast.husimi(3, 1j, 0.1)
    fast.husimi(30, 30j, 0.1)
    fast.wigner(9, [1j] * 100, math.pi / 2)
    fast.wigner(9, 9j, 0.1)
    for function in (fast.husimi, fast.wigner):
        for count in (1, 10**4):
            function(3, [1j] * count, 0.1)
            function(3, [1j] * count, math.pi / 2)
            function(2700, [-1156.95 + 2439.56j] * count, 1e-6)
    fast.wigner(3, 1j, 0.1, loss=0.1)
    for gamma, loss in ((0.1, 0), (0, 0.1)):
        fast.quadrature(3, 0, gamma, loss=loss)


if __name__ == "__main__":
    warm_up()
