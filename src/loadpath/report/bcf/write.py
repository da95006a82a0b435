"""Writes an archive as BCF 2.1 or 3.0."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable
from dataclasses import replace

from lxml import etree

from loadpath.report.bcf.archive import (
    TOPIC_FIELDS,
    Archive,
    Comment,
    Node,
    Topic,
    add,
    as_bytes,
    parse,
)
from loadpath.report.bcf.attachments import DOCUMENTS
from loadpath.report.bcf.viewpoints import converted
from loadpath.report.topics import UUID, stable_guid

_XS = "http://www.w3.org/2001/XMLSchema"
_DEFAULTS = {
    "Title": "Untitled",
    "CreationDate": "1970-01-01T00:00:00Z",
    "CreationAuthor": "unknown",
}
_COMMENT_DEFAULTS = {"Date": _DEFAULTS["CreationDate"], "Author": "unknown"}
_DOCUMENT = re.compile(rf"{DOCUMENTS}/({UUID.pattern})/[^/]+")
_STATUSES = ("Open", "In Progress", "Closed", "ReOpened")


def write_archive(archive: Archive, version: str) -> bytes:
    topics = [_in_version(topic, version) for topic in archive.topics]
    files = {
        "bcf.version": as_bytes(_version(version)),
        "project.bcfp": as_bytes(_project(archive, version)),
    }
    if version == "2.1":
        files["extensions.xsd"] = as_bytes(_extension_schema(_value_lists(topics)))
    else:
        files["extensions.xml"] = as_bytes(_extensions(_value_lists(topics)))
    files |= archive.files
    for topic in topics:
        files[f"{topic.guid}/"] = b""
        files |= {f"{topic.guid}/{name}": content for name, content in topic.files.items()}
    documents = _Documents(files)
    for topic in topics:
        files[f"{topic.guid}/markup.bcf"] = as_bytes(_Markup(topic, version, documents).root)
    if version == "3.0":
        documents.move_in(archive.descriptions)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as packed:
        for name, content in files.items():
            is_packed = name.endswith((".png", ".jpg", "/"))
            packed.writestr(
                name, content, zipfile.ZIP_STORED if is_packed else zipfile.ZIP_DEFLATED
            )
    return buffer.getvalue()


def _in_version(topic: Topic, version: str) -> Topic:
    defaults = {"TopicType": "Issue", "TopicStatus": "Open"} if version == "3.0" else {}
    files = topic.files | {
        view.file: as_bytes(converted(parse(topic.files[view.file], view.file), version, view.guid))
        for view in topic.viewpoints
        if view.version != version and view.file and view.file in topic.files
    }
    return replace(topic, attributes=defaults | topic.attributes, files=files)


def _version(version: str) -> Node:
    root = etree.Element("Version", VersionId=version)
    if version == "2.1":
        add(root, "DetailedVersion", version)
    return root


def _project(archive: Archive, version: str) -> Node:
    root = etree.Element("ProjectExtension" if version == "2.1" else "ProjectInfo")
    id, name = archive.project or (stable_guid("project"), "")
    project = add(root, "Project", ProjectId=id)
    if name.strip():
        add(project, "Name", name)
    if version == "2.1":
        add(root, "ExtensionSchema", "extensions.xsd")
    return root


def _value_lists(topics: list[Topic]) -> dict[tuple[str, str, str], list[str]]:
    """By the type's name in 2.1, and the list's and the entry's in 3.0."""

    def used(values: Callable[[Topic], Iterable[str | None]], *always: str) -> list[str]:
        return list(dict.fromkeys([*always, *(v for topic in topics for v in values(topic) if v)]))

    def users(topic: Topic) -> list[str | None]:
        named = [
            topic.fields.get(key) for key in ("CreationAuthor", "ModifiedAuthor", "AssignedTo")
        ]
        return named + [
            c.fields.get(key) for c in topic.comments for key in ("Author", "ModifiedAuthor")
        ]

    return {
        ("TopicType", "TopicTypes", "TopicType"): used(
            lambda t: [t.attributes.get("TopicType")], "Error", "Request"
        ),
        ("TopicStatus", "TopicStatuses", "TopicStatus"): used(
            lambda t: [t.attributes.get("TopicStatus")], *_STATUSES
        ),
        ("Priority", "Priorities", "Priority"): used(
            lambda t: [t.fields.get("Priority")], "High", "Normal"
        ),
        ("TopicLabel", "TopicLabels", "TopicLabel"): used(lambda t: t.labels),
        ("", "Users", "User"): used(users),
        ("", "SnippetTypes", "SnippetType"): used(
            lambda t: [] if t.snippet is None else [t.snippet.get("SnippetType")]
        ),
        ("Stage", "Stages", "Stage"): used(lambda t: [t.fields.get("Stage")]),
    }


def _extension_schema(lists: dict[tuple[str, str, str], list[str]]) -> Node:
    root = etree.Element(f"{{{_XS}}}schema", nsmap={"xs": _XS})
    redefine = add(root, f"{{{_XS}}}redefine", schemaLocation="markup.xsd")
    for (name, _, _), values in lists.items():
        if name and values:
            restriction = add(
                add(redefine, f"{{{_XS}}}simpleType", name=name), f"{{{_XS}}}restriction", base=name
            )
            for value in values:
                add(restriction, f"{{{_XS}}}enumeration", value=value)
    return root


def _extensions(lists: dict[tuple[str, str, str], list[str]]) -> Node:
    root = etree.Element("Extensions")
    for (_, plural, singular), values in lists.items():
        parent = add(root, plural)
        for value in values:
            add(parent, singular, value)
    return root


