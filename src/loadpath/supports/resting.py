"""Reads a contact as a support: does this member rest on that one, or only hold on to it?"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from loadpath.geometry.plan import PARALLEL, Array, long_strip
from loadpath.model.bars import Mask
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.supports.contacts import NOISE, Contact
from loadpath.supports.members import Member
from loadpath.supports.piles import is_shaft
from loadpath.supports.steel import is_called_a_hanger

_UPRIGHT = (Role.WALL, Role.COLUMN)
_DEEPEST_EMBEDDING = 0.65
TALLEST_FASCIA = 1.5


@dataclass(frozen=True, eq=False)
class Support:
    """An edge of the support graph."""

    contact: Contact
    where: Mask
    how: str
    is_attachment: bool = False
    """Held at its side or from above. Counts only for a member with no other path."""

    @property
    def points(self) -> Array:
        return self.contact.points[self.where]

    @property
    def gap(self) -> float:
        """The gap that had to be bridged."""
        gap = max(float(self.contact.gaps[self.where].min()), self.contact.beside or 0.0)
        return gap if gap > NOISE else 0.0


def resting(contact: Contact) -> Support | None:
    member, other = contact.member.role, contact.other.role
    if (other is Role.STAIR and member not in _UPRIGHT) or (
        member is Role.FOOTING and other not in (Role.FOOTING, Role.SLAB)
    ):
        return None
    if member is Role.BEAM and other is Role.WALL and _passes_by(contact):
        return None
    if any(map(_only_hangs, (contact.member, contact.other))) and Role.BEAM in (member, other):
        where, how = _suspended(contact), "hangs from"
    elif member is Role.SLAB and other is Role.BEAM:
        where, how = _carried_by_beam(contact), "rests on"
    elif member is Role.FOOTING and _is_a_cap(contact):
        where, how = contact.other_low < contact.low, "rests on"
    elif member in (*_UPRIGHT, Role.FOOTING) or (member is other and member is not Role.BEAM):
        where, how = _stacked(contact), "stands on" if member in _UPRIGHT else "rests on"
    elif other in _UPRIGHT or other is Role.FOOTING:
        where = contact.other_low < contact.low - (0.1 if other in _UPRIGHT else 0.02)
        how = "rests on" if contact.beside is None else "frames into"
    elif member is Role.STAIR:
        where, how = contact.other_low < contact.high - 0.02, "rests on"
    elif member is Role.BEAM and other is Role.BEAM and _frames_into(contact):
        where, how = contact.shared_heights > 0.02, "frames into"
    elif _is_cut_back(contact):
        where, how = contact.other_low < contact.low - 0.02, "rests on"
    else:
        where, how = _stacked(contact), "rests on"
    where = where & contact.touching
    return Support(contact, where, how) if where.any() else None


def _passes_by(contact: Contact) -> bool:
    """As a kerb does: the wall ends beside the beam and below it, so they share only an edge."""
    if contact.beside is None or (contact.shared_heights > 0.02).any():
        return False
    beam, wall = (long_strip(each.footprint) for each in (contact.member, contact.other))
    corners = shapely.get_coordinates(contact.other.footprint)
    offsets = (corners - beam.start) @ beam.normal
    is_beside = max(offsets.min(), -offsets.max()) > beam.width / 2 - NOISE
    return bool(is_beside and abs(beam.direction @ wall.direction) < PARALLEL)


def _is_a_cap(contact: Contact) -> bool:
    """A pile may be drawn right through its cap."""
    cap, pile = contact.member, contact.other
    is_deep = pile.role is Role.FOOTING and pile.solid.bottom < cap.solid.bottom - 1.0
    return is_deep and contact.beside is None and is_shaft(pile.solid) and not is_shaft(cap.solid)


def _only_hangs(member: Member) -> bool:
    is_steel_post = member.role is Role.COLUMN and member.material.family is Family.STEEL
    return is_steel_post and is_called_a_hanger(member.element)


def _suspended(contact: Contact) -> Mask:
    """A hanger hangs from the beam at its head, and a beam at its foot hangs from it."""
    if contact.member.role is Role.COLUMN:
        return np.asarray(contact.other_low > contact.member.solid.centre[2])
    return np.asarray(contact.low <= contact.other.solid.centre[2])


def _carried_by_beam(contact: Contact) -> Mask:
    return (contact.other_low < contact.low - 0.02) | (contact.shared_heights > 0.05)


def _stacked(contact: Contact) -> Mask:
    """The member's underside lies on the other's top, or is sunk a little into it."""
    if contact.beside is not None:
        return np.zeros(len(contact.points), dtype=bool)
    embedding = -contact.gaps
    rises_above = contact.high > contact.other_high + 0.02
    if contact.member.role in _UPRIGHT and contact.other.role not in _UPRIGHT:
        return rises_above & (contact.low > contact.other_low - 0.1)
    deepest = np.minimum(_DEEPEST_EMBEDDING, 0.6 * (contact.other_high - contact.other_low))
    return rises_above & (embedding <= deepest)


def _frames_into(contact: Contact) -> bool:
    """A beam's end meets another beam away from that one's ends, at the same level."""
    if not (contact.shared_heights > 0.02).any():
        return False
    at_own_end = _at_an_end(contact.member, contact.points)
    if at_own_end or _at_an_end(contact.other, contact.points):
        return at_own_end and not _at_an_end(contact.other, contact.points)
    return contact.other.height > contact.member.height + 0.02


def is_steel_on_steel(contact: Contact) -> bool:
    """Such beams are bolted or welded, and models leave out the cleats."""
    both = contact.member, contact.other
    return all(each.role is Role.BEAM and each.material.family is Family.STEEL for each in both)


def _is_cut_back(contact: Contact) -> bool:
    """A steel beam ends just short of the girder whose top is level with its underside."""
    if contact.beside is None or not is_steel_on_steel(contact):
        return False
    beam, girder = (long_strip(each.footprint) for each in (contact.member, contact.other))
    start, end = beam.extent_of(contact.region)
    is_ahead = end < 0.1 or start > beam.length - 0.1
    is_across = abs(beam.direction @ girder.direction) < PARALLEL
    return bool(is_ahead and is_across and (contact.shared_heights <= 0.02).all())


def _at_an_end(beam: Member, points: Array) -> bool:
    strip = long_strip(beam.footprint)
    along = (points - strip.start) @ strip.direction
    return bool(min(along.min(), strip.length - along.max()) < 0.1)


def attachment(contact: Contact) -> Support | None:
    member, other = contact.member, contact.other
    sideways = contact.touching & (contact.shared_heights > 0.02)
    cast_together = member.material.family is other.material.family is Family.CONCRETE
    is_framing = member.material.family in (Family.STEEL, Family.TIMBER)
    where = sideways
    if member.role in (Role.STAIR, Role.BRACE) or (is_framing and member.role is not Role.WALL):
        where = contact.touching & (sideways | (member.role is not Role.COLUMN))
    if member.role is Role.COLUMN and other.role is not Role.WALL and not is_hanger(member):
        where = where & (contact.other_low < contact.low + _DEEPEST_EMBEDDING)
    elif member.role is Role.BEAM and other.role is Role.SLAB and not is_framing:
        where = sideways & (contact.shared_heights > 0.5 * (contact.high - contact.low))
    elif member.role is Role.WALL and member.height <= TALLEST_FASCIA and cast_together:
        where = contact.touching
    elif member.role is Role.WALL and other.role not in _UPRIGHT:
        where = sideways & (contact.other_low < contact.low + TALLEST_FASCIA)
    how = "is held at its side by" if (where & sideways).any() else "hangs from"
    return Support(contact, where, how, is_attachment=True) if where.any() else None


def soffits(contacts: Iterable[Contact]) -> list[Support]:
    """The steel beams whose undersides a post's head touches."""
    return [
        Support(each, where, "hangs from", is_attachment=True)
        for each in contacts
        if each.other.role is Role.BEAM and each.other.material.family is Family.STEEL
        if (where := each.touching & _suspended(each)).any()
    ]


def is_hanger(member: Member) -> bool:
    """A short steel or timber post may as well hang as stand."""
    is_framing = member.material.family in (Family.STEEL, Family.TIMBER)
    return member.role is Role.COLUMN and is_framing and member.height <= TALLEST_FASCIA


def is_held(member: Member, attachments: list[Support]) -> bool:
    """A wall needs holds well apart: along most of it, or on both sides of its middle."""
    if member.role is not Role.WALL or not attachments:
        return bool(attachments)
    strip = long_strip(member.footprint)
    points = np.concatenate([support.points for support in attachments])
    along = (points - strip.start) @ strip.direction / strip.length
    straddles = along.min() < 0.45 and along.max() > 0.55 and np.ptp(along) > 0.3
    return bool(np.ptp(along) > 0.5 or straddles or strip.length < 1.0)
