"""Viewpoint files: one made for an issue, and either version turned into the other."""

import math
from collections.abc import Sequence

from lxml import etree

from loadpath.geometry.plan import Array
from loadpath.model.elements import GLOBAL_ID
from loadpath.report.bcf.archive import Node, add
from loadpath.report.snapshot import Colour
from loadpath.report.view import ASPECT, FIELD_OF_VIEW, View

_MOST_COMPONENTS = 999
"""Viewers choke on longer lists."""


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
    camera = add(root, "PerspectiveCamera")
    _add_vector(camera, "CameraViewPoint", view.camera.position)
    _add_vector(camera, "CameraDirection", view.camera.direction)
    _add_vector(camera, "CameraUpVector", view.camera.up)
    add(camera, "FieldOfView", f"{FIELD_OF_VIEW:g}")
    return root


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


def converted(root: Node, version: str) -> Node | None:
    """None if it has no camera, which 3.0 requires."""
    for node in list(root.iter("OriginatingSystem", "AuthoringToolId")):
        if not (node.text or "").strip():
            _remove(node)
    return _to_3(root) if version == "3.0" else _to_2(root)


def _remove(node: Node) -> None:
    if (parent := node.getparent()) is not None:
        parent.remove(node)


def _scaled_angle(node: Node | None, factor: float) -> float:
    try:
        angle = float(node.text or "") if node is not None else FIELD_OF_VIEW
    except ValueError:
        angle = FIELD_OF_VIEW
    return math.degrees(2 * math.atan(math.tan(math.radians(angle) / 2) * factor))


def _to_3(root: Node) -> Node | None:
    cameras = [*root.findall("PerspectiveCamera"), *root.findall("OrthogonalCamera")]
    if not cameras:
        return None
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
    for camera in [*root.findall("PerspectiveCamera"), *root.findall("OrthogonalCamera")]:
        if (angle := camera.find("FieldOfView")) is not None:
            angle.text = f"{min(max(_scaled_angle(angle, ASPECT), 45), 60):.4f}"
        for ratio in camera.findall("AspectRatio"):
            camera.remove(ratio)
    for colour in root.findall("Components/Coloring/Color"):
        colour.set("Color", colour.get("Color", "").upper())
        colour[:] = colour.findall("Components/Component")
    for wrapper in root.findall("Bitmaps"):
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
