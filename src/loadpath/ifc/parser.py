"""Hands STEP text to IfcOpenShell's parser, and keeps what that says."""

import os
import re
import sys
import tempfile
import weakref
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import ifcopenshell

IfcFile: TypeAlias = Any
Entity: TypeAlias = Any


def parse(content: bytes, *, lazy: bool = False) -> tuple[IfcFile, list[str]]:
    """The parser reports only on what it reads from a path. `lazy` is a wish."""
    log = new_log()
    try:
        file = _from_memory(content, log, lazy) or _from_disk(content, log)
    except ifcopenshell.Error as error:
        detail = next(iter(log_messages(log)), str(error))
        raise ValueError(f"the IFC text cannot be parsed: {detail}") from error
    except OSError as error:
        place, cause = tempfile.gettempdir(), error.strerror or error
        raise ValueError(f"its working copy cannot be written to {place}: {cause}") from error
    file.loadpath_log = log  # the file keeps a bare pointer to its logger
    return file, log_messages(log)


def _from_memory(content: bytes, log: Any, lazy: bool) -> IfcFile | None:
    """Needs no room on a disk, and leaves nothing there if the process is killed."""
    if sys.platform == "linux" and hasattr(os, "memfd_create"):
        with suppress(OSError), os.fdopen(os.memfd_create("model"), "wb") as memory:
            memory.write(content)
            memory.flush()
            descriptor = os.dup(memory.fileno()) if lazy else memory.fileno()
            file = ifcopenshell.open(f"/proc/self/fd/{descriptor}", ".ifc", logger=log, lazy=lazy)
            if lazy:
                weakref.finalize(file, os.close, descriptor)
            return file
    return None


def _from_disk(content: bytes, log: Any) -> IfcFile:
    with tempfile.TemporaryDirectory(prefix="loadpath-") as folder:
        path = Path(folder) / "model.ifc"
        path.write_bytes(content)
        return ifcopenshell.open(path, logger=log)


def read(entity: Entity, attribute: str) -> Any:
    """As `entity.attribute`, but quicker, for what is read for every bar."""
    return entity.get_argument(attribute)


def entities_in(value: object) -> list[Entity]:
    """The parser lets any attribute hold anything."""
    values = value if isinstance(value, tuple) else (value,)
    return [each for each in values if isinstance(each, ifcopenshell.entity_instance)]


def text_in(value: object) -> str:
    return "" if value is None else str(value)


def new_log() -> Any:
    log = ifcopenshell.logger()
    log.output_format(ifcopenshell.logger.FMT_INMEMORY)
    log.verbosity(ifcopenshell.logger.LOG_WARNING)
    return log


def log_messages(log: Any) -> list[str]:
    # Offsets count in the repaired text, so they would mislead.
    messages = (re.sub(r" at offset \d+", "", entry.message) for entry in log.log_messages())
    return [" ".join(message.split())[:300] for message in messages]
