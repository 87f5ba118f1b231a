"""A proven model of a state, where one can be afforded."""

from collections.abc import Iterable
from typing import Any

from reference import BudgetError
from reference.bulk import Model, build_model, model_seconds
from verify.enclosure import Function
from verify.state import State


def model_within(
    function: Function,
    state: State,
    radii: Iterable[float],
    count: int,
    seconds: float,
    *,
    gamma: Any = None,
) -> Model | None:
    """At the first of the `radii` that is reached within the nominal `seconds`, points included.

    `gamma` replaces the state's by one that no double holds.
    """
    gamma = state.gamma if gamma is None else gamma
    for radius in dict.fromkeys(radii):
        options: dict[str, Any] = {"atol": radius, **state.noise.keywords()}
        if model_seconds(function, state.alpha, gamma, count, **options) <= seconds:
            try:
                return build_model(function, state.alpha, gamma, **options)
            except BudgetError:
                continue
    return None
