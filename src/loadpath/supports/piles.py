"""Tells piles by their shape and their place, whatever their class."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from loadpath.geometry.extents import Extents
from loadpath.geometry.plan import long_strip, polygons
from loadpath.geometry.solid import Solid
from loadpath.model.elements import Role
from loadpath.model.materials import plain
from loadpath.sentences import say
from loadpath.supports.members import Member

_NAME = re.compile(
    r"\b(micro)?(piles?|pal[oi]|pieux?|pilotes?)\b|pfahl|rammprofil|(hei|boor|schroef)pa(al|len)"
)
_SHORTEST = 1.5
_SLENDERNESS = 3.0
_TALLEST_CELLAR = 5.0
_THINNEST_CAP = 0.4
_REACH = 0.3
"""From a pile's end to what it may be meant to meet there."""


def is_shaft(solid: Solid) -> bool:
    """Upright and slender. One element may hold a whole group of them."""
    return _is_slender(solid.footprint, solid.top - solid.bottom)


def _is_slender(plan: BaseGeometry, height: float) -> bool:
    strips = [long_strip(each) for each in polygons(plan)] if height >= _SHORTEST else []
    return bool(strips) and all(_SLENDERNESS * each.length <= height + 1e-6 for each in strips)


def is_foundation(member: Member) -> bool:
    element = member.element
    declared = element.declared_role is Role.FOOTING or element.predefined_type == "BASESLAB"
    return member.role is Role.FOOTING or (declared and member.role is Role.SLAB)


def with_piles(members: Sequence[Member], ground_level: float | None) -> list[Member]:
    """The same members, with each column that is a pile taken as a foundation."""
    extents = Extents.of([member.solid for member in members])

    def meeting(column: Member, level: float) -> Iterator[Member]:
        low, high = column.solid.low.copy(), column.solid.high.copy()
        low[2], high[2] = level - _REACH, level + _REACH
        near = (members[index] for index in extents.touching(low, high))
        return (m for m in near if m is not column and m.footprint.intersects(column.footprint))

    piles: dict[Member, Member] = {}
    columns = (m for m in members if m.role is Role.COLUMN and not m.settings.role)
    for column in sorted(columns, key=lambda each: each.solid.bottom):
        body = column.solid
        if column.settings.on_ground is False:
            continue
        why = _why_a_pile(column, meeting(column, body.top), ground_level or 0.0)
        under = (m for m in meeting(column, body.bottom) if m.solid.bottom < body.bottom - 0.02)
        if why and all(each in piles for each in under):
            piles[column] = replace(column, role=Role.FOOTING, reason=say("a pile: {}", why))
    return [piles.get(member, member) for member in members]


def _why_a_pile(column: Member, at_its_head: Iterable[Member], ground_level: float) -> str | None:
    body, element = column.solid, column.element
    if _NAME.search(plain(f"{element.name} {element.type_name}")):
        return say("it is named as one")
    if not is_shaft(body):
        return None
    over = [each for each in at_its_head if each.solid.bottom > body.centre[2]]
    if any(map(is_foundation, over)):
        return say("it is slender, and carries a foundation")
    is_buried = bool(over) and body.top <= ground_level + _REACH
    may_be_a_cellars = (
        element.declared_role is Role.COLUMN
        and column.height < _TALLEST_CELLAR
        and not all(map(_is_a_block, over))
    )
    return (
        say("it is slender, and lies in the ground") if is_buried and not may_be_a_cellars else None
    )


def _is_a_block(member: Member) -> bool:
    """As a cap that is typed as a floor is."""
    is_thick = member.role is Role.SLAB and member.height >= _THINNEST_CAP
    return is_thick and long_strip(member.footprint).width <= 6 * member.height


def is_pile(member: Member, is_supported: bool) -> bool:
    """Not a pedestal, which stands on a pad. A cap that is one body with its piles counts."""
    if member.role is not Role.FOOTING:
        return False
    if member.element.ifc_class == "IfcPile" or member.element.declared_role is Role.COLUMN:
        return not member.settings.role
    if member.height < _SHORTEST or is_supported:
        return False
    body = member.solid
    if is_shaft(body):
        return True
    foot = body.cut_at(body.bottom + _REACH)
    return _is_slender(foot, member.height) and foot.area < 0.5 * body.footprint.area
