"""The joints between members: the edges of the support graph, and what else is fixed together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import shapely

from loadpath.geometry.plan import Array
from loadpath.model.elements import Role
from loadpath.structure.kinds import is_masonry, link_of
from loadpath.structure.links import Kind, Link
from loadpath.structure.pieces import Form, Piece, is_framing, nearest
from loadpath.structure.seats import Seat, Spread, point_seat, seats_between
from loadpath.structure.touching import Touch, touches
from loadpath.supports.contacts import Contact
from loadpath.supports.graph import GROUND, Structure
from loadpath.supports.members import Member
from loadpath.supports.resting import Support

Pieces = Mapping[Member, Sequence[Piece]]

_WITHIN_A_BODY = 0.07
_STEP = 0.25
"""A flight's waist may end a step short of what it rests on."""
_LONGEST_SIDE = 1.0
"""Two uprights that touch over more than this in plan are two leaves, and are not joined."""
_BRIDGE_SPACING = 1.0


def links_of(structure: Structure, pieces: Pieces) -> list[Link]:
    """Edges of the graph come before other contacts."""
    links = [link for own in pieces.values() for link in _within(own)]
    done: set[frozenset[Member]] = set()
    for member in pieces:
        for support in structure.supports_of(member):
            pair = frozenset((member, support.contact.other))
            if support.contact.other in pieces and pair not in done:
                done.add(pair)
                links += _of_an_edge(support, structure, pieces)
    for member in pieces:
        for contact in structure.contacts[member]:
            pair = frozenset((member, contact.other))
            if (
                contact.other in pieces
                and pair not in done
                and _is_fixed(contact, structure, pieces)
            ):
                done.add(pair)
                links += _of_a_contact(contact, structure, pieces)
    return [_floating(link, structure) for link in links]


def _floating(link: Link, structure: Structure) -> Link:
    """A floor on soil that carries nothing is no raft, and must not relieve the footings."""
    members = {piece.member for piece in link.pieces}
    if len(members) > 1 and any(
        each.role is Role.SLAB and each in structure.on_ground and not structure.carried_by(each)
        for each in members
        if not structure.piles_under(each)
    ):
        return replace(link, kind=Kind.IDLE, reason="the slab lies on soil by itself", firm=None)
    return link


def _within(pieces: Sequence[Piece]) -> Iterator[Link]:
    for first, second in combinations(pieces, 2):
        if not (first.is_rib and second.is_rib):
            found = touches(first, second, _WITHIN_A_BODY, _WITHIN_A_BODY)
            seats = seats_between(first, second, found, False) if found else []
            yield from (link_of(first, second, seat, False) for seat in seats)


def _of_an_edge(support: Support, structure: Structure, pieces: Pieces) -> list[Link]:
    contact = support.contact
    is_mutual = structure.graph.has_edge(contact.other, contact.member)
    rests = not (support.is_attachment or is_mutual or support.how == "hangs from")
    gap = max(structure.tolerance, support.gap + 0.01)
    seats = list(_seats(contact, pieces, gap, not support.is_attachment))
    if not seats:  # they touch with a part that is in no bar or shell, such as a corbel
        at = _where(support).mean(axis=0)
        first, second = (_nearest(pieces[each], at) for each in (contact.member, contact.other))
        seats = [(first, second, _spot(at))]
    return [replace(link_of(*seat, rests), is_edge=True) for seat in seats]


def _is_fixed(contact: Contact, structure: Structure, pieces: Pieces) -> bool:
    """Whether two members hold each other, although the graph needs neither to carry the other."""
    both = contact.member, contact.other
    roles = {member.role for member in both}
    if contact.other in structure.piles_under(contact.member):
        return True
    if contact.through_finish:
        return False
    if Role.STAIR in roles:
        return len(roles) == 1 and bool(contact.touching.any())
    # The samples of a contact can miss a rib, so the pieces themselves tell whether they touch.
    is_ribbed = any(piece.is_rib for member in both for piece in pieces[member])
    if all(member.may_be_concrete for member in both) or (is_ribbed and Role.WALL in roles):
        return True
    if Role.BRACE in roles or not contact.touching.any():
        return bool(contact.touching.any())
    if all(map(is_masonry, both)):
        return roles <= {Role.WALL, Role.COLUMN}
    return all(map(is_framing, both)) and (roles <= {Role.BEAM, Role.COLUMN} or len(roles) == 1)


