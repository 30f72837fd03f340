"""Runs one function over independent items on all the computer's cores, with the same results as on one."""

import atexit
import math
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Generic, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

VARIABLE = "ALARP_CORES"
WORTH_STARTING = 1.5
"""Seconds of remaining work that clearly repay starting the workers, each of which must import the program."""
WORTH_SENDING = 0.1
"""The same for workers that are already running."""
_BATCH_SECONDS, _LARGEST_BATCH, _BATCHES_A_CORE = 0.04, 64, 4
_IDLE_SECONDS = 60
_WORKER_ENVIRONMENT = dict.fromkeys([VARIABLE, "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class CoresError(ValueError):
    """ALARP_CORES is not a number of cores."""


def core_limit() -> int | None:
    """The most cores that ALARP_CORES allows, if it is set."""
    if not (text := os.environ.get(VARIABLE, "").strip()):
        return None
    if not text.isdecimal() or int(text) < 1:
        raise CoresError(f"{VARIABLE} is '{text}'. Set it to a whole number from 1 up, or unset it to use every core.")
    return int(text)


def map_on_cores(
    function: Callable[[_Item], _Result],
    items: Iterable[_Item],
    count: int | None = None,
    meanwhile: Callable[[], None] | None = None,
) -> Generator[_Result, None, None]:
    """Like `map`: lazy, in order, and with each error raised in its turn. Only a few items are read ahead.

    `function` is a top-level function, or a `partial` of one. It must not rely on changing its item, since a worker
    gets a copy, and it may be called twice for an item: whatever fails in a worker is done again here.
    `count` says how many items there are, if they have no `len`.

    `meanwhile` is other work for this process, which is done before the last result is given. The workers are handed
    their whole share of the items first, so use it only for items that are all in memory anyway.
    """
    count = len(items) if isinstance(items, Sized) else count
    # Only one map at a time has the workers, so a map within a map keeps to one core.
    if core_limit() == 1 or count in (0, 1) or not _WORKERS.lock.acquire(blocking=False):
        if meanwhile:
            meanwhile()
        yield from (function(item) for item in items)
        return
    try:
        yield from _Map(function, iter(items), count).results(meanwhile)
    finally:
        _WORKERS.lock.release()


class _Workers:
    """The other processes. They are kept for the next map, and end when idle or when this process does."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.size = 0
        self.missed = 0.0
        """Seconds of work that running workers would have shared. Many short maps can repay what one does not."""
        self._pool: Any = None
        self._lifeline: Any = ()

    def start(self, most: float) -> None:
        # Imported here, since most commands never get this far.
        from multiprocessing import Pipe

        import loky

        size = min(loky.cpu_count(), core_limit() or math.inf) - 1
        if self.size > size:
            self.stop()
        if (size := int(min(size, most))) > self.size:
            self.stop()
            self._lifeline = Pipe(duplex=False)
            self._pool = loky.ProcessPoolExecutor(
                size,
                timeout=_IDLE_SECONDS,
                initializer=_become_a_worker,
                initargs=self._lifeline[:1],
                env=_WORKER_ENVIRONMENT,
            )
            self.size = size
        self.missed = 0.0

    def submit(self, function: Callable[[_Item], _Result], items: list[_Item]) -> "Future[list[_Result]]":
        future: Future[list[_Result]] = self._pool.submit(_apply, function, items)
        return future

    def stop(self) -> None:
        pool, lifeline = self._pool, self._lifeline
        self._pool, self._lifeline, self.size = None, (), 0
        if pool is not None:
            with suppress(Exception):
                pool.shutdown(kill_workers=True)
        for end in lifeline:
            end.close()


_WORKERS = _Workers()
atexit.register(_WORKERS.stop)
if hasattr(os, "register_at_fork"):
    # A forked copy of this process cannot use its parent's workers.
    os.register_at_fork(after_in_child=lambda: _Workers.__init__(_WORKERS))


def _become_a_worker(lifeline: Any) -> None:
    def end_with_the_caller() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    # Ctrl-C is the caller's to handle. If the caller is killed instead, its end of the lifeline closes.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_the_caller, daemon=True).start()
    # The caller waits for its workers to end, and they have nothing to tidy.
    atexit.register(os._exit, 0)


def _apply(function: Callable[[_Item], _Result], items: list[_Item]) -> list[_Result]:
    return [function(item) for item in items]


@dataclass
class _Batch(Generic[_Item, _Result]):
    items: list[_Item] = field(default_factory=list)
    future: "Future[list[_Result]] | None" = None
    """None if the batch was worked out in this process."""
    results: list[_Result] = field(default_factory=list)
    error: Exception | None = None
    """To be raised after the results."""

    @property
    def done(self) -> bool:
        return self.future is None or self.future.done()


class _Map(Generic[_Item, _Result]):
    """This process keeps the workers supplied, and takes the next items itself while it waits for theirs."""

    def __init__(self, function: Callable[[_Item], _Result], items: Iterator[_Item], count: int | None) -> None:
        self._function, self._items, self._count = function, items, count
        self._batches: deque[_Batch[_Item, _Result]] = deque()
        self._taken, self._exhausted, self._reads_far_ahead = 0, False, False
        self._seconds, self._timed = 0.0, 0
        self._greetings: list[Future[list[_Result]]] | None = None
        """An empty batch for each worker, which makes it import the function. None until the workers are called on."""

    def results(self, meanwhile: Callable[[], None] | None) -> Iterator[_Result]:
        try:
            while self._batches or not self._exhausted:
                self._supply_the_workers()
                if meanwhile and (self._greetings is not None or self._is_judged or self._left <= 1 or self._exhausted):
                    self._hand_over_a_share()
                    meanwhile()
                    meanwhile = None
                if self._batches and self._batches[0].done:
                    yield from self._results_of(self._batches.popleft())
                elif self._has_room:
                    self._work_here()
                elif (running := self._running) and not self._batches[0].done:
                    wait(running, return_when=FIRST_COMPLETED)
        finally:
            if self._running:
                _WORKERS.stop()
            elif self._greetings is None and self._seconds >= WORTH_SENDING:
                _WORKERS.missed += self._seconds

    @property
    def _running(self) -> "list[Future[list[_Result]]]":
        return [batch.future for batch in self._batches if batch.future and not batch.done]

    @property
    def _has_room(self) -> bool:
        most = _BATCHES_A_CORE * (len(self._greetings or ()) + 1)
        return not self._exhausted and (self._reads_far_ahead or len(self._batches) < most)

    @property
    def _left(self) -> int:
        """If the number of items is unknown, as many again are expected."""
        return self._taken if self._count is None else self._count - self._taken

    @property
    def _batch_size(self) -> int:
        return max(1, min(int(_BATCH_SECONDS * self._timed / (self._seconds or 1e-9)), _LARGEST_BATCH))

    def _supply_the_workers(self) -> None:
        try:
            if self._greetings is None and self._repays_the_workers():
                _WORKERS.start(math.inf if self._count is None else self._left - 1)
                self._greetings = [_WORKERS.submit(self._function, []) for _ in range(_WORKERS.size)]
            ready = sum(greeting.result() == [] for greeting in self._greetings or () if greeting.done())
        except Exception:
            self._do_without_workers()
            return
        # A second batch each keeps them busy while this process works, but near the end it would leave this one idle.
        while self._has_room and len(self._running) < ready * (2 if self._left > 2 * ready * self._batch_size else 1):
            if self._left == 1 and self._count:
                return
            if not self._send_a_batch():
                return

    def _hand_over_a_share(self) -> None:
        workers = len(self._greetings or ())
        self._reads_far_ahead, until = workers > 0, self._taken + self._left * workers // (workers + 1)
        while self._taken < until and not self._exhausted and self._send_a_batch():
            pass

    def _send_a_batch(self) -> bool:
        batch = self._take()
        try:
            batch.future = _WORKERS.submit(self._function, batch.items)
        except Exception as error:
            batch.future = Future()
            batch.future.set_exception(error)
            return False
        return True

    @property
    def _worth(self) -> float:
        return WORTH_SENDING if _WORKERS.size else max(WORTH_STARTING - _WORKERS.missed / 2, WORTH_SENDING)

    @property
    def _is_judged(self) -> bool:
        """The first item often pays for imports and caches, so it counts only if it was long by itself."""
        return self._seconds >= self._worth / (10 if self._timed > 2 else 2)

    def _repays_the_workers(self) -> bool:
        return self._is_judged and self._left > 1 and self._seconds * self._left >= self._worth * self._timed

    def _do_without_workers(self) -> None:
        self._greetings = []
        _WORKERS.stop()

    def _take(self, most: int | None = None) -> _Batch[_Item, _Result]:
        batch, size = _Batch[_Item, _Result](), most or self._batch_size
        try:
            for item in islice(self._items, size):
                batch.items.append(item)
        except Exception as error:
            batch.error = error
        self._taken += len(batch.items)
        self._exhausted = len(batch.items) < size
        self._batches.append(batch)
        return batch

    def _work_here(self) -> None:
        batch = self._take(None if self._batches else 1)
        started = time.perf_counter()
        try:
            for item in batch.items:
                batch.results.append(self._function(item))
        except Exception as error:
            batch.error, self._exhausted = error, True
        self._seconds += time.perf_counter() - started
        self._timed += len(batch.items)

    def _results_of(self, batch: _Batch[_Item, _Result]) -> Iterator[_Result]:
        if batch.future is None:
            yield from batch.results
        elif batch.future.exception() is None:
            yield from batch.future.result()
        else:
            # An item's own error is raised again here, with its true type and traceback. Any other was the workers'.
            self._do_without_workers()
            yield from (self._function(item) for item in batch.items)
        if batch.error:
            raise batch.error
