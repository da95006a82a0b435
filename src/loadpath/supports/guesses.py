"""Whether a member of unknown material may be taken as concrete."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from loadpath.geometry.extents import Extents
from loadpath.geometry.thickness import sizes_of, slope_cosine
from loadpath.model.bars import Bar
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.units import MM

_THINNEST_CONCRETE = {
    Role.BEAM: 0.15,
    Role.BRACE: 0.15,
    Role.COLUMN: 0.18,
    Role.WALL: 0.14,
    Role.SLAB: 0.10,
}
"""Concrete is rarely thinner, and timber, steel and masonry often are."""
_STEEPEST_CONCRETE_ROOF = float(np.cos(np.radians(20)))


def with_guesses(members: Sequence[Member], bars: Sequence[Bar]) -> list[Member]:
    """The same members, with `unlike_concrete` where shape or company speak against it."""
    middles = np.array([bar.legs[len(bar.legs) // 2].mean(axis=0) for bar in bars]).reshape(-1, 3)
    extents = Extents(middles, middles)

    def is_open(member: Member) -> bool:
        own = member.settings
        if member.material.family is not Family.UNKNOWN or member.is_decking:
            return False
        if any((own.bottom, own.top, own.outer, own.inner, own.longitudinal, own.deck.height_mm)):
            return False
        near = middles[extents.touching(member.solid.low, member.solid.high)]
        return not member.solid.contains(near).any()

    unknown = list(filter(is_open, members))
    reasons = {each: _by_shape(each) for each in unknown}
    joists = [
        each
        for each in members
        if each.role is Role.BEAM and (each.material.family is Family.TIMBER or reasons.get(each))
    ]
    among = Extents.of([each.solid for each in joists])
    for slab in (each for each in unknown if each.role is Role.SLAB and not reasons[each]):
        near = (joists[i] for i in among.touching(slab.solid.low - 0.02, slab.solid.high))
        if sum(_carries(joist, slab) for joist in near) > 1:
            reasons[slab] = say("it lies on joists or rafters that are not concrete")
    return [
        replace(each, unlike_concrete=why, material=replace(each.material, grade=None))
        if (why := reasons.get(each))
        else each
        for each in members
    ]


def _by_shape(member: Member) -> str | None:
    element = member.element
    if member.role in (Role.SLAB, Role.WALL):
        thickness = member.thickness
    else:
        thickness = float(sizes_of(member.core)[0])
    if thickness < _THINNEST_CONCRETE.get(member.role, 0.0) - MM / 2:
        return say("it is only {:.0f} mm thick", thickness / MM)
    is_roof = element.ifc_class == "IfcRoof" or element.predefined_type == "ROOF"
    if is_roof and slope_cosine(member.core) < _STEEPEST_CONCRETE_ROOF:
        return say("it is a pitched roof")
    return None


def _carries(joist: Member, slab: Member) -> bool:
    shared = joist.footprint.intersection(slab.footprint).area
    return shared > joist.footprint.area / 2 and joist.solid.bottom < slab.solid.top - 0.02
