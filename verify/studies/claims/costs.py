"""Claims of the main text on orders of magnitude, costs and pictures."""

import math

import numpy as np
from flint import acb, arb
from scipy.special import lambertw

import fast
import reference
from fast import asymptotic
from verify import formulas
from verify.formulas.saddles import k_bar, squared_modulus
from verify.geometry import Geometry, gamma_of
from verify.studies.claims.exact import argument, peak, series_f
from verify.studies.claims.ruling import Claim, distance, holds, shown, slope, within
from verify.studies.study import PAPER


def witness() -> Claim:
    def best_squeezing(a: float) -> tuple[float, float]:
        """The Γ at which a quadrature is narrowest, and Δn once it is turned along α."""
        n, deviations = arb(a) ** 2, {}
        for gamma in np.geomspace(1e-3 / a**2, 0.1 / a, 600):
            turn = acb(0, 2 * arb(gamma)).exp()
            mean = (n * (turn - 1)).exp()
            spread = turn * (n * (turn * turn - 1)).exp() - mean * mean
            variance = 1 + 2 * n * (1 - squared_modulus(mean) - abs(spread))
            deviations[float(gamma)] = a * math.sqrt(float(variance))
        return min(deviations.items(), key=lambda item: item[1])

    (gamma, noise), (far_gamma, far_noise) = best_squeezing(1e3), best_squeezing(1e6)
    gamma_power = slope((1e6, gamma), (1e12, far_gamma))
    noise_power = slope((1e6, noise), (1e12, far_noise))
    return Claim(
        "The witness",
        "Γ ~ n^{−5/6} goes with Δn ~ n^{1/3}",
        f"From the exact moments at n = 10⁶ and 10¹², squeezing is best at Γ ∝ "
        f"n^{shown(gamma_power)}, where a displacement gives Δn ∝ n^{shown(noise_power)}.",
        [within(gamma_power + 5 / 6, 0.02), within(noise_power - 1 / 3, 0.02)],
    )


def photons_needed() -> Claim:
    dim, bright = (PAPER.gamma * n ** (5 / 6) for n in (1e6, 2e7))
    return Claim(
        "The photon number",
        "at Γ = 10⁻⁶ the witness needs n ≳ 10⁶",
        f"Γn^{{5/6}} is {shown(dim)} at n = 10⁶ and {shown(bright)} at n = 2×10⁷: "
        f"it reaches 1 at n = {shown(PAPER.gamma**-1.2)}.",
        [within(1 / dim, 3), within(1 / bright, 3)],
    )


def cancellation() -> Claim:
    def growth(gamma: float) -> float:
        """The logarithm of the series' largest term, over a²."""
        point, a = peak(6, gamma), 6
        terms = (
            arb(a * a) ** m
            / arb.fac_ui(m)
            * squared_modulus(series_f(2 * argument(point) * acb(0, 2 * m * gamma).exp(), gamma))
            for m in range(0, 2 * a * a, 3)
        )
        return max(float((2 * term / arb.pi()).log()) for term in terms) / a**2 - 3

    coherent, bent, wrapped = growth(0), growth(0.02), growth(0.25)
    return Claim(
        "After Q_to_W_for_banan",
        "the series cancels terms of size e^{2a²}",
        f"At a = 6 its largest term is exp({shown(coherent)}a²) for Γ = 0, exp({shown(bent)}a²) "
        f"for Γ = 0.02 and exp({shown(wrapped)}a²) for Γ = 0.25. So e^{{2a²}} is the worst case, "
        "which a mild bend escapes.",
        [within(rate - 2, 0.5) for rate in (coherent, bent, wrapped)],
    )


def _terms_exponent(function: str, amplitudes: tuple[float, float]) -> float:
    """The power of n in the terms of the reference's direct sum."""
    first, second = (
        (a * a, reference.evaluate(function, *peak(a, a**-2), digits=6, method="direct").terms)
        for a in amplitudes
    )
    return slope(first, second)


def husimi_cost() -> Claim:
    exponent = _terms_exponent("husimi", (100, 1000))
    point = peak(1e6, 5e-11)
    error = distance(formulas.husimi(*point), reference.husimi(*point))
    return Claim(
        "The cost of Q",
        "O(n^{1/2}) directly, and O(1) by the saddle",
        f"The direct sum's terms grow as n^{shown(exponent)}. At n = 10¹² one saddle still gives "
        f"an error of {shown(error)}.",
        [within(exponent - 0.5, 0.05), within(error, point.gamma)],
    )


