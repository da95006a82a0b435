"""Where an archive's files belong. Viewers on Windows heed neither case nor the kind of slash."""

import posixpath
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from urllib.parse import unquote

from loadpath.report.bcf.archive import Document, Viewpoint

DOCUMENTS = "Documents"
"""BCF 3.0 keeps a file there under a GUID. Elsewhere it is `Documents/GUID/its name`."""


def stored(files: dict[str, bytes], name: str, content: bytes) -> str:
    """Adds a file, under another name if a different one is in the way."""
    while files.setdefault(name, content) != content:
        folder, base = posixpath.split(name)
        name = posixpath.join(folder, f"{zlib.crc32(content):08x}-{base}")
    return name


def with_attachments(documents: Iterable[Document], moved: Mapping[str, str]) -> list[Document]:
    return [replace(each, location=moved.get(each.location, each.location)) for each in documents]


def with_files(views: Iterable[Viewpoint], moved: Mapping[str, str]) -> list[Viewpoint]:
    def now(name: str | None) -> str | None:
        return name and moved.get(name, name)

    return [replace(view, file=now(view.file), snapshot=now(view.snapshot)) for view in views]


def file_names(views: Iterable[Viewpoint]) -> set[str]:
    return {name for view in views for name in (view.file, view.snapshot) if name}


class Places:
    """The path that each entry of an archive gets, by the path that it had."""

    def __init__(self) -> None:
        self._exact: dict[str, str] = {}
        self._folded: dict[str, str] = {}

    def add(self, old: str, new: str) -> None:
        self._exact[old] = self._folded[old.casefold()] = new

    def find(self, reference: str, folder: str) -> str | None:
        """A reference counts from its topic's folder, or in some viewers from the root."""
        reference = reference.strip().replace("\\", "/")
        for start in (folder, ""):
            for spelling in (reference, unquote(reference)):
                path = posixpath.normpath(posixpath.join(start, spelling)).lstrip("/")
                if found := self._exact.get(path) or self._folded.get(path.casefold()):
                    return found
        return None
