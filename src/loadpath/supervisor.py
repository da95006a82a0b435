"""Under a cap on memory, a command runs in a fork, so that a native crash can still be reported."""

import os
import signal
import sys
import time
from collections.abc import Callable, Collection
from contextlib import suppress

from loadpath.children import end_with_the_parent, ending_of
from loadpath.errors import mute_tracebacks

_GRACE_SECONDS = 5.0


class Died(Exception):
    """The fork gave no exit code of its own. The message says how it ended."""


def supervised(command: Callable[[], int], stops: Collection[signal.Signals]) -> int:
    """Gives the command's exit code, in both processes. A stop is handed on to the fork."""
    watched = {signal.SIGCHLD, *stops}
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if ignored, its status would be lost
    incoming, outgoing = os.pipe()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, watched)
    pid = os.fork()
    if not pid:
        end_with_the_parent()
        if "--debug" not in sys.argv:
            _mute_last_words()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        code = command()
        os.write(outgoing, bytes([code]))
        return code
    status, stop = _awaited(pid, watched)
    os.set_blocking(incoming, False)  # a worker of the fork may still hold the other end
    with suppress(BlockingIOError):
        return os.read(incoming, 1)[0]
    if stop:
        signal.raise_signal(stop)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    raise Died(ending_of(os.waitstatus_to_exitcode(status)))


def _mute_last_words() -> None:
    """Native code writes to the descriptor, and the command to `sys.stderr`."""
    mute_tracebacks()
    if sys.stderr:
        sys.stderr = os.fdopen(os.dup(2), "w", 1, sys.stderr.encoding, "replace")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def _awaited(pid: int, watched: Collection[signal.Signals]) -> tuple[int, int | None]:
    """Its status, and the first stop. One that native code keeps it from heeding kills it."""
    stop, deadline = None, 0.0
    while not (ended := os.waitpid(pid, os.WNOHANG))[0]:
        received = signal.sigtimedwait(watched, 1)
        if received and received.si_signo != signal.SIGCHLD and not stop:
            stop, deadline = received.si_signo, time.monotonic() + _GRACE_SECONDS
            os.kill(pid, stop)
        if stop and time.monotonic() > deadline:
            os.kill(pid, signal.SIGKILL)
    return ended[1], stop
