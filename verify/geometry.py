"""Where Q and W of a Kerr state lie, from closed forms alone.

With a = |α|, the photons of amplitude a + x are turned by 2Γ(a + x)², so the state follows the
*ridge* (a + x)·exp(i(φ + 4aΓx)), φ = arg α + (2a² − 1)Γ, with the weight exp(−2x²). Q is that curve
blurred. W also has fringes at the midpoint of every chord of it: the chord that spans the angle 2θ
has its midpoint at the radius a·cos θ, and the weight exp(−t²/2), where θ = 2aΓt. Near Γ = πp/q
the state is q turned copies (*lobes*) of the state with Γ − πp/q.

Everything here is an estimate that says where to look. No bound or verdict rests on it.
"""

import cmath
import math
import sys
from dataclasses import dataclass
from fractions import Fraction

import mpmath
import numpy as np
from numpy.typing import ArrayLike, NDArray

from verify.arguments import number, real
from verify.enclosure import require_function
from verify.errors import InputError
from verify.state import NOISELESS, Noise

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

# Beyond this, neighbouring doubles are further apart than a coherent state is wide.
LARGEST_AMPLITUDE = 1e15


def chi_of(amplitude: float, gamma: float) -> float:
    """χ = |Γ|·|α|^(5/3), which says how far from Gaussian a state is."""
    return abs(gamma) * amplitude ** (5 / 3)


def gamma_of(amplitude: float, chi: float) -> float:
    """The Γ at which a state has this χ."""
    return chi / amplitude ** (5 / 3)


@dataclass(frozen=True)
class Sector:
    """Ranges of the radial offset |β| − a and of the sheared angle arg(β/ray) − shear·(|β| − a).

    The shear straightens the state: the ridge and the valleys of W are lines of constant angle.
    It keeps areas, so d²β = |β|·d(radial)·d(angle).
    """

    amplitude: float
    ray: complex
    shear: float
    radial: tuple[float, float]
    angle: tuple[float, float]

    def beta(self, radial: ArrayLike, angle: ArrayLike) -> Complexes:
        radial = np.asarray(radial, dtype=float)
        turn = np.exp(1j * (np.asarray(angle, dtype=float) + self.shear * radial))
        return (self.amplitude + radial) * turn * self.ray


