"""Reads a BCF 2.x or 3.0 archive leniently, and refuses a hostile one before unpacking it."""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from loadpath.errors import InputError
from loadpath.report.bcf.archive import (
    SNAPSHOT,
    TOPIC_FIELDS,
    VIEWPOINT,
    Archive,
    Comment,
    Document,
    Node,
    Topic,
    Viewpoint,
    as_bytes,
    parse,
)
from loadpath.report.bcf.attachments import DOCUMENTS, Places, stored
from loadpath.report.bcf.viewpoints import converted, is_before_2_1
from loadpath.report.text import printable
from loadpath.report.topics import UUID, stable_guid

_MOST_FILES = 50_000
_MOST_BYTES = 1024**3
_MOST_XML_BYTES = 20 * 1024**2
_MOST_RATIO = 100
"""Of unpacked to packed size. Real archives are mostly pictures, and barely shrink."""
_OWN_FILES = ("bcf.version", "project.bcfp", "extensions.xsd", "extensions.xml", "documents.xml")
_MARKUP = "markup.bcf"
_COMMENT_FIELDS = ("Date", "Author", "Comment", "ModifiedDate", "ModifiedAuthor")

_Finder = Callable[[str], str | None]


def read_archive(path: Path) -> Archive:
    try:
        with zipfile.ZipFile(path) as packed:
            archive = _archive(_from_the_root(_unpacked(packed, path.stat().st_size)))
        return replace(archive, saved=path.stat().st_mtime)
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
        name = _decoded(entry.filename).replace("\\", "/")
        if name.startswith("/") or ".." in name.split("/") or re.match(r"[A-Za-z]:", name):
            raise ValueError(f"the entry '{entry.filename}' names a path outside the archive")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"the entry '{name}' is not packed with deflate")
        if not name.endswith("/") and not name.startswith("__MACOSX/"):
            with packed.open(entry) as content:
                files[name] = content.read(entry.file_size)  # whatever the stream really holds
    return files


def _decoded(name: str) -> str:
    """Some viewers write a name in UTF-8 without saying so."""
    with suppress(UnicodeError):
        return name.encode("cp437").decode()
    return name


def _from_the_root(files: dict[str, bytes]) -> dict[str, bytes]:
    """An archive that was unpacked and packed again may lie in a folder."""
    versions = (name for name in files if posixpath.basename(name).lower() == "bcf.version")
    root = min(versions, key=len, default="")[: -len("bcf.version")]
    inside = ((name.removeprefix(root), content) for name, content in files.items())
    return {name.lower() if name.lower() in _OWN_FILES else name: each for name, each in inside}


def _archive(files: dict[str, bytes]) -> Archive:
    markups = {name: _xml(files, name) for name in files if name.lower().endswith(f"/{_MARKUP}")}
    own = {name: _xml(files, name) for name in _OWN_FILES if name in files}
    if "bcf.version" not in own and not markups:
        raise ValueError("it holds neither bcf.version nor a topic, so it is no BCF archive")
    version = _version(own.get("bcf.version"))
    topics = {posixpath.dirname(name): _topic(name, root) for name, root in markups.items()}
    if len({topic.guid for topic in topics.values()}) < len(markups):
        raise ValueError("two of its topics have the same GUID")
    archive = Archive(list(topics.values()))
    attached = {name: files[name] for name in files if name not in markups and name not in own}
    places = _share_out(attached, topics, own.get("documents.xml"), archive)
    for name, root in markups.items():
        folder = posixpath.dirname(name)
        _add_references(topics[folder], root, version, partial(places.find, folder=folder))
    project = own["project.bcfp"].find("Project") if "project.bcfp" in own else None
    if project is not None and project.get("ProjectId"):
        archive.project = (project.get("ProjectId", ""), project.findtext("Name") or "")
    return archive


def _xml(files: dict[str, bytes], name: str) -> Node:
    if len(files[name]) > _MOST_XML_BYTES:
        raise ValueError(f"{name} is over {_MOST_XML_BYTES // 1024**2} MB of XML")
    return parse(files[name], name)


def _version(root: Node | None) -> str:
    """That of its viewpoints. Those before 2.1 are known by their content, and converted."""
    stated = "" if root is None else root.get("VersionId", "").strip()
    if re.match(r"[4-9]|\d\d", stated):
        raise ValueError(f"it is BCF {stated}. Export it as BCF 2.1 or 3.0")
    return "3.0" if stated.startswith("3") else "2.1"


