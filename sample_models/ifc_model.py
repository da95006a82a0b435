"""Writes small IFC buildings, for the samples and the tests. Arguments are in metres."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid
import numpy as np

from ifc_shapes import Entity, Point, Shapes

Range = tuple[float, float]
Repeat = tuple[Point, int]
"""A step and how many bars there are along it."""

CONCRETE = "Concrete C30/37"
_UNITS = {
    "m": (None, 1.0),
    "cm": ("CENTI", 100.0),
    "mm": ("MILLI", 1000.0),
    "ft": (None, 1 / 0.3048),
}


@dataclass(frozen=True)
class Export:
    """How the building is encoded. None of it changes the building."""

    schema: str = "IFC4"
    unit: str = "m"
    body: str = "extrusion"
    bar_shape: str = "polyline"
    bar_grouping: str = "mapped"
    """One of 'mapped', 'mirrored', 'set' and 'single'."""
    turn_deg: float = 0.0
    origin: Point = (0.0, 0.0, 0.0)
    id_salt: str = ""


def rectangle(x: Range, y: Range) -> list[Point]:
    return [(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])]


class Model:
    def __init__(self, export: Export | None = None, material: str = CONCRETE) -> None:
        self.export = export or Export()
        self.file = ifcopenshell.file(schema=self.export.schema)
        self.shapes = Shapes(self.file, _UNITS[self.export.unit][1])
        self._material = material
        self._materials: dict[str, Entity] = {}
        self._names: dict[str, int] = {}
        self._history = self._owner_history() if self.export.schema == "IFC2X3" else None
        self._site = self.file.createIfcLocalPlacement(
            None, self.shapes.axes(self.export.origin, self.export.turn_deg)
        )
        parent = self.root(
            "IfcProject",
            "Project",
            RepresentationContexts=[self.shapes.context],
            UnitsInContext=self._units(),
        )
        for ifc_class in ("IfcSite", "IfcBuilding", "IfcBuildingStorey"):
            child = self.root(
                ifc_class,
                "Basement" if ifc_class == "IfcBuildingStorey" else ifc_class[3:],
                CompositionType="ELEMENT",
                ObjectPlacement=self._site if ifc_class == "IfcSite" else self._placement(),
            )
            self.aggregate(parent, [child])
            parent = child
        self._storey = parent
        self._contained: Entity = None

    def root(self, ifc_class: str, name: str, **attributes: object) -> Entity:
        """GlobalIds follow from the names, so that a rewritten model keeps them."""
        key = f"{self.export.id_salt}{ifc_class}:{name}"
        self._names[key] = self._names.get(key, 0) + 1
        guid = ifcopenshell.guid.compress(
            uuid.uuid5(uuid.NAMESPACE_OID, f"{key}:{self._names[key]}").hex
        )
        return self.file.create_entity(
            ifc_class, GlobalId=guid, OwnerHistory=self._history, Name=name, **attributes
        )

    def aggregate(self, parent: Entity, parts: Sequence[Entity]) -> None:
        self.root("IfcRelAggregates", "parts", RelatingObject=parent, RelatedObjects=parts)

    def shaped(
        self, ifc_class: str, name: str, items: Sequence[Entity], **attributes: object
    ) -> Entity:
        shape = (
            self.file.createIfcProductDefinitionShape(
                None, None, [self.shapes.representation(items)]
            )
            if items
            else None
        )
        entity = self.root(
            ifc_class, name, ObjectPlacement=self._placement(), Representation=shape, **attributes
        )
        if ifc_class not in ("IfcSpace", "IfcOpeningElement"):
            self._contain(entity)
        return entity

    def prism(
        self, ifc_class: str, name: str, outline: Sequence[Point], z: Range,
        material: str | None = None, load_bearing: bool | None = None, **attributes: object,
    ) -> Entity:  # fmt: skip
        entity = self.shaped(
            ifc_class, name, [self.shapes.prism(outline, *z, self.export.body)], **attributes
        )
        if material != "":
            self.associate(entity, self.material(material or self._material))
        if load_bearing is not None:
            self.properties(entity, f"Pset_{ifc_class[3:]}Common", LoadBearing=load_bearing)
        return entity

    def box(
        self, ifc_class: str, name: str, x: Range, y: Range, z: Range,
        material: str | None = None, load_bearing: bool | None = None, **attributes: object,
    ) -> Entity:  # fmt: skip
        return self.prism(ifc_class, name, rectangle(x, y), z, material, load_bearing, **attributes)

    def space(self, name: str, long_name: str, outline: Sequence[Point], z: Range) -> Entity:
        old = {"InteriorOrExteriorSpace": "INTERNAL"} if self._history else {}
        body = [self.shapes.prism(outline, *z, "extrusion")]
        space = self.shaped(
            "IfcSpace", name, body, LongName=long_name, CompositionType="ELEMENT", **old
        )
        self.aggregate(self._storey, [space])
        return space

    def opening(self, host: Entity, x: Range, y: Range, z: Range) -> Entity:
        body = [self.shapes.prism(rectangle(x, y), *z, "extrusion")]
        opening = self.shaped("IfcOpeningElement", f"Opening in {host.Name}", body)
        self.root(
            "IfcRelVoidsElement",
            "voids",
            RelatingBuildingElement=host,
            RelatedOpeningElement=opening,
        )
        return opening

    def bars(self, name: str, diameter_mm: float, path: Sequence[Point], *repeats: Repeat) -> None:
        line, diameter, export = np.array(path, dtype=float), diameter_mm / 1000, self.export
        rows = [[index * np.array(step) for index in range(count)] for step, count in repeats]
        if export.bar_grouping in ("mapped", "mirrored"):
            mirror = export.bar_grouping == "mirrored"
            items = [
                self.shapes.bar(line * (1, -1 if mirror else 1, 1), diameter, export.bar_shape)
            ]
            for level, shifts in enumerate(rows or [[np.zeros(3)]]):
                items = self.shapes.copies(items, shifts, mirrored=mirror and not level)
            groups = [items]
        else:
            items = [
                self.shapes.bar(line + sum(shifts), diameter, export.bar_shape)
                for shifts in product(*rows)
            ]
            groups = [items] if export.bar_grouping == "set" else [[item] for item in items]
        old = (
            {"CrossSectionArea": np.pi * diameter**2 / 4, "BarRole": "NOTDEFINED"}
            if self._history
            else {}
        )
        for items in groups:
            size = diameter * self.shapes.scale
            self.shaped(
                "IfcReinforcingBar", name, items, SteelGrade="B500B", NominalDiameter=size, **old
            )

    def material(self, name: str) -> Entity:
        if name not in self._materials:
            self._materials[name] = self.file.createIfcMaterial(name)
        return self._materials[name]

    def associate(self, entity: Entity, material: Entity) -> None:
        self.root(
            "IfcRelAssociatesMaterial",
            "material",
            RelatedObjects=[entity],
            RelatingMaterial=material,
        )

    def properties(self, entity: Entity, set_name: str, **values: bool | str) -> None:
        typed = {
            k: self.file.create_entity("IfcBoolean" if isinstance(v, bool) else "IfcLabel", v)
            for k, v in values.items()
        }
        singles = [
            self.file.createIfcPropertySingleValue(key, None, value) for key, value in typed.items()
        ]
        pset = self.root("IfcPropertySet", set_name, HasProperties=singles)
        self.root(
            "IfcRelDefinesByProperties",
            "properties",
            RelatedObjects=[entity],
            RelatingPropertyDefinition=pset,
        )

    def write(self, path: Path) -> Path:
        header = self.file.header.file_name
        header.name, header.time_stamp = path.name, "2026-01-01T00:00:00"
        header.preprocessor_version = header.originating_system = "loadpath samples"
        self.file.write(str(path))
        return path

    def _contain(self, entity: Entity) -> None:
        if self._contained is None:
            self._contained = self.root(
                "IfcRelContainedInSpatialStructure",
                "contents",
                RelatedElements=[entity],
                RelatingStructure=self._storey,
            )
        else:
            self._contained.RelatedElements = (*self._contained.RelatedElements, entity)

    def _placement(self) -> Entity:
        return self.file.createIfcLocalPlacement(self._site, self.shapes.origin)

    def _units(self) -> Entity:
        file = self.file
        length = file.createIfcSIUnit(None, "LENGTHUNIT", _UNITS[self.export.unit][0], "METRE")
        if self.export.unit == "ft":
            factor = file.createIfcMeasureWithUnit(file.createIfcLengthMeasure(0.3048), length)
            exponents = file.createIfcDimensionalExponents(1, 0, 0, 0, 0, 0, 0)
            length = file.createIfcConversionBasedUnit(exponents, "LENGTHUNIT", "FOOT", factor)
        others = (("AREAUNIT", "SQUARE_METRE"), ("PLANEANGLEUNIT", "RADIAN"))
        return file.createIfcUnitAssignment(
            [length, *(file.createIfcSIUnit(None, kind, None, name) for kind, name in others)]
        )

    def _owner_history(self) -> Entity:
        file = self.file
        office = file.createIfcOrganization(None, "loadpath samples")
        user = file.createIfcPersonAndOrganization(
            file.createIfcPerson(None, "loadpath samples"), office
        )
        tool = file.createIfcApplication(office, "1", "loadpath samples", "loadpath-samples")
        return file.createIfcOwnerHistory(
            user, tool, None, "NOCHANGE", None, None, None, 1767225600
        )
