"""The same prism or bar as different exporters would encode it. Arguments are in metres."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Entity = Any
Point = Sequence[float]
Array = NDArray[np.float64]

REPRESENTATION_TYPES = {
    "IfcExtrudedAreaSolid": "SweptSolid",
    "IfcBooleanClippingResult": "Clipping",
    "IfcFacetedBrep": "Brep",
    "IfcPolygonalFaceSet": "Tessellation",
    "IfcSweptDiskSolid": "AdvancedSweptSolid",
    "IfcMappedItem": "MappedRepresentation",
}
_TUBE_SIDES = 8


class Shapes:
    def __init__(self, file: Any, units_per_metre: float) -> None:
        self.file = file
        self.scale = units_per_metre
        self.origin = self.axes((0, 0, 0))
        self.context = file.createIfcGeometricRepresentationContext(
            None, "Model", 3, 1e-5, self.origin
        )

    def scaled(self, point: Point | Array) -> list[float]:
        return [round(float(value) * self.scale, 7) + 0.0 for value in point]

    def point(self, point: Point | Array) -> Entity:
        return self.file.createIfcCartesianPoint(self.scaled(point))

    def direction(self, *ratios: float) -> Entity:
        return self.file.createIfcDirection([float(ratio) for ratio in ratios])

    def axes(self, origin: Point, turn_deg: float = 0.0) -> Entity:
        if not turn_deg:
            return self.file.createIfcAxis2Placement3D(self.point(origin))
        x = self.direction(math.cos(math.radians(turn_deg)), math.sin(math.radians(turn_deg)), 0)
        return self.file.createIfcAxis2Placement3D(self.point(origin), self.direction(0, 0, 1), x)

    def representation(self, items: Sequence[Entity]) -> Entity:
        kind = REPRESENTATION_TYPES[items[0].is_a()]
        return self.file.createIfcShapeRepresentation(self.context, "Body", kind, items)

    def copies(
        self, items: Sequence[Entity], shifts: Sequence[Point | Array], mirrored: bool = False
    ) -> list[Entity]:
        source = self.file.createIfcRepresentationMap(self.origin, self.representation(items))
        axes = (self.direction(1, 0, 0), self.direction(0, -1, 0)) if mirrored else (None, None)
        operator = self.file.createIfcCartesianTransformationOperator3D
        return [
            self.file.createIfcMappedItem(source, operator(*axes, self.point(shift)))
            for shift in shifts
        ]

    def prism(self, outline: Sequence[Point], bottom: float, top: float, encoding: str) -> Entity:
        """`outline` runs anticlockwise."""
        if encoding == "mapped":
            return self.copies(
                [self.prism(outline, 0, top - bottom, "extrusion")], [(0, 0, bottom)]
            )[0]
        if encoding == "clipping":
            above = self.file.createIfcHalfSpaceSolid(
                self.file.createIfcPlane(self.axes((0, 0, top))), False
            )
            taller = self.prism(outline, bottom, top + 1, "extrusion")
            return self.file.createIfcBooleanClippingResult("DIFFERENCE", taller, above)
        if encoding in ("brep", "face set"):
            rings = [[(*corner, z) for corner in outline] for z in (bottom, top)]
            return self._faceted(np.array(rings), encoding)
        corners = [self.point(corner) for corner in outline]
        boundary = self.file.createIfcPolyline([*corners, corners[0]])
        profile = self.file.createIfcArbitraryClosedProfileDef("AREA", None, boundary)
        up, depth = self.direction(0, 0, 1), self.scaled([top - bottom])[0]
        return self.file.createIfcExtrudedAreaSolid(profile, self.axes((0, 0, bottom)), up, depth)

    def bar(self, path: Array, diameter: float, encoding: str) -> Entity:
        if encoding in ("brep", "face set"):
            return self._faceted(_tube_rings(path, diameter / 2), encoding)
        if encoding == "indexed":
            points = self.file.createIfcCartesianPointList3D([self.scaled(p) for p in path])
            curve = self.file.createIfcIndexedPolyCurve(points)
        elif encoding == "composite":
            lines = [
                self.file.createIfcPolyline([self.point(a), self.point(b)])
                for a, b in pairwise(path)
            ]
            segments = [
                self.file.createIfcCompositeCurveSegment("CONTINUOUS", True, line) for line in lines
            ]
            curve = self.file.createIfcCompositeCurve(segments, False)
        else:
            curve = self.file.createIfcPolyline([self.point(point) for point in path])
        radius = self.scaled([diameter / 2])[0]
        return self.file.createIfcSweptDiskSolid(curve, radius, None, 0.0, len(path) - 1.0)

    def _faceted(self, rings: Array, encoding: str) -> Entity:
        """A closed surface through a sequence of rings of corners."""
        count, size = rings.shape[:2]
        loops = [list(range(size))[::-1], [(count - 1) * size + i for i in range(size)]]
        for ring in range(count - 1):
            for a, b in pairwise([*range(ring * size, (ring + 1) * size), ring * size]):
                loops.append([a, b, b + size, a + size])
        corners, file = rings.reshape(-1, 3), self.file
        if encoding == "face set":
            points = file.createIfcCartesianPointList3D([self.scaled(corner) for corner in corners])
            faces = [file.createIfcIndexedPolygonalFace([i + 1 for i in loop]) for loop in loops]
            return file.createIfcPolygonalFaceSet(points, True, faces)
        vertices = [self.point(corner) for corner in corners]
        polygons = (file.createIfcPolyLoop([vertices[i] for i in loop]) for loop in loops)
        faces = [file.createIfcFace([file.createIfcFaceOuterBound(p, True)]) for p in polygons]
        return file.createIfcFacetedBrep(file.createIfcClosedShell(faces))


def _tube_rings(path: Array, radius: float) -> Array:
    """Two rings for each straight leg of a flat path, stopping a little short of each bend."""
    steps = np.diff(path, axis=0)
    steps /= np.linalg.norm(steps, axis=1)[:, None]
    other = steps[1] if len(steps) > 1 else np.eye(3)[np.argmin(np.abs(steps[0]))]
    normal = np.cross(steps[0], other) / np.linalg.norm(np.cross(steps[0], other))
    angles = np.arange(_TUBE_SIDES) * math.tau / _TUBE_SIDES
    rings = []
    for index, step in enumerate(steps):
        ring = radius * (
            np.outer(np.cos(angles), normal) + np.outer(np.sin(angles), np.cross(step, normal))
        )
        rings.append(path[index] + step * 2 * radius * (index > 0) + ring)
        rings.append(path[index + 1] - step * 2 * radius * (index < len(steps) - 1) + ring)
    return np.array(rings)
