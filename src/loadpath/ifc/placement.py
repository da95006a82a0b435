"""Placements and mappings as 4 x 4 matrices, and the file's units."""

import numpy as np
from ifcopenshell.util import unit as ifc_unit

from loadpath.geometry.plan import Array, unit
from loadpath.ifc.source import Entity, IfcFile
from loadpath.sentences import say

DEEPEST_NESTING = 200


def metres_per_unit(file: IfcFile) -> float:
    projects = file.by_type("IfcProject")
    assigned = projects[0].UnitsInContext if projects else None
    if not assigned or not any(getattr(u, "UnitType", "") == "LENGTHUNIT" for u in assigned.Units):
        raise ValueError("IfcProject declares no length unit, so no dimension can be trusted")
    return float(ifc_unit.calculate_unit_scale(file))


def radians_per_unit(file: IfcFile) -> float:
    return float(ifc_unit.calculate_unit_scale(file, "PLANEANGLEUNIT"))


def coordinates(point: Entity) -> Array:
    return padded(point.Coordinates)


def padded(values: tuple[float, ...]) -> Array:
    return np.array((*values, 0.0)[:3], dtype=float)


def transformed(matrix: Array, points: Array) -> Array:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def object_matrix(placement: Entity) -> Array:
    matrix = np.eye(4)
    for _ in range(DEEPEST_NESTING):
        if placement is None:
            return matrix
        if not placement.is_a("IfcLocalPlacement"):
            raise ValueError(say("{} is not supported", placement.is_a()))
        matrix = axes_matrix(placement.RelativePlacement) @ matrix
        placement = placement.PlacementRelTo
    raise ValueError(say("placements refer to each other or nest deeper than {}", DEEPEST_NESTING))


def axes_matrix(placement: Entity) -> Array:
    axis = getattr(placement, "Axis", None)
    return _matrix(coordinates(placement.Location), axis, placement.RefDirection)


def mapping_matrix(item: Entity) -> Array:
    target = item.MappingTarget
    matrix = _matrix(coordinates(target.LocalOrigin), getattr(target, "Axis3", None), target.Axis1)
    y = padded(target.Axis2.DirectionRatios) if target.Axis2 else None
    if y is not None and y @ matrix[:3, 1] < 0:
        matrix[:3, 1] *= -1
    scale = target.Scale or 1.0
    matrix[:3, :3] *= [
        getattr(target, name, None) or scale for name in ("Scale", "Scale2", "Scale3")
    ]
    return matrix @ axes_matrix(item.MappingSource.MappingOrigin)


def _matrix(origin: Array, axis: Entity, reference: Entity) -> Array:
    matrix = np.eye(4)
    matrix[:3, 3] = origin
    if axis is None and reference is None:
        return matrix
    z = unit(padded(axis.DirectionRatios)) if axis else matrix[:3, 2].copy()
    x = padded(reference.DirectionRatios) if reference else np.eye(3)[int(abs(z[0]) > 1 - 1e-9)]
    x = unit(x - (x @ z) * z)
    y = (z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0])
    matrix[:3, :3] = np.array([x, y, z]).T
    return matrix
