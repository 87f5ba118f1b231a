"""`verify.certify` and `verify.replay`."""

import os
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from verify import arguments
from verify.certification import bulk
from verify.certification.certificate import make_certificate
from verify.certification.replay import Replay
from verify.certification.replay import replay as recompute
from verify.certification.request import Request
from verify.certification.summary import summarise
from verify.display import Displayed
from verify.enclosure import Function, Verdict
from verify.errors import InputError
from verify.files import require_writable, to_json, write_atomically
from verify.oracle import Oracle
from verify.spans import Span
from verify.state import Noise

Pair = tuple[float, float]


@dataclass(frozen=True)
class Certificate(Displayed):
    """The answer of `certify`. Its `verdict` holds within its `scope`, and says nothing beyond."""

    verdict: Verdict
    scope: str
    _data: dict[str, Any] = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        """The certificate as plain data. Saved with `json.dump`, it replays."""
        return deepcopy(self._data)

    def __str__(self) -> str:
        return summarise(self._data)


def certify(
    alpha: complex | Pair,
    gamma: float | Pair,
    *,
    atol: float = 1e-6,
    rtol: float = 0.0,
    formula: str = "paper",
    function: Function | None = None,
    radius: Pair | None = None,
    scope: str | None = None,
    branches: int | None = None,
    order: int | None = None,
    k_max: int | None = None,
    k_per_alpha: float | None = None,
    points: int = 8,
    seed: int = 0,
    loss: float = 0,
    thermal: float = 0,
    dephasing: float = 0,
    efficiency: float = 1,
    added_noise: float = 0,
    output: str | os.PathLike[str] | None = None,
    cache: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Certificate:
    """Prove how accurate the paper's formulas are at every β, or `fast` at many points.

    The options are the flags of `kerrcert certify`. A pair (low, high) for `alpha` or `gamma`
    asks for one bound over all those states, and `radius` limits |β|; its high end may be
    infinite. The noise is for `formula="fast"`. `output` is a file to save the certificate in.
    """
    counts = {"branches": branches, "order": order, "k_max": k_max, "points": points, "seed": seed}
    whole: dict[str, Any] = {
        name: None if count is None else arguments.whole(name, count)
        for name, count in counts.items()
    }
    request = Request(
        _pair("alpha", alpha) if _is_pair(alpha) else arguments.number("alpha", alpha),
        _pair("gamma", gamma) if _is_pair(gamma) else arguments.real("gamma", gamma),
        arguments.real("atol", atol),
        arguments.real("rtol", rtol),
        formula=formula,
        function=function,
        k_per_alpha=None if k_per_alpha is None else arguments.real("k_per_alpha", k_per_alpha),
        radius=None if radius is None else _pair("radius", radius),
        scope=scope,
        bulk=bulk.POINTS if formula == "fast" else 0,
        noise=Noise(loss, thermal, dephasing, efficiency, added_noise),
        **whole,
    )
    path = None if output is None else arguments.path("output", output)
    if path:
        require_writable(path)
    with Oracle(cache=arguments.switch("cache", cache), jobs=jobs, scheduler=scheduler) as oracle:
        data = make_certificate(request, oracle)
    if path:
        write_atomically(path, to_json(data))
    return Certificate(Verdict(data["verdict"]), data["scope"], data)


def replay(
    path: str | os.PathLike[str], *, jobs: int | None = None, scheduler: str | None = None
) -> Replay:
    """Recompute a saved certificate from its inputs, without the cache.

    The `verdict` says whether the file's statements hold, so a true record of a failure passes.
    """
    with Oracle(cache=False, jobs=jobs, scheduler=scheduler) as oracle:
        return recompute(arguments.path("path", path), oracle)


def _is_pair(given: Any) -> bool:
    return isinstance(given, tuple | list) or getattr(given, "ndim", 0) > 0


def _pair(name: str, given: Any) -> Span:
    if not _is_pair(given) or len(given) != 2:
        raise InputError(f"a range of {name} is a pair (low, high); got {given!r}")
    return Span(*(arguments.real(name, end) + 0.0 for end in given))
