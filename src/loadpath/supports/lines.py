"""The lines a deck bears on: walls, and the substitute supports where a wall stops."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum

import numpy as np
import shapely
from shapely import Point, box
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import (
    PARALLEL,
    Interval,
    Strip,
    grown,
    joined,
    merged,
    polygons,
    remainder,
)
from loadpath.model.elements import Role
from loadpath.supports.contacts import Contact
from loadpath.supports.decks import Deck
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member

SMALL_OPENING = 0.25
"""An opening no wider than this, such as a duct, interrupts nothing."""
_SHALLOWEST_LINTEL = 0.08
_TALLEST_SPANDREL = 1.5


class Side(IntEnum):
    """Where a deck's supports are. A raft is an upside-down floor."""

    BELOW = -1
    ABOVE = 1


class LineKind(StrEnum):
    WALL = "wall"
    COLUMN = "column"
    BEAM = "beam"
    LINTEL = "lintel"
    HIDDEN_BEAM = "hidden beam"


@dataclass(frozen=True, eq=False)
class Line:
    kind: LineKind
    member: Member
    """What holds it: a hidden beam belongs to its slab."""
    strip: Strip
    reach: float | None = None
    """For a lintel or beam, the z of its face away from the deck."""

    @property
    def is_substitute(self) -> bool:
        return self.kind not in (LineKind.WALL, LineKind.COLUMN)


@dataclass(frozen=True, eq=False)
class Lines:
    lines: tuple[Line, ...]
    corners: BaseGeometry
    """The parts of bent walls that belong to no straight run."""
    columns: tuple[Member, ...]

    def shape(self, gap: float, without: LineKind | None = None) -> BaseGeometry:
        strips = (line.strip.polygon for line in self.lines if line.kind is not without)
        return joined([*strips, self.corners], gap)


def find_lines(
    structure: Structure,
    deck: Deck,
    side: Side,
    longest_hidden_beam: float,
    accepts: Callable[[Member], bool],
) -> Lines:
    contacts = [c for c in _bearing_contacts(structure, deck, side) if accepts(c.other)]
    if side is Side.BELOW:
        # A wall or column that ends under a beam carries the deck through that beam.
        beams_met = [contact.other for contact in contacts if contact.other.role is Role.BEAM]
        under = (
            s.contact
            for beam in beams_met
            for s in structure.supports_of(beam)
            if not s.is_attachment
        )
        contacts += [
            c for c in under if c.other.role in (Role.WALL, Role.COLUMN) and accepts(c.other)
        ]
    first_contacts = {contact.other: contact for contact in reversed(contacts)}.values()
    by_role = {
        role: sorted((c for c in first_contacts if c.other.role is role), key=_order)
        for role in (Role.WALL, Role.COLUMN, Role.BEAM)
    }
    columns = tuple(contact.other for contact in by_role[Role.COLUMN])
    in_walls = [line for c in by_role[Role.WALL] for line in _wall_lines(structure, c, side)]
    walls = [line for line in in_walls if line.kind is LineKind.WALL]
    beams = [line for c in by_role[Role.BEAM] for line in _beam_lines(c, side, columns)]
    lines = list(walls)
    for candidate in [*beams, *(line for line in in_walls if line.kind is LineKind.LINTEL)]:
        lines += _spans(candidate, lines, columns)
    for wall in walls:
        for strip in _gaps_beyond(
            wall.strip, lines, deck, longest_hidden_beam, structure.tolerance
        ):
            slabs = deck.slabs_in(grown(strip.polygon, strip.width)) or deck.slabs
            lines += _spans(Line(LineKind.HIDDEN_BEAM, slabs[0], strip), lines, columns)
    return Lines(tuple(lines), joined(_corners(c.other) for c in by_role[Role.WALL]), columns)


def _order(contact: Contact) -> tuple[int, int]:
    return contact.other.element.key


