"""Seats that are too short."""

from collections.abc import Iterator

import numpy as np
import shapely

from loadpath.checks.context import Context
from loadpath.checks.model.trades import meet_by_chance
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import grown, long_strip, polygons
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.sentences import say
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.resting import Support, is_steel_on_steel

_SHORTEST_EDGE_SEAT = 1.0


def bearing(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    is_pitched = member.role is Role.SLAB and member.height > 1.5 * member.thickness + 0.3
    if member in context.structure.on_ground or is_pitched:
        return
    supports = context.structure.supports_of(member)
    supports = [each for each in supports if not meet_by_chance(each.contact, context)]
    least = sheet.parameter("min_bearing_mm")
    # Slabs are often drawn to the face of a facade. It matters if nothing else carries them.
    is_wedged = (
        member.role is Role.SLAB
        and member.may_be_concrete
        and all(map(_only_abuts_masonry, supports))
        and not _runs_on(member, context.structure)
    )
    depths = {support: 0.0 if is_wedged else _seat_depth(member, support) for support in supports}
    short = {s: depth for s, depth in depths.items() if depth is not None and depth < least - 1e-4}
    # A sliver of a seat does no harm beside a sound one.
    sound = shapely.union_all([grown(s.contact.region, 0.5) for s in supports if s not in short])
    for support, depth in short.items():
        contact = support.contact
        if sound.intersection(contact.region).area < 0.5 * contact.region.area:
            own = sheet.fork(say("on {}", contact.other.guid))
            corners = shapely.get_coordinates(grown(contact.region.convex_hull, 0.05))
            own.mark(np.column_stack([corners, np.full(len(corners), contact.low.min())]))
            own.record("bearing", depth, "mm")
            message = say(
                "it bears on '{}' by {:.0f} mm, and {:.0f} mm is the least",
                contact.other.label,
                depth * 1000,
                least * 1000,
            )
            yield own.verdict(False, message, least / max(depth, 1e-3))


def _only_abuts_masonry(support: Support) -> bool:
    contact = support.contact
    return contact.beside is not None and contact.other.material.family is Family.MASONRY


def _runs_on(slab: Member, structure: Structure) -> bool:
    """As a balcony does: it goes on from a concrete slab that lies on one of the walls it abuts."""
    walls = {support.contact.other for support in structure.supports_of(slab)}
    return any(
        seat.contact.other in walls and seat.contact.beside is None
        for joint in structure.contacts[slab]
        if joint.other.role is Role.SLAB and joint.other.may_be_concrete
        if "hinged" not in (slab.settings.joints, joint.other.settings.joints)
        if (joint.touching & (joint.shared_heights > slab.thickness / 2)).any()
        for seat in structure.supports_of(joint.other)
    )


def _seat_depth(member: Member, support: Support) -> float | None:
    """How far it lies on its support. None if it is cast in, or covers all of the support."""
    contact, other = support.contact, support.contact.other
    is_seated = contact.beside is None and contact.shared_heights[support.where].max() < 0.02
    if support.is_attachment or not is_seated or (other.role is member.role is Role.SLAB):
        return None
    if is_steel_on_steel(contact):
        return None
    knows_its_core = other.element.pieces or other.element.layer_direction is not None
    firm = other.core.footprint if knows_its_core and other.role is Role.WALL else other.footprint
    region = contact.region if firm is other.footprint else contact.region.intersection(firm)
    if region.area < 1e-6:
        return 0.0
    seat = max(polygons(region, 0.0), key=lambda polygon: polygon.area)
    if seat.area > 0.9 * min(firm.area, member.footprint.area):
        return None
    plan = long_strip(seat)
    if member.role is Role.SLAB:
        return (
            plan.width if plan.length > _SHORTEST_EDGE_SEAT or other.role is Role.COLUMN else None
        )
    strip = long_strip(member.footprint)
    is_off_to_the_side = plan.width < 0.5 * min(strip.width, long_strip(other.footprint).width)
    if member.role is Role.COLUMN:
        return plan.width if is_off_to_the_side else None
    start, end = strip.extent_of(seat)
    if np.ptp(contact.low) > 0.005 or min(start, strip.length - end) > 0.01:
        return None
    return min(end - start, plan.width) if is_off_to_the_side else end - start
