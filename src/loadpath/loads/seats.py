"""Finds what carries each body that bears no load: members, or other such bodies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.extents import Extents
from loadpath.geometry.plan import Array, grown, sample_points
from loadpath.loads.bodies import Body
from loadpath.model.elements import Element, Phase, Role, Trade
from loadpath.project.schema import Settings
from loadpath.supports.cellars import STOREY_HIGH
from loadpath.supports.decking import BUILD_UP, TOUCH
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member

Carrier = Member | Body

FIXING = 0.35
"""Brackets that are not modelled may hold a body this far from a member's side."""
_HANGERS = 1.5
"""Ceilings and services hang up to this far under a slab."""
_LONGEST_LEVER = 1.5
_AT_GRADE = 0.6
_UPRIGHT = (Role.WALL, Role.COLUMN, Role.STAIR, Role.BRACE)
_STANDING = ("IfcDoor", "IfcWindow", "IfcCurtainWall", "IfcRailing", "IfcPlate", "IfcChimney")
_DEEPEST_BASEMENT = 15.0


class _Lies(Enum):
    UNDER = auto()
    OVER = auto()
    BESIDE = auto()


@dataclass(frozen=True, eq=False)
class Seat:
    carrier: Carrier
    region: BaseGeometry
    lies: _Lies
    gap: float


@dataclass(frozen=True)
class Seating:
    seats: tuple[Seat, ...]
    on_soil: bool = False
    """Whether what is away from the seats lies on the ground."""
    lever: float = 0.0
    """How far its centre lies outside its seats."""
    or_else: tuple[Member, ...] = ()
    """The floor that it may stand on instead."""


