"""Reads a BCF 2.x or 3.0 archive leniently, and refuses a hostile one before unpacking it."""

import re
import zipfile
import zlib
from datetime import UTC, datetime
from pathlib import Path

from loadpath.errors import InputError
from loadpath.report.bcf.archive import (
    TOPIC_FIELDS,
    Archive,
    Comment,
    Document,
    Node,
    Topic,
    Viewpoint,
    parse,
)
from loadpath.report.topics import UUID, stable_guid

_MOST_FILES = 50_000
_MOST_BYTES = 1024**3
_MOST_XML_BYTES = 20 * 1024**2
_MOST_RATIO = 100
"""Of unpacked to packed size. Real archives are mostly pictures, and barely shrink."""
_OWN_FILES = (
    "bcf.version",
    "project.bcfp",
    "extensions.xsd",
    "extensions.xml",
    "documents.xml",
    "markup.xsd",
)
_COMMENT_FIELDS = ("Date", "Author", "Comment", "ModifiedDate", "ModifiedAuthor")


def read_archive(path: Path) -> Archive:
    try:
        with zipfile.ZipFile(path) as packed:
            return _archive(_unpacked(packed, path.stat().st_size))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{path}: not a readable BCF archive: {error}") from error
    except ValueError as error:
        raise InputError(f"{path}: refused: {error}") from error


def _unpacked(packed: zipfile.ZipFile, packed_size: int) -> dict[str, bytes]:
    entries = packed.infolist()
    size = sum(entry.file_size for entry in entries)
    if len(entries) > _MOST_FILES or size > min(
        _MOST_BYTES, _MOST_RATIO * packed_size + 5 * 1024**2
    ):
        raise ValueError(
            f"it would unpack to {size / 1024**2:.0f} MB in {len(entries)} files, like a zip bomb"
        )
    files = {}
    for entry in entries:
        name = entry.filename.replace("\\", "/")
        if name.startswith("/") or ".." in name.split("/") or re.match(r"[A-Za-z]:", name):
            raise ValueError(f"the entry '{entry.filename}' names a path outside the archive")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"the entry '{name}' is not packed with deflate")
        if not name.endswith("/") and not name.startswith("__MACOSX/"):
            with packed.open(entry) as content:
                files[name] = content.read(entry.file_size)  # whatever the stream really holds
    return files


def _archive(files: dict[str, bytes]) -> Archive:
    for name, content in files.items():
        if name.endswith((".bcf", ".bcfv", ".bcfp", ".version")) or name in _OWN_FILES:
            if len(content) > _MOST_XML_BYTES:
                raise ValueError(f"{name} is over {_MOST_XML_BYTES // 1024**2} MB of XML")
            parse(content, name)
    folders: dict[str, dict[str, bytes]] = {
        name.removesuffix("/markup.bcf"): {} for name in files if name.endswith("/markup.bcf")
    }
    if "bcf.version" not in files and not folders:
        raise ValueError("it holds neither bcf.version nor a topic, so it is no BCF archive")
    archive = Archive()
    for name, content in files.items():
        folder, _, rest = name.partition("/")
        folder, rest = (folder, rest) if folder in folders else name.rpartition("/")[::2]
        if folder in folders:
            folders[folder][rest] = content
        elif name not in _OWN_FILES:
            archive.files[name] = content
    version = parse(files["bcf.version"], "").get("VersionId", "") if "bcf.version" in files else ""
    topics = (
        _topic(name, own, "3.0" if version.startswith("3") else "2.1")
        for name, own in folders.items()
    )
    archive.topics = list({topic.guid: topic for topic in topics}.values())
    project = parse(files["project.bcfp"], "").find("Project") if "project.bcfp" in files else None
    if project is not None and project.get("ProjectId"):
        archive.project = (project.get("ProjectId", ""), project.findtext("Name") or "")
    return archive


def _guid(text: str | None, fallback: str) -> str:
    text = (text or "").strip("{} ")
    return text.lower() if UUID.fullmatch(text) else stable_guid(text or fallback)


def _fields(node: Node, names: tuple[str, ...]) -> dict[str, str]:
    found = {name: text for name in names if (text := (node.findtext(name) or "").strip())}
    dates = {name: _date(text) for name, text in found.items() if name.endswith("Date")}
    return {name: text for name, text in (found | dates).items() if text}


def _date(text: str) -> str:
    """Viewers write bare dates and zones without a colon, which the schemas refuse."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return ""
    return moment.replace(tzinfo=moment.tzinfo or UTC).isoformat().replace("+00:00", "Z")


def _texts(node: Node, *paths: str) -> list[str]:
    return [
        text for path in paths for each in node.findall(path) if (text := (each.text or "").strip())
    ]


def _topic(folder: str, files: dict[str, bytes], version: str) -> Topic:
    root = parse(files.pop("markup.bcf"), folder)
    node = root.find("Topic")
    if node is None:
        raise ValueError(f"{folder}/markup.bcf has no Topic")
    guid = _guid(node.get("Guid") or folder, folder)
    comments = [*root.findall("Comment"), *node.findall("Comments/Comment")]
    viewpoints = [*root.findall("Viewpoints"), *node.findall("Viewpoints/ViewPoint")]
    return Topic(
        guid,
        version,
        {
            name: text
            for name in ("TopicType", "TopicStatus", "ServerAssignedId")
            if (text := node.get(name, "").strip())
        },
        _fields(node, ("Title", "Priority", "Index", *TOPIC_FIELDS)),
        labels=_texts(node, "Labels", "Labels/Label"),
        links=_texts(node, "ReferenceLink", "ReferenceLinks/ReferenceLink"),
        related=[_guid(each.get("Guid"), "") for each in node.iter("RelatedTopic")],
        documents=[_document(each) for each in node.iter("DocumentReference")],
        comments=[_comment(each, f"{guid}:{number}") for number, each in enumerate(comments)],
        viewpoints=[
            _viewpoint(each, files, f"{guid}:view {number}")
            for number, each in enumerate(viewpoints)
        ],
        header_files=[each for header in root.findall("Header") for each in header.iter("File")],
        snippet=node.find("BimSnippet"),
        files=files,
    )


def _comment(node: Node, fallback: str) -> Comment:
    link = node.find("Viewpoint")
    viewpoint = None if link is None else _guid(link.get("Guid"), "")
    return Comment(_guid(node.get("Guid"), fallback), _fields(node, _COMMENT_FIELDS), viewpoint)


def _viewpoint(node: Node, files: dict[str, bytes], fallback: str) -> Viewpoint:
    names = [(node.findtext(tag) or "").strip() for tag in ("Viewpoint", "Snapshot")]
    for name in names:
        if name.startswith(("/", "\\")) or ".." in re.split(r"[/\\]", name):
            raise ValueError(f"a viewpoint names '{name}', a path outside its topic")
    file, snapshot = (name if name in files else None for name in names)
    return Viewpoint(_guid(node.get("Guid"), fallback), file, snapshot)


def _document(node: Node) -> Document:
    guid = _guid(node.get("Guid"), "") if node.get("Guid") else None
    description = (node.findtext("Description") or "").strip() or None
    if stored := node.findtext("DocumentGuid"):
        return Document(guid, f"../Documents/{stored.strip()}", False, description)
    url = node.findtext("Url")
    location = (url or node.findtext("ReferencedDocument") or "").strip()
    return Document(guid, location, bool(url) or node.get("isExternal") == "true", description)
