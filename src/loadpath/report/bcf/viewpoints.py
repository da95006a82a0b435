"""Viewpoint files: one made for an issue, and either version turned into the other."""

import math
from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy

import numpy as np
from lxml import etree

from loadpath.geometry.plan import Array
from loadpath.model.elements import GLOBAL_ID
from loadpath.report.bcf.archive import Node, add
from loadpath.report.snapshot import Colour
from loadpath.report.view import ASPECT, FIELD_OF_VIEW, View

_MOST_COMPONENTS = 999
"""Viewers choke on longer lists."""
_ANY_CAMERA = np.array([[0, -40, 30], [0, 0.8, -0.6], [0, 0.6, 0.8]])
"""3.0 requires one, and a viewpoint without it would lose its selection."""
_FALSE = ("false", "0")


def new_viewpoint(guid: str, elements: Sequence[str], view: View, colour: Colour) -> Node:
    """In BCF 2.1."""
    root = etree.Element("VisualizationInfo", Guid=guid)
    components = add(root, "Components")
    hints = dict.fromkeys(("SpacesVisible", "SpaceBoundariesVisible", "OpeningsVisible"), "false")
    add(components, "ViewSetupHints", **hints)
    _add_components(add(components, "Selection"), elements)
    # Only the element and what lies behind it are shown, or the camera would face a facade.
    visibility = add(components, "Visibility", DefaultVisibility="false")
    _add_components(add(visibility, "Exceptions"), [*elements, *(e.guid for e in view.around)])
    code = "".join(f"{channel:02X}" for channel in colour)
    _add_components(add(add(components, "Coloring"), "Color", Color=code), elements)
    _add_camera(root, view.camera.position, view.camera.direction, view.camera.up)
    return root


def _add_camera(root: Node, position: Array, direction: Array, up: Array) -> Node:
    camera = etree.Element("PerspectiveCamera")
    root.insert(len(root.findall("Components")), camera)
    _add_vector(camera, "CameraViewPoint", position)
    _add_vector(camera, "CameraDirection", direction)
    _add_vector(camera, "CameraUpVector", up)
    add(camera, "FieldOfView", f"{FIELD_OF_VIEW:g}")
    return camera


def _add_components(parent: Node, guids: Sequence[str]) -> None:
    for guid in list(dict.fromkeys(guids))[:_MOST_COMPONENTS]:
        if GLOBAL_ID.fullmatch(guid):
            add(parent, "Component", IfcGuid=guid)
        else:
            add(add(parent, "Component"), "AuthoringToolId", guid)


def _add_vector(parent: Node, tag: str, vector: Array) -> None:
    node = add(parent, tag)
    for axis, value in zip("XYZ", vector, strict=True):
        add(node, axis, f"{value:.6f}")


def is_before_2_1(root: Node) -> bool:
    old = ("Components/Component", "Bitmaps/Reference")
    return root.get("Guid") is None or any(root.find(path) is not None for path in old)


def converted(root: Node, version: str, guid: str) -> Node:
    root.set("Guid", guid)
    for node in list(root.iter("OriginatingSystem", "AuthoringToolId")):
        if not (node.text or "").strip():
            _remove(node)
    return _to_3(root) if version == "3.0" else _to_2(root)


