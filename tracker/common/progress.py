"""Telling how far long work has come."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from operator import length_hint
from typing import TypeVar

T = TypeVar("T")
Progress = Callable[[str, int, int], None]
"""Told what is being done, how much of it is done, and how much there is."""

_MOST_REPORTS = 1000
_LISTENER: ContextVar[Progress | None] = ContextVar("progress", default=None)


@contextmanager
def telling(progress: Progress | None) -> Iterator[None]:
    """All the long work in this block reports to `progress`. With None, whoever listened before still does."""
    token = _LISTENER.set(progress or _LISTENER.get())
    try:
        yield
    finally:
        _LISTENER.reset(token)


def tell(words: str, done: int, total: int) -> None:
    if progress := _LISTENER.get():
        token = _LISTENER.set(None)  # a listener may use the tracker itself, and must not hear of that
        try:
            progress(words, done, total)
        finally:
            _LISTENER.reset(token)


def counted(items: Iterable[T], words: str, total: int | None = None) -> Iterator[T]:
    """Give the `total` of items that have no length."""
    total = length_hint(items) if total is None else total
    for done, item in enumerate(items):
        if done % (total // _MOST_REPORTS + 1) == 0:
            tell(words, done, total)
        yield item
    if total:
        tell(words, total, total)
