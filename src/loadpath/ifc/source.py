"""Opens an IFC file without losing anything in silence."""

import codecs
import hashlib
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import ifcopenshell

from loadpath.errors import InputError
from loadpath.ifc import limits, step
from loadpath.ifc.cycles import require_no_cycles
from loadpath.ifc.parser import Entity, IfcFile, parse
from loadpath.ifc.unpacking import EXPORT_AS_STEP, file_bytes, require_size, unzipped
from loadpath.sentences import say

__all__ = ["Entity", "IfcFile", "Source", "open_source", "reopened", "step_bytes"]

_HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('{}'));
ENDSEC;
"""
"""Stands in for the file's own, since a damaged header crashes the parser."""
_TRAILER = re.compile(r"ENDSEC\s*;\s*END-ISO-10303-21\s*;")
_MOST_LOG_NOTES = 20


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    sha256: str
    text: str
    """The STEP text as the user gave it; `encoding` turns it back into the same bytes."""
    encoding: str
    file: IfcFile
    """A private copy, parsed from the repaired text."""
    notes: tuple[str, ...]
    damaged: dict[int, str]
    """Entities with a reference that leads nowhere, by STEP number, and the parser's words."""
    losses: tuple[str, ...]
    """Objects in the text that the parser threw away."""


def open_source(model: object) -> Source:
    """Opens a path, or copies an open `ifcopenshell.file` so that it is never changed."""
    if not isinstance(model, str | Path | ifcopenshell.file):
        raise TypeError(f"a model is a path or an ifcopenshell.file, not {type(model).__name__}")
    shown = model if isinstance(model, str | Path) else "the open model"
    try:
        if isinstance(model, str | Path):
            return _source(Path(model).name, file_bytes(Path(model)))
        return _source("model.ifc", model.to_string().encode())
    except OSError as error:
        raise InputError(f"{shown}: cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"{shown}: {error}") from error


def step_bytes(file: IfcFile) -> bytes:
    """A source's private copy as it now is. Writing all of it out would be slow."""
    content: bytes = file.loadpath_content
    added = range(file.loadpath_last_id + 1, file.get_max_id() + 1)
    if not added:
        return content
    lines = "".join(f"{file.by_id(id).to_string(True)};\n" for id in added)
    end = content.rindex(b"ENDSEC")
    return content[:end] + lines.encode("ascii", errors="replace") + content[end:]


def reopened(file: IfcFile) -> IfcFile:
    """After its entities were changed, which `step_bytes` would not show."""
    return _open(file.to_string().encode("ascii", errors="replace"))[0]


def _source(name: str, raw: bytes) -> Source:
    require_size(len(raw))
    content = unzipped(raw) if raw.startswith(b"PK") else raw
    encoding = _encoding_of(content)
    text = content.decode(encoding)
    _require_step_file(text)
    repaired, notes = _repaired(text, encoding)
    file, messages = _open(repaired.encode("ascii", errors="replace"))
    counted = Counter(messages)
    notes += [say("parser: {}", message) for message in list(counted)[:_MOST_LOG_NOTES]]
    if len(counted) > _MOST_LOG_NOTES:
        notes.append(say("parser: {} more messages", len(counted) - _MOST_LOG_NOTES))
    dangling = (re.search(r"used by instance #(\d+).*not found", message) for message in counted)
    damaged = {int(match[1]): match.string for match in dangling if match}
    losses = _losses(counted, repaired)
    digest = hashlib.sha256(raw).hexdigest()
    return Source(name, digest, text, encoding, file, tuple(notes), damaged, losses)


def _open(content: bytes) -> tuple[IfcFile, list[str]]:
    if step.bracket_depth(content) > limits.DEEPEST_BRACKETS:  # the parser recurses on them
        raise ValueError(f"its brackets nest deeper than the limit of {limits.DEEPEST_BRACKETS}")
    file, messages = parse(content)
    require_no_cycles(file)
    file.loadpath_content, file.loadpath_last_id = content, file.get_max_id()
    return file, messages


def _losses(messages: Iterable[str], text: str) -> tuple[str, ...]:
    unknown = {each: re.search(r"Entity with name '(\w+)' not found", each) for each in messages}
    objects = step.classes_with_global_ids(text) if any(unknown.values()) else set()
    return tuple(
        message
        for message, match in unknown.items()
        if (match[1].upper() in objects if match else message.startswith("Overwriting instance"))
    )


def _encoding_of(raw: bytes) -> str:
    if raw.startswith(codecs.BOM_UTF16_LE) or raw[1:4:2] == b"\0\0":
        return "utf-16-le"
    if raw.startswith(codecs.BOM_UTF16_BE) or raw[0:4:2] == b"\0\0":
        return "utf-16-be"
    return "latin-1"  # keeps every byte; each string is decoded on its own later


def _require_step_file(text: str) -> None:
    start = text[:4000].lstrip("\ufeff\xef\xbb\xbf \t\r\n")
    if not start and len(text) <= 4000:
        raise ValueError("the file is empty")
    if start.startswith("<") and "ifc" in start.lower():
        raise ValueError(EXPORT_AS_STEP)
    if not step.is_step(text):
        raise ValueError("not an IFC file: it does not begin with 'ISO-10303-21;'")


def _repaired(original: str, encoding: str) -> tuple[str, list[str]]:
    _, data = step.header_and_data(original)
    text = step.plain_data(data, _decoded if encoding == "latin-1" else str)
    if not data and _TRAILER.search(original[-20000:]):
        raise ValueError("the file has no DATA section")
    if not _TRAILER.search(text[-20000:]):
        lines = original.count("\n") + 1
        raise ValueError(
            f"the file is truncated: it stops at line {lines} without 'END-ISO-10303-21;'. "
            "Export or copy it again"
        )
    label = step.schema_label(original)
    schema = _schema_for(label.upper())
    notes: list[str] = (
        [say("the schema {} was read as {}", label, schema)] if schema != label else []
    )
    text = _HEADER.format(schema) + text
    text, stars = step.with_stars_unset(text, partial(_may_derive, schema))
    if stars:
        notes.append(say("'*' was read as '$' in {} entities", stars))
    return text, notes


def _decoded(literal: str) -> str:
    raw = literal.encode("latin-1")
    for encoding in ("utf-8", "cp1252"):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    return literal


def _schema_for(label: str) -> str:
    for prefix, schema in (("IFC2X", "IFC2X3"), ("IFC4X", "IFC4X3_ADD2"), ("IFC4", "IFC4")):
        if label.startswith(prefix):
            return schema
    raise ValueError(f"FILE_SCHEMA names '{label}', which is not IFC2X3, IFC4 or IFC4X3")


@cache
def _may_derive(schema: str, entity: str) -> bool:
    try:
        return any(ifcopenshell.schema_by_name(schema).declaration_by_name(entity).derived())
    except (RuntimeError, AttributeError):
        return True