class Seater:
    def __init__(
        self,
        bodies: Sequence[Body],
        structure: Structure,
        settings: Mapping[Element, Settings],
        ground_level: float | None,
    ) -> None:
        self._bodies = sorted(bodies, key=lambda body: body.solid.bottom)
        self._extents = Extents.of([body.solid for body in self._bodies])
        self._structure, self._settings = structure, settings
        self._ground_level = ground_level
        self._known: dict[Body, dict[Carrier, Seat | None]] = {body: {} for body in bodies}
        self.seatings: dict[Body, Seating] = {}
        """Each body comes after those that carry it. One that nothing carries has no entry."""

    def seat_all(self) -> None:
        """First what clearly stands or hangs, then what is only fixed to something."""
        for body in self._bodies:
            if seating := self._evident(body):
                self.seatings[body] = seating
        waiting = [body for body in self._bodies if body not in self.seatings]
        while waiting:
            for body in waiting:
                if seating := self._evident(body) or self._fixed(body):
                    self.seatings[body] = seating
            left = [body for body in waiting if body not in self.seatings]
            waiting = left if len(left) < len(waiting) else []

    def members_round(self, body: Body) -> list[Member]:
        """Those that a body without a seat may well be meant to load."""
        members = (seat.carrier for seat in self._seats(body, of_members=True))
        low = np.append(body.solid.low[:2], -np.inf)
        below = [
            member
            for member in self._structure.touching(low, np.append(body.solid.high[:2], np.inf))
            if member.footprint.intersects(body.plan)
        ]
        level = float(body.solid.centre[2])
        nearest = []
        for side in (1, -1):
            plan = body.plan
            for member in sorted(below, key=lambda each: side * -each.solid.centre[2]):
                if side * (level - member.solid.centre[2]) >= 0 and member.footprint.intersects(
                    plan
                ):
                    nearest.append(member)
                    plan = plan.difference(grown(member.footprint, TOUCH))
        return list(dict.fromkeys(m for m in (*members, *nearest) if isinstance(m, Member)))

    def _evident(self, body: Body) -> Seating | None:
        seats, element = self._seats(body, of_members=True), body.element
        under = _nearest_first([seat for seat in seats if seat.lies is _Lies.UNDER])
        if (share := _share(body, under)) < 0.5:  # it may stand on fill, or on a skipped floor
            floors = [s for s in self._seats(body, of_members=False) if _is_floor_under(s)]
            under = _nearest_first([*under, *floors])
            share = _share(body, under)
        if share >= 0.5:
            if hangers := self._hangers(body, under):
                below = tuple(seat.carrier for seat in under if isinstance(seat.carrier, Member))
                return Seating(tuple(hangers), or_else=below)
            return _seating(body, under, share < 0.99 and self._is_on_soil(body))
        is_on_soil = self._is_on_soil(body)
        if element.phase is Phase.TEMPORARY:  # a prop hangs from nothing
            return Seating(tuple(under), on_soil=True)
        over = _nearest_first([seat for seat in seats if seat.lies is _Lies.OVER])
        is_seated = body.is_floor and any(seat.gap <= TOUCH for seat in under)
        if _share(body, over) >= 0.5 and not is_on_soil and not is_seated:
            return _seating(body, over)
        beside = [seat for seat in seats if seat.lies is _Lies.BESIDE]
        is_free = is_on_soil and (element.trade is Trade.SITE or self._settings[element].on_ground)
        if not (is_free or body.is_lying) and _share(body, [*under, *beside], FIXING) >= 0.5:
            return _seating(body, [*under, *beside])
        if is_free or (is_on_soil and not _spans(body, under)):
            return Seating(tuple(under), on_soil=True)
        return _seating(body, under) if _spans(body, under) else None

    def _hangers(self, body: Body, under: Sequence[Seat]) -> list[Seat]:
        """The members that a body hangs from, if it touches them, or rods do, and not its floor."""
        element = body.element
        is_standing = element.declared_role or element.ifc_class in _STANDING
        if is_standing or element.trade is Trade.FURNITURE or any(s.gap <= TOUCH for s in under):
            return []
        near = self._extents.touching(body.solid.low - TOUCH, body.solid.high + TOUCH)
        rods = [
            self._bodies[index] for index in near if self._bodies[index].solid.top > body.solid.top
        ]
        return [
            seat
            for each in (body, *(rod for rod in rods if rod.solid.bottom > body.solid.bottom))
            for seat in self._seats(each, of_members=True)
            if seat.gap <= TOUCH and seat.carrier.solid.bottom > body.solid.centre[2]
        ]

    def _fixed(self, body: Body) -> Seating | None:
        members, others = self._seats(body, of_members=True), self._seats(body, of_members=False)
        touching = [seat for seat in (*members, *others) if seat.gap <= TOUCH]
        for seats in ([s for s in touching if s.lies is _Lies.UNDER], touching, members):
            seating = _seating(body, seats) if seats else None
            if seating and seating.lever <= (_LONGEST_LEVER if seats is touching else FIXING):
                return seating
        return None

    def _is_on_soil(self, body: Body) -> bool:
        given = self._settings[body.element].on_ground
        if given is not None:
            return given
        element, bottom = body.element, body.solid.bottom
        if element.ifc_class == "IfcSite" or element.predefined_type == "TERRAIN":
            return True
        if bottom > self._grade_at(body) + _AT_GRADE:
            return False
        if element.trade is Trade.SITE:
            return True
        cellar = [
            m.footprint for m in self._structure.on_ground if m.solid.bottom < bottom - STOREY_HIGH
        ]
        if shapely.GeometryCollection(cellar).convex_hull.contains(body.plan):
            return False
        low, high = np.append(body.solid.low[:2], -np.inf), np.append(body.solid.high[:2], bottom)
        floors = [m.footprint for m in self._structure.touching(low, high) if m.role is Role.SLAB]
        return bool(shapely.union_all(floors).intersection(body.plan).area < 0.9 * body.plan.area)

    def _grade_at(self, body: Body) -> float:
        """Without a given ground level, a building with a basement has it at its datum."""
        if not self._structure.on_ground:
            return self._ground_level or 0.0
        members, plans = self._standing
        nearest = (members[index] for index in plans.query_nearest(body.plan))
        level = max(m.solid.bottom if m.role in _UPRIGHT else m.solid.top for m in nearest)
        if self._ground_level is not None:
            return max(self._ground_level, level)
        return 0.0 if -_DEEPEST_BASEMENT < level < 0 else level

    @cached_property
    def _standing(self) -> tuple[list[Member], shapely.STRtree]:
        members = list(self._structure.on_ground)
        return members, shapely.STRtree([member.footprint for member in members])

    def _seats(self, body: Body, of_members: bool) -> list[Seat]:
        element = body.element
        hangs = element.ifc_class == "IfcCovering" or element.trade is Trade.EQUIPMENT
        reach = _HANGERS if hangs and of_members else BUILD_UP
        low = body.solid.low - (FIXING, FIXING, BUILD_UP)
        high = body.solid.high + np.array([FIXING, FIXING, reach])
        near: Sequence[Carrier] = self._structure.touching(low, high)
        if not of_members:
            others = self._extents.touching(body.solid.low - TOUCH, body.solid.high + TOUCH)
            near = [each for index in others if (each := self._bodies[index]) in self.seatings]
        known = self._known[body]
        known |= {each: _seat(body, each, reach) for each in near if each not in known}
        return [seat for each in near if (seat := known[each])]


