"""The curves of bars and of grid axes, as lines and arcs in the file's units."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.ifc import limits
from loadpath.ifc.matrices import axes_matrix, coordinates, padded
from loadpath.ifc.parser import Entity, read
from loadpath.sentences import say

_WIDEST_STEP = math.radians(30)


@dataclass(frozen=True, eq=False)
class Lines:
    corners: Array
    span: float
    """How far the curve's parameter runs along it."""

    @property
    def ends(self) -> Array:
        return self.corners[[0, -1]]

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.corners, axis=0), axis=1).sum())

    def count(self, sag: float) -> int:
        return len(self.corners)

    def points(self, sag: float) -> Array:
        return self.corners

    def reversed(self) -> "Lines":
        return Lines(self.corners[::-1], self.span)

    def between(self, start: float, end: float) -> "Lines":
        """Both are shares of the span."""
        last = len(self.corners) - 1
        at = [start * last, *(k for k in range(last) if start < k / last < end), end * last]
        corners = np.array([np.interp(at, range(last + 1), column) for column in self.corners.T])
        return Lines(corners.T, self.span * (end - start))


@dataclass(frozen=True, eq=False)
class Arc:
    centre: Array
    radii: Array
    """Two: to its start, and to a quarter turn further on."""
    sweep: float
    span: float

    @property
    def radius(self) -> float:
        return math.hypot(*self.radii[0])

    @property
    def ends(self) -> Array:
        return self.centre + self._radii_at(np.array([0, self.sweep]))

    @property
    def length(self) -> float:
        return self.radius * self.sweep

    def count(self, sag: float) -> int:
        """Of the points whose chords stray from it by no more than `sag`."""
        step = min(_WIDEST_STEP, math.sqrt(8 * sag / self.radius))
        return max(1, math.ceil(self.sweep / step - 1e-6)) + 1

    def points(self, sag: float) -> Array:
        count = self.count(sag)
        angles = np.arange(count, dtype=float) * self.sweep / (count - 1)
        return self.centre + self._radii_at(np.asarray(angles))

    def reversed(self) -> "Arc":
        return replace(self, radii=self._radii_at(self.sweep - np.array([0, math.pi / 2])))

    def between(self, start: float, end: float) -> "Arc":
        radii = self._radii_at(start * self.sweep + np.array([0, math.pi / 2]))
        return Arc(self.centre, radii, self.sweep * (end - start), self.span * (end - start))

    def _radii_at(self, angles: Array) -> Array:
        return np.asarray(np.array([np.cos(angles), np.sin(angles)]).T @ self.radii)


Stretch = Lines | Arc


def stretches_of(curve: Entity, radians_per_unit: float, depth: int = 1) -> list[Stretch]:
    """An IfcLine, which has no ends, is given from its parameter 0 to 1."""
    if curve.is_a("IfcPolyline"):
        points = read(curve, "Points")
        return [_lines(np.array([(*read(p, "Coordinates"), 0.0)[:3] for p in points], dtype=float))]
    if curve.is_a("IfcIndexedPolyCurve"):
        return _indexed(curve, radians_per_unit)
    if curve.is_a("IfcCompositeCurve"):
        return _composite(curve, radians_per_unit, depth)
    if curve.is_a("IfcTrimmedCurve"):
        basis = curve.BasisCurve
        start, end = (_parameter(basis, t, radians_per_unit) for t in (curve.Trim1, curve.Trim2))
        return [part_of(basis, start, end, radians_per_unit, bool(curve.SenseAgreement))]
    if curve.is_a("IfcCircle") or curve.is_a("IfcLine"):
        return [part_of(curve, 0.0, float(curve.is_a("IfcLine")), radians_per_unit)]
    raise ValueError(say("its axis is an {}, which is not supported", curve.is_a()))


def part_of(
    basis: Entity, start: float, end: float, radians_per_unit: float, is_forward: bool = True
) -> Stretch:
    """Of a line or a circle, between two parameters."""
    if basis.is_a("IfcLine"):
        return Lines(
            coordinates(basis.Pnt) + np.outer([start, end], _step(basis)), abs(end - start)
        )
    sense, matrix = 1 if is_forward else -1, axes_matrix(basis.Position)
    sweep = sense * (end - start) * radians_per_unit % math.tau
    sweep = sweep if sweep > 1e-6 else math.tau  # a whole turn, however it was rounded
    cos, sin = math.cos(start * radians_per_unit), math.sin(start * radians_per_unit)
    radii = basis.Radius * np.array([(cos, sin), (-sense * sin, sense * cos)]) @ matrix[:3, :2].T
    return Arc(matrix[:3, 3], radii, sweep, sweep / radians_per_unit)


