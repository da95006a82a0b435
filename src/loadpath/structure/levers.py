"""Brings what is cast with a slab onto the line about which the slab turns on its wall.

Beside that line, a tie and the hinge would be a lever, and clamp the slab after all.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from loadpath.structure.links import Kind, Link
from loadpath.structure.pieces import Form, Piece
from loadpath.structure.seats import Spread
from loadpath.structure.surplus import REACH, passes

_ByPiece = Mapping[Piece, Sequence[Link]]
_TURNING = (Kind.HINGED, Kind.BEARING)


def without_levers(links: Sequence[Link]) -> list[Link]:
    own: dict[Piece, list[Link]] = defaultdict(list)
    for link in links:
        for piece in link.pieces:
            own[piece].append(link)
    return [
        _of_a_beam(_of_a_column(link, own), own) if link.seat.spread is Spread.POINT else link
        for link in links
    ]


def _of_a_column(link: Link, own: _ByPiece) -> Link:
    post, plate = sorted(link.pieces, key=lambda piece: piece.form)
    if link.kind is not Kind.CAST or (post.form, plate.form) != (Form.POST, Form.PLATE):
        return link
    walls = {piece for each in own[post] for piece in each.pieces if piece.form is Form.WALL}
    hinges = (each for wall in walls for each in _hinges(plate, wall, own))
    if not any(passes(each, link.seat.ends[:1], REACH)[0] for each in hinges):
        return link
    reason = "the column is part of a wall, which clamps no span"
    return replace(link, kind=Kind.HINGED, reason=reason, firm=Kind.CAST)


def _of_a_beam(link: Link, own: _ByPiece) -> Link:
    wall, beam = sorted(link.pieces, key=lambda piece: piece.form)
    if link.kind not in _TURNING or (wall.form, beam.form) != (Form.WALL, Form.BEAM):
        return link
    hinge = link.seat.hinge
    cast = (piece for each in own[beam] if each.kind is Kind.CAST for piece in each.pieces)
    for plate in (piece for piece in cast if piece.form is Form.PLATE):
        at = plate.middle.over(hinge.origin[:2])
        if any(passes(each, at[None], REACH)[0] for each in _hinges(plate, wall, own)):
            return replace(link, seat=replace(link.seat, hinge=replace(hinge, origin=at)))
    return link


def _hinges(plate: Piece, wall: Piece, own: _ByPiece) -> list[Link]:
    return [each for each in own[wall] if each.kind in _TURNING and plate in each.pieces]