class _Documents:
    """BCF 3.0 keeps attachments in one folder, by GUID."""

    def __init__(self, files: dict[str, bytes]) -> None:
        self._files = files
        self._guids = {path: match[1] for path in files if (match := _DOCUMENT.fullmatch(path))}

    def guid_of(self, path: str) -> str | None:
        if path not in self._files:
            return None
        content = zlib.crc32(self._files[path])
        return self._guids.setdefault(path, stable_guid(f"{path}:{content}"))

    def move_in(self, descriptions: dict[str, str]) -> None:
        """A file from elsewhere also stays there, where a viewpoint or a header may name it."""
        root = etree.Element("DocumentInfo")
        parent = add(root, "Documents")
        for path, guid in self._guids.items():
            content = self._files.pop(path) if _DOCUMENT.fullmatch(path) else self._files[path]
            self._files[f"{DOCUMENTS}/{guid}"] = content
            texts = {"Filename": posixpath.basename(path), "Description": descriptions.get(guid)}
            _add_given(add(parent, "Document", Guid=guid), texts)
        if self._guids:
            self._files["documents.xml"] = as_bytes(root)


class _Markup:
    def __init__(self, topic: Topic, version: str, documents: _Documents) -> None:
        self._topic, self._is_3, self._documents = topic, version == "3.0", documents
        self.root = etree.Element("Markup")
        self._add_header()
        attributes = {
            k: v for k, v in topic.attributes.items() if self._is_3 or k != "ServerAssignedId"
        }
        node = add(self.root, "Topic", Guid=topic.guid, **attributes)
        self._add_fields(node)
        self._add_references(node)
        holder = node if self._is_3 else self.root
        comments = self._list(holder, "Comments")
        for comment in topic.comments:
            self._add_comment(comments, comment)
        viewpoints = self._list(holder, "Viewpoints")
        for viewpoint in topic.viewpoints:
            entry = add(
                viewpoints, "ViewPoint" if self._is_3 else "Viewpoints", Guid=viewpoint.guid
            )
            _add_given(entry, {"Viewpoint": viewpoint.file, "Snapshot": viewpoint.snapshot})
            _add_given(entry, {"Index": viewpoint.index})

    def _list(self, parent: Node, wrapper: str) -> Node:
        """3.0 wraps its lists; 2.1 repeats the entries."""
        return add(parent, wrapper) if self._is_3 else parent

    def _external(self, source: Node) -> dict[str, str]:
        value = source.get("isExternal") or source.get("IsExternal")
        return {"IsExternal" if self._is_3 else "isExternal": value} if value else {}

    def _add_header(self) -> None:
        if self._topic.header_files:
            parent = self._list(add(self.root, "Header"), "Files")
            for file in self._topic.header_files:
                ids = {
                    key: id
                    for key in ("IfcProject", "IfcSpatialStructureElement")
                    if len(id := file.get(key, "")) == 22
                }
                entry = add(parent, "File", **ids, **self._external(file))
                _add_given(
                    entry, {tag: file.findtext(tag) for tag in ("Filename", "Date", "Reference")}
                )

    def _add_fields(self, node: Node) -> None:
        fields = _DEFAULTS | self._topic.fields
        links = self._list(node, "ReferenceLinks")
        for link in self._topic.links:
            add(links, "ReferenceLink", link)
        _add_given(node, {tag: fields.get(tag) for tag in ("Title", "Priority", "Index")})
        labels = self._list(node, "Labels")
        for label in self._topic.labels:
            add(labels, "Label" if self._is_3 else "Labels", label)
        _add_given(node, {tag: fields.get(tag) for tag in TOPIC_FIELDS})

    def _add_references(self, node: Node) -> None:
        topic = self._topic
        if (snippet := topic.snippet) is not None:
            entry = add(
                node,
                "BimSnippet",
                SnippetType=snippet.get("SnippetType") or "unknown",
                **self._external(snippet),
            )
            for tag in ("Reference", "ReferenceSchema"):
                add(entry, tag, (snippet.findtext(tag) or "").strip() or "unknown")
        documents = self._list(node, "DocumentReferences")
        for document in topic.documents:
            entry = add(
                documents,
                "DocumentReference",
                Guid=document.guid or stable_guid(topic.guid + document.location),
            )
            if self._is_3:
                path = posixpath.normpath(f"{topic.guid}/{document.location}")
                stored = None if document.is_external else self._documents.guid_of(path)
                _add_given(
                    entry, {"DocumentGuid": stored} if stored else {"Url": document.location}
                )
            else:
                entry.set("isExternal", str(document.is_external).lower())
                add(entry, "ReferencedDocument", document.location)
            _add_given(entry, {"Description": document.description})
        related = self._list(node, "RelatedTopics")
        for guid in topic.related:
            add(related, "RelatedTopic", Guid=guid)

    def _add_comment(self, parent: Node, comment: Comment) -> None:
        node, fields = add(parent, "Comment", Guid=comment.guid), _COMMENT_DEFAULTS | comment.fields
        _add_given(node, {tag: fields[tag] for tag in ("Date", "Author")})
        if "Comment" in fields or not self._is_3:
            add(node, "Comment", fields.get("Comment", ""))
        if comment.viewpoint:
            add(node, "Viewpoint", Guid=comment.viewpoint)
        _add_given(node, {tag: fields.get(tag) for tag in ("ModifiedDate", "ModifiedAuthor")})


def _add_given(parent: Node, texts: dict[str, str | None]) -> None:
    for tag, text in texts.items():
        if text and text.strip():
            add(parent, tag, text)
