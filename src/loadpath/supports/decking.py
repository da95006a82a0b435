"""Finds what people walk on among the bodies that are no slabs, and which of it spans."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import networkx as nx
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.extents import Extents
from loadpath.geometry.frame import UP
from loadpath.geometry.plan import Array, grid_points, grown, joined, long_strip, sample_points
from loadpath.geometry.solid import Solid
from loadpath.geometry.thickness import STEEPEST, plate_normal
from loadpath.model.bars import Mask
from loadpath.model.elements import Element, Phase, Role, Trade
from loadpath.supports.cellars import STOREY_HIGH
from loadpath.supports.members import Member

BUILD_UP = 0.5
"""Screed and insulation that are not modelled may lift a body this far off its floor."""
HEADROOM = 1.0
"""Under a floor that is no higher above it, a surface is a ceiling."""
TOUCH = 0.05
_NARROWEST_FLOOR, _NARROWEST_ROW = 0.6, 1.0
_SMALLEST_SPANNING = 0.16
_WIDEST_SLIT, _DEEPEST_GRATING = 0.1, 0.15
_NO_FLOORS = ("CEILING", "CLADDING", "WRAPPING", "SLEEVING", "MOLDING", "SKIRTINGBOARD", "COPING")


@lru_cache(maxsize=256)
def walked_on(solid: Solid) -> BaseGeometry:
    """Its footprint, with the gaps between slats or the bars of a grating closed."""
    plan = solid.footprint
    is_open = shapely.get_num_geometries(plan) > 1 or plan.length > 3 * plan.envelope.length
    return joined([plan], _WIDEST_SLIT) if is_open else plan


def is_lying(solid: Solid) -> bool:
    """Whether it is a plate that is level or pitched, or a level grating."""
    size = solid.high - solid.low
    if size[2] <= _DEEPEST_GRATING and 4 * size[2] < size[:2].min() and solid.footprint.area:
        return bool(4 * size[2] < long_strip(solid.footprint).width) or _is_plate(solid)
    return _is_plate(solid)


def _is_plate(solid: Solid) -> bool:
    normal = plate_normal(solid)
    is_parallel = np.abs(solid.area_vectors @ normal) > 0.99 * solid.areas
    if normal[2] < STEEPEST or solid.areas[is_parallel].sum() < 0.2 * solid.areas.sum():
        return False
    if solid.footprint.is_empty:
        return False
    return bool(2 * solid.rough_volume < solid.footprint.area * long_strip(solid.footprint).width)


def walkable(elements: Sequence[Element]) -> list[Element]:
    """Slabs, roofs and stairs by their class; other plates if they make a floor wide enough."""
    bodies = {
        each: each.solid
        for each in elements
        if each.solid and each.trade is Trade.BUILDING and each.phase is Phase.FINAL
    }
    by_class = {
        each
        for each, solid in bodies.items()
        if each.declared_role is Role.STAIR or (each.declared_role is Role.SLAB and each.listed)
        if not solid.footprint.is_empty and (each.declared_role is Role.STAIR or _faces_up(solid))
    }
    plates = [
        each
        for each, solid in bodies.items()
        if each not in by_class and each.predefined_type not in _NO_FLOORS and is_lying(solid)
    ]
    wide = {plates[index] for index in _in_a_floor([bodies[each] for each in plates])}
    return [each for each in elements if each in by_class or each in wide or _is_rooflight(each)]


def _is_rooflight(element: Element) -> bool:
    solid = element.solid
    if solid is None or not element.ifc_class.startswith("IfcWindow"):
        return False
    if element.phase is not Phase.FINAL:
        return False
    plan = long_strip(shapely.MultiPoint(solid.points[:, :2]).convex_hull.buffer(0.001))
    return plan.width > max(_NARROWEST_FLOOR / 2, (solid.top - solid.bottom) / 2)


def planks_among(members: Sequence[Member]) -> list[Member]:
    """Beams that are a floor themselves: wide and flat, or laid side by side."""
    beams = [each for each in members if each.role is Role.BEAM]
    wide = set(_in_a_floor([each.solid for each in beams]))
    return [
        beam
        for index, beam in enumerate(beams)
        if index in wide or beam.element.predefined_type == "HOLLOWCORE"
    ]


def _faces_up(solid: Solid) -> bool:
    """Revit exports fascias and slab edges as slabs."""
    return bool(solid.top - solid.bottom < 8 * long_strip(solid.footprint).width)


def _in_a_floor(solids: Sequence[Solid]) -> Iterator[int]:
    plans, tops = np.array([walked_on(s) for s in solids]), np.array([s.top for s in solids])
    extents = Extents.of(solids)
    rows: nx.Graph[int] = nx.Graph()
    rows.add_nodes_from(range(len(solids)))
    for index, solid in enumerate(solids):
        near = extents.touching(solid.low - TOUCH, solid.high + TOUCH)
        near = near[(near > index) & (np.abs(tops[near] - solid.top) < TOUCH)]
        # Side by side, they share much more than the corner or end at which a frame's beams meet.
        around = grown(plans[index], TOUCH) if len(near) else None
        shared = shapely.length(shapely.intersection(shapely.boundary(plans[near]), around))
        least = np.minimum(shapely.length(plans[near]), plans[index].length) / 4
        rows.add_edges_from((index, int(other)) for other in near[shared > least])
    for row in nx.connected_components(rows):
        first = min(row)
        if len(row) > 1:
            floor, width = joined(plans[sorted(row)], TOUCH), _NARROWEST_ROW
        else:
            depth = solids[first].volume / max(plans[first].area, 1e-9)
            floor, width = plans[first], max(_NARROWEST_FLOOR, 2.5 * depth)
        if not grown(floor, 1e-3 - width / 2).is_empty:
            yield from row


def shares_a_floor(floor: Solid, points: Array, low: Array, high: Array) -> tuple[Mask, Mask]:
    """Where a body with those heights lies on or in a floor, and where just under it."""
    under, over = floor.heights_at(points)
    is_below = high < under + TOUCH
    return ~is_below & (low - over <= BUILD_UP), is_below & (under - high <= HEADROOM)


def spanning(
    candidates: Sequence[Member], members: Sequence[Member], reserves: Sequence[Member]
) -> list[Member]:
    """Of each floor that has no slab among the members, the layer that spans it."""
    floors = [each.solid for each in members if each.role in (Role.SLAB, Role.STAIR)]
    floors += [each.solid for each in planks_among(members)] if candidates else []
    left = _off_the_floors(sorted(candidates, key=lambda each: each.solid.bottom), floors)
    frame = [each for each in (*members, *reserves) if each.role is not Role.SLAB]
    extents = Extents.of([each.solid for each in frame])
    lowest = min((each.solid.bottom for each in members), default=0.0)
    ranks = {}
    for deck in left:
        near = extents.touching(deck.solid.low - TOUCH, deck.solid.high + TOUCH)
        others = [frame[index] for index in near]
        seated = sum(_seat_area(deck, other) for other in others)
        is_wedged = (
            deck.element.listed
            and deck.solid.bottom > lowest + STOREY_HIGH
            and sum(other.footprint.dwithin(deck.footprint, TOUCH) for other in others) > 1
        )
        area = walked_on(deck.solid).area
        if (seated > 0 or is_wedged) and area - seated > max(_SMALLEST_SPANNING, area / 4):
            ranks[deck] = not seated, not deck.material.family.is_structural, deck.solid.bottom
    left, chosen = sorted(ranks, key=ranks.__getitem__), []
    while left:
        chosen.append(left.pop(0))
        kept = _off_the_floors(sorted(left, key=lambda each: each.solid.bottom), [chosen[-1].solid])
        left = [each for each in left if each in kept]
    return chosen


def _off_the_floors(bodies: Sequence[Member], floors: Sequence[Solid]) -> list[Member]:
    """Lowest first, so that what lies on a build-up is build-up too."""
    known, build_ups, left = Extents.of(floors), list[Solid](), []
    for body in bodies:
        low, high = body.solid.low - BUILD_UP * UP, body.solid.high + HEADROOM * UP
        near = [floors[index] for index in known.touching(low, high)]
        near += [each for each in build_ups if (each.low < high).all() and (each.high > low).all()]
        points = grid_points(body.footprint, 0.2, 200) if near else np.empty((0, 2))
        heights = body.solid.heights_at(points)
        on, under = np.zeros((2, len(points)), dtype=bool)
        for floor in near:
            more = shares_a_floor(floor, points, *heights)
            on, under = on | more[0], under | more[1]
        if not near or (on | under).mean() < 0.5:
            left.append(body)
        elif on.mean() >= 0.5:
            build_ups.append(body.solid)
    return left


def _seat_area(deck: Member, other: Member) -> float:
    """Of a member whose top meets the deck's underside, or lies within the deck."""
    seat = deck.footprint.intersection(other.footprint)
    points = sample_points(seat, most=12)
    (low, high), (_, top) = deck.solid.heights_at(points), other.solid.heights_at(points)
    is_seated = (low - TOUCH <= top) & (top <= high + TOUCH)
    return float(seat.area * is_seated.mean()) if len(points) else 0.0
