"""Shares work among forked processes, and tells how far it has come.

A fork inherits the building, so only results are pickled.
"""

import gc
import logging
import os
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from loadpath import memory

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from multiprocessing.process import BaseProcess

log = logging.getLogger("loadpath")

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[str, int, int], None]
"""Takes the stage, and how many of how many steps are done. A stage without steps has 0 of 0."""

_ATTEMPTS = 2


def all_cores() -> int:
    """Those that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def can_fork() -> bool:
    """macOS's own libraries break in a fork, and another thread may hold a lock across it."""
    import multiprocessing

    return (
        sys.platform != "darwin"
        and "fork" in multiprocessing.get_all_start_methods()
        and threading.active_count() == 1
        and not multiprocessing.current_process().daemon
    )


@dataclass(frozen=True)
class Workers:
    jobs: int = 1
    progress: Progress = lambda stage, done, total: None
    stage: str = ""

    def begin(self, stage: str) -> "Workers":
        """Those that report their steps under that name."""
        self.progress(stage, 0, 0)
        return replace(self, stage=stage)

    def for_steps(self, count: int, worth_a_fork: int) -> "Workers":
        """No more of them than have that many steps each."""
        return replace(self, jobs=max(min(self.jobs, count // worth_a_fork), 1))

    def map(
        self,
        work: Callable[[Task], Result],
        tasks: Sequence[Task],
        if_lost: Callable[[Task], Result] | None = None,
    ) -> list[Result]:
        """The results in the order of the tasks.

        What no worker could do is done in this process, so an error is raised as with one job.
        Only a task that has twice killed its worker goes to `if_lost` instead, unless a lack of
        memory may have been the cause.
        """
        results: dict[int, Result] = {}
        deaths: Counter[int] = Counter()
        memory.require_room()
        self.progress(self.stage, 0, len(tasks))
        if min(self.jobs, len(tasks)) > 1 and can_fork():
            kills = memory.kills()
            with _Pool(lambda index: work(tasks[index]), deaths) as pool:
                for index, result in pool.results(len(tasks), self.jobs):
                    results[index] = result
                    self.progress(self.stage, len(results), len(tasks))
            if _ATTEMPTS in deaths.values() and memory.kills() > kills:
                raise MemoryError
        for index, task in enumerate(tasks):
            if index not in results:
                is_deadly = deaths[index] >= _ATTEMPTS and not memory.caps()
                results[index] = if_lost(task) if if_lost and is_deadly else work(task)
                self.progress(self.stage, len(results), len(tasks))
        memory.require_room()
        return [results[index] for index in range(len(tasks))]


ALONE = Workers()


class _Pool(Generic[Result]):
    """Unlike the standard pools, it knows which task a dead worker had, and goes on."""

    def __init__(self, work: Callable[[int], Result], deaths: Counter[int]) -> None:
        self._work, self._deaths = work, deaths
        self._processes: dict[Connection, BaseProcess] = {}

    def __enter__(self) -> "_Pool[Result]":
        return self

    def __exit__(self, *_: object) -> None:
        for pipe in list(self._processes):
            self._stop(pipe)

    def results(self, count: int, jobs: int) -> Iterator[tuple[int, Result]]:
        from multiprocessing.connection import wait

        waiting = deque(range(count))
        busy: dict[Any, int] = {}
        while True:
            while waiting and len(busy) < jobs and (free := self._free(busy)):
                busy[free] = waiting.popleft()
                with suppress(OSError):  # its death shows when its answer is read
                    free.send(busy[free])
            if not busy:
                return
            pipe: Any = wait(list(busy))[0]
            index = busy.pop(pipe)
            try:
                answer = pipe.recv()
            except (EOFError, OSError):
                self._stop(pipe)
                self._deaths[index] += 1
                if self._deaths[index] < _ATTEMPTS:
                    waiting.append(index)
            except Exception:
                log.debug("a worker's result cannot be read", exc_info=True)
            else:
                yield from ((index, result) for result in answer)

    def _free(self, busy: "dict[Connection, int]") -> "Connection | None":
        """An idle worker, else a new one. None if the system allows no more."""
        idle = next((pipe for pipe in self._processes if pipe not in busy), None)
        try:
            return idle or self._start()
        except OSError:
            log.debug("no worker could be started", exc_info=True)
            return None

    def _start(self) -> "Connection":
        import multiprocessing

        forking = multiprocessing.get_context("fork")
        ours, theirs = forking.Pipe()
        process = forking.Process(target=_serve, args=(self._work, theirs), daemon=True)
        # The worker keeps this mask: Ctrl-C reaches only the parent, which stops the workers.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            with theirs:
                process.start()
            self._processes[ours] = process
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return ours

    def _stop(self, pipe: "Connection") -> None:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()


def _serve(work: Callable[[int], object], pipe: "Connection") -> None:
    """Answers each task with a list that holds its result, or nothing if it raised."""
    gc.freeze()  # a collection would touch, and so copy, every page that was inherited
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(EOFError, OSError, MemoryError, RuntimeError):
        threading.Thread(target=_end_with_the_parent, daemon=True).start()
        while True:
            index = pipe.recv()
            try:
                result = work(index)
                memory.require_room()
                pipe.send([result])
            except Exception:
                log.debug("a worker hands its task back", exc_info=True)
                pipe.send([])


def _end_with_the_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
