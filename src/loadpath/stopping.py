"""How a command ends when it cannot go on: with one line, and never with a verdict's code."""

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from loadpath import memory
from loadpath.errors import InputError, mute_tracebacks
from loadpath.report.text import printable

CANNOT_RUN = 2
_REPEAT_SECONDS = 0.2


class _Stopped(BaseException):
    """Not a KeyboardInterrupt, which the argument parser would answer itself."""


def run_command(command: Callable[[], object]) -> None:
    """Sets the process up, and exits with the command's code."""
    # The matrices are small: threads in the linear algebra only take cores from other jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000, 20, 20)  # a run makes many objects that last, and few cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # names that a legacy code page cannot show
    atexit.register(gc.freeze)  # spares a last collection over all that the run has made
    sys.exit(_exit_code(lambda: _supervised(command) if memory.caps() else command()))


def _exit_code(command: Callable[[], object]) -> int:
    try:
        with orderly_stops():
            command()
    except SystemExit as ending:
        return int(ending.code or 0)
    except Exception as error:
        complain(cause_of(error))
        return CANNOT_RUN
    return 0


def _supervised(command: Callable[[], object]) -> None:
    memory.require_room()
    from loadpath.supervisor import Died, supervised

    try:
        sys.exit(supervised(lambda: _exit_code(command), _heeded_signals()))
    except Died as ending:
        complain(f"{_lack_of_memory()}, it seems: it ended with {ending}")
        sys.exit(CANNOT_RUN)


def cause_of(error: Exception, subject: object = None) -> str:
    import logging

    if not isinstance(error, InputError):
        logging.getLogger("loadpath").debug("the run broke", exc_info=error)
    if memory.is_out_of_memory(error):
        cause = _lack_of_memory()
    elif isinstance(error, InputError):
        return printable(str(error))
    else:
        cause = f"internal error, {type(error).__name__}: {error}. `loadpath --debug` shows where"
    return printable(cause if subject is None else f"{subject}: {cause}")


def _lack_of_memory() -> str:
    cap = min(memory.caps().values(), default=None)
    limit = f" under its limit of {cap / 1024**2:.0f} MB" if cap else ""
    return f"there is not enough memory for this run{limit}"


def complain(message: str) -> None:
    with suppress(OSError):
        print(f"loadpath: {message}", file=sys.stderr, flush=True)


def _heeded_signals() -> list[signal.Signals]:
    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    known = (getattr(signal, name) for name in names if hasattr(signal, name))
    return [each for each in known if signal.getsignal(each) is not signal.SIG_IGN]


@contextmanager
def orderly_stops() -> Iterator[None]:
    """Ctrl-C and a polite kill unwind the run, so that it tidies up. The exit code is a shell's."""
    received: list[int] = []
    owner, is_over = os.getpid(), False

    def stop(number: int, _frame: object) -> None:
        if os.getpid() != owner:
            os._exit(128 + number)
        if is_over:
            return
        received.append(number)
        # A finaliser or a library's import may print the exception and go on, so it comes again.
        mute_tracebacks()
        if sys.platform != "win32":
            signal.signal(signal.SIGALRM, stop)
            signal.setitimer(signal.ITIMER_REAL, _REPEAT_SECONDS)
        if not is_stopping(sys.exception()):  # a second one must not break off the tidying
            raise _Stopped

    try:
        for each in _heeded_signals():
            signal.signal(each, stop)
        yield
    except BaseException:
        is_over = True
        # Libraries turn an exception in a callback or an import into one of their own.
        if not received:
            raise
        complain(f"stopped by {signal.Signals(received[0]).name}. No output is left half written")
        raise SystemExit(128 + received[0]) from None
    finally:
        is_over = True
        if received and sys.platform != "win32":
            signal.setitimer(signal.ITIMER_REAL, 0)


def is_stopping(error: BaseException | None) -> bool:
    return error is not None and (isinstance(error, _Stopped) or is_stopping(error.__context__))


@contextmanager
def optional_output() -> Iterator[None]:
    """The results are written by now. A closed pipe or a full log does not change the verdict."""
    try:
        yield
        sys.stdout.flush()
    except (OSError, SystemExit) as error:  # rich exits with 1 on a closed pipe
        if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
            complain(f"the summary cannot be printed: {error.strerror}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