def _bearing_contacts(structure: Structure, deck: Deck, side: Side) -> Iterator[Contact]:
    for slab in deck.slabs:
        carriers = structure.graph.succ[slab]
        for contact in structure.contacts[slab]:
            other = contact.other
            if not contact.touching.any() or other not in structure.grounded:
                continue
            if other.role is Role.BEAM:
                if side is Side.ABOVE or _has_own_supports(other, structure, deck):
                    yield contact
            elif side is Side.BELOW:
                if other in carriers:
                    yield contact
            elif (contact.touching & (contact.other_high > contact.high + 0.1)).any():
                yield contact


def _has_own_supports(beam: Member, structure: Structure, deck: Deck) -> bool:
    """An upstand beam reaches the walls under it through the slab."""
    if any(support.contact.other not in deck.slabs for support in structure.supports_of(beam)):
        return True
    carriers = {s.contact.other for slab in deck.slabs for s in structure.supports_of(slab)}
    under = [each for each in carriers if each.footprint.intersection(beam.footprint).area > 0.01]
    return beam.may_be_concrete and len(under) > 1


def _corners(wall: Member) -> BaseGeometry:
    if len(wall.runs) == 1:
        return shapely.Polygon()
    return wall.core.footprint.difference(joined(run.polygon for run in wall.runs))


def _wall_lines(structure: Structure, contact: Contact, side: Side) -> Iterator[Line]:
    """Each run, split into stretches that are solid to the next floor and those over an opening."""
    wall = contact.other
    near, far = _clear_range(structure, contact, side)
    if (far - near) * side < 0.02:
        return
    for run in wall.runs:
        elevation = wall.elevation(run)
        zone = box(0, min(near, far), run.length, max(near, far))
        voids = [
            void
            for void in polygons(grown(zone, -0.01).difference(elevation), 1e-4)
            if void.bounds[2] - void.bounds[0] > SMALL_OPENING
        ]
        whole = (0.0, run.length)
        unbacked = remainder(whole, _backed(structure, wall, run, side), SMALL_OPENING)
        broken = merged([*unbacked, *(_snapped(v.bounds[0], v.bounds[2], run) for v in voids)])
        for start, end in remainder(whole, broken, 0.02):
            yield Line(LineKind.WALL, wall, run.part(start, end))
        for start, end in broken:
            edges = [
                void.bounds[1 if side is Side.ABOVE else 3]
                for void in voids
                if void.bounds[0] < end and void.bounds[2] > start
            ]
            own_end = wall.core.top if side is Side.ABOVE else wall.core.bottom
            reach = min([*edges, own_end], key=lambda z: z * side)
            # A storey-high wall that misses the roof is a fault of the model, not an upstand.
            stops_short = side is Side.ABOVE and not edges and wall.height > _TALLEST_SPANDREL
            if (reach - near) * side >= _SHALLOWEST_LINTEL and not stops_short:
                yield Line(LineKind.LINTEL, wall, run.part(start, end), reach)


def _snapped(start: float, end: float, run: Strip) -> Interval:
    return (0.0 if start < 0.011 else start), (run.length if end > run.length - 0.011 else end)


def _clear_range(structure: Structure, contact: Contact, side: Side) -> Interval:
    """The wall's heights from this deck to the next floor, or to its own end."""
    wall, touching = contact.other, contact.touching
    floors = [c for c in structure.contacts[wall] if c.other.role is Role.SLAB and c.touching.any()]
    if side is Side.BELOW:
        near = min(float(np.min(contact.low[touching])), wall.solid.top)
        tops = (float(c.other_high.max()) for c in floors)
        return near, max([wall.solid.bottom, *(z for z in tops if z < near - _TALLEST_SPANDREL)])
    near = max(float(np.max(contact.high[touching])), wall.solid.bottom)
    soffits = (float(c.other_low.min()) for c in floors)
    return near, min([wall.solid.top, *(z for z in soffits if z > near + _TALLEST_SPANDREL)])


