"""What the pages of checks and certificates share: judged errors, as values and as plots."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from reports.content import Axis, Curves, Guide, Series, Value
from reports.notation import number

Data = Mapping[str, Any]

LOOKS = {"pass": 0, "fail": 1, "undecided": 4}
_FLOOR = 1e-20
_NOISELESS = {"loss": 0, "thermal": 0, "dephasing": 0, "efficiency": 1, "added_noise": 0}


def scatter(
    title: str, axis: Axis, cases: Sequence[Data], x: Callable[[Data], float], limits: Data
) -> Curves:
    series = [
        Series(verdict, list(map(x, own)), list(map(upper_of, own)), "points", colour)
        for verdict, colour in LOOKS.items()
        if (own := [case for case in cases if case["verdict"] == verdict])
    ]
    sizes = [y for one in series for y in one.y if not isinstance(y, str)]
    sizes = [min(max(size, _FLOOR), 1e3) for size in (*sizes, limits["atol"] or _FLOOR)]
    errors = Axis("absolute error, at most", log=True, limits=(min(sizes) / 3, max(sizes) * 3))
    return Curves(title, axis, errors, series, [Guide("y", float(limits["atol"]), "atol")])


def upper_of(judged: Data) -> Value:
    lower, upper = map(float, judged["error"])
    if math.isfinite(upper):
        return upper
    return "not finite" if lower == math.inf else "undecided"


def noise_of(state: Data) -> dict[str, float]:
    """The noise that a case or a request has, by the names that a page shows."""
    given = (name for name, none in _NOISELESS.items() if state.get(name, none) != none)
    return {name.replace("_", " "): state[name] for name in given}


def caption_of(limits: Data) -> str:
    relative = " With rtol, a point above atol can pass." if limits["rtol"] else ""
    return f"The proven upper bound on each error. A point at or below atol passes.{relative}"


def tolerance_of(limits: Data) -> str:
    given = (name for name in ("atol", "rtol") if limits[name])
    return " and ".join(f"{name} = {number(float(limits[name]), 6)}" for name in given)
