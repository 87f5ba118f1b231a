"""The places of one state: its ridge, its valleys, and the regions that hold it.

With a = |α|, the photons of amplitude a + x are turned by 2Γ(a + x)², so the state follows the
*ridge* (a + x)·exp(i(φ + 4aΓx)), φ = arg α + (2a² − 1)Γ, with the weight exp(−2x²). Q is that curve
blurred. W also has fringes at the midpoint of every chord of it: the chord that spans the angle 2θ
has its midpoint at the radius a·cos θ, and the weight exp(−t²/2), where θ = 2aΓt. Near Γ = πp/q
the state is q turned copies (*lobes*) of the state with Γ − πp/q.

Noise shrinks a, widens the ridge and turns the state at random (see `damping`).
"""

import cmath
import math
import sys

import numpy as np
from numpy.typing import ArrayLike

from verify.enclosure import require_function
from verify.errors import InputError
from verify.geometry.damping import Damping
from verify.geometry.frames import Complexes, Floats, Sector, Window
from verify.geometry.lobes import find_lobes
from verify.state import NOISELESS, Noise, State

# Beyond this, neighbouring doubles are further apart than a coherent state is wide.
LARGEST_AMPLITUDE = 1e15
# Random kicks damp a chord by exp(−kicks·θ²/2) while θ is small, and by no less up to π/2.
_KICKS_FADE = 0.175


def chi_of(amplitude: float, gamma: float) -> float:
    """χ = |Γ|·|α|^(5/3), which says how far from Gaussian a state is."""
    return abs(gamma) * amplitude ** (5 / 3)


def gamma_of(amplitude: float, chi: float) -> float:
    """The Γ at which a state has this χ."""
    return chi / amplitude ** (5 / 3)


