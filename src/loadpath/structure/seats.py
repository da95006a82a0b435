"""Sets out the joints between two pieces that touch.

A hinge lies on the axis of what spans, over the axis of its support. At the faces, two hinges
would make an arch of a simple span, and two slabs on one wall would clamp each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from math import inf

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.assembly.problem import HINGED, Place, Six, axes_of
from loadpath.geometry.frame import UP, spatial
from loadpath.geometry.plan import Array, Strip, grown, joined, merged, polygons
from loadpath.geometry.runs import straight_runs
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.structure.pieces import Form, Piece, Plane, centre_of
from loadpath.structure.touching import Touch

SWIVEL: Six = (inf, inf, inf, 0.0, 0.0, inf)
"""A pin that holds a post against spinning."""
_DEEPEST_EMBEDDING = 0.65
_SHORTEST_LINE = 0.15
_LONGEST_SEAT = 1.0
"""A bar that lies on more than this is joined along a line."""
_WIDEST_LAP = 0.6
_ALONG = 0.9


class Spread(Enum):
    POINT = auto()
    LINE = auto()
    SIDE = auto()
    """A plumb line between two uprights."""
    AREA = auto()


@dataclass(frozen=True, eq=False)
class Seat:
    spread: Spread
    hinge: Place
    rigid: Place
    """Where it is tied if it is cast."""
    patch: Place
    """What the two really share in plan."""
    depth: float = 0.0
    """The least height that they share."""
    freed: Six = HINGED

    @property
    def ends(self) -> Array:
        """(2, 3): of the hinge. Both are the same at a point."""
        low, _, high, _ = self.hinge.shape.bounds
        return self.hinge.world(np.array([[low, 0.0], [high, 0.0]]))

    def between(self, start: Array, end: Array) -> "Seat":
        """A part of a line."""
        line = Place.line(start, end, self.hinge.axes[2])
        band = Place.line(start, end, width=2.0) if self.spread is Spread.LINE else self.patch
        flat = shapely.transform(band.shape, lambda uv: _in(self.patch, band.world(uv)))
        shape = max(polygons(flat & self.patch.shape), key=shapely.area, default=self.patch.shape)
        return replace(self, hinge=line, rigid=line, patch=replace(self.patch, shape=shape))


def seats_between(first: Piece, second: Piece, found: Sequence[Touch], stands: bool) -> list[Seat]:
    """The first is the one that is carried. It `stands` if the graph has it on the second."""
    leader, led = sorted((second, first), key=lambda piece: piece.form)
    if led.form.is_upright:
        return _of_uprights(first, leader, led, found, stands)
    if led.form is Form.PLATE and leader.form is Form.POST:
        return [_of_a_post(leader, found, float(led.middle.at(_centre(found)[:2])))]
    if leader.form is Form.PLATE:
        return _of_plates(first, second, found)
    if leader.form is Form.POST or not _run_together(leader, led):
        return [_of_a_bar(first, second, found)]
    seats = []
    for start, end, own in _stretches(leader.strip, found):
        if end - start >= (_LONGEST_SEAT if led.is_bar else _SHORTEST_LINE):
            offset = _ledge(leader, led, own)
            plan = np.array([leader.strip.point(x, offset) for x in (start, end)])
            one, other = led.middle.over(plan)
            seats.append(line_seat(one, other, own))
        elif led.is_bar or leader.is_bar:
            seats.append(_of_a_bar(first, second, own))
        else:
            seats.append(point_seat(led.middle.over(leader.strip.point((start + end) / 2)), own))
    return seats


def line_seat(start: Array, end: Array, found: Sequence[Touch]) -> Seat:
    line = Place.line(start, end)
    patch = patch_of(found, spatial((end - start)[:2]), float(start[2] + end[2]) / 2)
    return Seat(Spread.LINE, line, line, patch, _depth(found))


def point_seat(at: Array, found: Sequence[Touch], along: Array | None = None) -> Seat:
    patch = patch_of(found, np.eye(3)[0] if along is None else along, float(at[2]))
    hinge = Place.point(at, patch.axes[0])
    return Seat(Spread.POINT, hinge, patch, patch, _depth(found), SWIVEL)


def patch_of(found: Sequence[Touch], along: Array, z: float) -> Place:
    plan = shapely.union_all([each.plan for each in found]).convex_hull
    return flat_place(plan, along, Plane.level(z))


def flat_place(plan: BaseGeometry, along: Array, plane: Plane) -> Place:
    axes = axes_of(spatial(along[:2], float(along[:2] @ plane.slope)), plane.normal)
    place = Place(plane.over(centre_of(plan)), axes, plan)
    shape = shapely.transform(plan, lambda xy: _in(place, plane.over(xy)))
    return replace(place, shape=shape if shape.is_valid else shape.buffer(0))


def _in(place: Place, points: Array) -> Array:
    return np.asarray((points - place.origin) @ place.axes[:2].T)


def _centre(found: Sequence[Touch]) -> Array:
    areas = [each.plan.area for each in found]
    return np.asarray(np.average([each.centre for each in found], axis=0, weights=areas))


def _depth(found: Sequence[Touch]) -> float:
    return max(min(each.high - each.low for each in found), 0.0)


def _stretches(strip: Strip, found: Sequence[Touch]) -> list[tuple[float, float, list[Touch]]]:
    extents = [strip.extent_of(each.plan) for each in found]
    return [
        (start, end, [t for t, (a, _) in zip(found, extents, strict=True) if start <= a <= end])
        for start, end in merged(extents, 0.05)
    ]


def _run_together(leader: Piece, led: Piece) -> bool:
    if led.form is Form.PLATE:
        return leader.form is Form.WALL or bool(abs(leader.axes[0] @ led.axes[2]) < 0.15)
    if leader.form is Form.WALL:
        return bool(abs(leader.strip.direction @ led.strip.direction) > _ALONG)
    return bool(abs(leader.axes[0] @ led.axes[0]) > 0.995)


def _ledge(beam: Piece, plate: Piece, found: Sequence[Touch]) -> float:
    """How far from a beam's axis a slab bears, if that is on a ledge or a flange below its top."""
    if beam.form is not Form.BEAM or beam.is_rib or beam.member.material.family is Family.STEEL:
        return 0.0
    at = _centre(found)[:2]
    top = beam.member.core.heights_at(at[None])[1][0]
    is_lower = plate.form is Form.PLATE and top < beam.blocks[0].top.at(at) - 0.05
    return float((at - beam.strip.start) @ beam.strip.normal) if is_lower else 0.0


