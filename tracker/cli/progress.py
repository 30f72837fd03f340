"""A progress bar for long work: on standard error, and only on a terminal."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from tracker.common.progress import telling

if TYPE_CHECKING:
    from rich.progress import Progress as Display

_PATIENCE_SECONDS = 0.5


@contextmanager
def progress_bar() -> Iterator[None]:
    """Shows the long work of the block. The bar goes when a piece of work ends, so that the result can be printed."""
    if not sys.stderr.isatty():
        yield
        return
    bar = _Bar()
    try:
        with telling(bar.update):
            yield
    finally:
        bar.close()


class _Bar:
    """It appears only once the command has run for a while, so that quick work does not flicker."""

    def __init__(self) -> None:
        self._lock, self._due = threading.Lock(), False
        self._work: tuple[str, int, int] | None = None
        self._display: Display | None = None
        self._timer = threading.Timer(_PATIENCE_SECONDS, self._fall_due)
        self._timer.daemon = True
        self._timer.start()

    def update(self, words: str, done: int, total: int) -> None:
        with self._lock:
            self._work = (words, done, total) if done < total else None
            self._draw()

    def close(self) -> None:
        self._timer.cancel()
        self.update("", 0, 0)

    def _fall_due(self) -> None:
        with self._lock:
            self._due = True
            self._draw()

    def _draw(self) -> None:
        if self._work and self._due:
            words, done, total = self._work
            self._display = self._display or _started()
            self._display.update(self._display.task_ids[0], description=words, completed=done, total=total)
        elif self._display:
            self._display.stop()
            self._display = None


def _started() -> "Display":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    display = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    display.add_task("", total=None)
    display.start()
    return display