def wigner_cost() -> Claim:
    small, large = (asymptotic.closed_form_k_max(a) for a in (1e3, 1e6))
    exponent = slope((1e6, small), (1e12, large))
    return Claim(
        "The cost of W",
        "O(n^{1/2}) by the Fourier sum",
        f"The proven k_max for 10⁻¹⁶ grows as n^{shown(exponent)} from n = 10⁶ to 10¹².",
        [within(exponent - 0.5, 0.05)],
    )


def direct_cost() -> Claim:
    def pairs(n: float) -> tuple[int, int]:
        """Pairs of Fock states up to the last that counts, and pairs of those that count."""
        m = np.arange(2 * n)
        weights = np.cumsum(np.log(n / np.maximum(m, 1))) - math.log(n) - n
        (counted,) = np.nonzero(weights > 2 * math.log(1e-16))
        return int(counted[-1]) ** 2, len(counted) ** 2

    small, large = pairs(1e4), pairs(1e6)
    full, window = (slope((1e4, low), (1e6, high)) for low, high in zip(small, large, strict=True))
    return Claim(
        "The direct cost of W",
        "the Fock sum takes O(n²) terms",
        f"From the vacuum up they grow as n^{shown(full)}, but those with amplitudes above 10⁻¹⁶ "
        f"grow as n^{shown(window)}.",
        [within(full - 2, 0.1), within(window - 2, 0.1)],
    )


def realistic_values() -> Claim:
    def losses(a: float) -> tuple[arb, arb]:
        """The worst rounding on the ridge: as written, and in `fast.asymptotic`."""
        gamma, written, mended = gamma_of(a, 0.5), arb(0), arb(0)
        for beta in map(complex, Geometry(a, gamma).sample("husimi", "ridge", 8)):
            z = -2j * gamma * a * beta.conjugate() * np.exp(-1j * gamma)
            shifted = 1 + lambertw(z, k_bar(acb(z), arb(gamma)))
            exponent = -(shifted**2).imag / (2 * gamma) - a**2 - abs(beta) ** 2
            exact = formulas.husimi(a, beta, gamma)
            written = written.max(distance(math.exp(exponent) / math.pi / abs(shifted), exact))
            mended = mended.max(distance(float(asymptotic.husimi(a, beta, gamma)), exact))
        return written, mended

    (example, _), (bright, mended) = losses(abs(PAPER.alpha)), losses(1e7)
    return Claim(
        "The abstract",
        "the algorithm serves any realistic photon number",
        f"Qgood as written loses about 10⁻¹⁶n to rounding in doubles: {shown(example)} at a = 2700 "
        f"and {shown(bright)} at a = 10⁷. Rearranged so that nothing cancels, it loses "
        f"{shown(mended)} there.",
        [within(example, 1e-6), within(bright, 1e-6)],
        [within(mended, 1e-6)],
    )


def valleys() -> Claim:
    betas = Geometry(abs(PAPER.alpha), PAPER.gamma).sample("wigner", "valleys", 16)
    deepest = complex(betas[np.argmin(asymptotic.wigner(abs(PAPER.alpha), betas, PAPER.gamma))])
    value = reference.wigner(abs(PAPER.alpha), deepest, PAPER.gamma, digits=10)
    return Claim(
        "The figure of W",
        "the example has valleys where W is negative",
        f"W = {shown(value, 4)}, with a certified sign, at β ≈ {deepest:.3f}.",
        [holds(value < 0)],
    )


def wider_sector() -> Claim:
    def extents(function: str) -> tuple[float, float]:
        """The angles over which the function is above 1 % of its own peak, and above 0.005."""
        sector = Geometry(abs(PAPER.alpha), PAPER.gamma).sector(function)
        radial = np.linspace(*sector.radial, 200)[:, np.newaxis]
        beta = sector.beta(radial, np.linspace(*sector.angle, 60))
        size = abs(getattr(fast, function)(abs(PAPER.alpha), beta, PAPER.gamma))
        angle = np.angle(beta / sector.ray)
        return float(np.ptp(angle[size > size.max() / 100])), float(np.ptp(angle[size > 0.005]))

    relative, absolute = np.divide(extents("wigner"), extents("husimi"))
    return Claim(
        "The sector of W",
        "W is stretched over a wider sector than Q",
        f"On a grid of fast's values for the example, W's sector is {absolute:.2f} times Q's at "
        f"the level 0.005, but {relative:.2f} times at 1 % of each one's peak. "
        "W is taller, and no wider.",
        [within(1 / ratio, 0.9) for ratio in (absolute, relative)],
    )


CLAIMS = (
    realistic_values,
    witness,
    photons_needed,
    cancellation,
    valleys,
    wider_sector,
    husimi_cost,
    direct_cost,
    wigner_cost,
)
