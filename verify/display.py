"""Results that print as their command does, at a prompt and in a notebook alike."""

from html import escape
from typing import Any

_COLOURS = {"pass": "#1a7f37", "fail": "#cf222e", "undecided": "#bf8700"}


class Displayed:
    """Define `__str__` as the command's text. A `verdict`, if there is one, colours the margin."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "__repr__" not in vars(cls):  # `dataclass` would replace one that is only inherited
            cls.__repr__ = Displayed.__repr__  # type: ignore[method-assign]

    def __str__(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        colour = _COLOURS.get(str(getattr(self, "verdict", "")), "#8c959f")
        style = f"border-left: 4px solid {colour}; padding-left: 0.8em; overflow-x: auto"
        # The classes keep MathJax from reading a user's dollar signs as a formula.
        kind = "tex2jax_ignore mathjax_ignore"
        return f'<pre class="{kind}" style="{style}">{escape(str(self))}</pre>'
