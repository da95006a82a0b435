"""Decides whether a joint is cast, hinged or bearing, for span moments."""

from dataclasses import replace

from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.structure.links import Kind, Link, Need
from loadpath.structure.pieces import Form, Piece
from loadpath.structure.seats import Seat, Spread
from loadpath.supports.members import Member

_ALONG = 0.9


def is_masonry(member: Member) -> bool:
    family = member.material.family
    is_blockwork = family is Family.LIGHTWEIGHT and member.role in (Role.WALL, Role.COLUMN)
    return family is Family.MASONRY or is_blockwork


def link_of(first: Piece, second: Piece, seat: Seat, rests: bool) -> Link:
    """It `rests` if the first only lies on the second, and neither is built into the other."""
    if first.member is second.member:
        return Link(first, second, seat, Kind.CAST, "they are one body")
    link = _by_material(first, second, seat, rests)
    if seat.spread is Spread.AREA and link.kind is not Kind.CAST:
        return Link(first, second, seat, Kind.BEDDED, "one plate lies on the other")
    if why := _why_idle(first, second, seat):
        return replace(link, kind=Kind.IDLE, reason=why, firm=link.kind, need=Need.SIDE)
    return link


def _by_material(first: Piece, second: Piece, seat: Seat, rests: bool) -> Link:
    members = first.member, second.member
    given = {member.settings.joints for member in members}
    need = Need.FOOT if first.form.is_upright and rests else Need.HEAD
    link = Link(first, second, seat, Kind.HINGED, "the project file has it hinged", need=need)
    if any(map(is_masonry, members)):
        if seat.spread is Spread.SIDE or not rests:
            bond = Kind.CAST if seat.spread is Spread.SIDE and "hinged" not in given else None
            return replace(link, reason="it is built into masonry", firm=bond)
        firm = None if "hinged" in given else Kind.BEDDED
        return replace(link, kind=Kind.BEARING, reason="masonry takes no tension", firm=firm)
    if "hinged" in given:
        return link
    is_concrete = all(member.may_be_concrete for member in members)
    if "fixed" in given and (is_concrete or _is_fixed_framing(first, second, seat)):
        return replace(link, kind=Kind.CAST, reason="the project file has it fixed")
    if not is_concrete:
        return replace(link, reason="steel and timber are pinned")
    if _turns_on_a_wall(first, second, seat):
        return replace(link, reason="a wall clamps no span", firm=Kind.CAST)
    return replace(link, kind=Kind.CAST, reason="concrete is cast together")


def _is_fixed_framing(first: Piece, second: Piece, seat: Seat) -> bool:
    """A fixed beam clamps no joist, and a fixed foot no beam on the column's head."""
    beams = [piece for piece in (first, second) if piece.form is Form.BEAM]
    if seat.spread is not Spread.POINT or not (first.is_bar or beams):
        return False
    return all(piece.member.settings.joints == "fixed" for piece in beams or [first])


def _turns_on_a_wall(first: Piece, second: Piece, seat: Seat) -> bool:
    wall, other = (first, second) if first.form is Form.WALL else (second, first)
    if wall.form is not Form.WALL or other.form.is_upright or other.member.role is Role.FOOTING:
        return False
    if other.form is Form.PLATE or other.is_rib:
        return True
    is_across = abs(wall.strip.direction @ other.strip.direction) < _ALONG
    return bool(is_across or seat.spread is Spread.LINE)


def _why_idle(first: Piece, second: Piece, seat: Seat) -> str | None:
    member, run = first.member, seat.hinge.axes[0]
    if seat.spread is not Spread.LINE or first.form is not Form.PLATE or second.form is Form.PLATE:
        return None
    if member.role is Role.SLAB and member.settings.spans in ("x", "y"):
        is_along_x = abs(run @ first.axes[0]) > _ALONG
        is_along_y = abs(run @ first.axes[1]) > _ALONG
        if is_along_x if member.settings.spans == "x" else is_along_y:
            return "the project file has the slab span along this support"
    is_beside = (first.plan & second.plan).area < 0.08 * seat.hinge.shape.length
    if member.role is Role.STAIR and second.form is Form.WALL and abs(run[2]) > 0.1 and is_beside:
        return "the wall only touches the flight's side"
    return None