@dataclass(frozen=True)
class Window:
    """The rectangle of β = origin + direction·(x + iy), with x and y in the given ranges."""

    origin: complex
    direction: complex
    x: tuple[float, float]
    y: tuple[float, float]

    def axes(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        return np.linspace(*self.x, columns), np.linspace(*self.y, rows)

    def beta(self, x: Floats, y: Floats) -> Complexes:
        """The grid of β on these axes, indexed [y, x]."""
        return self.origin + self.direction * (x[np.newaxis, :] + 1j * y[:, np.newaxis])

    @property
    def fringes(self) -> float:
        """How many periods of W, at most, cross a window that holds the whole state.

        A chord of length ℓ makes fringes of period π/ℓ, so both sides have the same count.
        """
        return (self.x[1] - self.x[0]) * (self.y[1] - self.y[0]) / math.pi


class Geometry:
    """The shape of one state. Values below the fraction `level` of the peak are left out.

    `shape` is "banana" (one lobe), "cat" (several, apart) or "ring" (wrapped round the origin).
    `residual` is the Γ of each lobe, and `ray` the unit vector towards the first lobe's peak.
    """

    def __init__(self, alpha: complex, gamma: float, noise: Noise = NOISELESS) -> None:
        self.noise = noise
        self.alpha, self.gamma = number("alpha", alpha), real("gamma", gamma)
        if not (cmath.isfinite(self.alpha) and math.isfinite(self.gamma)):
            raise InputError(f"α and Γ must be finite, not {alpha} and {gamma}")
        self.amplitude = math.hypot(self.alpha.real, self.alpha.imag)
        if self.amplitude > LARGEST_AMPLITUDE:
            raise InputError(f"doubles cannot resolve a state beyond |α| = {LARGEST_AMPLITUDE:g}")
        self.shape, self.lobes, self.residual, self.ray = _lobes(self.alpha, self.gamma)
        self.peak = self.amplitude * self.ray
        self.chi = chi_of(self.amplitude, self.residual)
        self.shear = 4 * self.amplitude * self.residual

    def sector(self, function: str, level: float = 1e-3) -> Sector:
        """The sector that holds the state. For a cat, or round the origin, it is not sheared."""
        a, depth = self.amplitude, -math.log(level)
        reach = math.sqrt(depth / 2)
        if _is_wigner(function):
            half_chord = math.pi / 2 if self.lobes > 1 else abs(self.shear) * reach
            sag = 2 * a * math.sin(min(half_chord, math.pi / 2) / 2) ** 2
            shear, radial = self.shear, (max(-sag - reach, -a), reach)
            behind, ahead = self._airy_edge(depth), abs(shear) * sag * (1 + reach / max(a, reach))
        else:
            reach *= math.sqrt(2)
            shear, radial = self.shear / 2, (max(-reach, -a), reach)
            behind = abs(shear) * reach
            ahead = behind + abs(self.residual) * depth
        inner = a + radial[0]
        blur = reach / inner if inner > 0 else math.inf
        if self.lobes > 1 or inner <= 0:
            shear, angle = 0.0, (-math.pi, math.pi)
        elif behind + ahead + 2 * blur >= 2 * math.pi:
            angle = (-math.pi, math.pi)
        elif self.residual >= 0:
            angle = (-behind - blur, ahead + blur)
        else:
            angle = (-ahead - blur, behind + blur)
        return Sector(a, self.ray, shear, radial, angle)

    def window(self, function: str, level: float = 1e-3, *, aligned: bool | None = None) -> Window:
        """The rectangle that holds the state.

        If `aligned`, it is centred on the peak, with x along the banana and y pointing outwards;
        if not, x + iy is β itself. By default it is aligned when the state is long and thin.
        """
        depth, stretch = -math.log(level), self.amplitude * self.shear
        if aligned is None:
            half_angle = abs(self.shear) * math.sqrt(depth / 2)
            aligned = self.shape == "banana" and abs(stretch) > 3 and half_angle < 0.75
        origin, direction = 0j, 1 + 0j
        if aligned:
            tilt = math.copysign(math.atan2(2, abs(stretch)) / 2, stretch)
            origin, direction = self.peak, -1j * self.ray * cmath.exp(-1j * tilt)
        if self.shape == "banana":
            outline = self._outline(function, depth)
        else:
            radius = self.amplitude + math.sqrt(depth / (2 if _is_wigner(function) else 1))
            outline = radius * np.array([1, 1j, -1, -1j]) * direction
        local = (outline - origin) / direction
        x, y = ((float(part.min()), float(part.max())) for part in (local.real, local.imag))
        return Window(origin, direction, x, y)

    def grain(self, function: str) -> float:
        """The step between neighbouring doubles on the state, in units of its finest detail."""
        slope = min(abs(self.shear), 4) if self.lobes == 1 else 4
        sharpness = 1 + self.amplitude * slope if _is_wigner(function) else 1
        return sys.float_info.epsilon * self.amplitude * sharpness

    def require_resolvable(self, function: str) -> None:
        if self.grain(function) > 0.05:
            raise InputError(
                f"at |α| = {self.amplitude:g} and Γ = {self.gamma:g}, neighbouring doubles are too "
                "far apart to follow the state; take a smaller |α|"
            )

    def regions(self, function: str) -> tuple[str, ...]:
        """The names of the places that this state has."""
        if self.shape == "banana":
            # The first valley is about exp(−1/(6144χ⁶)) deep, which is 10⁻⁶ at χ = 0.15.
            has_valleys = _is_wigner(function) and self.chi > 0.15 and self.amplitude >= 1
            return ("ridge", "flanks", *(("valleys",) if has_valleys else ()), "tails")
        inside = ("interior", "origin") if _is_wigner(function) else ()
        return ("ring", "flanks", *inside, "tails")

    def points(self, function: str, count: int, *, seed: int = 0) -> dict[str, Complexes]:
        """`count` seeded values of β in each of the state's regions."""
        return {
            region: self.sample(function, region, count, seed=seed)
            for region in self.regions(function)
        }

    def sample(self, function: str, region: str, count: int, *, seed: int = 0) -> Complexes:
        """`count` seeded values of β in one region. A longer sample starts with the shorter one."""
        if region not in self.regions(function):
            known = ", ".join(self.regions(function))
            raise InputError(f"this state has no region {region!r}; it has {known}")
        u, v, w, first, second = (
            np.random.default_rng([seed, *region.encode()]).random((count, 5)).T
        )
        lobe, other = (2 * np.pi / self.lobes * np.floor(self.lobes * r) for r in (first, second))
        if region == "origin":
            return 0.6 * np.sqrt(u) * np.exp(2j * np.pi * v)
        if region == "interior":
            between = self._ridge(2 * u - 1, lobe) + self._ridge(2 * v - 1, other)
            return between / 2 + 0.3 * np.exp(2j * np.pi * w)
        if region == "valleys":
            return self._valleys(u, 1.2 * v - 0.6)
        # Distances from the peak, in standard deviations of the Gaussian that the state bends.
        near, far = {"flanks": (1.5, 3.5), "tails": (4.0, 9.0)}.get(region, (0.0, 1.2))
        spot = (near + (far - near) * u) / 2 * np.exp(2j * np.pi * v)
        if not _is_wigner(function):
            # Blurring widens the ridge sideways; a round state it widens in every direction.
            spot *= 1 + (math.sqrt(2) - 1) / (1 + abs(self.amplitude * self.shear))
            tangent = 1 + 1j * self.amplitude * self.shear
            return self._ridge(spot.real, lobe, spot.imag * 1j * tangent / abs(tangent))
        if self.shape == "ring" or self.amplitude < 4:
            return self._ridge(spot.real, lobe, 1j * spot.imag)
        # Once χ counts, W is Airy's function across the ridge: wider, and with its top moved.
        crest = math.copysign(max(0.0, 1.28 * self.chi - 0.4), self.residual)
        across = crest + spot.imag * max(1, 2 * self.chi)
        return self._ridge(spot.real, lobe + across / self.amplitude)

    def _ridge(self, x: Floats, turn: ArrayLike = 0.0, offset: ArrayLike = 0.0) -> Complexes:
        """Points of the ridge, moved by an offset (radial + i·tangential) and turned."""
        phase = np.exp(1j * (self.shear * x + np.asarray(turn)))
        return (self.amplitude + x + np.asarray(offset)) * phase * self.ray

    def _airy_edge(self, depth: float) -> float:
        """The sheared angle in which W's smooth side, Ai(y/(1.26χ)), falls by exp(−depth)."""
        if self.amplitude == 0:
            return 0.0
        return 1.26 * (1.5 * depth) ** (2 / 3) * self.chi / self.amplitude

    def _valleys(self, choice: Floats, x: Floats) -> Complexes:
        """Points on the first few valleys, where a chord cuts off the phase (2m + 5/4)π."""
        a, cubic = self.amplitude, 16 * self.chi**3
        visible = min(max(cubic * 2.5**3 / (3 * np.pi), 1), 12, max(a * a / 10, 1))
        phase = (2 * np.floor(visible * choice**2) + 1.25) * np.pi
        sag = 2 * a * np.sin(np.cbrt(0.75 * phase / a**2) / 2) ** 2
        # A weak cubic phase moves Airy's zeros out, and its envelope pulls the minima back in.
        scale = np.cbrt(cubic)
        zero = (1.5 * phase) ** (2 / 3)
        pull = np.arctan2(scale / (2 * cubic), np.sqrt(zero)) / np.sqrt(zero)
        y = (scale * (zero - pull) + 1 / (4 * cubic)) / 2
        return self._ridge(x - sag, np.copysign(y, self.residual) / a)

    def _outline(self, function: str, depth: float) -> Complexes:
        """Points where the weights of ridge, chord and blur multiply to the level."""
        reach = math.sqrt(depth / 2)
        tilt, around = np.linspace(0, np.pi / 2, 25)[:, np.newaxis], np.linspace(0, 2 * np.pi, 97)
        spot, rest = reach * np.cos(tilt) * np.exp(1j * around), reach * np.sin(tilt)
        if not _is_wigner(function):
            centres = self._ridge(spot.real, offset=1j * spot.imag)[..., np.newaxis]
            return (centres + rest[..., np.newaxis] * np.exp(1j * around[::4])).ravel()
        left, right = (self._ridge(spot.real + s * rest, offset=1j * spot.imag) for s in (1, -1))
        edge = -math.copysign(self._airy_edge(depth), self.residual) * np.sin(tilt) ** (4 / 3)
        smooth_side = self._ridge(spot.real, offset=1j * (spot.imag + self.amplitude * edge))
        return np.concatenate([(left + right).ravel() / 2, smooth_side.ravel()])


def _is_wigner(function: str) -> bool:
    return require_function(function) == "wigner"


def _lobes(alpha: complex, gamma: float) -> tuple[str, int, float, complex]:
    """Shape, lobe count, residual Γ and first ray, from the simplest πp/q with separate lobes."""
    a = abs(alpha)
    with mpmath.workprec(256 + max(0, math.frexp(gamma)[1])):
        turns = gamma / mpmath.pi
        turns -= mpmath.nint(turns)
        shape, nearest = "ring", Fraction(0)
        if 8 * a * abs(turns) < 1:
            shape = "banana"
        else:
            exact = Fraction(int(mpmath.ldexp(turns, 200)), 2**200)
            for bits in range(1, int(a).bit_length() + 2):
                fraction = exact.limit_denominator(2**bits)
                half_angle = 2 * math.hypot(4 * a * math.pi * (exact - fraction), 1 / a)
                if half_angle * fraction.denominator < math.pi:
                    shape, nearest = "cat", fraction
                    break
        p, q = nearest.numerator, nearest.denominator
        residual = mpmath.pi * (turns - mpmath.mpf(p) / q)
        photons = mpmath.mpf(alpha.real) ** 2 + mpmath.mpf(alpha.imag) ** 2
        angle = mpmath.arg(alpha) + mpmath.pi * p * (q - 1) / q + (2 * photons - 1) * residual
        return shape, q, float(residual), complex(mpmath.expj(angle))
