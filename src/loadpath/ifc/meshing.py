"""Bodies as triangles, with a cause for each one the mesher drops."""

import itertools
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from ifcopenshell import geom

from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.ifc.placement import transformed
from loadpath.ifc.source import Entity, IfcFile, log_messages, new_log
from loadpath.sentences import say

# The manifold kernel is far quicker, but returns wrong clipped walls without an error.
_KERNEL = "opencascade"
_NOT_A_BODY = ("Axis", "FootPrint", "Box", "Annotation", "Clearance", "Profile", "Lighting", "CoG")
_NOT_A_BODY_TYPE = ("BoundingBox", "Curve2D", "Curve3D", "Curve", "GeometricCurveSet", "Point")


@dataclass(frozen=True)
class Body:
    solid: Solid | None
    problem: str | None = None


def body_of(product: Entity) -> Entity | None:
    shapes = (product.Representation and product.Representation.Representations) or ()
    bodies = [
        shape
        for shape in shapes
        if shape.RepresentationIdentifier not in _NOT_A_BODY
        and shape.RepresentationType not in _NOT_A_BODY_TYPE
    ]
    return min(bodies, key=lambda shape: shape.RepresentationIdentifier != "Body", default=None)


def body_items(product: Entity) -> Sequence[Entity]:
    body = body_of(product)
    return (body.Items or ()) if body else ()


def mesh(file: IfcFile, products: Sequence[Entity]) -> dict[int, Body]:
    """A body for every product, by STEP number."""
    bodies = {product.id(): Body(None) for product in products}
    shaped = [product for product in products if body_of(product)]
    if not shaped:
        return bodies
    log = new_log()
    threads = min(os.cpu_count() or 1, len(shaped))
    shapes = geom.iterator(
        geom.settings(), file, threads, include=shaped, geometry_library=_KERNEL, logger=log
    )
    more = shapes.initialize()
    while more:
        shape = shapes.get()
        body = body_of(file.by_id(shape.id))
        if body and shape.context == body.RepresentationIdentifier:
            bodies[shape.id] = Body(_solid(shape))
        more = shapes.next()
    for product in shaped:
        if bodies[product.id()].solid is None:
            bodies[product.id()] = _mesh_alone(product)
    return bodies


def _mesh_alone(product: Entity) -> Body:
    log = new_log()
    try:
        shape = geom.create_shape(geom.settings(), product, body_of(product), _KERNEL, log)
    except RuntimeError:
        shape = None
    if shape is not None and (solid := _solid(shape)) is not None:
        return Body(solid)
    cause = next(iter(log_messages(log)), "it came back empty")
    return Body(None, say("its body could not be meshed ({})", cause))


def _solid(shape: Any) -> Solid | None:
    # Placing here keeps national coordinates, and their rounding, out of the kernel.
    matrix = np.array(shape.transformation.matrix).reshape(4, 4).T
    triangles = transformed(matrix, _triangles(shape.geometry))
    if np.linalg.det(matrix) < 0:
        triangles = triangles[:, ::-1]
    return Solid(triangles) if len(triangles) and np.isfinite(triangles).all() else None


def _triangles(geometry: Any) -> Array:
    vertices = np.frombuffer(geometry.verts_buffer, "d").reshape(-1, 3)
    return np.asarray(vertices[np.frombuffer(geometry.faces_buffer, "i").reshape(-1, 3)])


def item_triangles(item: Entity, scale: float) -> Array:
    """One representation item, in metres and its own coordinates."""
    if (direct := _face_set_triangles(item)) is not None:
        return direct * scale
    try:
        triangles = _triangles(geom.create_shape(geom.settings(), item, logger=new_log()))
    except RuntimeError as error:
        raise ValueError(say("its {} could not be meshed", item.is_a())) from error
    if not len(triangles):
        raise ValueError(say("its {} is empty", item.is_a()))
    return triangles


def _face_set_triangles(item: Entity) -> Array | None:
    if not item.is_a("IfcTessellatedFaceSet") or getattr(item, "PnIndex", None):
        return None
    points = np.array(item.Coordinates.CoordList, dtype=float)
    if item.is_a("IfcTriangulatedFaceSet"):
        return np.asarray(points[np.array(item.CoordIndex) - 1])
    loops = [face.CoordIndex for face in item.Faces]
    fans = [(loop[0], *pair) for loop in loops for pair in itertools.pairwise(loop)]
    return np.asarray(points[np.array(fans) - 1])
