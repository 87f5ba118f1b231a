"""Claims of the main text on the state and on the formulas for Q and W."""

import cmath
import math
from itertools import pairwise

from flint import acb, arb

import reference
from fast.asymptotic import closed_form_k_max
from verify import formulas
from verify.enclosure import Point
from verify.formulas.saddles import heaviest_branches, k_bar, squared_modulus
from verify.geometry import gamma_of
from verify.studies.claims.exact import (
    SMALL,
    I,
    argument,
    from_z,
    height,
    peak,
    saddle_sum,
    series_f,
)
from verify.studies.claims.ruling import (
    EXACT,
    Claim,
    distance,
    holds,
    identity,
    shown,
    slope,
    within,
)


def state() -> Claim:
    photons = squared_modulus(acb(SMALL.alpha))
    norm = series_f(acb(photons), 0).real
    return Claim(
        "The state ψ",
        "ψ = Σ αⁿ e^{iΓn(n−1)}/√n! |n⟩",
        f"Its squared norm is {shown(norm, 4)} at a² = {shown(photons)}. "
        "It needs the factor e^{−a²/2}, which the formula for Q has.",
        [within(norm - 1, EXACT)],
        [within(norm * (-photons).exp() - 1, EXACT)],
    )


def husimi_from_f() -> Claim:
    weight = (-squared_modulus(acb(SMALL.alpha)) - squared_modulus(acb(SMALL.beta))).exp()
    printed = weight * squared_modulus(series_f(argument(SMALL), SMALL.gamma)) / arb.pi()
    error = distance(printed, reference.husimi(*SMALL, digits=40, method="fourier"))
    return identity("QtoF", "Q = e^{−a²−b²}|F(A)|²/π", error, "at Γ = 0.3")


def integral_for_f() -> Claim:
    size, angle, gamma = arb(2), arb(0.5), arb(0.25)
    a = size * acb(0, angle).exp()
    # In along the Gaussian's valley, then down a distant one where A·e^{iz} is negative. The
    # integrand is below 10⁻⁴⁰ where the path is cut off, and at the saddles beyond it.
    down = 9 * arb.pi() - angle
    corners = [acb(-9, 9), acb(0), acb(down), acb(down, -5)]
    integral = sum(
        acb.integral(
            lambda z, _: (z * z / (4 * I * gamma) + a * (I * z).exp()).exp(),
            start,
            end,
            rel_tol=2.0**-110,
            abs_tol=2.0**-110,
        )
        for start, end in pairwise(corners)
    )
    printed = (I * arb.pi() / 4).exp() / (2 * (arb.pi() * gamma).sqrt()) * integral
    error = distance(printed, series_f(a, gamma))
    return identity("F_of_A", "F is a Fresnel integral of exp(f/2Γ)", error, "by quadrature")


def leading_term() -> Claim:
    gamma = 0.005
    a = argument(peak(20, gamma))
    z = -2 * I * a * gamma
    saddle = I * z.lambertw(k_bar(z, arb(gamma)))
    exponential = ((saddle * saddle / (2 * I) + saddle) / (2 * gamma)).exp()
    integral = 2 * (arb.pi() * gamma).sqrt() * (-I * arb.pi() / 4).exp() * series_f(a, gamma)
    printed = (4 * gamma / (-I - saddle)).sqrt() * exponential
    mended = distance((4 * arb.pi() * gamma / (I + saddle)).sqrt() * exponential, integral)
    ratio = printed / integral
    return Claim(
        "sum_k",
        "each saddle has the factor √(4Γ/(−i − z_k))",
        f"At a = 20, Γ = 0.005 this is {shown(abs(ratio), 3)} of the integral, turned by "
        f"{shown(ratio.arg() * 180 / arb.pi())}°. With √(4πΓ/(i + z_k)) the error is "
        f"{shown(mended)}.",
        [within(distance(printed, integral), gamma)],
        [within(mended, gamma)],
    )


def main_k_bar() -> Claim:
    def misses(point: Point) -> tuple[bool, bool]:
        """Whether the main text, and the appendix, name another branch than the heaviest."""
        sign, scaled = (1 if point.gamma > 0 else -1), point.gamma * argument(point)
        turns = (2 * abs(scaled) + abs(scaled.arg() + sign * arb.pi() / 2)) / (2 * arb.pi())
        z, gamma = -2 * I * scaled, arb(point.gamma)
        (heaviest,) = heaviest_branches(z, gamma, 1)
        return -sign * round(float(turns)) != heaviest, k_bar(z, gamma) != heaviest

    # The outcome turns on R = 2a²|Γ| modulo 2π, so these states take R evenly through one turn.
    alpha, count = abs(peak().alpha), 80
    gammas = [math.pi * (2 + (step + 0.5) / count) / alpha**2 for step in range(count)]
    positive, negative = ([misses(peak(alpha, sign * g)) for g in gammas] for sign in (1, -1))
    example = misses(peak())
    outcomes = [example, *positive, *negative]
    return Claim(
        "k̄ in the main text",
        "the heaviest branch is −sign Γ·[(2|Γαβ*| + |arg(ΓA) + (π/2) sign Γ|)/2π]",
        f"With arg in (−π, π], it {'misses' if example[0] else 'finds'} the example's peak. Of "
        f"{count} states with 2a²|Γ| spread over one turn, it misses the peak of "
        f"{sum(main for main, _ in positive)} for Γ > 0 and {sum(main for main, _ in negative)} "
        f"for Γ < 0. The appendix's kbar misses {sum(other for _, other in outcomes)}.",
        [holds(not main) for main, _ in outcomes],
        [holds(not other) for _, other in outcomes],
    )