def _share_out(
    files: dict[str, bytes], topics: dict[str, Topic], index: Node | None, archive: Archive
) -> Places:
    """Gives each file to its topic, or else to the archive."""
    owners, places = {folder.casefold(): topic for folder, topic in topics.items()}, Places()
    listed = {} if index is None else {_guid(e.get("Guid"), ""): e for e in index.iter("Document")}
    for name, content in files.items():
        if name.lower().endswith(".bcfv"):
            _xml(files, name)
        parts = name.split("/")
        folders = {count: "/".join(parts[:count]).casefold() for count in range(1, len(parts))}
        if depth := max((n for n, folder in folders.items() if folder in owners), default=0):
            topic = owners[folders[depth]]
            places.add(
                name, f"{topic.guid}/{stored(topic.files, '/'.join(parts[depth:]), content)}"
            )
            continue
        path, guid = name, parts[-1][:36].lower()
        if len(parts) == 2 and parts[0].lower() == DOCUMENTS.lower() and UUID.fullmatch(guid):
            entry = _fields(listed[guid], ("Filename", "Description")) if guid in listed else {}
            path = f"{DOCUMENTS}/{guid}/{_file_name(entry.get('Filename', '')) or parts[-1]}"
            archive.descriptions[guid] = entry.get("Description", "")
            places.add(f"{DOCUMENTS}/{guid}", path)
        places.add(name, stored(archive.files, path, content))
    return places


def _file_name(text: str) -> str:
    return re.split(r"[/\\]", printable(text))[-1].strip(". ")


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


def _topic(name: str, root: Node) -> Topic:
    node, folder = root.find("Topic"), name.split("/")[-2]
    if node is None:
        raise ValueError(f"{name} has no Topic")
    guid = _guid(node.get("Guid") or folder, folder)
    comments = [*root.findall("Comment"), *node.findall("Comments/Comment")]
    names = ("TopicType", "TopicStatus", "ServerAssignedId")
    # Before 2.1, the status may stand in the comments alone.
    status = {"TopicStatus": said[-1]} if (said := _texts(root, "Comment/VerbalStatus")) else {}
    related = node.iter("RelatedTopic", "RelatedTopics")
    return Topic(
        guid,
        status | {name: text for name in names if (text := node.get(name, "").strip())},
        _fields(node, ("Title", "Priority", "Index", *TOPIC_FIELDS)),
        labels=_texts(node, "Labels", "Labels/Label"),
        links=_texts(node, "ReferenceLink", "ReferenceLinks/ReferenceLink"),
        related=[_guid(each.get("Guid"), "") for each in related if each.get("Guid")],
        comments=[_comment(each, f"{guid}:{number}") for number, each in enumerate(comments)],
        header_files=[each for header in root.findall("Header") for each in header.iter("File")],
        snippet=node.find("BimSnippet"),
    )


def _add_references(topic: Topic, root: Node, version: str, find: _Finder) -> None:
    def located(reference: str) -> str | None:
        """From the topic's folder."""
        path = find(reference) if reference.strip() else None
        inside = f"{topic.guid}/"
        return path and (path.removeprefix(inside) if path.startswith(inside) else f"../{path}")

    references = root.iter("DocumentReference", "DocumentReferences")
    topic.documents = [each for node in references if (each := _document(node, located))]
    entries = [*root.findall("Viewpoints"), *root.findall("Topic/Viewpoints/ViewPoint")]
    views = [(e.get("Guid"), _fields(e, ("Viewpoint", "Snapshot", "Index"))) for e in entries]
    if not views and located(VIEWPOINT):  # before 2.1 it need not be listed
        views = [(None, {"Viewpoint": VIEWPOINT, "Snapshot": SNAPSHOT})]
    for number, (guid, fields) in enumerate(views):
        names = [_in_the_topic(fields.get(tag, ""), located) for tag in ("Viewpoint", "Snapshot")]
        file, snapshot = (name if name in topic.files else None for name in names)
        guid = _guid(guid, f"{topic.guid}:view {number}")
        view = Viewpoint(guid, file, snapshot, version, fields.get("Index"))
        if file and is_before_2_1(content := _xml(topic.files, file)):
            topic.files[file] = as_bytes(converted(content, "2.1", guid))
            view = replace(view, version="2.1")
        topic.viewpoints.append(view)


def _in_the_topic(name: str, located: _Finder) -> str | None:
    if name.startswith(("/", "\\")) or ".." in re.split(r"[/\\]", name):
        raise ValueError(f"a viewpoint names '{name}', a path outside its topic")
    return located(name)


def _comment(node: Node, fallback: str) -> Comment:
    link = node.find("Viewpoint")
    viewpoint = None if link is None else _guid(link.get("Guid"), "")
    return Comment(_guid(node.get("Guid"), fallback), _fields(node, _COMMENT_FIELDS), viewpoint)


def _document(node: Node, located: _Finder) -> Document | None:
    """None for the list that 3.0 wraps round them, which has the name of an entry in 2.0."""
    fields = _fields(node, ("DocumentGuid", "Url", "ReferencedDocument", "Description"))
    if not fields:
        return None
    guid = _guid(node.get("Guid"), "") if node.get("Guid") else None
    location = fields.get("Url") or fields.get("ReferencedDocument", "")
    is_external = "Url" in fields or node.get("isExternal") in ("true", "1")
    if "DocumentGuid" in fields:
        location, is_external = f"../{DOCUMENTS}/{_guid(fields['DocumentGuid'], '')}", False
    path = None if is_external else located(location)
    return Document(guid, path or location, is_external, fields.get("Description"))
