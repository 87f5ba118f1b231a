"""The one accuracy knob, and the warning given when it cannot be met."""

import warnings

from fast.arguments import positive

# Without a tolerance the work goes to full precision, and only the loss of many digits is news.
_SILENT_UP_TO = 1e-6


class AccuracyWarning(RuntimeWarning):
    """Some values may be further from the truth than the tolerance allows."""


def check_tolerance(tol: float | None) -> None:
    if tol is not None:
        positive("tol", tol)


def warn_if_missed(function: str, error: float, tol: float | None) -> None:
    """Warn the caller of `fast.<function>` if its estimated error is beyond the tolerance."""
    if error > (tol or _SILENT_UP_TO):
        missed = f"cannot meet tol={float(tol):g}" if tol else "is past the reach of doubles"
        warnings.warn(
            f"fast.{function} {missed} here: its error may be as large as {error:.1e}. "
            f"reference.{function.removeprefix('log_')} gives certified digits.",
            AccuracyWarning,
            stacklevel=3,
        )