def closed_husimi() -> Claim:
    point = peak(20, 0.005)
    z = -2 * I * argument(point) * point.gamma
    shifted = 1 + z.lambertw(k_bar(z, arb(point.gamma)))
    photons = squared_modulus(acb(point.alpha)) + squared_modulus(acb(point.beta))
    printed = (
        (-(shifted**2).imag / (2 * point.gamma) - photons).exp() / arb.pi() ** 2 / abs(shifted)
    )
    exact = reference.husimi(*point)
    mended = distance(printed * arb.pi(), exact)
    return Claim(
        "Qgood",
        "the closed form of Q, with π² in its denominator",
        f"It gives {shown(printed / exact, 4)} of Q at a = 20, Γ = 0.005. "
        f"With π for π² the error is {shown(mended)}.",
        [within(distance(printed, exact), point.gamma)],
        [within(mended, point.gamma)],
    )


def two_summands() -> Claim:
    points = (peak(), peak(100, 0.02))
    banana, ring = (
        distance(formulas.husimi(*point, branches=2), reference.husimi(*point)) for point in points
    )
    mended = distance(formulas.husimi(*points[1], branches=12), reference.husimi(*points[1]))
    return Claim(
        "After sum_k",
        "one or two branches are enough when Γ is small",
        f"Two leave an error of {shown(banana)} in the example, but {shown(ring)} at a = 100, "
        f"Γ = 0.02, where the state wraps round the origin; twelve leave {shown(mended)}. "
        "It is aΓ that must be small.",
        [within(banana, points[0].gamma), within(ring, points[1].gamma)],
        [within(mended, points[1].gamma)],
    )


def narrow_line() -> Claim:
    gamma, radius = 0.01, 5.0
    # From the angle at which two branches tie, walk until the figure's test no longer holds.
    angle = math.pi / 2 - radius
    while True:
        z = cmath.rect(radius, angle)
        first, second = heaviest_branches(acb(z), arb(gamma), 2)
        apart = height(acb(z), first) - height(acb(z), second)
        if angle > math.pi / 2 - radius and 2 * gamma < apart < 4 * gamma:
            break
        angle += gamma
    a = from_z(z, gamma)
    one, two = (
        distance(saddle_sum(a, gamma, kept), series_f(a, gamma))
        for kept in ([first], [first, second])
    )
    ridge = cmath.rect(radius, -math.pi / 2 - radius)
    a = from_z(ridge, gamma)
    heaviest = heaviest_branches(acb(ridge), arb(gamma), 1)
    far = distance(saddle_sum(a, gamma, heaviest), series_f(a, gamma))
    return Claim(
        "The figure of k̄",
        "a second branch is needed only where |Re f(z_k) − Re f(z_{k+1})| < 2|Γ|",
        f"At |Z| = 5, Γ = 0.01, where that difference is {shown(apart / gamma)}Γ, one branch "
        f"leaves an error of {shown(one)} and two leave {shown(two)}. "
        f"Far from the line one leaves {shown(far)}. The caption names no accuracy; "
        "for an error of order Γ the line must be ln(1/Γ) times wider.",
        [within(far, gamma), within(one, gamma)],
        [within(two, gamma)],
    )


def final_wigner() -> Claim:
    def error(point: Point) -> arb:
        value = formulas.wigner(*point, k_max=closed_form_k_max(point.alpha))
        return abs(value - reference.wigner(*point))

    small, large = (error(peak(a, gamma_of(a, 0.5))) for a in (30, 120))
    cat = error(Point(6 + 0j, 0.25 + 0.25j, math.pi / 2))
    exponent = slope((30, small), (120, large))
    return Claim(
        "W_final",
        "W is the Fourier sum with Debye's form of I_k",
        f"At χ = 0.5 the absolute error is {shown(large)} at a = 120 and falls as "
        f"a^{shown(exponent)}. It needs |kΓ| < π/2 for every term that counts: at a cat's "
        f"fringes (a = 6, Γ = π/2) it is {shown(cat)}.",
        [within(exponent + 2, 0.1), within(cat, 1 / 6**2)],
    )


CLAIMS = (
    state,
    husimi_from_f,
    integral_for_f,
    leading_term,
    main_k_bar,
    closed_husimi,
    two_summands,
    narrow_line,
    final_wigner,
)
