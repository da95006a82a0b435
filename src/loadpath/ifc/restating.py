"""Restates a job, in the kernel's own copy of the file, so that it has nothing to interpret.

The kernel has defaults of its own for an axis that is left out, loses a non-uniform scale when it
cuts an opening, and cannot read voids. So it sees only plain items, axes that are written out in
full, and polygons and triangles in the place of what is mirrored or scaled.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import ifcopenshell.guid
import numpy as np
import shapely

from loadpath.geometry.plan import Array, joined
from loadpath.ifc.matrices import IDENTITY, axes_matrix, profile_matrix, transformed
from loadpath.ifc.parser import Entity, IfcFile, entities_in

_WITHOUT_AXES = frozenset({
    "IfcCartesianPoint", "IfcDirection", "IfcPolyline", "IfcPolyLoop", "IfcIndexedPolyCurve",
    "IfcFacetedBrep", "IfcPolygonalFaceSet", "IfcTriangulatedFaceSet",
})  # fmt: skip
_WITH_VOIDS = ("IfcFacetedBrepWithVoids", "IfcAdvancedBrepWithVoids")


@dataclass(frozen=True, eq=False)
class Operand:
    shape: int | Array
    """An item's STEP number, or triangles."""
    matrix: Array
    """It only turns and shifts. All is in metres."""


@dataclass(frozen=True, eq=False)
class Job:
    shape: int | Array
    cutters: tuple[Operand, ...] = ()


def triangles_in(vertices: bytes, faces: bytes) -> Array:
    corners = np.frombuffer(faces, "i").reshape(-1, 3)
    return np.asarray(np.frombuffer(vertices, "d").reshape(-1, 3)[corners])


class Restater:
    def __init__(self, file: IfcFile, scale: float, mesh: Callable[[Entity], Array]) -> None:
        """`mesh` gives a profile's triangles, in metres."""
        self._file, self._scale, self._mesh = file, scale, mesh
        self._done: dict[int, Entity] = {}

    def entity(self, job: Job) -> Entity:
        """An item, or a product whose openings are the cutters."""
        if not job.cutters:
            return self._item(job.shape)
        host = self._product("IfcBuildingElementProxy", Operand(job.shape, IDENTITY))
        for cutter in job.cutters:
            opening = self._product("IfcOpeningElement", cutter)
            self._file.createIfcRelVoidsElement(
                ifcopenshell.guid.new(), None, None, None, host, opening
            )
        return host

    def _product(self, ifc_class: str, operand: Operand) -> Entity:
        file = self._file
        items = [self._item(operand.shape)]
        body = file.createIfcShapeRepresentation(None, "Body", "SolidModel", items)
        body.ContextOfItems = next(iter(file.by_type("IfcGeometricRepresentationContext")), None)
        where = self._point(operand.matrix[:3, 3] / self._scale)
        axes = file.createIfcAxis2Placement3D(where, *self._axes(operand.matrix))
        return file.create_entity(
            ifc_class,
            GlobalId=ifcopenshell.guid.new(),
            ObjectPlacement=file.createIfcLocalPlacement(None, axes),
            Representation=file.createIfcProductDefinitionShape(None, None, [body]),
        )

    def _item(self, shape: int | Array) -> Entity:
        if isinstance(shape, int):
            return self._restated(self._file.by_id(shape))
        file = self._file
        places, corners = np.unique(shape.reshape(-1, 3).round(9), axis=0, return_inverse=True)
        points = [self._point(place / self._scale) for place in places]
        loops = (
            file.createIfcPolyLoop([points[index] for index in triangle])
            for triangle in corners.reshape(-1, 3)
        )
        faces = [file.createIfcFace([file.createIfcFaceOuterBound(loop, True)]) for loop in loops]
        return file.createIfcFacetedBrep(file.createIfcClosedShell(faces))

    def _restated(self, item: Entity) -> Entity:
        """From the inside out, and without recursion: a thousand cuts may follow each other."""
        left = [(item, False)]
        while left:
            entity, is_ready = left.pop()
            if is_ready:
                self._relink(entity)
                self._done[entity.id()] = self._plain(entity)
            elif entity.id() not in self._done:
                self._done[entity.id()] = entity
                left += [(entity, True), *((each, False) for each in _used_by(entity))]
        return self._done[item.id()]

    def _relink(self, entity: Entity) -> None:
        for index, value in enumerate(() if entity.is_a() in _WITHOUT_AXES else entity):
            old = entities_in(value)
            new: list[Entity] = [self._done.get(each.id(), each) for each in old]
            if any(a.id() != b.id() for a, b in zip(old, new, strict=True)):
                entity[index] = new if isinstance(value, tuple) else new[0]

    def _plain(self, entity: Entity) -> Entity:
        file, kind = self._file, entity.is_a()
        if kind == "IfcAxis2Placement3D":
            matrix = axes_matrix(entity)
            if bool(entity.Axis) != bool(entity.RefDirection):
                entity.Axis, entity.RefDirection = self._axes(matrix)
        elif kind in _WITH_VOIDS:
            solid, *voids = (
                file.create_entity(kind.removesuffix("WithVoids"), shell)
                for shell in (entity.Outer, *entity.Voids)
            )
            for void in voids:
                solid = file.createIfcBooleanResult("DIFFERENCE", solid, void)
            return solid
        elif entity.is_a("IfcDerivedProfileDef") and entity.ProfileType == "AREA":
            return self._derived(entity)
        return entity

    def _derived(self, profile: Entity) -> Entity:
        file, matrix = self._file, profile_matrix(profile)
        flat = shapely.polygons(self._mesh(profile.ParentProfile)[:, :, :2])
        profiles = []
        for polygon in shapely.get_parts(joined([shapely.union_all(flat)])):
            outer, *holes = (
                self._ring(shapely.get_coordinates(ring) / self._scale, matrix)
                for ring in shapely.get_rings(polygon)
            )
            profiles.append(
                file.createIfcArbitraryProfileDefWithVoids("AREA", None, outer, holes)
                if holes
                else file.createIfcArbitraryClosedProfileDef("AREA", None, outer)
            )
        if len(profiles) == 1:
            return profiles[0]
        return file.createIfcCompositeProfileDef("AREA", None, profiles)

    def _ring(self, ring: Array, matrix: Array) -> Entity:
        corners = transformed(matrix, np.pad(ring[:-1], ((0, 0), (0, 1))))
        points = [self._point(corner[:2]) for corner in corners]
        return self._file.createIfcPolyline([*points, points[0]])

    def _point(self, place: Array) -> Entity:
        return self._file.createIfcCartesianPoint(place.tolist())

    def _axes(self, matrix: Array) -> list[Entity]:
        return [self._file.createIfcDirection(matrix[:3, column].tolist()) for column in (2, 0)]


def _used_by(entity: Entity) -> Iterator[Entity]:
    if entity.is_a() not in _WITHOUT_AXES:
        yield from (each for value in entity for each in entities_in(value) if each.id())
