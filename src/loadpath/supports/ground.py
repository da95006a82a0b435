"""Decides which members stand on the ground."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import shapely

from loadpath.model.elements import Role
from loadpath.supports.members import Member
from loadpath.supports.resting import Support

_STOREY_HIGH = 1.5
_SLAB_ON_GRADE_BAND = 0.6


@dataclass(frozen=True)
class Footing:
    """Why a member stands on the ground."""

    reason: str
    is_assumed: bool = True


def is_foundation(member: Member) -> bool:
    element = member.element
    declared = element.declared_role is Role.FOOTING or element.predefined_type == "BASESLAB"
    return member.role is Role.FOOTING or (declared and member.role is Role.SLAB)


def on_the_ground(
    members: Sequence[Member],
    supports: Mapping[Member, list[Support]],
    ground_level: float | None,
    tolerance: float,
) -> dict[Member, Footing]:
    if not members:
        return {}
    site = _Site(members, supports, ground_level, tolerance)
    found = ((member, site.footing_of(member)) for member in members)
    return {member: footing for member, footing in found if footing}


class _Site:
    def __init__(
        self,
        members: Sequence[Member],
        supports: Mapping[Member, list[Support]],
        ground_level: float | None,
        tolerance: float,
    ) -> None:
        self._supports = supports
        self._ground_level = ground_level
        self._tolerance = tolerance
        self._floors = [m for m in members if m.role in (Role.SLAB, Role.FOOTING)]
        self._tree = shapely.STRtree([floor.footprint for floor in self._floors])
        foundations = [m for m in members if is_foundation(m) and not self._is_over_a_floor(m)]
        self._has_foundations = bool(foundations)
        frame = [member for member in members if member.role is not Role.STAIR] or members
        lowest = min(frame, key=lambda member: member.solid.bottom)
        is_floor = lowest.role is Role.SLAB and lowest.height < _STOREY_HIGH
        self._lowest_level = lowest.solid.top if is_floor else lowest.solid.bottom
        self._grade = max((m.solid.top for m in foundations), default=self._lowest_level)

    def footing_of(self, member: Member) -> Footing | None:
        if member.settings.on_ground is not None:
            return Footing("the project file says so", False) if member.settings.on_ground else None
        if self._is_over_a_floor(member):
            return None
        below = [support.contact.other for support in self._supports[member]]
        if is_foundation(member):
            if member.role is Role.FOOTING and any(other.role is Role.FOOTING for other in below):
                return None
            return Footing("it is a foundation", is_assumed=False)
        bottom = member.solid.bottom
        is_raised = any(
            o.solid.bottom < bottom - _STOREY_HIGH for o in below if not is_foundation(o)
        )
        if member.role in (Role.SLAB, Role.STAIR, Role.BEAM) and not is_raised:
            band = self._tolerance if member.role is Role.BEAM else _SLAB_ON_GRADE_BAND
            buried = self._ground_level is not None and bottom <= self._ground_level
            if bottom <= self._grade + band or (buried and member.role is Role.SLAB and not below):
                return Footing(self._words("it lies at the lowest level, with nothing beneath it"))
        is_lowest = bottom <= self._lowest_level + self._tolerance
        if not self._has_foundations and is_lowest and not below:
            return Footing(self._words("it stands at the lowest level"))
        return None

    def _words(self, reason: str) -> str:
        return reason if self._has_foundations else f"the model has no foundations and {reason}"

    def _is_over_a_floor(self, member: Member) -> bool:
        """Whether there is a floor under it, so that it cannot be lying on soil."""
        under = [
            floor
            for floor in (self._floors[i] for i in self._tree.query(member.footprint, "intersects"))
            if floor.solid.top < member.solid.top - 0.02
            and floor.solid.bottom < member.solid.bottom - 0.02
            and (floor.role is Role.SLAB or member.role in (Role.WALL, Role.COLUMN))
        ]
        covered = shapely.union_all([floor.footprint for floor in under])
        return bool(covered.intersection(member.footprint).area > 0.5 * member.footprint.area)
