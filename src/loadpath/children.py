"""Child processes that exchange objects with their parent and do not outlive it.

They are fresh interpreters on every system. `multiprocessing` would run the caller's script
again, and refuses to start from a daemon such as a Dask worker.
"""

import errno
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from loadpath import memory

_PR_SET_PDEATHSIG = 1
_TICK_SECONDS = 0.25


class Channel:
    """Both methods raise EOFError once the other side is gone."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self.incoming, self._outgoing = incoming, outgoing

    def send(self, message: object) -> None:
        try:
            pickle.dump(message, self._outgoing)
            self._outgoing.flush()
        except OSError as error:
            raise EOFError from error

    def receive(self) -> Any:
        try:
            return pickle.load(self.incoming)
        except (OSError, pickle.UnpicklingError) as error:
            raise EOFError from error


class Child(Channel):
    """Runs a module, which calls `parent()`. On Linux it ends with the thread that started it."""

    def __init__(self, module: str) -> None:
        paths = os.pathsep.join(str(Path(each).absolute()) for each in sys.path)
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **memory.ONE_THREAD, "PYTHONPATH": paths},
        )
        assert process.stdin and process.stdout
        super().__init__(process.stdout, process.stdin)
        self._owner = os.getpid()
        self.was_late, self._kills = False, memory.kills()
        self.close = weakref.finalize(self, _close, process, self._owner)

    @property
    def is_usable(self) -> bool:
        """A fork of this process must not talk to it."""
        return self._owner == os.getpid() and self._process.poll() is None

    def kill(self) -> None:
        """Unlike `close`, this is safe while another thread waits for a message."""
        self._process.kill()

    @contextmanager
    def deadline(self, seconds: float) -> Iterator[None]:
        """Kills it if the block takes longer. It counts ticks, which a suspended run lacks."""
        is_done = threading.Event()

        def watch() -> None:
            if not any(
                is_done.wait(_TICK_SECONDS) for _ in range(math.ceil(seconds / _TICK_SECONDS))
            ):
                self.was_late = True
                self.kill()

        memory.require_room()
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            is_done.set()
            watcher.join()

    def ending(self) -> str:
        """How it ended, once the channel has broken. If for lack of memory, that is raised."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        self.close()
        code = self._process.returncode
        was_killed = ending_of(code) == "SIGKILL" and memory.kills() > self._kills
        if was_killed or code == errno.ENOMEM or memory.may_have_starved_a_child():
            raise MemoryError
        return ending_of(code)


class _ToParent(Channel):
    def send(self, message: object) -> None:
        if memory.is_at_the_cap():
            os._exit(errno.ENOMEM)
        super().send(message)


def ending_of(code: int) -> str:
    return {-number: number.name for number in signal.Signals}.get(code, f"exit code {code}")


def _close(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if owner == os.getpid():
        process.kill()
        with suppress(OSError), process:  # closes the pipes
            pass
        process.wait()


def end_with_the_parent() -> None:
    """And leaves no core file if it crashes."""
    if sys.platform == "linux":
        import ctypes
        import resource

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def parent() -> Channel:
    """Takes over the standard streams, so that what a library prints cannot garble a message."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    end_with_the_parent()
    memory.caps()  # before the child sets one of its own
    channel = _ToParent(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1):
        os.dup2(nowhere, stream)
    return channel