def points_along(stretches: list[Stretch], sag: float) -> Array:
    if sum(each.count(sag) for each in stretches) > limits.MOST_CURVE_POINTS:
        raise limits.too_many_parts(limits.MOST_CURVE_POINTS)
    return np.concatenate([each.points(sag) for each in stretches])


def _lines(corners: Array) -> Lines:
    return Lines(corners, len(corners) - 1)


def _indexed(curve: Entity, radians_per_unit: float) -> list[Stretch]:
    points = np.array(curve.Points.CoordList, dtype=float)
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1]))) if points.shape[1] < 3 else points
    stretches: list[Stretch] = []
    for segment in curve.Segments or ():
        if min(indices := segment[0]) < 1:
            raise IndexError
        own = points[[index - 1 for index in indices]]
        is_arc = segment.is_a() == "IfcArcIndex"
        stretches.append(_arc_through(own, radians_per_unit) if is_arc else _lines(own))
    return stretches or [_lines(points)]


def _arc_through(points: Array, radians_per_unit: float) -> Stretch:
    start, middle, end = points
    a, b = middle - start, end - start
    aa, ab, bb = a @ a, a @ b, b @ b
    if (spread := aa * bb - ab * ab) <= 1e-12 * aa * bb:
        return Lines(points, 1.0)
    first = -(bb * (aa - ab) * a + aa * (bb - ab) * b) / (2 * spread)
    second = (first @ a) * b - (first @ b) * a  # (a x b) x first
    second *= math.sqrt((first @ first) / (second @ second))
    sweep = math.atan2((first + b) @ second, (first + b) @ first) % math.tau
    return Arc(start - first, np.array([first, second]), sweep, sweep / radians_per_unit)


def _composite(curve: Entity, radians_per_unit: float, depth: int) -> list[Stretch]:
    if depth > limits.DEEPEST_NESTING:
        raise limits.too_deep(curve.is_a())
    pieces: list[list[Stretch]] = []
    count = 0
    for segment in curve.Segments:
        if not segment.is_a("IfcCompositeCurveSegment"):
            raise ValueError(say("its axis holds an {} that is not supported", segment.is_a()))
        piece = stretches_of(segment.ParentCurve, radians_per_unit, depth + 1)
        count += sum(each.count(math.inf) for each in piece)
        if count > limits.MOST_CURVE_POINTS:
            raise limits.too_many_parts(limits.MOST_CURVE_POINTS)
        if span := getattr(segment, "ParamLength", None):
            whole = sum(each.span for each in piece)
            piece = [replace(each, span=each.span * span / whole) for each in piece]
        pieces.append(piece if segment.SameSense else _reversed(piece))
    return [each for piece in _joined_up(pieces) for each in piece]


def _joined_up(pieces: list[list[Stretch]]) -> list[list[Stretch]]:
    """Exporters get the sense flags wrong; the piece that joins up is the right way round."""
    ends = [np.array([piece[0].ends[0], piece[-1].ends[1]]) for piece in pieces]
    for before, after in pairwise(range(len(pieces))):
        gaps = np.linalg.norm(ends[before][:, None] - ends[after], axis=2)
        if not before and gaps[0].min() < gaps[1].min() - 1e-3 * gaps.max():
            pieces[0], gaps = _reversed(pieces[0]), gaps[::-1]
        if gaps[1, 1] < gaps[1, 0]:
            pieces[after], ends[after] = _reversed(pieces[after]), ends[after][::-1]
    return pieces


def _reversed(piece: list[Stretch]) -> list[Stretch]:
    return [each.reversed() for each in piece[::-1]]


def _step(line: Entity) -> Array:
    direction = padded(line.Dir.Orientation.DirectionRatios)
    return np.asarray(direction * line.Dir.Magnitude / np.linalg.norm(direction))


def _parameter(basis: Entity, trim: tuple[Entity, ...], radians_per_unit: float) -> float:
    if not (basis.is_a("IfcLine") or basis.is_a("IfcCircle")):
        raise ValueError(say("its axis is a trimmed {}, which is not supported", basis.is_a()))
    point = next((coordinates(value) for value in trim if value.is_a("IfcCartesianPoint")), None)
    if point is None:
        return float(trim[0][0])
    if basis.is_a("IfcLine"):
        step = _step(basis)
        return float((point - coordinates(basis.Pnt)) @ step / (step @ step))
    matrix = axes_matrix(basis.Position)
    x, y, _ = (point - matrix[:3, 3]) @ matrix[:3, :3]
    return math.atan2(y, x) / radians_per_unit
