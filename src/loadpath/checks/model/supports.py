"""Faults where members meet: gaps, seats that are too short, and loads with nothing below."""

from collections.abc import Iterator

import numpy as np
import shapely

from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import grown, long_strip, polygons
from loadpath.model.elements import Role
from loadpath.supports.graph import gap_under
from loadpath.supports.members import Member
from loadpath.supports.resting import Support

_STOREY_HIGH = 1.5
_SHORTEST_EDGE_SEAT = 1.0


def gap(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """A wall or column that floats over its floor, although some corner of it finds a path."""
    structure = context.structure
    under = gap_under(structure.contacts[member])
    if under is None or member not in structure.grounded or member in structure.on_ground:
        return
    seats = [s.contact.region for s in structure.supports_of(member) if not s.is_attachment]
    seated = shapely.union_all(seats).intersection(member.footprint).area
    area = member.footprint.area
    if member.height > _STOREY_HIGH and under.region.area > 0.5 * area and seated < 0.25 * area:
        width = sheet.record("gap", under.clearance, "mm")
        yield sheet.verdict(
            False,
            f"there is a gap of {width * 1000:.0f} mm between "
            f"it and '{under.other.label}' under it",
        )


def stops_short(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    structure = context.structure
    if structure.carried_by(member) or member.height < _STOREY_HIGH:
        return
    for contact in structure.contacts[member]:
        over = contact.reversed
        if (
            over.member.role is Role.SLAB
            and over.member in structure.grounded
            and gap_under([over])
        ):
            message = (
                f"it stops {over.clearance * 1000:.0f} mm short of "
                f"'{over.member.label}' and carries nothing"
            )
            yield sheet.verdict(False, message)
            return


def transfer(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    structure = context.structure
    below = [support.contact.other for support in structure.supports_of(member)]
    slabs = [
        other for other in below if other.role is Role.SLAB and other not in structure.on_ground
    ]
    if not slabs or member.height < _STOREY_HIGH:
        return
    direct = [other.footprint for other in below if other not in slabs]
    carriers = (s.contact.other for slab in slabs for s in structure.supports_of(slab))
    near = [each.footprint for each in carriers if each.footprint.dwithin(member.footprint, 0.1)]
    backed = grown(shapely.union_all([*direct, *near]), 0.1).intersection(member.footprint).area
    if backed < 0.5 * member.footprint.area:
        load = context.takedown.carried_by(member).total.sum()
        message = (
            f"it stands on the slab '{slabs[0].label}' with nothing below, and brings {load:.0f} kN"
        )
        yield sheet.verdict(False, message)


def bearing(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    supports = context.structure.supports_of(member)
    is_pitched = member.role is Role.SLAB and member.height > 1.5 * member.thickness + 0.3
    if member in context.structure.on_ground or is_pitched:
        return
    least = sheet.parameter("min_bearing_mm")
    for support in supports:
        depth = _seat_depth(member, support)
        if depth is None or depth >= least - 1e-4:
            continue
        # A sliver of a seat does no harm beside a sound one.
        region = support.contact.region
        sound = [
            grown(other.contact.region, 0.5)
            for other in supports
            if other is not support and (_seat_depth(member, other) or least) >= least
        ]
        if shapely.union_all(sound).intersection(region).area < 0.5 * region.area:
            own, carrier = sheet.fork(f"on {support.contact.other.guid}"), support.contact.other
            corners = shapely.get_coordinates(grown(region.convex_hull, 0.05))
            own.mark(np.column_stack([corners, np.full(len(corners), support.contact.low.min())]))
            own.record("bearing", depth, "mm")
            message = (
                f"it bears on '{carrier.label}' by {depth * 1000:.0f} "
                f"mm, and {least * 1000:.0f} mm is the least"
            )
            yield own.verdict(False, message)


def _seat_depth(member: Member, support: Support) -> float | None:
    """How far a beam's end or a slab's edge lies on its support. None if it is cast in."""
    contact = support.contact
    is_seated = contact.beside is None and contact.shared_heights[support.where].max() < 0.02
    if (
        support.is_attachment
        or not is_seated
        or contact.other.role not in (Role.WALL, Role.COLUMN, Role.BEAM)
    ):
        return None
    seat = max(polygons(contact.region, 0.0), key=lambda polygon: polygon.area)
    if seat.area > 0.9 * contact.other.footprint.area:
        return None
    if member.role is Role.BEAM:
        strip = long_strip(member.footprint)
        start, end = strip.extent_of(seat)
        is_level = np.ptp(contact.low) < 0.005
        return end - start if is_level and min(start, strip.length - end) < 0.01 else None
    strip = long_strip(seat)
    is_long = strip.length > _SHORTEST_EDGE_SEAT or contact.other.role is Role.COLUMN
    return strip.width if is_long else None
