"""Restates a job, in the kernel's own copy of the file, so that it has nothing to interpret.

The kernel has defaults of its own for an axis that is left out, loses a non-uniform scale when it
cuts an opening, garbles derived profiles and cannot read voids. So it sees only plain items, axes
that are written out in full, and polygons and triangles for what is mirrored or scaled.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import ifcopenshell.guid
import numpy as np
import shapely

from loadpath.geometry.plan import Array
from loadpath.ifc.disks import SAG, axis_of, swept_part
from loadpath.ifc.matrices import (
    IDENTITY,
    axes_matrix,
    mapping_matrix,
    placed,
    profile_matrix,
    transformed,
)
from loadpath.ifc.parser import Entity, IfcFile, entities_in
from loadpath.ifc.placement import MALFORMED, metres_per_unit, radians_per_unit
from loadpath.model.bars import straight_legs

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
    """As an operand's. For an IfcLinearPlacement the answer is one triangle: origin, +x and +y."""
    cutters: tuple[Operand, ...] = ()


def triangles_in(vertices: bytes, faces: bytes) -> Array:
    corners = np.frombuffer(faces, "i").reshape(-1, 3)
    return np.asarray(np.frombuffer(vertices, "d").reshape(-1, 3)[corners])


class Restater:
    def __init__(self, file: IfcFile, mesh: Callable[[Entity], Array]) -> None:
        """`mesh` gives an item's triangles, in metres."""
        self._file, self._mesh = file, mesh
        self._scale, self._radians = metres_per_unit(file), radians_per_unit(file)
        self._done: dict[int, Entity] = {}
        self._outlines: dict[int, list[list[Array]]] = {}

    def entity(self, job: Job) -> Entity:
        """A placement, an item, or a product whose openings are the cutters."""
        if isinstance(job.shape, int) and self._file.by_id(job.shape).is_a("IfcObjectPlacement"):
            along = self._file.by_id(job.shape).RelativePlacement
            return self._file.createIfcLinearPlacement(None, along)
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
        for index, value in _links(entity):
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
            return self._polygons(entity)
        elif kind.endswith("Tapered") and entity.SweptArea.id() in self._outlines:
            entity.SweptArea = self._polygons(entity.SweptArea)  # corner for corner as its end
        elif kind == "IfcMappedItem":  # as an operand, which no schema allows
            matrix = mapping_matrix(entity)
            matrix[:3, 3] *= self._scale
            items = entity.MappingSource.MappedRepresentation.Items
            return self._item(placed(matrix, np.concatenate(list(map(self._mesh, items)))))
        elif entity.is_a("IfcSweptDiskSolid"):
            with suppress(*MALFORMED):  # a curve that only the kernel knows
                return self._disk(entity)
        return entity

    def _disk(self, disk: Entity) -> Entity:
        """It gets the part that is swept as its whole directrix."""
        if swept_part(disk, self._radians)[1] or getattr(disk, "FilletRadius", None):
            legs = straight_legs(axis_of(disk, self._radians, SAG / self._scale))
            line = self._file.createIfcPolyline([self._point(p) for p in (legs[0, 0], *legs[:, 1])])
            return self._file.createIfcSweptDiskSolid(line, disk.Radius, disk.InnerRadius)
        return self._file.createIfcSweptDiskSolid(disk.Directrix, disk.Radius, disk.InnerRadius)

    def _polygons(self, profile: Entity) -> Entity:
        file, profiles = self._file, []
        for rings in self._outline(profile):
            corners = ([self._point(corner[:2]) for corner in ring] for ring in rings)
            outer, *holes = (file.createIfcPolyline([*each, each[0]]) for each in corners)
            profiles.append(
                file.createIfcArbitraryProfileDefWithVoids("AREA", None, outer, holes)
                if holes
                else file.createIfcArbitraryClosedProfileDef("AREA", None, outer)
            )
        if len(profiles) == 1:
            return profiles[0]
        return file.createIfcCompositeProfileDef("AREA", None, profiles)

    def _outline(self, profile: Entity) -> list[list[Array]]:
        """The rings of each of its areas, in the file's units."""
        if profile.is_a("IfcDerivedProfileDef"):
            matrix, areas = profile_matrix(profile), self._outline(profile.ParentProfile)
            return [[transformed(matrix, ring) for ring in rings] for rings in areas]
        if profile.id() not in self._outlines:
            file = self._file
            axes = file.createIfcAxis2Placement3D(self._point(np.zeros(3)), *self._axes(IDENTITY))
            prism = file.createIfcExtrudedAreaSolid(profile, axes, axes.Axis, 1 / self._scale)
            triangles = self._mesh(self._restated(prism))
            foot = triangles[(triangles[:, :, 2] < 0.5).all(axis=1)] * (1, 1, 0) / self._scale
            self._outlines[profile.id()] = [
                [np.array(ring.coords[:-1]) for ring in shapely.get_rings(area)]
                for area in shapely.get_parts(shapely.union_all(shapely.polygons(foot)))
            ]
        return self._outlines[profile.id()]

    def _point(self, place: Array) -> Entity:
        return self._file.createIfcCartesianPoint(place.tolist())

    def _axes(self, matrix: Array) -> list[Entity]:
        return [self._file.createIfcDirection(matrix[:3, column].tolist()) for column in (2, 0)]


def _links(entity: Entity) -> list[tuple[int, object]]:
    """The attributes that may lead to something to restate."""
    is_leaf = entity.is_a() in _WITHOUT_AXES or entity.is_a("IfcDerivedProfileDef")
    return [] if is_leaf else list(enumerate(entity))


def _used_by(entity: Entity) -> Iterator[Entity]:
    return (each for _, value in _links(entity) for each in entities_in(value) if each.id())