def _backed(structure: Structure, wall: Member, run: Strip, side: Side) -> list[Interval]:
    """The stretches whose far end bears on something: a floor, or for a raft the roof."""
    if side is Side.BELOW and wall in structure.on_ground:
        return [(0.0, run.length)]
    supports = structure.supports_of(wall) if side is Side.BELOW else structure.carried_by(wall)
    contacts = [support.contact for support in supports if not support.is_attachment]
    if wall.height > _TALLEST_SPANDREL:
        # A wall cast against the edge of the floor below is held along that edge.
        contacts += [s.contact for s in supports if s.contact.other.role is Role.SLAB]
    band = grown(run.polygon, 2 * structure.tolerance)
    pieces = (piece for c in contacts for piece in polygons(c.region.intersection(band)))
    stretches = [run.extent_of(piece) for piece in pieces]
    # A floor that stops at the cross wall's face still backs the corner.
    margin = min(run.width + structure.tolerance, 0.5)
    return [
        (0.0 if start < margin else start, run.length if end > run.length - margin else end)
        for start, end in stretches
    ]


def _beam_lines(contact: Contact, side: Side, columns: Sequence[Member]) -> Iterator[Line]:
    beam = contact.other
    slab_middle = float(np.mean(contact.low + contact.high)) / 2
    is_below = beam.solid.centre[2] <= slab_middle
    reach = beam.solid.bottom if is_below else beam.solid.top
    heads = shapely.union_all([column.footprint for column in columns])
    for run in beam.runs:
        # A beam drawn up to a column's face carries on through it.
        longer = run.part(-1.5, run.length + 1.5)
        stretches = merged([(1.5, run.length + 1.5), *longer.crossings(heads)], gap=0.05)
        start, end = next(stretch for stretch in stretches if stretch[1] > 1.5)
        yield Line(LineKind.BEAM, beam, longer.part(start, end), reach)


def _spans(candidate: Line, lines: Sequence[Line], columns: Sequence[Member]) -> list[Line]:
    """The candidate cut into clear spans by the walls and columns under it."""
    strip = candidate.strip
    blocking = [
        line.strip.polygon
        for line in lines
        if line.strip.polygon.intersects(strip.polygon)
        and (not line.is_substitute or abs(line.strip.direction @ strip.direction) > PARALLEL)
    ]
    taken = strip.crossings(joined(blocking))
    found = []
    for column in columns:
        for start, end in strip.crossings(column.footprint):
            found.append(Line(LineKind.COLUMN, column, strip.part(start, end)))
            taken.append((start, end))
    for start, end in remainder((0.0, strip.length), taken, 0.02):
        kind = candidate.kind if end - start > SMALL_OPENING else LineKind.COLUMN
        found.append(Line(kind, candidate.member, strip.part(start, end), candidate.reach))
    return found


def _gaps_beyond(
    wall: Strip, lines: Sequence[Line], deck: Deck, longest: float, tolerance: float
) -> Iterator[Strip]:
    """From each free end of a wall to the next support in line with it, if that is near."""
    for tip, direction in (
        (wall.start, -wall.direction),
        (wall.point(wall.length), wall.direction),
    ):
        ray = Strip(tip, direction, longest + 0.01, wall.width)
        close = shapely.dwithin([line.strip.polygon for line in lines], ray.axis, wall.width + 0.2)
        near = [
            line.strip
            for line, is_close in zip(lines, close, strict=True)
            if is_close and line.strip is not wall
        ]
        hits = ray.crossings(shapely.union_all([strip.polygon for strip in near]))
        if not hits or hits[0][0] <= tolerance:
            continue
        gap = ray.part(0, hits[0][0])
        end_zone = grown(ray.part(-0.1, 0).polygon, 0.02)
        at_corner = any(
            abs(strip.direction @ direction) < PARALLEL and strip.polygon.intersects(end_zone)
            for strip in near
        )
        goes_on = any(
            abs(strip.direction @ direction) > PARALLEL
            and strip.polygon.dwithin(Point(gap.point(gap.length)), 0.02)
            for strip in near
        )
        in_slab = grown(deck.outline, wall.width + tolerance).covers(gap.axis)
        if in_slab and (goes_on or not at_corner):
            yield gap
