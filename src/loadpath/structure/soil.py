"""The joints with the ground: soil without tension, piles, and foundations that are not drawn."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from loadpath.analysis.assembly.problem import Place
from loadpath.geometry.frame import spatial
from loadpath.geometry.plan import merged, polygons
from loadpath.model.elements import Role
from loadpath.structure.joining import Pieces
from loadpath.structure.links import Kind, Link, Need
from loadpath.structure.pieces import Form, Piece, is_framing
from loadpath.structure.seats import Seat, Spread, flat_place, line_seat, point_seat
from loadpath.structure.stiffness import Stiffness
from loadpath.structure.touching import Touch
from loadpath.structure.walls import plain
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member

_AT_THE_FOOT = 0.3


def ground_links(structure: Structure, pieces: Pieces, stiffness: Stiffness) -> Iterator[Link]:
    for member, own in pieces.items():
        footing = structure.on_ground.get(member) or structure.partly_on_ground.get(member)
        if footing is None and member not in structure.elsewhere:
            continue
        if member in structure.piles:
            yield from _of_a_pile(own, stiffness)
        elif member.role in (Role.WALL, Role.COLUMN):
            why = "its foundation is not drawn" if footing else "it stands on another file's part"
            yield from (_unyielding(piece, seat, why) for piece, seat in _feet(own))
        elif not any(pile in pieces for pile in structure.piles_under(member)):
            yield from _on_soil(member, own, structure, stiffness)


def _on_soil(
    member: Member, pieces: Sequence[Piece], structure: Structure, stiffness: Stiffness
) -> Iterator[Link]:
    down, soil = stiffness.subgrade.value, structure.soil_under(member)
    sideways = down * stiffness.soil_shear.value
    springs = (sideways, sideways, down, 0.0, 0.0, 0.0)
    reason = f"it lies on soil of {down:g} kN/m3 ({stiffness.subgrade.source})"
    for piece in pieces:
        if piece.is_rib:
            continue
        under = piece.blocks[0].bottom if piece.form is not Form.WALL else piece.middle
        for plan in polygons(piece.plan if soil is None else piece.plan & soil, 0.005):
            patch = flat_place(plain(plan), spatial(piece.strip.direction), under)
            seat = Seat(Spread.AREA, patch, patch, patch)
            yield Link(piece, None, seat, Kind.BEDDED, reason, springs=springs)


def _feet(pieces: Sequence[Piece]) -> Iterator[tuple[Piece, Seat]]:
    level = min(piece.heights[0] for piece in pieces)
    for piece in pieces:
        bottom = piece.heights[0]
        blocks = [block for block in piece.blocks if block.heights[0] < level + _AT_THE_FOOT]
        found = [Touch(block.plan, bottom, bottom) for block in blocks]
        if piece.is_bar and found:
            yield piece, point_seat(min(piece.ends, key=lambda end: end[2]), found, piece.axes[1])
            return
        for extent in merged(piece.strip.extent_of(block.plan) for block in blocks):
            start, end = (spatial(piece.strip.point(x), bottom) for x in extent)
            yield piece, line_seat(start, end, [Touch(piece.strip.part(*extent).polygon, 0, 0)])


def _unyielding(piece: Piece, seat: Seat, why: str) -> Link:
    given, reason = piece.member.settings.joints, f"{why}, and is taken not to yield"
    firm = None if given or is_framing(piece.member) else Kind.CAST
    kind = Kind.CAST if given == "fixed" else Kind.HINGED
    return Link(piece, None, seat, kind, reason, firm, Need.GROUND)


def _of_a_pile(pieces: Sequence[Piece], stiffness: Stiffness) -> Iterator[Link]:
    for piece, seat in _feet(pieces):
        yield Link(piece, None, seat, Kind.HINGED, "a pile's toe is taken not to yield")
    for piece in pieces:
        at, bed = piece.centre[:2], stiffness.subgrade.value * piece.strip.width
        low, high = (spatial(at, z) for z in piece.heights)
        shaft = Place.line(low, high, spatial(piece.strip.normal))
        seat = Seat(Spread.SIDE, shaft, shaft, shaft)
        link = Link(piece, None, seat, Kind.HINGED, "soil holds a pile's shaft sideways")
        yield replace(link, springs=(0.0, bed, bed, 0.0, 0.0, 0.0))