class Geometry:
    """The shape of one state. Values below the fraction `level` of the peak are left out.

    `shape` is "banana" (one lobe), "cat" (several, apart) or "ring" (wrapped round the origin).
    `residual` is the Γ of each lobe, and `ray` the unit vector towards the first lobe's peak.
    `amplitude` is the radius after loss, and `chi` and `shear` are those of a pure state there.
    """

    def __init__(self, alpha: complex, gamma: float, noise: Noise = NOISELESS) -> None:
        self.state = State.read(alpha, gamma)._replace(noise=noise)
        self.alpha, self.gamma, self.noise = self.state
        launched = math.hypot(self.alpha.real, self.alpha.imag)
        if launched > LARGEST_AMPLITUDE:
            raise InputError(f"doubles cannot resolve a state beyond |α| = {LARGEST_AMPLITUDE:g}")
        self.damping = Damping.of(launched, noise)
        if max(self.damping.excess, self.damping.heat) > LARGEST_AMPLITUDE**2:
            raise InputError(f"thermal and added noise may bring {LARGEST_AMPLITUDE**2:g} photons")
        self.amplitude = self.damping.amplitude
        self.shape, self.lobes, self.residual, self.ray = find_lobes(self.state, self.damping)
        self.peak = self.amplitude * self.ray
        self.chi = chi_of(self.amplitude, self.residual)
        self.shear = 4 * self.amplitude * self.residual

    def width(self, function: str) -> float:
        """w of the Gaussian exp(−|β|²/w) that the state bends."""
        return (0.5 if _is_wigner(function) else 1.0) + self.damping.excess

    def slope(self, function: str) -> float:
        """How fast the angle of the ridge grows with the radius."""
        if not self.noise.acts:
            return self.shear if _is_wigner(function) else self.shear / 2
        return self.damping.slope(self.residual, self.width(function))

    def jitter(self, function: str) -> float:
        """The standard deviation of the random turn that blurs the ridge."""
        return self.damping.jitter(self.residual, self.width(function))

    @property
    def finest(self) -> float:
        """The narrowest Gaussian in any harmonic that counts, beside a pure state's."""
        added = self.noise.added_noise
        return math.sqrt(1 + 2 * added + max(self.damping.excess - added, 0.0) / 12)

    @property
    def smoothing(self) -> float:
        """How many times wider than a pure state's the Gaussian across the ridge of W is."""
        if not self.noise.acts:
            return 1.0
        return math.hypot(
            math.sqrt(2 * self.width("wigner")), 2 * self.amplitude * self.jitter("wigner")
        )

    @property
    def effective_chi(self) -> float:
        """The χ of the pure bright banana whose W is as negative."""
        return self.chi / self.smoothing

    def half_chord(self, depth: float) -> float:
        """The largest θ, up to π/2, at which a chord still has the weight exp(−depth)."""
        if not self.noise.acts:
            angle = abs(self.shear) * math.sqrt(depth / 2)
            return math.pi / 2 if self.lobes > 1 else min(angle, math.pi / 2)
        width = self.width("wigner")
        fading = _KICKS_FADE * self.damping.kicks(width)
        if self.lobes == 1:
            if abs(self.shear) < 1e-100:
                return 0.0
            fading += 4 * (width + 2 * self.amplitude**2 * self.damping.dephasing) / self.shear**2
        return min(math.sqrt(depth / fading), math.pi / 2) if fading else math.pi / 2

    def smeared(self, level: float) -> bool:
        """Whether rare losses spread a part above `level` of a revived state round the circle."""
        return abs(self.gamma - self.residual) > 1e-9 and self.damping.jumps > level / 100

    def sector(self, function: str, level: float = 1e-3) -> Sector:
        """The sector that holds the state. For a cat, or round the origin, it is not sheared."""
        a, depth, shear = self.amplitude, -math.log(level), self.slope(function)
        reach = math.sqrt(depth * self.width(function))
        sag = behind = ahead = 0.0
        if _is_wigner(function):
            sag = 2 * a * math.sin(self.half_chord(depth) / 2) ** 2
            behind, ahead = self._airy_edge(depth), abs(shear) * sag * (1 + reach / max(a, reach))
        if self.noise.acts or not _is_wigner(function):
            turn = self.jitter(function) * math.sqrt(2 * depth)
            # The photons counted, and those of the bath, have longer tails than a Gaussian.
            skew = abs(self.residual) * depth * (1 + 4 * self.damping.heat)
            behind, ahead = behind + turn, ahead + turn + skew
        radial = (max(-sag - reach, -a), reach)
        inner = a + radial[0]
        blur = reach / inner if inner > 0 else math.inf
        if self.lobes > 1 or inner <= 0:
            shear, angle = 0.0, (-math.pi, math.pi)
        elif behind + ahead + 2 * blur >= 2 * math.pi or self.smeared(level):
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
        a, depth, width = self.amplitude, -math.log(level), self.width("wigner")
        spread = self.damping.spread(self.residual)
        if aligned is None:
            is_long = a * spread > 3 * math.sqrt(width / 2)
            aligned = self.shape == "banana" and is_long and spread * math.sqrt(2 * depth) < 0.75
        origin, direction = 0j, 1 + 0j
        if aligned:  # along the long axis of W's covariance
            tilt = math.atan2(width * self.slope("wigner"), a * spread**2) / 2
            origin, direction = self.peak, -1j * self.ray * cmath.exp(-1j * tilt)
        if self.shape == "banana":
            outline = self._outline(function, depth)
        else:
            radius = a + math.sqrt(depth * self.width(function))
            outline = radius * np.array([1, 1j, -1, -1j]) * direction
        local = (outline - origin) / direction
        x, y = ((float(part.min()), float(part.max())) for part in (local.real, local.imag))
        return Window(origin, direction, x, y)

    def periods(self, function: str, window: Window, level: float = 1e-3) -> float:
        """How many periods of the finest pattern cross a window fitted to the state."""
        sides, depth = np.ptp([window.x, window.y], axis=1), -math.log(level)
        if _is_wigner(function) and not self.noise.acts:
            return window.fringes
        ridges = float(sides.min()) / math.sqrt(self.width(function))
        if not _is_wigner(function):
            return ridges
        theta = self.half_chord(depth)
        # θ is a multiple of Γ, so noise that damps the first leaves no chord at all.
        chord = 2 * self.amplitude * math.sin(theta) if theta >= abs(self.residual) else 0.0
        chord += math.sqrt(depth / self.width(function))
        return max(ridges, window.fringes * min(1.0, chord / float(sides.max())))

    def grain(self, function: str) -> float:
        """The step between neighbouring doubles on the state, in units of its finest detail."""
        slope = min(abs(self.shear), 4) if self.lobes == 1 else 4
        if self.noise.acts:
            slope = min(slope, 3 * self.half_chord(2))
        sharpness = 1 + self.amplitude * slope if _is_wigner(function) else 1
        return sys.float_info.epsilon * self.amplitude * sharpness

    def require_resolvable(self, function: str) -> None:
        if self.grain(function) > 0.05:
            raise InputError(
                f"at |α| = {abs(self.alpha):g} and Γ = {self.gamma:g}, neighbouring doubles are "
                "too far apart to follow the state; take a smaller |α|"
            )

    def regions(self, function: str) -> tuple[str, ...]:
        """The names of the places that this state has."""
        if self.shape == "banana":
            # The first valley is about exp(−1/(6144χ⁶)) deep, which is 10⁻⁶ at χ = 0.15.
            has_valleys = _is_wigner(function) and self.effective_chi > 0.15 and self.amplitude >= 1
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
        if self.noise.acts:
            if self.shape == "ring":  # going along it does not leave it
                spot = np.copysign(abs(spot), spot.real) + 0j
            return self._blurred(function, spot, lobe + self._crest(function))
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

    def _blurred(
        self, function: str, spot: Complexes, turn: Floats | float, chord: Floats | float = 0.0
    ) -> Complexes:
        """Where noise takes the point `spot` of a pure state's Gaussian, or an end of its chord.

        The random turn and the Gaussian's own width share the distance across the ridge.
        """
        scale, arc = math.sqrt(2 * self.width(function)), 2 * self.jitter(function)
        x, across = scale * spot.real, spot.imag / math.hypot(scale, self.amplitude * arc)
        angle = (self.slope(function) - self.shear) * x + across * self.amplitude * arc**2
        return self._ridge(x + chord, angle + turn, 1j * across * scale**2)

    def _crest(self, function: str) -> float:
        """The angle by which Airy's function has its top off the ridge of a noisy W."""
        if not _is_wigner(function) or self.shape == "ring" or self.amplitude < 4:
            return 0.0
        shift = max(0.0, 1.28 * self.chi - 0.4 * self.smoothing)
        return math.copysign(shift, self.residual) / self.amplitude

    def _airy_edge(self, depth: float) -> float:
        """The sheared angle in which W's smooth side, Ai(y/(1.26χ)), falls by exp(−depth)."""
        if self.amplitude == 0:
            return 0.0
        return 1.26 * (1.5 * depth) ** (2 / 3) * self.chi / self.amplitude

    def _valleys(self, choice: Floats, x: Floats) -> Complexes:
        """Points on the first few valleys, where a chord cuts off the phase (2m + 5/4)π."""
        a, cubic = self.amplitude, 16 * self.effective_chi**3
        visible = min(max(cubic * 2.5**3 / (3 * np.pi), 1), 12, max(a * a / 10, 1))
        phase = (2 * np.floor(visible * choice**2) + 1.25) * np.pi
        sag = 2 * a * np.sin(np.cbrt(0.75 * phase / a**2) / 2) ** 2
        # A weak cubic phase moves Airy's zeros out, and its envelope pulls the minima back in.
        scale = np.cbrt(cubic)
        zero = (1.5 * phase) ** (2 / 3)
        pull = np.arctan2(scale / (2 * cubic), np.sqrt(zero)) / np.sqrt(zero)
        y = self.smoothing * (scale * (zero - pull) + 1 / (4 * cubic)) / 2
        return self._ridge(x - sag, np.copysign(y, self.residual) / a)

    def _outline(self, function: str, depth: float) -> Complexes:
        """Points where the weights of ridge, chord and blur multiply to the level."""
        reach = math.sqrt(depth / 2)
        tilt, around = np.linspace(0, np.pi / 2, 25)[:, np.newaxis], np.linspace(0, 2 * np.pi, 97)
        spot, rest = reach * np.cos(tilt) * np.exp(1j * around), reach * np.sin(tilt)
        edge = -math.copysign(self._airy_edge(depth), self.residual) * np.sin(tilt) ** (4 / 3)
        if self.noise.acts:
            return self._noisy_outline(function, depth, spot, np.sin(tilt), edge)
        if not _is_wigner(function):
            centres = self._ridge(spot.real, offset=1j * spot.imag)[..., np.newaxis]
            return (centres + rest[..., np.newaxis] * np.exp(1j * around[::4])).ravel()
        left, right = (self._ridge(spot.real + s * rest, offset=1j * spot.imag) for s in (1, -1))
        smooth_side = self._ridge(spot.real, offset=1j * (spot.imag + self.amplitude * edge))
        return np.concatenate([(left + right).ravel() / 2, smooth_side.ravel()])

    def _noisy_outline(
        self, function: str, depth: float, spot: Complexes, rest: Floats, edge: Floats
    ) -> Complexes:
        """As `_outline`; `rest` is the share of the reach that the ridge has not used."""
        skew = self.residual * depth * (1 + 4 * self.damping.heat) / 3 * rest**2
        parts = [self._blurred(function, spot, turn) for turn in (edge, skew)]
        if _is_wigner(function) and self.shear:
            chord = rest * self.half_chord(depth) / self.shear
            left, right = (self._blurred(function, spot, 0.0, s * chord) for s in (1, -1))
            parts.append((left + right) / 2)
        return np.concatenate([part.ravel() for part in parts])


def _is_wigner(function: str) -> bool:
    return require_function(function) == "wigner"
