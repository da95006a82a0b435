"""An IfcGridPlacement, in the coordinates of its grid."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from loadpath.geometry.plan import Array
from loadpath.ifc.curves import Arc, Stretch, points_along, stretches_of
from loadpath.ifc.matrices import IDENTITY, padded
from loadpath.ifc.parser import Entity
from loadpath.sentences import say

_MOST_STEPS = 30


def grid_placement_of(placement: Entity) -> Entity | None:
    """The placement of the grid itself."""
    axis = placement.PlacementLocation.IntersectingAxes[0]
    if grids := (*axis.PartOfU, *axis.PartOfV, *axis.PartOfW):
        return grids[0].ObjectPlacement
    if named := getattr(placement, "PlacementRelTo", None):
        return named
    raise ValueError(say("its grid axis #{} belongs to no grid", axis.id()))


def grid_matrix(placement: Entity, radians_per_unit: float) -> Array:
    origin, towards = _crossing(placement.PlacementLocation, radians_per_unit)
    if reference := placement.PlacementRefDirection:
        if reference.is_a("IfcDirection"):
            towards = padded(reference.DirectionRatios)
        else:
            towards = _crossing(reference, radians_per_unit)[0] - origin
    if not (length := math.hypot(*towards[:2])) > 1e-9:
        raise ValueError(say("its grid placement #{} has no direction", placement.id()))
    (x, y), matrix = towards[:2] / length, IDENTITY.copy()
    matrix[:2, :2], matrix[:3, 3] = [(x, -y), (y, x)], origin
    return matrix


def _crossing(intersection: Entity, radians_per_unit: float) -> tuple[Array, Array]:
    """Where the offset axes cross, by Newton's method, and the tangent of the first one there."""
    offsets = np.array((*(intersection.OffsetDistances or ()), 0, 0, 0)[:3], dtype=float)
    axes = [_stretches(axis, radians_per_unit) for axis in intersection.IntersectingAxes]
    lines = [shapely.LineString(points_along(axis, math.inf)[:, :2]) for axis in axes]
    point = shapely.get_coordinates(shapely.shortest_line(lines[0], lines[1])).mean(axis=0)
    close = 1e-9 * (np.abs(point).max() / 1000 + lines[0].length + lines[1].length)
    for _ in range(_MOST_STEPS):
        sides = [min(_sides(axis, point), key=lambda side: side[0]) for axis in axes]
        errors = np.array([left for _, left, _ in sides]) - offsets[:2]
        normals = np.array([(-tangent[1], tangent[0]) for _, _, tangent in sides])
        if not abs(np.linalg.det(normals)) > 1e-6:
            break
        if np.abs(errors).max() < close:
            return np.append(point, offsets[2]), sides[0][2]
        point = point - np.linalg.solve(normals, errors)
    raise ValueError(say("the grid axes of #{} do not cross", intersection.id()))


def _stretches(axis: Entity, radians_per_unit: float) -> list[Stretch]:
    stretches = stretches_of(axis.AxisCurve, radians_per_unit)
    return stretches if axis.SameSense else [each.reversed() for each in stretches[::-1]]


def _sides(axis: list[Stretch], point: Array) -> Iterator[tuple[float, float, Array]]:
    """For each line and arc: how far off the point is, how far to its left, and its tangent."""
    for stretch in axis:
        if isinstance(stretch, Arc):
            (u, v), out = stretch.radii[:, :2], point - stretch.centre[:2]
            sense, far = np.sign(u[0] * v[1] - u[1] * v[0]), math.hypot(*out)
            is_beside = math.atan2(out @ v, out @ u) % math.tau <= stretch.sweep
            to_an_end = np.linalg.norm(stretch.ends[:, :2] - point, axis=1).min()
            left, tangent = sense * (stretch.radius - far), sense * np.array([-out[1], out[0]])
            yield abs(left) if is_beside else to_an_end, left, tangent / (far or 1.0)
            continue
        for start, step in zip(stretch.corners, np.diff(stretch.corners, axis=0), strict=False):
            if length := math.hypot(*step[:2]):
                tangent, out = step[:2] / length, point - start[:2]
                off = math.hypot(*(out - np.clip(out @ tangent, 0, length) * tangent))
                yield off, tangent[0] * out[1] - tangent[1] * out[0], tangent
