import math

import pytest
import qutip

from verify.geometry import Geometry
from verify.observables import closed_forms
from verify.state import Noise


def evolved(alpha, gamma, noise, size=32):
    """The master equation, and then the detector as a bath of its own."""
    a, n = qutip.destroy(size), qutip.num(size)
    options = {"atol": 1e-13, "rtol": 1e-12, "nsteps": 10**6}

    def after(rho, hamiltonian, down, up, dephasing=0):
        jumps = [math.sqrt(down) * a, math.sqrt(up) * a.dag(), math.sqrt(dephasing) * n]
        return qutip.mesolve(hamiltonian, rho, [0, 1], jumps, options=options).final_state

    heating = noise.loss * noise.thermal
    rho = qutip.coherent_dm(size, alpha, method="analytic")
    rho = after(rho, -gamma * n * (n - 1), noise.loss + heating, heating, noise.dephasing)
    rho = after(rho, 0 * n, -math.log(noise.efficiency), 0)
    return after(rho, 0 * n, noise.added_noise, noise.added_noise)


@pytest.mark.parametrize(
    ("alpha", "gamma", "noise"),
    [(1.5 - 1j, 0.1, Noise(0.3, 0.4, 0.02, 0.8, 0.1)), (-1.2j, -2.0, Noise(loss=0.2))],
)
def test_they_are_the_master_equations(alpha, gamma, noise):
    rho, geometry = evolved(alpha, gamma, noise), Geometry(alpha, gamma, noise)
    a, n = qutip.destroy(32), qutip.num(32)
    assert closed_forms.mean_amplitude(geometry)[0] == pytest.approx(qutip.expect(a, rho), abs=1e-9)
    photons = qutip.expect(n, rho), math.sqrt(qutip.variance(n, rho))
    assert closed_forms.mean_photons(geometry) == pytest.approx(photons, abs=1e-8)
    assert closed_forms.purity(geometry) == pytest.approx(rho.purity(), abs=1e-9)


@pytest.mark.parametrize("alpha", [0, 3, 200, 1e3, 1e6])
def test_a_displaced_thermal_state_has_its_known_purity(alpha):
    geometry = Geometry(alpha, 0, Noise(added_noise=0.25))
    assert closed_forms.purity(geometry) == pytest.approx(2 / 3, rel=1e-13)
