"""Reads bars from their entities. Meshing a bar takes a hundred times longer."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.geometry.tubes import Tube, each_once, tubes_in
from loadpath.ifc import limits
from loadpath.ifc.causes import cause_of
from loadpath.ifc.disks import SAG, axis_of
from loadpath.ifc.facets import fanned_triangles
from loadpath.ifc.matrices import axes_matrix, keeps_lengths, mapping_matrix, padded, transformed
from loadpath.ifc.meshing import Body, body_items, mesh, mesher_of
from loadpath.ifc.parser import read, text_in
from loadpath.ifc.placement import MALFORMED, object_matrix, radians_per_unit
from loadpath.ifc.properties import material_names, type_of
from loadpath.ifc.representations import bodies_of
from loadpath.ifc.sheets import wires_of_sheets
from loadpath.ifc.source import Entity, IfcFile, Source
from loadpath.model.bars import Bar, straight_legs
from loadpath.model.elements import UnreadBar
from loadpath.model.materials import rebar_grade
from loadpath.sentences import say

_grade_in = lru_cache(maxsize=4096)(rebar_grade)


def read_bars(source: Source, scale: float) -> tuple[list[Bar], list[UnreadBar]]:
    file = source.file
    reader = _BarReader(file, scale)
    products = [*file.by_type("IfcReinforcingBar"), *file.by_type("IfcReinforcingMesh")]
    counted: list[Entity] = []
    failures: list[tuple[Entity, Exception]] = []
    for product in products:
        try:
            reader.count(product)
            counted.append(product)
        except MALFORMED as error:
            failures.append((product, error))
    bars: list[Bar] = []
    for product in counted:
        try:
            bars += reader.bars(product)
        except MALFORMED as error:
            failures.append((product, error))
    return bars, _unread(file, failures)


def _unread(file: IfcFile, failures: list[tuple[Entity, Exception]]) -> list[UnreadBar]:
    """What is past a limit here is past the kernel too, so its place stays unknown."""
    bodies = mesh(file, [each for each, error in failures if not isinstance(error, limits.Excess)])
    return [
        UnreadBar(
            text_in(read(product, "GlobalId")),
            text_in(product.Name),
            _cause(error, product),
            bodies.get(product.id(), Body(None)).solid,
        )
        for product, error in failures
    ]


def _cause(error: Exception, product: Entity) -> str:
    return error.args[0] if type(error) is ValueError else cause_of(error, product)


def _grade_of(product: Entity) -> str | None:
    if (stated := read(product, "SteelGrade")) and (grade := _grade_in(stated)):
        return grade
    names = [*material_names(product), product.Name, getattr(type_of(product), "Name", None)]
    return next(filter(None, (_grade_in(name) for name in names if name)), None)


class _BarReader:
    """Works in the file's units, and reads each mapped shape once."""

    def __init__(self, file: IfcFile, scale: float) -> None:
        self._file, self._scale, self._radians = file, scale, radians_per_unit(file)
        self._mesher = mesher_of(file)
        self._mapped: dict[tuple[int, float], list[Tube]] = {}
        self._bars = limits.Tally(limits.MOST_BARS, "bars")
        self._legs = limits.Tally(limits.MOST_LEGS, "straight stretches of bars")

    def count(self, product: Entity) -> None:
        items = body_items(product)
        if not items:
            raise ValueError("it has no body")
        self._bars.add(self._mesher.counter.count(items))

    def bars(self, product: Entity) -> list[Bar]:
        scale = self._scale
        try:
            matrix = object_matrix(read(product, "ObjectPlacement"), self._mesher.placements)
            drawn = [
                self._read(read(body, "Items") or (), SAG / scale) for body in bodies_of(product)
            ]
            tubes = [(transformed(matrix, legs) * scale, d * scale) for legs, d in each_once(drawn)]
        except ValueError as error:
            if isinstance(error, limits.Excess) or not product.is_a("IfcReinforcingMesh"):
                raise
            tubes = wires_of_sheets(self._file, product, scale, self._bars)
        for legs, diameter in tubes:
            if not (0.002 <= diameter <= 0.1 and np.abs(legs).max() < limits.FARTHEST):
                raise ValueError(
                    say("its diameter is {:g} mm or its axis is not finite", diameter * 1000)
                )
        guid, name, grade = (
            text_in(read(product, "GlobalId")),
            text_in(read(product, "Name")),
            _grade_of(product),
        )
        return [Bar(guid, name, diameter, legs, grade) for legs, diameter in tubes]

    def _read(self, items: Iterable[Entity], sag: float) -> list[Tube]:
        return [tube for item in items for tube in self._read_item(item, sag)]

    def _read_item(self, item: Entity, sag: float) -> list[Tube]:
        if item.is_a("IfcSweptDiskSolid"):
            points = axis_of(item, self._radians, sag)
            self._legs.add(len(points) - 1)
            legs = points[None] if len(points) == 2 else straight_legs(points)
            return [(legs, 2 * read(item, "Radius"))]
        if item.is_a("IfcMappedItem"):
            return self._read_mapped(item, sag)
        if item.is_a("IfcExtrudedAreaSolid") and item.SweptArea.is_a("IfcCircleProfileDef"):
            return [_extruded_circle(item)]
        triangles = fanned_triangles(item, self._scale)
        tubes = tubes_in(self._mesher.item_triangles(item) if triangles is None else triangles)
        self._bars.add(len(tubes) - 1)
        return [(legs / self._scale, diameter / self._scale) for legs, diameter in tubes]

    def _read_mapped(self, item: Entity, sag: float) -> list[Tube]:
        shape, matrix = read(item, "MappingSource"), mapping_matrix(item)
        most = math.hypot(*matrix[:3, 0])
        is_uniform = keeps_lengths(matrix / most)
        most = most if is_uniform else float(np.linalg.norm(matrix[:3, :3], 2))
        key = shape.id(), sag / 2 ** math.ceil(math.log2(most) - 1e-6)
        if key not in self._mapped:
            self._mapped[key] = self._read(shape.MappedRepresentation.Items, key[1])
        tubes = self._mapped[key]
        self._legs.add(sum(len(legs) for legs, _ in tubes))
        return [
            (transformed(matrix, legs), size * (most if is_uniform else _thickening(matrix, legs)))
            for legs, size in tubes
        ]


def _thickening(matrix: Array, legs: Array) -> float:
    """Of a bar that is stretched unevenly: to the round bar of its smallest section's area."""
    steps, linear = legs[:, 1] - legs[:, 0], matrix[:3, :3]
    along = np.linalg.norm(steps @ linear.T, axis=1) / np.linalg.norm(steps, axis=1)
    return math.sqrt(abs(np.linalg.det(linear)) / along.max())


def _extruded_circle(solid: Entity) -> Tube:
    circle = solid.SweptArea
    centre = padded(circle.Position.Location.Coordinates) if circle.Position else np.zeros(3)
    direction = padded(solid.ExtrudedDirection.DirectionRatios)
    leg = np.array([[centre, centre + direction / np.linalg.norm(direction) * solid.Depth]])
    matrix = axes_matrix(solid.Position) if solid.Position else np.eye(4)
    return transformed(matrix, leg), 2 * circle.Radius