def _sort_components(parent: Node) -> None:
    """BCF 2.0 has one list, whose entries say whether they are selected, visible or coloured."""
    selected, hidden, shown = list[Node](), list[Node](), list[Node]()
    colours: dict[str, list[Node]] = defaultdict(list)
    for node in parent.findall("Component"):
        parent.remove(node)
        selection, visible, colour = (
            str(node.attrib.pop(name, "")).strip() for name in ("Selected", "Visible", "Color")
        )
        if colour:
            colours[colour.upper()].append(deepcopy(node))
        if visible in _FALSE:
            hidden.append(deepcopy(node))
        elif selection in _FALSE and not colour:
            shown.append(deepcopy(node))  # it is listed for no other reason
        if selection not in _FALSE and (selection or not (colour or visible in _FALSE)):
            selected.append(node)
    if not (selected or hidden or shown or colours):
        return
    parent.clear()
    add(parent, "Selection").extend(selected)
    is_isolated = bool(shown) and not hidden
    visibility = add(parent, "Visibility", DefaultVisibility=str(not is_isolated).lower())
    coloured = (node for nodes in colours.values() for node in nodes)
    exceptions = [*shown, *selected, *coloured] if is_isolated else hidden
    add(visibility, "Exceptions").extend(map(deepcopy, exceptions))
    colouring = add(parent, "Coloring")
    for colour, nodes in colours.items():
        add(colouring, "Color", Color=colour).extend(nodes)


def _remove(node: Node) -> None:
    if (parent := node.getparent()) is not None:
        parent.remove(node)


def _scaled_angle(node: Node | None, factor: float) -> float:
    try:
        angle = float(node.text or "") if node is not None else FIELD_OF_VIEW
    except ValueError:
        angle = FIELD_OF_VIEW
    return math.degrees(2 * math.atan(math.tan(math.radians(angle) / 2) * factor))


def _to_3(root: Node) -> Node:
    cameras = [*root.findall("PerspectiveCamera"), *root.findall("OrthogonalCamera")]
    cameras = cameras or [_add_camera(root, *_ANY_CAMERA)]
    for spare in cameras[1:]:
        root.remove(spare)
    if (angle := cameras[0].find("FieldOfView")) is not None:
        angle.text = f"{_scaled_angle(angle, 1 / ASPECT):.4f}"  # horizontal in 2.1, vertical in 3.0
    add(cameras[0], "AspectRatio", f"{ASPECT:g}")
    hints, visibility = root.find("Components/ViewSetupHints"), root.find("Components/Visibility")
    if hints is not None:
        _remove(hints) if visibility is None else visibility.insert(0, hints)
    for colour in root.findall("Components/Coloring/Color"):
        components = list(colour)
        add(colour, "Components").extend(components)
    bitmaps = root.findall("Bitmap")
    for bitmap in bitmaps:
        for kind in bitmap.findall("Bitmap"):
            kind.tag, kind.text = "Format", (kind.text or "").lower()
    if bitmaps:
        add(root, "Bitmaps").extend(bitmaps)
    return root


def _to_2(root: Node) -> Node:
    """From 3.0, or from a version before 2.1."""
    for camera in [*root.findall("PerspectiveCamera"), *root.findall("OrthogonalCamera")]:
        ratios = camera.findall("AspectRatio")
        if (angle := camera.find("FieldOfView")) is not None:
            angle.text = f"{min(max(_scaled_angle(angle, ASPECT if ratios else 1), 45), 60):.4f}"
        for ratio in ratios:
            camera.remove(ratio)
    for colour in root.findall("Components/Coloring/Color"):
        colour.set("Color", colour.get("Color", "").upper())
        colour[:] = list(colour.iter("Component"))
    for parent in root.findall("Components"):
        _sort_components(parent)
    for wrapper in root.findall("Bitmaps"):
        if wrapper.find("Reference") is not None:  # in 2.0 it is an entry
            wrapper.tag = "Bitmap"
            continue
        for kind in wrapper.iter("Format"):
            kind.tag, kind.text = "Bitmap", (kind.text or "").upper()
        root.extend(list(wrapper))
        root.remove(wrapper)
    for node in list(root.iter("Selection", "Exceptions", "Coloring", "Lines")):
        if not len(node):
            _remove(node)
    if (components := root.find("Components")) is not None:
        if components.find("Visibility") is None:
            components.insert(
                len(components.findall("Selection")),
                etree.Element("Visibility", DefaultVisibility="true"),
            )
        for hints in components.findall("Visibility/ViewSetupHints"):
            components.insert(0, hints)
    return root
