"""Finds the support that a member nearly has."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from loadpath.checks.context import Context
from loadpath.geometry.plan import PARALLEL, Array, grown, long_strip, sample_points
from loadpath.geometry.solid import Solid
from loadpath.model.elements import Element, Role
from loadpath.supports.contacts import WIDEST_GAP
from loadpath.supports.members import Member

_SPANNING = (Role.SLAB, Role.BEAM, Role.STAIR)
_PROPS = (Role.WALL, Role.COLUMN, Role.BEAM, Role.FOOTING)
_WORTH_HAVING = 1 / 3
"""Of the way from its seats to its furthest point. A support that is closer would change little."""


@dataclass(frozen=True)
class NearMiss:
    member: Member
    support: Element
    gap: float
    is_skipped: bool


def near_miss(member: Member, context: Context) -> NearMiss | None:
    """Its own, or else that of a floor or beam which brings it the load instead."""
    carried = [each.contact.member for each in context.structure.carried_by(member)]
    for members in ([member], carried):
        if misses := [miss for each in members for miss in _misses(each, context)]:
            return min(misses, key=lambda miss: (miss.is_skipped, miss.gap, miss.support.key))
    return None


def _misses(member: Member, context: Context) -> Iterator[NearMiss]:
    seats = [each.contact.region for each in context.structure.supports_of(member)]
    is_deep_beam = member.role is Role.WALL
    if not seats or not (member.role in _SPANNING or is_deep_beam):
        return
    seated = shapely.union_all(seats)

    def reach(points: Array) -> float:
        return float(shapely.distance(seated, shapely.points(points)).max())

    least = max(_WORTH_HAVING * reach(sample_points(member.footprint)), 0.5)
    for element, solid, role in _neighbours(member, context):
        apart = member.footprint.distance(solid.footprint)
        if apart > WIDEST_GAP:
            continue
        own = sample_points(member.footprint.intersection(grown(solid.footprint, apart + 0.05)))
        if not len(own) or reach(own) < least:
            continue
        drop = _drop(member, own, solid, role, apart)
        if drop is not None and (gap := math.hypot(apart, drop)) <= WIDEST_GAP:
            yield NearMiss(member, element, gap, element not in context.member_of)


def _neighbours(member: Member, context: Context) -> Iterator[tuple[Element, Solid, Role]]:
    """What could carry it, and neither does nor is carried by it."""
    structure = context.structure
    low, high = member.solid.low - WIDEST_GAP, member.solid.high + WIDEST_GAP
    linked = {member, *structure.graph.succ[member], *structure.graph.pred[member]}
    roles = (*_PROPS, Role.SLAB) if member.role in (Role.WALL, Role.STAIR) else _PROPS
    for other in structure.touching(low, high):
        if other.role in roles and other not in linked:
            yield other.element, other.solid, other.role
    for reserve in context.roles.reserves:  # no lining or light partition is among them
        element, solid, role = reserve.element, reserve.solid, reserve.element.declared_role
        is_near = (solid.low <= high).all() and (solid.high >= low).all()
        if is_near and role and role in _PROPS and element in context.roles.skipped:
            yield element, solid, role


def _drop(member: Member, points: Array, other: Solid, role: Role, apart: float) -> float | None:
    """From the member's underside down to the other. None if that is in no place to carry it."""
    under, over = member.solid.heights_at(points)
    low = float(np.nan_to_num(under, nan=member.solid.bottom).min())
    high = float(np.nan_to_num(over, nan=member.solid.top).max())
    theirs = sample_points(other.footprint.intersection(grown(member.footprint, apart + 0.05)))
    if not len(theirs):
        return None
    top = float(np.nan_to_num(other.heights_at(theirs)[1], nan=other.top).max())
    if role is Role.BEAM and member.role is Role.BEAM:
        along = long_strip(other.footprint).direction @ long_strip(member.footprint).direction
        if abs(along) > PARALLEL:  # the next joist, or its own continuation
            return low - top if not apart and top <= low else None
        return max(low - top, 0.0) if other.bottom < high else None
    return max(low - top, 0.0) if other.bottom < low - 0.02 else None
