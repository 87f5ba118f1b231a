"""A progress bar on stderr, for a terminal only."""

import sys
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from rich.progress import Progress

QUIET_SECONDS = 0.2


class Bar:
    """Counts finished items. It appears once the work has lasted a moment, and leaves no trace."""

    def __init__(self, label: str, total: int) -> None:
        self._label, self._total, self._done = label, total, 0
        self._started = time.monotonic()
        self._display: Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._display is not None:
            self._display.stop()

    def advance(self, count: int) -> None:
        self._done += count
        if self._display is None and self._worth_showing():
            self._display = self._show()
        if self._display is not None:
            self._display.update(self._display.task_ids[0], completed=self._done)

    def _worth_showing(self) -> bool:
        lasting = self._done < self._total and time.monotonic() - self._started >= QUIET_SECONDS
        return lasting and sys.stderr is not None and sys.stderr.isatty()

    def _show(self) -> "Progress":
        from rich import progress
        from rich.console import Console

        display = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        display.add_task(self._label, total=self._total, completed=self._done)
        display.start()
        return display