def _of_a_contact(contact: Contact, structure: Structure, pieces: Pieces) -> Iterator[Link]:
    is_piled = contact.other in structure.piles and not contact.touching.any()
    gap = structure.tolerance + (contact.clearance if is_piled else 0.0)
    for first, second, seat in _seats(contact, pieces, gap, False):
        low, left, high, right = seat.patch.shape.bounds
        is_leaf = seat.spread is Spread.SIDE and max(high - low, right - left) > _LONGEST_SIDE
        is_twin = seat.spread is Spread.LINE and first.is_bar and is_framing(first.member)
        if not (is_leaf and Form.POST not in (first.form, second.form)) and not is_twin:
            carried, support = sorted((first, second), key=lambda piece: -piece.heights[0])
            yield link_of(carried, support, seat, carried.is_rib)


def _seats(
    contact: Contact, pieces: Pieces, gap: float, stands: bool
) -> Iterator[tuple[Piece, Piece, Seat]]:
    both = contact.member, contact.other
    skins = sum(np.maximum(m.core.low - m.solid.low, m.solid.high - m.core.high) for m in both)
    sideways, upward = float(np.max(np.asarray(skins)[:2])), float(np.asarray(skins)[2])
    reach = max(gap, contact.beside or 0.0) + sideways + 0.005
    upward += gap + _STEP * any(member.role is Role.STAIR for member in both)
    for pair in product(pieces[contact.member], pieces[contact.other]):
        for first, second, found in _ways(*pair, touches(*pair, reach, upward)):
            for seat in seats_between(first, second, found, stands) if found else ():
                yield first, second, seat


def _ways(
    first: Piece, second: Piece, found: list[Touch]
) -> list[tuple[Piece, Piece, list[Touch]]]:
    """A lintel rests on its wall at its ends, and carries it between them."""
    wall, beam = sorted((first, second), key=lambda piece: piece.form)
    under, over = [t for t in found if t.is_under], [t for t in found if not t.is_under]
    if (wall.form, beam.form) != (Form.WALL, Form.BEAM) or not (under and over):
        return [(first, second, found)]
    seats = shapely.union_all([touch.plan for touch in under])
    clear = [touch for touch in over if not seats.intersects(touch.plan.centroid)]
    return [(beam, wall, under), (wall, beam, clear)]


def bridges(structure: Structure, pieces: Pieces) -> Iterator[tuple[Link, Member]]:
    """Past a support that is not idealised, to the nearest that is. Also gives that support."""
    for member, own in pieces.items():
        for support in structure.supports_of(member):
            lost = support.contact.other
            if lost in pieces:
                continue
            under, is_grounded = _under(lost, structure, pieces)
            others = [piece for each in under if each is not member for piece in pieces[each]]
            reason = f"it stands in for '{lost.label}', which is not idealised"
            for at in _spaced(_where(support)) if others or is_grounded else ():
                second = None if is_grounded else _nearest(others, at)
                link = Link(_nearest(own, at), second, _spot(at), Kind.HINGED, reason, Kind.CAST)
                yield link, lost


def _under(lost: Member, structure: Structure, pieces: Pieces) -> tuple[list[Member], bool]:
    """The first idealised members on each way down, and whether a way reaches the ground first."""
    seen = [lost]
    for member in seen:
        if member not in pieces:
            below = (support.contact.other for support in structure.supports_of(member))
            seen += [each for each in below if each not in seen]
    is_grounded = any(m not in pieces and structure.graph.has_edge(m, GROUND) for m in seen)
    return [member for member in seen if member in pieces], is_grounded


def _where(support: Support) -> Array:
    contact = support.contact
    levels = np.maximum(contact.low, contact.other_low) + np.minimum(
        contact.high, contact.other_high
    )
    return np.column_stack([support.points, levels[support.where] / 2])


def _spaced(points: Array) -> list[Array]:
    """The centres of clusters."""
    found = []
    while len(points):
        near = np.linalg.norm(points - points[0], axis=1) < _BRIDGE_SPACING
        found.append(points[near].mean(axis=0))
        points = points[~near]
    return found


def _nearest(pieces: Sequence[Piece], at: Array) -> Piece:
    return pieces[int(nearest(pieces, at[None])[0])]


def _spot(at: Array) -> Seat:
    plan = shapely.Point(at[:2]).buffer(0.05, cap_style="square")
    return point_seat(at, [Touch(plan, at[2], at[2])])
