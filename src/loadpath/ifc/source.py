"""Opens an IFC file without losing anything in silence."""

import codecs
import hashlib
import io
import re
import tempfile
import zipfile
import zlib
from collections import Counter
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias

import ifcopenshell

from loadpath.errors import InputError
from loadpath.ifc import step
from loadpath.sentences import say

IfcFile: TypeAlias = Any
Entity: TypeAlias = Any

_SCHEMA = re.compile(r"(FILE_SCHEMA\s*\(\s*\(\s*')([^']*)", re.IGNORECASE)
_TRAILER = re.compile(r"ENDSEC\s*;\s*(?:/\*.*?\*/\s*)*END-ISO-10303-21\s*;", re.DOTALL)
_EXPORT_AS_STEP = (
    "ifcXML is not supported. Export the model as IFC (the STEP format, .ifc) or as .ifczip "
    "from the authoring tool"
)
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
    if isinstance(model, ifcopenshell.file):
        return _parse("model.ifc", "the open model", model.to_string().encode())
    if not isinstance(model, str | Path):
        raise TypeError(f"a model is a path or an ifcopenshell.file, not {type(model).__name__}")
    try:
        return _parse(Path(model).name, str(model), Path(model).read_bytes())
    except OSError as error:
        raise InputError(f"{model}: cannot be read: {error.strerror}") from error


def _parse(name: str, shown: str, raw: bytes) -> Source:
    try:
        content = _unzipped(raw) if raw.startswith(b"PK") else raw
        encoding = _encoding_of(content)
        text = content.decode(encoding)
        _require_whole_step_file(text)
        repaired, notes = _repaired(text, encoding)
        file, messages = _open(repaired)
    except ValueError as error:
        raise InputError(f"{shown}: {error}") from error
    counted = Counter(messages)
    notes += [say("parser: {}", message) for message in list(counted)[:_MOST_LOG_NOTES]]
    if len(counted) > _MOST_LOG_NOTES:
        notes.append(say("parser: {} more messages", len(counted) - _MOST_LOG_NOTES))
    dangling = (re.search(r"used by instance #(\d+).*not found", message) for message in counted)
    damaged = {int(match[1]): match.string for match in dangling if match}
    losses = tuple(message for message in counted if _loses_an_object(message, repaired))
    digest = hashlib.sha256(raw).hexdigest()
    return Source(name, digest, text, encoding, file, tuple(notes), damaged, losses)


def _loses_an_object(message: str, text: str) -> bool:
    if unknown := re.search(r"Entity with name '(\w+)' not found", message):
        return bool(re.search(rf"=\s*{unknown[1]}\s*\(\s*'[\w$]{{22}}'", text, re.IGNORECASE))
    return message.startswith("Overwriting instance")


def _unzipped(raw: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
            models = [name for name in names if name.lower().endswith(".ifc")]
            if len(models) == 1:
                return archive.read(models[0])
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ValueError(f"the ZIP archive is damaged, truncated or locked: {error}") from error
    if models:
        raise ValueError(f"the archive holds {len(models)} models. Unzip it and name each one")
    if any(name.lower().endswith(".ifcxml") for name in names):
        raise ValueError(_EXPORT_AS_STEP)
    raise ValueError("the archive holds no .ifc file")


def _encoding_of(raw: bytes) -> str:
    if raw.startswith(codecs.BOM_UTF16_LE) or raw[1:4:2] == b"\0\0":
        return "utf-16-le"
    if raw.startswith(codecs.BOM_UTF16_BE) or raw[0:4:2] == b"\0\0":
        return "utf-16-be"
    return "latin-1"  # keeps every byte; each string is decoded on its own later


def _require_whole_step_file(text: str) -> None:
    start = text[:4000].lstrip("\ufeff\xef\xbb\xbf \t\r\n")
    if not start:
        raise ValueError("the file is empty")
    if start.startswith("<") and "ifc" in start.lower():
        raise ValueError(_EXPORT_AS_STEP)
    if not re.match(r"(?:/\*.*?\*/\s*)*ISO-10303-21\s*;", start, re.DOTALL):
        raise ValueError("not an IFC file: it does not begin with 'ISO-10303-21;'")
    if not _TRAILER.search(text[-20000:]):
        lines = text.count("\n") + 1
        raise ValueError(
            f"the file is truncated: it stops at line {lines} without 'END-ISO-10303-21;'. "
            "Export or copy it again"
        )


def _repaired(text: str, encoding: str) -> tuple[str, list[str]]:
    notes: list[str] = []
    text = step.with_strings_escaped(text, _decoded if encoding == "latin-1" else str)
    text = text[text.index("ISO-10303-21") :].replace("\r\n", "\n").replace("\r", "\n")
    label = match[2] if (match := _SCHEMA.search(text)) else ""
    schema = _schema_for(label.upper())
    if schema != label:
        text = _SCHEMA.sub(rf"\g<1>{schema}", text, count=1)
        notes.append(say("the schema {} was read as {}", label, schema))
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


def _open(text: str) -> tuple[IfcFile, list[str]]:
    log = new_log()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.ifc"
        path.write_bytes(text.encode("ascii", errors="replace"))
        try:
            file = ifcopenshell.open(path, logger=log)
        except ifcopenshell.Error as error:
            detail = next(iter(log_messages(log)), str(error))
            raise ValueError(f"the IFC text cannot be parsed: {detail}") from error
    file.loadpath_log = log  # the file keeps a bare pointer to its logger
    return file, log_messages(log)


def new_log() -> Any:
    log = ifcopenshell.logger()
    log.output_format(ifcopenshell.logger.FMT_INMEMORY)
    log.verbosity(ifcopenshell.logger.LOG_WARNING)
    return log


def log_messages(log: Any) -> list[str]:
    # Offsets count in the repaired text, so they would mislead.
    messages = (re.sub(r" at offset \d+", "", entry.message) for entry in log.log_messages())
    return [" ".join(message.split())[:300] for message in messages]
