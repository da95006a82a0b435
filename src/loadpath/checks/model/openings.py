"""Openings that cut a beam or column, or take away what it bears on."""

from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise

import numpy as np
import shapely

from loadpath.checks.context import Context
from loadpath.checks.model.holes import Harm, Hole, worst_hole
from loadpath.checks.model.trades import meet_by_chance
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.geometry.frame import UP, spatial
from loadpath.geometry.plan import PARALLEL, Array, grid_points, long_strip, merged
from loadpath.geometry.solid import Solid
from loadpath.model.elements import Role
from loadpath.sentences import say, series
from loadpath.supports.contacts import Contact
from loadpath.supports.members import Member

_SMALLEST_CUT = 0.04
_WIDEST_DUCT = 2.0
_SEAT_DEPTH = 0.1
_MOST_OF_A_SEAT = 0.3
_SMALLEST_WINDOW = 1.0
_MOST_IN_THE_WAY = 0.25
"""Of a window's area. A member that takes no more leaves the window its use."""


class _Clash(Enum):
    STANDS_IN_IT = auto()
    BLOCKS_IT = auto()


def opening(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    structure = context.structure
    contacts = structure.contacts[member]
    if member.role in (Role.WALL, Role.COLUMN) and member not in structure.islands:
        yield from _severed(member, contacts, structure.tolerance, sheet.fork())
    if member.role is Role.WALL:
        return
    seats = [
        say("an opening in '{}' lies where it bears", contact.other.label)
        for contact, void in _voids_round(member, context)
        if _takes_the_seat(contact, void)
    ]
    causes, hole = _holes(member, context)
    if hole and hole.harm is not Harm.SLIGHT:
        share = sheet.record("section_lost", hole.share, "%")
        message = say("{}, and takes {:.0%} of its section", series(causes, "; "), share)
        if hole.harm is Harm.SEVERE or seats:
            yield sheet.verdict(False, series([message, *dict.fromkeys(seats)], "; "))
        else:
            sheet.need(Missing("hole", say("a check round the hole: {}", message)))
            yield sheet.incomplete()
    elif seats:
        yield sheet.verdict(False, series(dict.fromkeys(seats), "; "))


def slight_opening(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """What `opening` lets be is still told."""
    causes, hole = _holes(member, context)
    if hole and hole.harm is Harm.SLIGHT:
        message = say("{}, and takes {:.0%} of its section", series(causes, "; "), hole.share)
        yield sheet.verdict(False, message)
    for contact, void in _voids_round(member, context):
        if _clash(member, contact.other, void) is _Clash.STANDS_IN_IT:
            message = say("it stands uncut in an opening of '{}'", contact.other.label)
            yield sheet.verdict(False, message)
            return


def _voids_round(member: Member, context: Context) -> Iterator[tuple[Contact, Solid]]:
    for contact in context.structure.contacts[member]:
        if contact.other.role in (Role.WALL, Role.SLAB) and not meet_by_chance(contact, context):
            voids = contact.other.element.openings
            yield from ((contact, v) for v in voids if v.footprint.intersects(member.footprint))


def _holes(member: Member, context: Context) -> tuple[list[str], Hole | None]:
    """Its own, and those of a wall or slab that cannot be built without cutting it."""

    def measure() -> tuple[list[str], Hole | None]:
        contacts = context.structure.contacts[member]
        neighbours = [contact.other.solid for contact in contacts]
        voids = [v for v in member.element.openings if _cuts_own_body(member, v, neighbours)]
        posts = [each.other for each in contacts if each.other.role is Role.COLUMN]
        causes: list[str] = [say("an opening is cut through it")] if voids else []
        for contact, void in _voids_round(member, context):
            if _clash(member, contact.other, void) is _Clash.BLOCKS_IT and not any(
                post.footprint.intersection(void.footprint).area > 0.5 * void.footprint.area
                for post in posts
            ):
                voids.append(void)
                causes.append(say("an opening in '{}' runs through it", contact.other.label))
        return list(dict.fromkeys(causes)), worst_hole(member, voids) if voids else None

    return context.once((_holes, member), measure)


def _severed(
    member: Member, contacts: list[Contact], tolerance: float, sheet: Sheet
) -> Iterator[Finding]:
    """Exporters also cut a wall or column where a slab or beam passes through it."""
    heights = member.solid.triangles[:, :, 2]
    pieces = merged(
        zip(heights.min(axis=1).tolist(), heights.max(axis=1).tolist(), strict=True), tolerance
    )
    within = [contact.other for contact in contacts if contact.beside is None]
    for (_, start), (end, _) in pairwise(pieces):
        across = [
            each
            for each in within
            if each.solid.bottom < start + tolerance and each.solid.top > end - tolerance
        ]
        if any(each.role in (Role.SLAB, Role.BEAM) for each in across):
            continue
        if member.role is Role.WALL and sum(each.role is Role.COLUMN for each in across) > 1:
            message = say("a check of its upper part, which spans between the columns in it")
            sheet.need(Missing("window band", message))
            yield sheet.incomplete()
        else:
            message = say("it is cut right through, and its upper part stands on nothing")
            yield sheet.verdict(False, message)
        return


def _cuts_own_body(member: Member, void: Solid, neighbours: list[Solid]) -> bool:
    """Exporters write joins and mitres as openings too. Those lie at an end or are filled."""
    points = void.inner_points()
    if not len(points):
        return False
    # A wall that is drawn over the whole member fills its holes too, but is joined to nothing.
    fillers = (solid for solid in neighbours if solid.contains(points).mean() > 0.3)
    if any(not _surrounds(solid, member) for solid in fillers):
        return False
    axis = _axis(member)
    body, hole = member.solid.points @ axis, void.points @ axis
    is_between_the_ends = hole.min() > body.min() + 0.05 and hole.max() < body.max() - 0.05
    is_bolt_hole = np.ptp(hole) < _SMALLEST_CUT
    shared = np.minimum(void.high, member.solid.high) - np.maximum(void.low, member.solid.low)
    reaches_it = (shared > 0.01).all() and void.footprint.dwithin(member.footprint.convex_hull, 0)
    return bool(is_between_the_ends and not is_bolt_hole and reaches_it)


def _surrounds(solid: Solid, member: Member) -> bool:
    points = member.solid.inner_points()
    return bool(solid.contains(points).sum() > 0.5 * len(points))


def _clash(member: Member, host: Member, void: Solid) -> _Clash | None:
    """An opening is often drawn deeper than its wall; only the part in the wall counts."""
    plan = void.footprint.intersection(member.footprint)
    if host.role is Role.WALL:
        line = shapely.union_all([run.polygon for run in host.runs])
        plan = plan.intersection(line)
    if plan.area < 1e-6 or long_strip(plan).width < _SMALLEST_CUT:
        return None
    if (
        host.role is Role.SLAB
        and member.role is Role.BEAM
        and plan.area > 0.9 * void.footprint.area
    ):
        return _Clash.BLOCKS_IT  # a pipe through the slab can only go on through the beam
    # A slab's opening is often drawn to the axis of its trimmer, or over beams that cross a void.
    cut, whole = long_strip(plan), long_strip(member.footprint)
    if host.role is Role.SLAB and (cut.width < 0.9 * whole.width or cut.length > _WIDEST_DUCT):
        return None
    points = grid_points(plan, 0.05, 100)
    (low, high), (void_low, void_high) = member.solid.heights_at(points), void.heights_at(points)
    low, high = np.maximum(low, void_low), np.minimum(high, void_high)
    depth = np.nan_to_num(np.minimum(high, host.solid.top) - np.maximum(low, host.solid.bottom))
    if depth.max() < _SMALLEST_CUT:
        return None
    # A pocket or sleeve that is made for the member is about its size.
    cut_plan = void.footprint.intersection(line) if host.role is Role.WALL else void.footprint
    cut_height = min(void.top, host.solid.top) - max(void.bottom, host.solid.bottom)
    if cut_height < member.height + _SEAT_DEPTH and cut.length > 0.9 * whole.length > cut_height:
        return None  # a chase along it, which a pair of lintels shares
    if plan.area * depth.mean() >= 0.5 * cut_plan.area * cut_height and _is_pocket(
        member, host, void
    ):
        return None
    if host.role is Role.WALL:
        along = long_strip(cut_plan)
        start, end = along.extent_of(plan)
        face, taken = along.length * cut_height, (end - start) * depth.max()
    else:
        face, taken = cut_plan.area, plan.area
    is_clear = face >= _SMALLEST_WINDOW and taken <= _MOST_IN_THE_WAY * face + 1e-6
    return _Clash.STANDS_IN_IT if is_clear else _Clash.BLOCKS_IT


def _is_pocket(member: Member, host: Member, void: Solid) -> bool:
    """It lets the member through, or takes in its end. A duct meets it from the side."""
    axis = _axis(member)
    if host.role is Role.SLAB or not _lies_in(axis, host):
        return True
    body, hole = member.solid.points @ axis, void.points @ axis
    return bool(min(hole.min() - body.min(), body.max() - hole.max()) < _SEAT_DEPTH)


def _axis(member: Member) -> Array:
    return UP if member.role is Role.COLUMN else spatial(long_strip(member.footprint).direction)


def _lies_in(axis: Array, wall: Member) -> bool:
    return any(abs(run.direction @ axis[:2]) + axis[2] > PARALLEL for run in wall.runs)


def _takes_the_seat(contact: Contact, void: Solid) -> bool:
    member, host = contact.member, contact.other
    seat = member.footprint
    if member.role is Role.BEAM:
        if host.role is not Role.WALL or _lies_in(_axis(member), host):
            return False
        seat = seat.intersection(shapely.union_all([run.polygon for run in host.runs]))
    elif (
        host.role is Role.SLAB
        and host.solid.top < member.solid.top - 1
        and host.solid.bottom > member.solid.bottom + 1
    ):
        return False  # the column passes through
    if seat.intersection(void.footprint).area <= _MOST_OF_A_SEAT * seat.area:
        return False
    # An opening may trim a wall to a pitched roof, so heights are taken point by point.
    points = grid_points(seat, 0.02, 100)
    (low, high), (void_low, void_high) = member.solid.heights_at(points), void.heights_at(points)
    levels = [np.nanmin(low) - _SEAT_DEPTH / 2]
    if member.role is Role.COLUMN and host.role is Role.SLAB:
        levels.append(np.nanmax(high) + _SEAT_DEPTH / 2)
    bottom, top = np.maximum(void_low, host.solid.bottom), np.minimum(void_high, host.solid.top)
    return any(((bottom < z) & (z < top)).mean() > _MOST_OF_A_SEAT for z in levels)