def _seat(body: Body, carrier: Carrier, reach: float) -> Seat | None:
    plan = carrier.footprint if isinstance(carrier, Member) else carrier.plan
    heights_at = carrier.solid.heights_at if isinstance(carrier, Member) else carrier.heights_at
    gap = float(plan.distance(body.plan))
    if gap > FIXING:
        return None
    shared = plan.intersection(body.plan) if gap == 0 else shapely.Polygon()
    if shared.area > 1e-6:
        points = sample_points(shared, most=12)
        (low, high), (bottom, top) = body.heights_at(points), heights_at(points)
        feet = low if body.is_lying else np.full(len(low), body.solid.bottom)
        is_within = (bottom <= low + TOUCH) & (top >= high - TOUCH)
        drop = np.where(is_within, 0.0, np.fmin(np.abs(low - top), np.abs(feet - top)))
        # Terrain is not cut where the building stands in it.
        level = top if body.element.trade is Trade.SITE else bottom
        for lies, gaps, where in (
            (_Lies.UNDER, drop, (drop <= BUILD_UP) & (level < (low + high) / 2)),
            (_Lies.OVER, bottom - high, (bottom >= (low + high) / 2) & (bottom - high <= reach)),
        ):
            if where.any():
                region = _round(shared, points, where)
                return Seat(carrier, region, lies, max(float(gaps[where].min()), 0.0))
    solid = carrier.solid
    if min(solid.top, body.solid.top) - max(solid.bottom, body.solid.bottom) < 0.01:
        return None
    region = plan.intersection(grown(body.plan, gap + TOUCH))
    return None if region.is_empty else Seat(carrier, region, _Lies.BESIDE, gap)


def _round(shared: BaseGeometry, points: Array, where: np.ndarray) -> BaseGeometry:
    """The part of a region that lies round the chosen ones of its points."""
    if where.all():
        return shared
    return shared.intersection(shapely.MultiPoint(points[where]).convex_hull.buffer(FIXING, 2))


def _is_floor_under(seat: Seat) -> bool:
    return seat.lies is _Lies.UNDER and isinstance(seat.carrier, Body) and seat.carrier.is_lying


def _nearest_first(seats: Sequence[Seat]) -> list[Seat]:
    """Each without what a nearer one hides. A wall under a slab, or under joists, is no seat."""
    touches = any(seat.gap <= TOUCH for seat in seats)
    kept: list[Seat] = []
    taken: BaseGeometry = shapely.Polygon()
    for seat in sorted(seats, key=lambda seat: (round(seat.gap, 2), not _is_plate(seat.carrier))):
        if seat.gap <= TOUCH or not touches or _is_plate(seat.carrier):
            region = seat.region.difference(taken) if kept else seat.region
            if region.area > 1e-3 * seat.region.area:
                kept.append(Seat(seat.carrier, region, seat.lies, seat.gap))
                taken = taken.union(seat.region)
    return kept


def _is_plate(carrier: Carrier) -> bool:
    return carrier.role is Role.SLAB if isinstance(carrier, Member) else carrier.is_lying


def _share(body: Body, seats: Sequence[Seat], reach: float = 0.0) -> float:
    """Of its plan, within reach of the seats."""
    regions = [grown(seat.region, reach + TOUCH) if reach else seat.region for seat in seats]
    return float(shapely.union_all(regions).intersection(body.plan).area / body.plan.area)


def _lever(body: Body, seats: Sequence[Seat]) -> float:
    hull = shapely.geometrycollections([seat.region for seat in seats]).convex_hull
    return float(hull.distance(body.plan.centroid))


def _spans(body: Body, seats: Sequence[Seat]) -> bool:
    """Whether it lies on members, with its centre between them."""
    firm = [seat for seat in seats if seat.gap <= TOUCH and isinstance(seat.carrier, Member)]
    is_raised = any(getattr(seat.carrier, "role", None) is not Role.FOOTING for seat in firm)
    return is_raised and _lever(body, firm) == 0


def _seating(body: Body, seats: Sequence[Seat], on_soil: bool = False) -> Seating:
    return Seating(tuple(seats), on_soil, 0.0 if on_soil else _lever(body, seats))
