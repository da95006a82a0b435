"""The order of building: each floor carries its own weight before anything stands on it."""

from collections.abc import Sequence

import shapely

from loadpath.geometry.plan import Interval, merged
from loadpath.model.elements import Role
from loadpath.structure.joining import Pieces
from loadpath.structure.links import Link
from loadpath.structure.pieces import is_framing
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member

_UPRIGHT = (Role.WALL, Role.COLUMN)
_SMALLEST_FLOOR = 10.0
_DEEPEST_FLOOR = 1.5
_ONE_LEVEL = 0.3


def stages_of(structure: Structure, pieces: Pieces, links: Sequence[Link]) -> dict[Member, int]:
    """Nothing comes before its supports, and a steel or timber frame goes up as a whole."""
    floors = merged(
        (
            (member.core.bottom, member.core.top)
            for member in pieces
            if member.role is Role.SLAB and member not in structure.on_ground
            if member.footprint.area > _SMALLEST_FLOOR and member.height < _DEEPEST_FLOOR
        ),
        _ONE_LEVEL,
    )
    stages = {member: _by_height(member, floors, structure) for member in pieces}
    after = [(m, s.contact.other) for m in pieces for s in structure.supports_of(m)]
    for link in links:
        if link.second and all(is_framing(piece.member) for piece in link.pieces):
            one, other = link.first.member, link.second.member
            after += [(one, other), (other, one)]
    while late := [(one, other) for one, other in after if stages[one] < stages.get(other, 0)]:
        for one, other in late:
            stages[one] = max(stages[one], stages[other])
    return stages


def spans(wall: Member, structure: Structure) -> bool:
    """A concrete wall that stands on uprights alone, and with less than half of its length."""
    supports = [
        support
        for support in structure.supports_of(wall)
        if support.contact.other.core.bottom < wall.core.bottom - 0.05  # not what is set into it
    ]
    if wall.role is not Role.WALL or not wall.may_be_concrete or not supports:
        return False
    seats = shapely.union_all([support.contact.region for support in supports])
    on_uprights = all(support.contact.other.role in _UPRIGHT for support in supports)
    return on_uprights and (seats & wall.footprint).area < wall.footprint.area / 2


def _by_height(member: Member, floors: Sequence[Interval], structure: Structure) -> int:
    bottom = member.core.bottom
    if is_framing(member):
        return 0
    if member.role in _UPRIGHT and not spans(member, structure):
        return sum(bottom > low - 0.1 for low, _ in floors)
    return sum(bottom > high + _ONE_LEVEL for _, high in floors)
