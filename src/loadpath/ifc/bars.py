"""Reads bars from their entities. Meshing a bar takes a hundred times longer."""

from collections.abc import Iterable

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.geometry.tubes import Tube, tubes_in
from loadpath.ifc.curves import curve_points
from loadpath.ifc.meshing import body_items, item_triangles, mesh
from loadpath.ifc.placement import (
    DEEPEST_NESTING,
    axes_matrix,
    mapping_matrix,
    object_matrix,
    padded,
    radians_per_unit,
    transformed,
)
from loadpath.ifc.properties import material_names, type_of
from loadpath.ifc.sheets import wires_of_sheet
from loadpath.ifc.source import Entity, Source
from loadpath.model.bars import Bar, straight_legs
from loadpath.model.elements import UnreadBar
from loadpath.model.materials import rebar_grade
from loadpath.sentences import say

_MALFORMED = (ValueError, TypeError, AttributeError, IndexError, RuntimeError)


def read_bars(source: Source, scale: float) -> tuple[list[Bar], list[UnreadBar]]:
    reader = _TubeReader(scale, radians_per_unit(source.file))
    bars: list[Bar] = []
    failures: dict[Entity, str] = {}
    for ifc_class in ("IfcReinforcingBar", "IfcReinforcingMesh"):
        for product in source.file.by_type(ifc_class):
            try:
                bars += _bars_of(product, reader)
            except _MALFORMED as error:
                failures[product] = (
                    error.args[0] if type(error) is ValueError else "it is malformed"
                )
    bodies = mesh(source.file, list(failures))
    unread = [
        UnreadBar(product.GlobalId or "", product.Name or "", cause, bodies[product.id()].solid)
        for product, cause in failures.items()
    ]
    return bars, unread


def _bars_of(product: Entity, reader: "_TubeReader") -> list[Bar]:
    items = body_items(product)
    if not items:
        raise ValueError("it has no body")
    try:
        matrix = object_matrix(product.ObjectPlacement)
        tubes = [
            (transformed(matrix, legs) * reader.scale, diameter * reader.scale)
            for legs, diameter in reader.read(items, depth=0)
        ]
    except ValueError:
        if not product.is_a("IfcReinforcingMesh"):
            raise
        tubes = wires_of_sheet(product, reader.scale)
    for legs, diameter in tubes:
        if not (0.002 <= diameter <= 0.1 and np.isfinite(legs).all()):
            raise ValueError(
                say("its diameter is {:g} mm or its axis is not finite", diameter * 1000)
            )
    grade = _grade_of(product)
    return [Bar(product.GlobalId or "", product.Name or "", d, legs, grade) for legs, d in tubes]


def _grade_of(product: Entity) -> str | None:
    names = [product.SteelGrade, *material_names(product), product.Name]
    names.append(getattr(type_of(product), "Name", None))
    return next(filter(None, (rebar_grade(name) for name in names if name)), None)


class _TubeReader:
    """Works in the file's units, and reads each mapped shape once."""

    def __init__(self, scale: float, radians: float) -> None:
        self.scale = scale
        self._radians = radians
        self._mapped: dict[int, list[Tube]] = {}

    def read(self, items: Iterable[Entity], depth: int) -> list[Tube]:
        return [tube for item in items for tube in self._read_item(item, depth)]

    def _read_item(self, item: Entity, depth: int) -> list[Tube]:
        if item.is_a("IfcMappedItem"):
            return self._read_mapped(item, depth)
        if item.is_a("IfcSweptDiskSolid"):
            points = _swept_part(item, curve_points(item.Directrix, self._radians))
            return [(straight_legs(points), 2 * item.Radius)]
        if item.is_a("IfcExtrudedAreaSolid") and item.SweptArea.is_a("IfcCircleProfileDef"):
            return [_extruded_circle(item)]
        tubes = tubes_in(item_triangles(item, self.scale))
        return [(legs / self.scale, diameter / self.scale) for legs, diameter in tubes]

    def _read_mapped(self, item: Entity, depth: int) -> list[Tube]:
        if depth >= DEEPEST_NESTING:
            raise ValueError("its mapped items refer to each other or nest too deeply")
        shape = item.MappingSource
        if shape.id() not in self._mapped:
            self._mapped[shape.id()] = self.read(shape.MappedRepresentation.Items, depth + 1)
        matrix = mapping_matrix(item)
        stretch = float(np.median(np.linalg.norm(matrix[:3, :3], axis=0)))
        return [(transformed(matrix, legs), d * stretch) for legs, d in self._mapped[shape.id()]]


def _swept_part(solid: Entity, points: Array) -> Array:
    """Exporters write 0 to 1, or a length, for the whole curve; only a true cut is applied."""
    start, end, last = solid.StartParam or 0.0, solid.EndParam, len(points) - 1
    if not solid.Directrix.is_a("IfcPolyline") or end is None or (start, end) == (0, 1):
        return points
    if not 0 <= start < end <= last:
        return points
    at = [start, *(index for index in range(last) if start < index < end), end]
    return np.array([np.interp(at, range(last + 1), column) for column in points.T]).T


def _extruded_circle(solid: Entity) -> Tube:
    circle = solid.SweptArea
    centre = padded(circle.Position.Location.Coordinates) if circle.Position else np.zeros(3)
    direction = padded(solid.ExtrudedDirection.DirectionRatios)
    leg = np.array([[centre, centre + direction / np.linalg.norm(direction) * solid.Depth]])
    matrix = axes_matrix(solid.Position) if solid.Position else np.eye(4)
    return transformed(matrix, leg), 2 * circle.Radius
