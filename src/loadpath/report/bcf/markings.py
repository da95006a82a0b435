"""Tells whether a reviewer has changed a viewpoint, by what it shows and not how it is written."""

import hashlib
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from lxml import etree
from PIL import Image

from loadpath.report.bcf.archive import Node, Topic, Viewpoint, as_bytes, parse
from loadpath.report.bcf.stamp import VIEW, stamp_of
from loadpath.report.raster import HEIGHT, WIDTH
from loadpath.report.topics import stable_guid

_MARK_UP = ("{*}Line", "{*}ClippingPlane", "{*}Bitmap")
_PNG_END = b"IEND\xaeB`\x82"
_AS_WE_SAVE = re.compile(rb".{12}IHDR.{8}\x08\x02.{11}IDAT\x78\x5e", re.DOTALL)
"""The start of a PNG in RGB, with no chunk before its pixels, which are lightly packed."""


def fingerprint(viewpoint: bytes, snapshot: bytes) -> str:
    """The same in BCF 2.1 and 3.0, and after a viewer has saved both files in its own way."""
    root = _root(viewpoint)
    shown = viewpoint if root is None else repr(sorted(set(_contents(root)))).encode()
    return hashlib.sha256(shown + _pixels(snapshot)).hexdigest()


def fingerprint_of(topic: Topic, view: Viewpoint) -> str:
    return fingerprint(*(topic.files.get(name or "", b"") for name in (view.file, view.snapshot)))


def is_unedited(topic: Topic, view: Viewpoint) -> bool:
    """Whether it is loadpath's own view, as the last run left it."""
    stamp = stamp_of(topic)
    return stamp is not None and stamp.is_own(VIEW, fingerprint_of(topic, view))


def has_mark_up(topic: Topic, view: Viewpoint) -> bool:
    """For a view without a stamp: whether it has lines, or a snapshot that another tool saved."""
    root = _root(topic.files.get(view.file or "", b""))
    if root is not None and next(root.iter(*_MARK_UP), None) is not None:
        return True
    return not _AS_WE_SAVE.match(topic.files.get(view.snapshot or "", b""))


def make_room(topic: Topic, others: dict[str, str]) -> None:
    """An edited view gets a GUID of its own if `others`, fingerprints by GUID, need the old one.

    It gets the same one every time, so that an archive which is given again adds no copy.
    """
    for place, view in enumerate(topic.viewpoints):
        if is_unedited(topic, view):
            continue
        shown = fingerprint_of(topic, view)
        guid = stable_guid(f"{view.guid}:{shown}")
        if others.get(view.guid, shown) == shown and guid not in others:
            continue
        topic.viewpoints[place] = replace(view, guid=guid)
        topic.comments = [
            replace(each, viewpoint=guid) if each.viewpoint == view.guid else each
            for each in topic.comments
        ]
        if view.file and (root := _root(topic.files.get(view.file, b""))) is not None:
            root.set("Guid", guid)
            topic.files[view.file] = as_bytes(root)


def _root(viewpoint: bytes) -> Node | None:
    with suppress(ValueError):
        return parse(viewpoint, "")
    return None


def _contents(root: Node) -> Iterator[tuple[str, ...]]:
    """Every point and direction, and what is selected, shown and coloured."""
    for node in root.iterfind(".//{*}X/.."):
        yield etree.QName(node).localname, *(_number(node.findtext(f"{{*}}{a}")) for a in "XYZ")
    for node in root.iter("{*}Visibility"):
        yield "Visibility", str(node.get("DefaultVisibility", "").strip().lower() in ("true", "1"))
    for group in root.iter("{*}Selection", "{*}Exceptions", "{*}Color"):
        name, colour = etree.QName(group).localname, group.get("Color", "").upper()[-6:]
        for node in group.iter("{*}Component"):
            yield name, colour, node.get("IfcGuid") or node.findtext("{*}AuthoringToolId", "")


def _number(text: str | None) -> str:
    with suppress(ValueError):
        return str(round(float(text or ""), 2) + 0.0)
    return text or ""


def _pixels(snapshot: bytes) -> bytes:
    """With what a tool has stored after them. A picture of another size is not unpacked."""
    with (
        suppress(OSError, ValueError, SyntaxError, Image.DecompressionBombError),
        Image.open(io.BytesIO(snapshot), formats=["PNG"]) as image,
    ):
        if image.size == (WIDTH, HEIGHT):
            return image.convert("RGB").tobytes() + snapshot.partition(_PNG_END)[2]
    return snapshot
