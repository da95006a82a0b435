"""The plates, ribs and welds at the ends of steel columns."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from loadpath.geometry.plan import grown, long_strip
from loadpath.geometry.solid import Solid
from loadpath.ifc import properties
from loadpath.ifc.meshing import mesh
from loadpath.ifc.placement import metres_per_unit
from loadpath.ifc.source import IfcFile, Source
from loadpath.model.elements import Element, Fitting, Role, Weld
from loadpath.model.materials import Family, plain

_CLASSES = ("IfcPlate", "IfcDiscreteAccessory", "IfcBuildingElementProxy", "IfcBuildingElementPart")
_OTHER_WHOLES = ("IfcCurtainWall", "IfcWall", "IfcWallStandardCase", "IfcSlab", "IfcRoof")
_OF_STEEL = (Family.STEEL, Family.UNKNOWN)
_REACH, _TALLEST, _THICKEST_PLATE, _THICKEST_RIB = 0.6, 1.0, 0.3, 0.08
_TOUCHING = 0.05
_THICKEST_WELD = 0.05
_THROAT = re.compile(r"a|(nominal ?)?throat( ?thickness)?|a[ -]?mass|nahtdicke")
_LEG = re.compile(r"z|(weld ?)?leg( ?length)?")


def with_fittings(elements: Sequence[Element], sources: Sequence[Source]) -> tuple[Element, ...]:
    """Class and name say little: a fitting is a plate of steel that touches a column."""
    columns = [element for element in elements if _may_be_a_steel_column(element)]
    if not columns:
        return tuple(elements)
    parts = [
        Fitting(element.key, element.label, element.solid, element.material)
        for element in elements
        if element.solid and _may_be_a_fitting(element)
    ]
    parts = [part for part in parts if _is_small(part.solid) and part.solid.footprint.area > 0]
    if not parts:
        return tuple(elements)
    welds = [weld for n, source in enumerate(sources) for weld in _read_welds(n, source.file)]
    boxes = np.array([(part.solid.low, part.solid.high) for part in parts])
    fitted = {}
    for column in columns:
        assert column.solid is not None
        own: list[Fitting] = []
        for _ in range(2):  # a plate may rest on a second one
            body = Solid.of([column.solid, *(part.solid for part in own)])
            low, high = body.low - _TOUCHING, body.high + _TOUCHING
            near = np.flatnonzero(((boxes[:, 0] < high) & (boxes[:, 1] > low)).all(axis=1))
            own = [parts[index] for index in near if _is_fitted_to(parts[index], column)]
        fitted[column] = replace(
            column, fittings=tuple(own), welds=tuple(w for w in welds if _joins(w, own, column))
        )
    return tuple(fitted.get(element, element) for element in elements)


def _may_be_a_steel_column(element: Element) -> bool:
    solid = element.solid
    if solid is None or element.material.family not in _OF_STEEL or _is_small(solid):
        return False
    is_upright = solid.top - solid.bottom > 2 * (solid.high - solid.low)[:2].max()
    return element.declared_role is Role.COLUMN or (
        element.declared_role in (Role.BEAM, Role.BRACE) and bool(is_upright)
    )


def _may_be_a_fitting(element: Element) -> bool:
    family = element.material.family
    if element.declared_role in (Role.FOOTING, Role.STAIR):
        return False
    if element.declared_role is None:
        return _is_steelwork(element)
    is_loose = element.declared_role is Role.BRACE or element.parent_class == "IfcElementAssembly"
    return family is Family.STEEL or (family is Family.UNKNOWN and is_loose)


def _is_steelwork(part: Element) -> bool:
    if part.ifc_class not in _CLASSES or part.parent_class in _OTHER_WHOLES:
        return False
    # Grout and foil have no known family either, so a part with such a name is left out.
    is_unnamed = part.material.family is Family.UNKNOWN and not part.material.name
    is_loose = part.ifc_class == "IfcBuildingElementProxy" and not part.wholes
    return part.material.family is Family.STEEL or (is_unnamed and not is_loose)


def _is_small(solid: Solid) -> bool:
    return 0 < solid.top - solid.bottom < _TALLEST


def _is_fitted_to(part: Fitting, column: Element) -> bool:
    """A plate that lies across the column's end, or ribs that stand against it there."""
    assert column.solid is not None
    body, solid, plan = column.solid, part.solid, part.solid.footprint
    shaft, height = body.footprint.convex_hull, solid.top - solid.bottom
    at_an_end = solid.bottom < body.bottom + _TALLEST / 2 or solid.top > body.top - _TALLEST / 2
    if not at_an_end or not plan.dwithin(shaft, 0.01) or not grown(shaft, _REACH).covers(plan):
        return False
    fullness = solid.volume / (plan.area * height)
    if height < min(_THICKEST_PLATE, 0.6 * long_strip(plan).width) and fullness > 0.7:
        return bool(plan.convex_hull.contains(shaft.centroid))
    # A stub of a beam is as narrow as a rib, but hollower than even a triangular one.
    return fullness > 0.45 and plan.buffer(-_THICKEST_RIB / 2).area < 0.05 * plan.area


def _read_welds(index: int, file: IfcFile) -> Iterator[Weld]:
    fasteners = [f for f in file.by_type("IfcFastener") if not f.is_a("IfcMechanicalFastener")]
    bodies, scale = mesh(file, fasteners), metres_per_unit(file)
    for fastener in fasteners:
        values = {plain(key): v for (_, key), v in properties.properties_of(fastener).items()}
        throat = _throat(values) * scale
        if 0 < throat <= _THICKEST_WELD and values.get("intermittent") is not True:
            joined = {
                (index, element.id())
                for relation in fastener.IsConnectionRealization or ()
                for element in (relation.RelatingElement, relation.RelatedElement)
                if element
            }
            sides = 2 if values.get("type2") else 1
            yield Weld(throat, sides, bodies[fastener.id()].solid, frozenset(joined))


def _throat(values: dict[str, object]) -> float:
    sizes = [
        value * share
        for pattern, share in ((_THROAT, 1.0), (_LEG, 1 / math.sqrt(2)))
        for key, value in values.items()
        if pattern.fullmatch(key) and isinstance(value, int | float) and value > 0
    ]
    return min(sizes, default=0.0)


def _joins(weld: Weld, fittings: Sequence[Fitting], column: Element) -> bool:
    if weld.solid is None:
        return any(fitting.key in weld.joins for fitting in fittings)
    low, high = weld.solid.low - _TOUCHING, weld.solid.high + _TOUCHING
    solids = (column.solid, *(fitting.solid for fitting in fittings))
    return any(((s.low < high) & (s.high > low)).all() for s in solids if s)
