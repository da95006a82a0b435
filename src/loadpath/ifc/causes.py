"""Why a body cannot be read, from its own entities. It only explains what has already failed."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

import numpy as np
import shapely

from loadpath.ifc.facets import outline_of
from loadpath.ifc.matrices import axes_matrix, padded
from loadpath.ifc.misfits import attributes_of, fits
from loadpath.ifc.parser import Entity, entities_in
from loadpath.ifc.placement import MALFORMED
from loadpath.sentences import Sentence, say

_MOST_LOOKED_AT = 5000
_POSITIVE = re.compile(r"<type IfcPositive")
_NOT_GEOMETRY = ("IfcRepresentationContext", "IfcOwnerHistory")


def cause_of(error: Exception, product: Entity) -> str:
    """Our own words if the error has them, or else the fault in its placement or its shape."""
    if error.args and isinstance(error.args[0], Sentence):
        return error.args[0]
    used = entities_in((product.ObjectPlacement, product.Representation))
    return fault_in(*used) or say("it is malformed")


def fault_in(*entities: Entity) -> str | None:
    for entity in islice(_reached(entities), _MOST_LOOKED_AT):
        try:
            for fault in _faults(entity):
                return say("#{}, an {}: {}", entity.id(), entity.is_a(), fault)
        except (*MALFORMED, shapely.errors.GEOSException) as error:
            if error.args and isinstance(error.args[0], Sentence):
                return error.args[0]
    return None


def _reached(entities: tuple[Entity, ...]) -> Iterator[Entity]:
    left, seen = deque(entities), {each.id() for each in entities}
    while left:
        yield (entity := left.popleft())
        for used in (each for value in entity for each in entities_in(value)):
            if used.id() and used.id() not in seen and not any(map(used.is_a, _NOT_GEOMETRY)):
                seen.add(used.id())
                left.append(used)


def _faults(entity: Entity) -> Iterator[str]:
    for attribute, value in attributes_of(entity):
        name, kind = attribute.name(), attribute.type_of_attribute()
        if value in (None, ()):
            if not attribute.optional() and name != "ContextOfItems":
                yield say("its {} is missing", name)
        elif not fits(value, kind):
            yield say("its {} is of the wrong kind", name)
        elif _POSITIVE.match(str(kind)) and not attribute.optional() and value <= 0:
            yield say("its {} is {:g}", name, value)
    yield from _faults_of_shape(entity)


def _faults_of_shape(entity: Entity) -> Iterator[str]:
    if entity.is_a("IfcAxis2Placement3D") or entity.is_a("IfcAxis2Placement2D"):
        axes_matrix(entity)
    elif entity.is_a("IfcExtrudedAreaSolid"):
        if abs(padded(entity.ExtrudedDirection.DirectionRatios)[2]) < 1e-9:
            yield say("it is extruded in the plane of its profile")
    elif entity.is_a("IfcArbitraryClosedProfileDef"):
        corners = np.array(outline_of(entity.OuterCurve))[:, :2]
        if not shapely.MultiPoint(corners).convex_hull.area:
            yield say("its outline has no area")
        elif not shapely.LinearRing(corners).is_simple:
            yield say("its outline crosses itself")
    elif entity.is_a("IfcTriangulatedFaceSet") or entity.is_a("IfcPolygonalFaceSet"):
        is_polygonal = entity.is_a("IfcPolygonalFaceSet")
        loops = [face.CoordIndex for face in entity.Faces] if is_polygonal else entity.CoordIndex
        count = len(entity.PnIndex or entity.Coordinates.CoordList)
        if any(not 1 <= index <= count for loop in loops for index in loop):
            yield say("a face names a point that is not in its list")
    elif entity.is_a("IfcHalfSpaceSolid") and not _is_operand(entity):
        yield say("it has no end")


def _is_operand(entity: Entity) -> bool:
    return any(user.is_a("IfcBooleanResult") for user in entity.file.get_inverse(entity))
