"""What lies under a slab that is near the ground: soil, a pit or a cellar."""

from collections.abc import Mapping, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import grown, without_slivers
from loadpath.model.elements import Role
from loadpath.supports.contacts import Contact
from loadpath.supports.members import Member

STOREY_HIGH = 1.5
_HEADROOM = 2.0
_SHALLOWEST_PIT = 0.3
_NARROWEST_PIT = 0.5
_WALL = 0.5
"""So far beyond a floor's edge may its walls stand."""


class Floors:
    """The slabs and footings of one building."""

    def __init__(self, members: Sequence[Member], contacts: Mapping[Member, list[Contact]]) -> None:
        self._contacts = contacts
        self._floors = [each for each in members if each.role in (Role.SLAB, Role.FOOTING)]
        self._tree = shapely.STRtree([floor.footprint for floor in self._floors])

    def lie_under(self, member: Member) -> bool:
        """Under most of it."""
        under = [
            floor.footprint
            for floor in self._lower_than(member, 0.0)
            if floor.role is Role.SLAB or member.role in (Role.WALL, Role.COLUMN)
        ]
        most = 0.5 * member.footprint.area
        if any(each.intersection(member.footprint).area > most for each in under[:3]):
            return True
        return bool(shapely.union_all(under).intersection(member.footprint).area > most)

    def hollows_near(self, slab: Member, below: Sequence[Member]) -> BaseGeometry:
        """In plan, the rooms and pits under and beside it, with their walls."""
        walls = [each for each in below if each.role is Role.WALL]
        rooms = shapely.union_all(
            [
                self._room_over(floor)
                for floor in self._lower_than(slab, _WALL)
                if (floor.role is Role.SLAB and _depth(floor, slab) > STOREY_HIGH)
                or (_depth(floor, slab) > _SHALLOWEST_PIT and _is_walled(floor, walls))
            ]
        )
        # A cellar may have no floor. It then lies between the supports that reach far down.
        deep = [m.footprint for m in below if m.solid.bottom < slab.solid.bottom - STOREY_HIGH]
        near = grown(rooms, _WALL)
        outside = [each for each in deep if not near.contains(each)]
        between = shapely.union_all(deep if outside else []).convex_hull
        if without_slivers(between.difference(shapely.union_all(deep)), _NARROWEST_PIT).is_empty:
            return rooms if rooms.is_empty else shapely.union_all([rooms, *deep])
        return shapely.union_all([rooms, between])

    def of_pits(self) -> set[Member]:
        """Small floors whose walls reach a much larger slab, too low over them for a room."""
        return {
            floor
            for floor in self._floors
            if any(not self.lie_under(slab) for slab in _slabs_round(floor, self._contacts))
            and not self.lie_under(floor)
        }

    def _room_over(self, floor: Member) -> BaseGeometry:
        """Without the toe that the floor has outside its walls."""
        met = (each.other for each in self._contacts[floor] if each.touching.any())
        plans = [each.footprint for each in met if each.role in (Role.WALL, Role.COLUMN)]
        room = shapely.union_all(plans).convex_hull.intersection(floor.footprint)
        is_toe = grown(room, 3 * _WALL).covers(floor.footprint)
        return room if is_toe else floor.footprint

    def _lower_than(self, member: Member, reach: float) -> list[Member]:
        near = (self._floors[i] for i in self._tree.query(member.footprint, "dwithin", reach))
        top, bottom = member.solid.top - 0.02, member.solid.bottom - 0.02
        return [floor for floor in near if floor.solid.top < top and floor.solid.bottom < bottom]


def _depth(floor: Member, slab: Member) -> float:
    return slab.solid.bottom - floor.solid.top


def _is_walled(floor: Member, walls: Sequence[Member]) -> bool:
    """Walls enclose it, as they do not a pad or a strip footing."""
    near = grown(floor.footprint, _WALL)
    plan = shapely.union_all([wall.footprint.intersection(near) for wall in walls])
    inside = plan.convex_hull.difference(plan)
    is_floored = inside.intersection(floor.footprint).area > 0.9 * inside.area
    return is_floored and not without_slivers(inside, _NARROWEST_PIT).is_empty


def _slabs_round(floor: Member, contacts: Mapping[Member, list[Contact]]) -> list[Member]:
    walls = [c.other for c in contacts[floor] if c.other.role is Role.WALL and c.touching.any()]
    met = (c.other for wall in walls for c in contacts[wall] if c.touching.any())
    slabs = [
        each
        for each in dict.fromkeys(met)
        if each.role is Role.SLAB and 0 < _depth(floor, each) < _HEADROOM
    ]
    is_small = 3 * floor.footprint.area < sum(slab.footprint.area for slab in slabs)
    return slabs if is_small and _is_walled(floor, walls) else []
