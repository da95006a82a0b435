"""From a floor's slabs and the support graph to the plates that are analysed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.forces.carrier import OutOfRange
from loadpath.forces.floors.axes import tidied
from loadpath.forces.floors.layout import Bearers, Layout, outlines_of
from loadpath.forces.floors.pieces import Plane, pieces_of, plane_of
from loadpath.forces.floors.seats import (
    Post,
    Seat,
    is_too_shallow,
    post_at,
    runs_with_the_span,
    seats_on,
    seats_under,
    supports_of,
    without_doubles,
)
from loadpath.geometry.plan import grown, joined, polygons, remainder, without_slivers
from loadpath.model.elements import Role
from loadpath.sentences import say
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.piles import is_shaft

SPREAD = 0.1
"""A load this near a support's face goes straight into it."""
_WIDEST_DOOR = 1.5
_NARROWEST_PLATE = 0.5
_SHORTEST_LINE_LOAD = 0.3


@dataclass(frozen=True, eq=False)
class Survey:
    plane: Plane
    slab: BaseGeometry
    """As it is drawn, with all its holes."""
    layouts: tuple[Layout, ...]
    props: tuple[tuple[Member, BaseGeometry], ...]
    """All that is under it. Each takes what stands directly above it."""
    left_out: tuple[Member, ...]
    """Beams that are too shallow to hold it."""
    soil: BaseGeometry
    """Where a slab that spans over a cellar runs on over the soil. The plates leave that out."""


@dataclass(frozen=True, eq=False)
class Parts:
    """The members that are analysed as one floor."""

    slabs: tuple[Member, ...]
    caps: tuple[Member, ...] = ()
    """Drop panels that are drawn as slabs of their own."""
    piercing: tuple[Member, ...] = ()
    """Columns that are drawn through a raft and end in the soil. The raft takes their load."""


def survey(parts: Parts, on_soil: bool, structure: Structure) -> Survey:
    slabs = parts.slabs
    pieces = tuple(piece for slab in slabs for piece in pieces_of(slab, parts.caps))
    plane, tolerance = plane_of(pieces), structure.tolerance
    slab = plane.shape(joined((each.footprint for each in slabs), tolerance * (len(slabs) > 1)))
    below, props, left_out = _below(parts, on_soil, plane, structure)
    above = _above(parts, plane, structure, [shape for _, shape in props], on_soil)
    below = Bearers() if on_soil else below
    layouts = []
    soil = plane.shape(shapely.union_all([structure.soil_under(each) for each in slabs]))
    spanning = slab if soil.is_empty else without_slivers(slab.difference(soil), _NARROWEST_PLATE)
    for outline in outlines_of(spanning, above if on_soil else below, on_soil, tolerance):
        within = tuple(p for p in pieces if plane.shape(p.plan).intersects(grown(outline, -0.005)))
        if within:
            bearers = below.on(outline), above.on(outline)
            layouts.append(Layout(plane, within, outline, *bearers, on_soil))
    return Survey(plane, slab, tuple(layouts), props, left_out, soil)


def _below(
    parts: Parts, on_soil: bool, plane: Plane, structure: Structure
) -> tuple[Bearers, tuple[tuple[Member, BaseGeometry], ...], tuple[Member, ...]]:
    seats: list[Seat] = []
    posts: dict[Member, Post] = {}
    props: list[tuple[Member, BaseGeometry]] = []
    shallow: dict[Member, None] = {}
    for support in supports_of((*parts.slabs, *parts.caps), structure):
        slab, other = support.contact.member, support.contact.other
        if other in parts.piercing:
            continue
        if other.role is Role.COLUMN or (other in structure.piles and _is_one_shaft(other)):
            posts.setdefault(other, post_at(other, slab, plane, is_above=False))
        elif on_soil:
            is_slab = other.role is Role.SLAB
            props.append(
                (other, plane.shape(support.contact.region if is_slab else other.footprint))
            )
        elif is_too_shallow(other, slab, structure):
            shallow[other] = None
        else:
            found = list(seats_under(support, plane, structure.tolerance))
            seats += [seat for seat in found if not runs_with_the_span(seat, slab, plane)]
            props += [(other, seat.body.polygon) for seat in found]
    columns = without_doubles(posts.values())
    props += [(post.member, post.footprint) for post in columns]
    if not on_soil and not seats and not posts:
        raise OutOfRange(say("nothing supports it"))
    lines = tidied(seats, columns, structure.tolerance)
    axes = shapely.MultiLineString([seat.strip.axis for seat in lines])
    # A column under a beam or in a wall is part of that line.
    alone = (post for post in columns if not post.footprint.dwithin(axes, _reach(lines, post)))
    return Bearers(tuple(lines), tuple(alone)), tuple(props), tuple(shallow)


def _is_one_shaft(pile: Member) -> bool:
    return len(polygons(pile.footprint)) == 1 and is_shaft(pile.solid)


def _reach(seats: Sequence[Seat], post: Post) -> float:
    touching = [s.strip.width / 2 for s in seats if s.strip.polygon.dwithin(post.footprint, 0.02)]
    return max(touching, default=0.0) + 0.02


def _above(
    parts: Parts, plane: Plane, structure: Structure, props: Sequence[BaseGeometry], on_soil: bool
) -> Bearers:
    seats: list[Seat] = []
    slabs = parts.slabs
    posts = {column: post_at(column, slabs[0], plane, is_above=True) for column in parts.piercing}
    for support in (each for slab in slabs for each in structure.carried_by(slab)):
        member = support.contact.member
        if member.role is Role.COLUMN:
            posts.setdefault(member, post_at(member, support.contact.other, plane, is_above=True))
        elif member.role is Role.WALL:
            seats += seats_on(support, plane, structure.tolerance, _WIDEST_DOOR * on_soil)
    propped = grown(shapely.union_all(props), SPREAD)
    lines = tuple(
        replace(seat, strip=seat.strip.part(*stretch))
        for seat in tidied(seats, list(posts.values()), structure.tolerance)
        for stretch in remainder(
            (0.0, seat.strip.length), seat.strip.crossings(propped), _SHORTEST_LINE_LOAD
        )
    )
    walls = shapely.union_all([seat.strip.polygon for seat in lines] if on_soil else [])
    alone = (
        post
        for post in without_doubles(posts.values())
        if not propped.contains(post.footprint.centroid) and not walls.intersects(post.footprint)
    )
    return Bearers(lines, tuple(alone))
