"""Writes BCF 2.1, shaped as viewers expect it: fixed file names and always a snapshot."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import numpy as np
from lxml import etree

from loadpath.geometry.plan import Array
from loadpath.model.elements import GLOBAL_ID, Element
from loadpath.report.results import ElementResult, Report, Status
from loadpath.report.snapshot import snapshot
from loadpath.report.text import printable
from loadpath.report.topics import Topic, stable_guid, topics_of
from loadpath.report.view import FIELD_OF_VIEW, Scene, View

Node = etree._Element

_AUTHOR = "loadpath"
_COLOURS = {Status.FAIL: (226, 58, 48), Status.INCOMPLETE: (245, 176, 32)}
_TYPES = {Status.FAIL: "Error", Status.INCOMPLETE: "Request"}
_PRIORITIES = {Status.FAIL: "High", Status.INCOMPLETE: "Normal"}
_XS = "http://www.w3.org/2001/XMLSchema"


def bcf_archive(report: Report, results: Mapping[Element, ElementResult]) -> bytes:
    topics = list(topics_of(report))
    scene = Scene(
        [element for element, result in results.items() if result.status is not Status.SKIPPED]
    )
    by_guid: dict[str, list[Element]] = defaultdict(list)
    for element in results:
        by_guid[element.guid].append(element)
    date = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("bcf.version", _bytes(_version()))
        archive.writestr("project.bcfp", _bytes(_project(report)))
        archive.writestr("extensions.xsd", _bytes(_extensions(topics)))
        for index, topic in enumerate(topics, start=1):
            outline = np.array(topic.outline).reshape(-1, 3)
            view = scene.view_of([e for guid in topic.elements for e in by_guid[guid]], outline)
            archive.mkdir(topic.guid)
            archive.writestr(
                f"{topic.guid}/markup.bcf", _bytes(_markup(topic, index, report, date))
            )
            archive.writestr(f"{topic.guid}/viewpoint.bcfv", _bytes(_viewpoint(topic, view)))
            picture = snapshot(view, _COLOURS[topic.status], outline, topic.title)
            archive.writestr(f"{topic.guid}/snapshot.png", picture, zipfile.ZIP_STORED)
    return buffer.getvalue()


def _bytes(root: Node) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _add(parent: Node, tag: str, text: str | None = None, /, **attributes: str) -> Node:
    node = etree.SubElement(parent, tag, attributes)
    node.text = None if text is None else printable(text)
    return node


def _version() -> Node:
    root = etree.Element("Version", VersionId="2.1")
    _add(root, "DetailedVersion", "2.1")
    return root


def _project(report: Report) -> Node:
    root = etree.Element("ProjectExtension")
    name = report.inputs[0].name
    _add(_add(root, "Project", ProjectId=stable_guid(f"project:{name}")), "Name", name)
    _add(root, "ExtensionSchema", "extensions.xsd")
    return root


def _extensions(topics: Sequence[Topic]) -> Node:
    lists = {
        "TopicType": list(_TYPES.values()),
        "TopicStatus": ["Open", "In Progress", "Closed", "ReOpened"],
        "TopicLabel": sorted({label for topic in topics for label in topic.labels}),
        "Priority": list(_PRIORITIES.values()),
    }
    root = etree.Element(f"{{{_XS}}}schema", nsmap={"xs": _XS})
    redefine = _add(root, f"{{{_XS}}}redefine", schemaLocation="markup.xsd")
    for name, values in lists.items():
        simple_type = _add(redefine, f"{{{_XS}}}simpleType", name=name)
        restriction = _add(simple_type, f"{{{_XS}}}restriction", base=name)
        for value in values:
            _add(restriction, f"{{{_XS}}}enumeration", value=value)
    return root


def _markup(topic: Topic, index: int, report: Report, date: str) -> Node:
    root = etree.Element("Markup")
    header = _add(root, "Header")
    for model in report.inputs:
        _add(_add(header, "File", isExternal="true"), "Filename", model.name)
    node = _add(root, "Topic", Guid=topic.guid, TopicType=_TYPES[topic.status], TopicStatus="Open")
    _add(node, "Title", topic.title)
    _add(node, "Priority", _PRIORITIES[topic.status])
    _add(node, "Index", str(index))
    for label in topic.labels:
        _add(node, "Labels", label)
    _add(node, "CreationDate", date)
    _add(node, "CreationAuthor", _AUTHOR)
    _add(node, "Description").text = "\n".join(map(printable, topic.lines))
    viewpoints = _add(root, "Viewpoints", Guid=_viewpoint_guid(topic))
    _add(viewpoints, "Viewpoint", "viewpoint.bcfv")
    _add(viewpoints, "Snapshot", "snapshot.png")
    return root


def _viewpoint_guid(topic: Topic) -> str:
    return stable_guid(f"viewpoint:{topic.guid}")


def _viewpoint(topic: Topic, view: View) -> Node:
    root = etree.Element("VisualizationInfo", Guid=_viewpoint_guid(topic))
    components = _add(root, "Components")
    hints = dict.fromkeys(("SpacesVisible", "SpaceBoundariesVisible", "OpeningsVisible"), "false")
    _add(components, "ViewSetupHints", **hints)
    _add_components(_add(components, "Selection"), topic.elements)
    # Only the element and what lies behind it are shown, or the camera would face a facade.
    visibility = _add(components, "Visibility", DefaultVisibility="false")
    _add_components(
        _add(visibility, "Exceptions"), [*topic.elements, *(e.guid for e in view.around)]
    )
    colour = "".join(f"{channel:02X}" for channel in _COLOURS[topic.status])
    _add_components(_add(_add(components, "Coloring"), "Color", Color=colour), topic.elements)
    camera = _add(root, "PerspectiveCamera")
    _add_vector(camera, "CameraViewPoint", view.camera.position)
    _add_vector(camera, "CameraDirection", view.camera.direction)
    _add_vector(camera, "CameraUpVector", view.camera.up)
    _add(camera, "FieldOfView", f"{FIELD_OF_VIEW:g}")
    return root


def _add_components(parent: Node, guids: Sequence[str]) -> None:
    for guid in dict.fromkeys(guids):
        if GLOBAL_ID.fullmatch(guid):
            _add(parent, "Component", IfcGuid=guid)
        else:
            _add(_add(parent, "Component"), "AuthoringToolId", guid)


def _add_vector(parent: Node, tag: str, vector: Array) -> None:
    node = _add(parent, tag)
    for axis, value in zip("XYZ", vector, strict=True):
        _add(node, axis, f"{value:.6f}")