def _of_a_post(post: Piece, found: Sequence[Touch], z: float) -> Seat:
    origin, along = post.part.origin, post.axes[0]
    return point_seat(origin + along * (z - origin[2]) / along[2], found, post.axes[1])


def _of_uprights(
    first: Piece, leader: Piece, led: Piece, found: Sequence[Touch], stands: bool
) -> list[Seat]:
    shared = max(each.high - each.low for each in found)
    if shared > (_DEEPEST_EMBEDDING if stands else _SHORTEST_LINE):
        return _side_by_side([each for each in found if each.high > each.low], leader)
    if leader.form is Form.POST:
        return [_of_a_post(first if first.is_bar else leader, found, float(_centre(found)[2]))]
    seats = []
    is_along = abs(leader.strip.direction @ led.strip.direction) > _ALONG
    for start, end, own in _stretches(first.strip, found):
        centre = _centre(own)
        if is_along and end - start >= _SHORTEST_LINE:
            ends = (spatial(first.strip.point(x), centre[2]) for x in (start, end))
            seats.append(line_seat(next(ends), next(ends), own))
        else:
            seats.append(point_seat(centre, own, spatial(first.strip.direction)))
    return seats


def _side_by_side(found: Sequence[Touch], leader: Piece) -> list[Seat]:
    at, normal = _centre(found)[:2], spatial(leader.strip.normal)
    seats = []
    for low, high in merged([(each.low, each.high) for each in found], 0.05):
        if high - low >= _SHORTEST_LINE:
            line = Place.line(spatial(at, low), spatial(at, high), normal)
            patch = patch_of(found, spatial(leader.strip.direction), (low + high) / 2)
            seats.append(Seat(Spread.SIDE, line, line, patch, high - low))
    return seats


def _of_plates(first: Piece, second: Piece, found: Sequence[Touch]) -> list[Seat]:
    seats = []
    for plan in polygons(joined([each.plan for each in found], 0.05)):
        own = [each for each in found if each.plan.intersects(plan)]
        if not grown(plan, -_WIDEST_LAP / 2).is_empty:
            patch = flat_place(plan, first.axes[0], first.middle)
            seats.append(Seat(Spread.AREA, patch, patch, patch, _depth(own)))
            continue
        for run in straight_runs(plan):
            if run.length >= _SHORTEST_LINE:
                ends = np.array([run.start, run.point(run.length)])
                start, end = (first.middle.over(ends) + second.middle.over(ends)) / 2
                seats.append(line_seat(start, end, [Touch(run.polygon, 0.0, _depth(own))]))
    return seats


def _of_a_bar(first: Piece, second: Piece, found: Sequence[Touch]) -> Seat:
    """Where a beam or a brace ends or crosses. Its hinge turns in its own plane only."""
    bar, other = sorted(
        (first, second), key=lambda p: (p.form is not Form.BEAM, p.member.role is not Role.BRACE)
    )
    at = _meeting(bar, other, bar.on_axis(_centre(found)))
    pin = bar.axes[1]
    square = np.cross(bar.axes[0], other.axes[0])
    if bar.member.role is Role.BRACE and other.is_bar and np.linalg.norm(square) > 0.1:
        pin = square / np.linalg.norm(square)
    hinge = Place.point(at, pin, UP if abs(pin[2]) < _ALONG else bar.axes[0])
    patch = patch_of(found, bar.axes[1], float(at[2]))
    rigid = patch if other.form is Form.PLATE else hinge
    if other.form is Form.WALL:
        start, end = other.strip.extent_of(shapely.union_all([each.plan for each in found]))
        length, depth = max(end - start, 0.1) / 2, bar.blocks[0].depth / 2
        rigid = Place(at, other.axes, shapely.box(-length, -depth, length, depth))
    return Seat(Spread.POINT, hinge, rigid, patch, _depth(found))


def _meeting(bar: Piece, other: Piece, near: Array) -> Array:
    """On a bar's axis: where it passes the other's axis or mid-surface, if that is close by."""
    along, normal = bar.axes[0], other.axes[2]
    if other.is_bar:
        normal = along - (along @ other.axes[0]) * other.axes[0]
    rate = float(along @ normal)
    if abs(rate) < 0.01:
        return near
    step = float((other.part.origin - near) @ normal) / rate
    return np.asarray(near + step * along) if abs(step) <= _WIDEST_LAP else near
