"""A panel of the roof or raft as a field."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.frame import UP, Frame, spatial
from loadpath.geometry.plan import Array, Interval, Strip, bounding_strip, grown, sample_points
from loadpath.model.elements import Role
from loadpath.sentences import say
from loadpath.supports.lines import Side
from loadpath.supports.members import Member
from loadpath.supports.panels import Condition, Edge, EdgePart, Panel
from loadpath.supports.plates import Plate
from loadpath.supports.shelter.fields import UNEVEN, Exposure, Field, Joint, Part
from loadpath.supports.shelter.levels import Level, levels_over
from loadpath.supports.shelter.patches import pads_under, patches_of
from loadpath.supports.shelter.surroundings import Surroundings

_OPEN_SKY = 1000.0
_SLIVER = 0.02
_MOST_PATCHES = 24
"""With more, it is a ribbed or waffle slab."""


def tidied(panel: Panel, drops: Sequence[Member]) -> Panel:
    """Without its drop panels, and the slivers of edge that walls a few millimetres off leave."""
    edges = tuple(
        replace(edge, parts=tuple(p for p in edge.parts if p.end - p.start > _SLIVER) or edge.parts)
        for edge in panel.edges
    )
    return replace(panel, slabs=tuple(s for s in panel.slabs if s not in drops), edges=edges)


def slab_field(panel: Panel, side: Side, around: Surroundings, drops: Sequence[Member]) -> Field:
    """`drops` are those of the deck's slabs that only thicken it."""
    slab = panel.slabs[0]
    pads = pads_under(panel, around.structure) if side is Side.ABOVE else []
    levels = _levels(panel, [*drops, *pads])
    bottom, top = levels[0].slab if levels else (slab.core.top - slab.thickness, slab.core.top)
    box = panel.rectangle or bounding_strip(panel.outline, slab.x_direction[:2])
    origin = spatial(box.point(0, -box.width / 2), bottom if side is Side.BELOW else top)
    frame = Frame(origin, spatial(box.direction), spatial(box.normal), -side * UP)
    is_roof = side is Side.BELOW
    exposure, reason = (
        _over_roof(panel, top, around) if is_roof else (Exposure.BURIED, "it is the raft")
    )
    obstacles = _obstacles(panel, bool(levels), is_roof, around)
    plate = Plate(panel.slabs, frame, top - bottom)
    is_stepped = len(levels) > 1 or any(level.piece for level in levels)
    steps = ["it slopes, steps or changes thickness"] if is_stepped else []
    field = Field(
        Part.ROOF if is_roof else Part.RAFT,
        plate,
        (box.length, box.width),
        (),
        panel.outline,
        frozenset([exposure]),
        reason,
        irregularities=(*_irregularities(panel), *steps, *obstacles),
        obstacles=tuple(obstacles),
        burdens=_standing_on(panel, around) if is_roof else (),
        panel=panel,
        patches=patches_of(levels, panel, plate) if is_stepped else (),
    )
    if panel.rectangle is None:
        return field
    edges = tuple(_joints(panel, edge, frame, index) for index, edge in enumerate(panel.edges))
    return replace(field, edges=edges)


def _levels(panel: Panel, pieces: Sequence[Member]) -> list[Level]:
    pieces = [piece for piece in pieces if piece.footprint.intersects(panel.outline)]
    if not pieces and (even := panel.deck.levels_in(panel.outline)):
        return [Level(panel.outline, even, even, None)]
    levels = levels_over(panel.outline, panel.slabs, pieces)
    return levels if len(levels) <= _MOST_PATCHES else []


def _irregularities(panel: Panel) -> list[str]:
    found = []
    if panel.rectangle is None:
        found.append("it is not a rectangle")
    if panel.holes:
        found.append(say("it has an opening of {:.2f} m2", max(hole.area for hole in panel.holes)))
    found += [say("the column '{}' stands inside it", column.label) for column in panel.columns[:1]]
    parts = [part for edge in panel.edges for part in edge.parts]
    free = sum(part.end - part.start for part in parts if part.condition is Condition.FREE)
    if free:
        found.append(say("{:.2f} m of its edge has no support", free))
    return found


def _obstacles(panel: Panel, is_even: bool, is_roof: bool, around: Surroundings) -> list[str]:
    found = [] if is_even else [UNEVEN]
    for slab in panel.slabs:
        if slab.element.voided_by:
            found.append(say("it holds void formers ('{}')", slab.element.voided_by[0]))
        elif slab.has_voids:
            found.append(say("the slab has voids or ribs"))
        if not is_roof and _is_suspended(slab, panel, around):
            found.append("the shelter's floor does not lie on the ground")
    return found


