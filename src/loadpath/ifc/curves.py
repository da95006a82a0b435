"""The curves that bars are swept along, as polylines in the file's units."""

import math

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.ifc import limits
from loadpath.ifc.matrices import axes_matrix, coordinates, padded, transformed
from loadpath.ifc.parser import read
from loadpath.ifc.source import Entity
from loadpath.sentences import say

_ARC_STEP = math.radians(30)


def curve_points(curve: Entity, radians_per_unit: float, depth: int = 1) -> Array:
    if curve.is_a("IfcPolyline"):
        points = read(curve, "Points")
        return np.array([(*read(point, "Coordinates"), 0.0)[:3] for point in points], dtype=float)
    if curve.is_a("IfcIndexedPolyCurve"):
        return _indexed(curve)
    if curve.is_a("IfcCompositeCurve"):
        return _composite(curve, radians_per_unit, depth)
    if curve.is_a("IfcTrimmedCurve"):
        return _trimmed(curve, radians_per_unit)
    if curve.is_a("IfcCircle"):
        return _arc(axes_matrix(curve.Position), curve.Radius, 0.0, math.tau)
    raise ValueError(say("its axis is an {}, which is not supported", curve.is_a()))


def _indexed(curve: Entity) -> Array:
    points = np.array(curve.Points.CoordList, dtype=float)
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1]))) if points.shape[1] < 3 else points
    segments = curve.Segments
    if not segments:
        return points
    # An arc is kept as its three points: only straight stretches count as steel.
    return points[[index - 1 for segment in segments for index in segment[0]]]


def _composite(curve: Entity, radians_per_unit: float, depth: int) -> Array:
    if depth > limits.DEEPEST_NESTING:
        raise limits.too_deep(curve.is_a())
    pieces: list[Array] = []
    count = 0
    for segment in curve.Segments:
        if not segment.is_a("IfcCompositeCurveSegment"):
            raise ValueError(say("its axis holds an {} that is not supported", segment.is_a()))
        points = curve_points(segment.ParentCurve, radians_per_unit, depth + 1)
        if (count := count + len(points)) > limits.MOST_CURVE_POINTS:
            raise limits.too_many_parts(limits.MOST_CURVE_POINTS)
        points = points if segment.SameSense else points[::-1]
        if pieces:
            # Exporters get the sense flags wrong; the piece that joins up is the right way round.
            to_start, to_end = np.linalg.norm(points[[0, -1]] - pieces[-1][-1], axis=1)
            points = points[::-1] if to_end < to_start else points
        pieces.append(points)
    return np.concatenate(pieces)


def _trimmed(curve: Entity, radians_per_unit: float) -> Array:
    basis = curve.BasisCurve
    if basis.is_a("IfcLine"):
        return np.array([_on_line(basis, trim) for trim in (curve.Trim1, curve.Trim2)])
    if not basis.is_a("IfcCircle"):
        raise ValueError(say("its axis is a trimmed {}, which is not supported", basis.is_a()))
    matrix = axes_matrix(basis.Position)
    start, end = (_angle(matrix, trim, radians_per_unit) for trim in (curve.Trim1, curve.Trim2))
    sweep = (end - start) % math.tau if curve.SenseAgreement else -((start - end) % math.tau)
    return _arc(matrix, basis.Radius, start, sweep or math.tau)


def _trim_point(trim: tuple[Entity, ...]) -> Array | None:
    return next((coordinates(value) for value in trim if value.is_a("IfcCartesianPoint")), None)


def _on_line(line: Entity, trim: tuple[Entity, ...]) -> Array:
    if (point := _trim_point(trim)) is not None:
        return point
    direction = padded(line.Dir.Orientation.DirectionRatios)
    distance = float(trim[0][0] * line.Dir.Magnitude / np.linalg.norm(direction))
    return coordinates(line.Pnt) + distance * direction


def _angle(matrix: Array, trim: tuple[Entity, ...], radians_per_unit: float) -> float:
    if (point := _trim_point(trim)) is None:
        return float(trim[0][0]) * radians_per_unit
    x, y, _ = (point - matrix[:3, 3]) @ matrix[:3, :3]
    return math.atan2(y, x)


def _arc(matrix: Array, radius: float, start: float, sweep: float) -> Array:
    angles = start + np.linspace(0, sweep, math.ceil(abs(sweep) / _ARC_STEP) + 1)
    return transformed(matrix, radius * np.array([np.cos(angles), np.sin(angles), 0 * angles]).T)
