"""Tells a lack of memory from a fault of the model, and keeps clear of a cap such as `ulimit -v`.

At the cap, native libraries crash, spin, or go on with a part of their work undone. So a process
that has come close to it is out of memory, whatever it reports.
"""

import errno
import math
import os
import re
import sys
from functools import cache

_MB = 1024**2
_MARGIN = 16 * _MB
"""More than a thread's stack: Python waits for ever for a thread that cannot get under way."""
_LIBRARIES = 384 * _MB
"""The address space that the native libraries take, with their buffers."""
_M_ARENA_MAX = -8
_NATIVE_WORDS = re.compile(
    r"bad[_ ]alloc|malloc fails|(?:out ?of|insufficient|not enough|cannot allocate) ?memory",
    re.IGNORECASE,
)
"""Of C++, SuperLU, Open CASCADE, Qhull and the loader, none of which raises MemoryError."""
_NATIVE_ERRORS = ("RuntimeError", "QhullError", "GEOSException", "ImportError")

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@cache
def caps() -> dict[str, int]:
    """Those that the process began with, in bytes, by the line of its status that counts."""
    if sys.platform != "linux":
        return {}
    import resource

    kinds = {"VmPeak": resource.RLIMIT_AS, "VmData": resource.RLIMIT_DATA}
    limits = {line: resource.getrlimit(kind)[0] for line, kind in kinds.items()}
    return {line: limit for line, limit in limits.items() if limit != resource.RLIM_INFINITY}


def _figures(path: str) -> dict[str, int]:
    """Those of a table that Linux keeps. Other systems have none."""
    try:
        with open(path, "rb") as table:  # noqa: PTH123 (pathlib is slow to load)
            rows = re.findall(r"(?m)^(\w+):?\s+(\d+)", table.read().decode("latin-1"))
    except OSError:
        return {}
    return {name: int(figure) for name, figure in rows}


def kills() -> int:
    """How many processes the system has killed for memory, as at a container's limit."""
    return _figures("/proc/vmstat").get("oom_kill", 0)


def _room() -> float:
    if not caps():
        return math.inf
    used = _figures("/proc/self/status")
    return min(cap - 1024 * used.get(line, 0) for line, cap in caps().items())


def is_at_the_cap() -> bool:
    return _room() < _MARGIN


def require_room() -> None:
    if is_at_the_cap():
        raise MemoryError


def is_out_of_memory(error: BaseException | None) -> bool:
    if error is None:
        return is_at_the_cap()
    return (
        isinstance(error, MemoryError)
        or (isinstance(error, OSError) and error.errno == errno.ENOMEM)
        or (type(error).__name__ in _NATIVE_ERRORS and bool(_NATIVE_WORDS.search(str(error))))
        or (isinstance(error, ImportError) and bool(caps()) and "failed to map" in str(error))
        or is_out_of_memory(error.__cause__ or error.__context__)
    )


def raise_if_out_of_memory(error: BaseException) -> None:
    """For every handler that lets the run go on: a verdict must not depend on the machine."""
    if is_out_of_memory(error):
        raise MemoryError from error


def may_have_starved_a_child() -> bool:
    """For one that has died. The system tells only how much of its memory was resident."""
    if not caps():
        return False
    import resource

    resident = 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return resident + _LIBRARIES > min(caps().values())


def reserve_buffers() -> None:
    """OpenBLAS maps its buffer at its first use, and tries for ever if there is no room by then.

    numpy and scipy each bring their own. Without a cap, they are loaded only when needed.
    """
    if not caps() or "scipy.linalg" in sys.modules:
        return
    if _room() < _LIBRARIES:
        raise MemoryError
    import ctypes

    os.environ.update(ONE_THREAD, MALLOC_ARENA_MAX="1")  # each thread would reserve its own
    if limit_arenas := getattr(ctypes.CDLL(None), "mallopt", None):
        limit_arenas(_M_ARENA_MAX, 1)
    import numpy as np
    import scipy.linalg

    matrix = np.eye(256)  # small ones are worked on the stack
    scipy.linalg.lu_factor(np.linalg.inv(matrix @ matrix))