def _is_suspended(slab: Member, panel: Panel, around: Surroundings) -> bool:
    structure = around.structure
    below = [support.contact.other for support in structure.supports_of(slab)]
    pads = pads_under(panel, structure)
    on_footings = below and all(other.role is Role.FOOTING or other in pads for other in below)
    return slab not in structure.on_ground and not on_footings


def _over_roof(panel: Panel, top: float, around: Surroundings) -> tuple[Exposure, str]:
    points = sample_points(grown(panel.outline, -0.05), most=12)
    floors = around.nearest_slabs(points, top + 1.0, 1, _OPEN_SKY)
    rooms = around.spaces_at(points, top + 1.0)
    if all(floor or room for floor, room in zip(floors, rooms, strict=True)):
        return Exposure.CELLAR, "the building stands over it"
    return Exposure.BURIED, "the model has no room or floor over it"


def _standing_on(panel: Panel, around: Surroundings) -> tuple[Member, ...]:
    inside = grown(panel.outline, -0.1)
    carried = (s.contact for slab in panel.slabs for s in around.structure.carried_by(slab))
    standing = (
        contact.member
        for contact in carried
        if contact.member not in panel.deck.slabs
        and contact.region.intersection(inside).area > 0.005
    )
    return tuple(dict.fromkeys(standing))


def _joints(panel: Panel, edge: Edge, frame: Frame, index: int) -> tuple[Joint, ...]:
    along = frame.axis(1 - index // 2)
    is_reversed = edge.side.direction @ along[:2] < 0
    corner = edge.side.point(edge.side.length) if is_reversed else edge.side.start
    origin, outward = spatial(corner, frame.origin[2]), spatial(-edge.side.normal)
    joints = []
    for part in edge.parts:
        ends = (edge.side.length - part.end, edge.side.length - part.start)
        start, end = ends if is_reversed else (part.start, part.end)
        width = part.line.strip.width if part.line else 0.0
        neighbour = _neighbour(panel, edge.side, part, Frame(origin, along, outward, frame.w))
        joints.append(Joint(start, end, part.condition, part.reason, neighbour, width))
    return tuple(sorted(joints, key=lambda joint: joint.start))


def joints_along(field: Field, edge: Edge) -> list[Joint]:
    """One for each part of any edge, measured from the edge's own start."""
    assert field.panel is not None
    side, frame = edge.side, field.plate.frame
    onward = Frame(
        spatial(side.start, frame.origin[2]),
        spatial(side.direction),
        spatial(-side.normal),
        frame.w,
    )
    return [
        Joint(
            part.start,
            part.end,
            part.condition,
            part.reason,
            _neighbour(field.panel, side, part, onward),
        )
        for part in edge.parts
    ]


def _neighbour(panel: Panel, side: Strip, part: EdgePart, onward: Frame) -> Plate | None:
    """`onward` lies in the panel's inner face at the edge, with v leading out over the support."""
    if part.line is None:
        return None
    strip = part.line.strip
    if part.condition is Condition.FIXED:
        face = _distance_to(strip, onward) - strip.width / 2
        frame = Frame(onward.world(0, face), onward.u, -onward.w, onward.v)
        return Plate((part.line.member,), frame, strip.width)
    if part.condition is Condition.CONTINUOUS and part.beyond is not None:
        piece = side.part(part.start, part.end, width=2 * strip.width + 1.0).polygon
        region = part.beyond.intersection(piece) or part.beyond
        slabs = panel.deck.slabs_in(region) or panel.slabs
        bottom, top = panel.deck.levels_in(region) or _thinnest(slabs, region)
        origin = spatial(onward.world(0, strip.width), bottom if onward.w[2] > 0 else top)
        return Plate(slabs, Frame(origin, onward.u, onward.v, onward.w), top - bottom)
    return None


def _thinnest(slabs: Sequence[Member], region: BaseGeometry) -> Interval:
    points = sample_points(region, 0.1)
    heights = np.concatenate([slab.core.heights_at(points) for slab in slabs], axis=1)
    depths = heights[1] - heights[0]
    if np.isnan(depths).all():
        return slabs[0].core.top - slabs[0].thickness, slabs[0].core.top
    low, high = heights[:, np.nanargmin(depths)].tolist()
    return low, high


def _distance_to(strip: Strip, onward: Frame) -> float:
    centre: Array = shapely.get_coordinates(strip.polygon.centroid)[0]
    return float((centre - onward.origin[:2]) @ onward.v[:2])
