"""Where the contour for I_k(z) runs: from one valley over the saddles towards the next."""

from flint import acb, arb

from reference.bounds.contour import Path
from reference.bounds.segment import Exponent
from reference.heuristics import paths

_I = acb(0, 1)


def lay(exponent: Exponent, k: int, z: acb, tolerance: arb) -> Path | None:
    """A path over the saddles of z·cos t + ikt, for z in the first quadrant."""
    saddle = (_I * (k / z.mid()).asinh()).mid()
    valley = acb(z.mid().arg() - arb.pi(), abs(saddle.imag) + 1.5).mid()
    path = Path(exponent, valley, (tolerance / 16).log().mid())
    for centre, unit in _descents(path, z, saddle):
        crossing = paths.crossing(path, centre, unit, arb(8))
        if crossing is None:
            return None
        paths.travel(path, crossing.start)
        path.stride(crossing.end, crossing.widths)
    return path


def _descents(path: Path, z: acb, saddle: acb) -> list[tuple[acb, acb]]:
    """Lines over the saddles t and π − t, which merge at π/2 when z = ik."""
    middle = acb(arb.pi() / 2).mid()
    merged = paths.airy_line(path, middle, (2 * _I / z.mid()).root(3))
    if merged is not None:
        return [merged]
    other = (2 * middle - saddle).mid()
    # Beyond the turning point only one saddle is on the path: the other lies below it.
    abreast = (other - saddle).real > abs((other - saddle).imag)
    saddles = [saddle, other] if abreast else [saddle]
    return [(t, (-1 / path.exponent.curvature(t)).sqrt().mid()) for t in saddles]
