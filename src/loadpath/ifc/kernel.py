"""Calls the geometry kernel in a child process, so that a crash or a hang costs one body.

The child starts when it is first needed, and then serves every file that its thread reads.
"""

import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from loadpath.children import Child
from loadpath.errors import InputError
from loadpath.geometry.plan import Array
from loadpath.ifc import limits
from loadpath.ifc.parser import IfcFile
from loadpath.ifc.restating import Job, triangles_in
from loadpath.ifc.source import step_bytes
from loadpath.sentences import say, verbatim

T = TypeVar("T")


class Answer(NamedTuple):
    triangles: Array | None
    """In metres."""
    cause: str | None = None
    """Why there are none, or why they may not be the whole shape."""


_PROGRAM = "loadpath.ifc.kernel_process"
_LEAST_SECONDS = 2.0
_SECONDS_TO_START = 600.0
_WORTH_SHARING = 2.0
"""Seconds of work ahead."""
_MOST_HELPERS = 7
_BYTES_FOR_HELPERS = 500 * 1024**2
"""Each parses its own copy of the file."""


class _Session(threading.local):
    child: Child | None = None
    model: object = None
    """Stands for what the child has parsed."""


_session = _Session()


class Kernel:
    def __init__(self, file: IfcFile, processes: int = 1) -> None:
        self._file, self._processes = file, processes
        self._seconds = limits.KERNEL_SECONDS

    def warm_up(self) -> None:
        """If the file is likely to need the child, that starts while plain bodies are read."""
        if any(map(self._file.by_type, ("IfcRelVoidsElement", "IfcBooleanResult"))):
            _child()

    def answers(self, jobs: Iterable[Job]) -> Iterator[tuple[Job, Answer]]:
        """In any order. More children join in once the work proves long enough to pay for them."""
        left, answers = deque(jobs), deque[tuple[Job, Answer]]()
        helpers: list[threading.Thread] = []
        try:
            for done, job in enumerate(_taken(left)):
                yield job, self._answer(job)
                yield from _taken(answers)
                if not done:
                    start = time.monotonic()  # the first job has waited for the child to start
                elif not helpers and _is_long(time.monotonic() - start, done, len(left)):
                    helpers = self._helpers(left, answers)
            for helper in helpers:
                helper.join()
            yield from _taken(answers)
            yield from ((job, self._answer(job)) for job in _taken(left))
        finally:
            left.clear()

    def _helpers(
        self, left: deque[Job], answers: deque[tuple[Job, Answer]]
    ) -> list[threading.Thread]:
        def work() -> None:
            for job in _taken(left):
                try:
                    answers.append((job, self._answer(job)))
                except Exception:
                    left.append(job)  # for the first child
                    break
            _end_session()

        affordable = _BYTES_FOR_HELPERS // len(step_bytes(self._file))
        count = min(self._processes - 1, _MOST_HELPERS, affordable, len(left))
        helpers = [threading.Thread(target=work, daemon=True) for _ in range(count)]
        for helper in helpers:
            helper.start()
        return helpers

    def _answer(self, job: Job) -> Answer:
        seconds = self._seconds
        try:
            child = self._child_at_work(job, seconds)
            try:
                with child.deadline(seconds):
                    return _decoded(child.receive())
            except EOFError:
                ending = child.ending()
        except BaseException:
            _end_session()  # its answer would be taken for the next job's
            raise
        if not child.was_late:
            return Answer(None, say("the geometry kernel crashed: {}", ending))
        # A thousand copies of one bad shape must not take a thousand times as long.
        self._seconds = min(seconds, max(seconds / 2, _LEAST_SECONDS))
        return Answer(None, say("the geometry kernel took over {:.3g} s", seconds))

    def _child_at_work(self, job: Job, seconds: float) -> Child:
        """The second try is for a child that was killed while it was idle."""
        model = (self, self._file.get_max_id())
        for _ in range(2):
            child = _child()
            try:
                content = None if _session.model == model else step_bytes(self._file)
                with child.deadline(_SECONDS_TO_START):
                    child.send((content, seconds, [job]))
                    child.receive()
            except EOFError:
                ending = child.ending()
            else:
                _session.model = model
                return child
        raise InputError(f"the process for the geometry kernel does not start: {ending}")


def _taken(queue: deque[T]) -> Iterator[T]:
    """Other threads may take from it too."""
    with suppress(IndexError):
        while True:
            yield queue.popleft()


def _is_long(seconds: float, done: int, left: int) -> bool:
    return seconds > _WORTH_SHARING / 8 and seconds / done * left > _WORTH_SHARING


def _end_session() -> None:
    if _session.child:
        _session.child.close()
    _session.child = _session.model = None


def _child() -> Child:
    if _session.child is None or not _session.child.is_usable:
        try:
            _session.child, _session.model = Child(_PROGRAM), None
        except OSError as error:
            raise InputError(
                f"the process for the geometry kernel does not start: {error.strerror}"
            ) from error
    return _session.child


def release_model() -> None:
    """Frees the memory that the child holds for the last file."""
    child, model, _session.model = _session.child, _session.model, None
    if child and model and child.is_usable:
        try:
            with child.deadline(limits.KERNEL_SECONDS):
                child.send((b"", 0.0, []))
                child.receive()
        except BaseException as error:
            child.close()
            if not isinstance(error, EOFError):
                raise


def _decoded(answer: Any) -> Answer:
    if isinstance(answer, int):
        return Answer(None, limits.too_many_triangles())
    vertices, faces, error = answer
    cause = say("the geometry kernel says: {}", verbatim(error)) if error else None
    if not faces:
        return Answer(None, cause or say("the geometry kernel makes nothing of it"))
    return Answer(triangles_in(vertices, faces), cause)
