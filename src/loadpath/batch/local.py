"""Checks deliveries on this machine, each in a fresh process."""

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from loadpath.batch.orders import Order, Outcome, unchecked
from loadpath.children import Child
from loadpath.stopping import cause_of

_PROGRAM = "loadpath.batch.process"
_ATTEMPTS = 2
"""A process may die through no fault of its delivery, as when a neighbour takes the memory."""


class Processes:
    def __init__(self) -> None:
        self._running: set[Child] = set()
        self._is_stopped = threading.Event()

    def check(self, order: Order) -> Outcome:
        for _ in range(_ATTEMPTS):
            try:
                outcome = self._attempt(order)
            except MemoryError as error:
                outcome = cause_of(error)
            except OSError as error:
                return unchecked(f"{order.model}: no process can be started: {error.strerror}")
            if isinstance(outcome, Outcome):
                return outcome
        return unchecked(f"{order.model}: the process that checked it died twice: {outcome}")

    def _attempt(self, order: Order) -> Outcome | str:
        child = Child(_PROGRAM)
        self._running.add(child)
        try:
            if self._is_stopped.is_set():
                return "stopped"
            child.send(order)
            outcome: Outcome = child.receive()
            return outcome
        except EOFError:
            return child.ending()
        finally:
            self._running.discard(child)
            child.close()

    def stop(self) -> None:
        self._is_stopped.set()
        for child in self._running.copy():
            child.kill()


def outcomes(orders: Sequence[Order], jobs: int) -> Generator[tuple[Order, Outcome]]:
    """As they end. Closing the generator ends the processes."""
    processes, threads = Processes(), ThreadPoolExecutor(jobs)
    try:
        futures = {threads.submit(processes.check, order): order for order in orders}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        processes.stop()
        threads.shutdown(cancel_futures=True)
