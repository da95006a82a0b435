"""The mid-plane of a box's raft or roof."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.plates.problem import Region
from loadpath.analysis.shells.facet import Facet
from loadpath.forces.carrier import OutOfRange
from loadpath.geometry.plan import Array, grid_points, grown, joined, polygons
from loadpath.geometry.thickness import plate_normal
from loadpath.sentences import say
from loadpath.supports.decks import Deck
from loadpath.supports.members import Member

_STEEPEST = np.cos(np.radians(10))
SMALLEST_HOLE = 0.05


@dataclass(frozen=True, eq=False)
class Level:
    slabs: tuple[Member, ...]
    """The largest first. Its mid-plane stands for all."""
    is_raft: bool
    origin: Array
    normal: Array
    thicknesses: tuple[float, ...]
    outline: Polygon
    """In plan, with the walls that it is cast against."""

    def z(self, plan: Array) -> Array:
        return np.asarray(
            self.origin[2] - (plan - self.origin[:2]) @ self.normal[:2] / self.normal[2]
        )

    def lifted(self, plan: Array) -> Array:
        return np.column_stack([plan, self.z(plan)])

    def on_facet(self, plan: BaseGeometry) -> BaseGeometry:
        axes = self._axes[:2].T
        return shapely.transform(plan, lambda points: (self.lifted(points) - self.origin) @ axes)

    @cached_property
    def filled(self) -> Polygon:
        return Polygon(self.outline.exterior)

    @cached_property
    def facet(self) -> Facet:
        regions = (
            Region(shape, thickness)
            for slab, thickness in zip(self.slabs, self.thicknesses, strict=True)
            if abs(thickness - self.thicknesses[0]) > 0.005
            for shape in polygons(self.on_facet(slab.core.footprint))
        )
        (outline,) = polygons(self.on_facet(self.outline))
        return Facet(self.origin, self._axes, outline, self.thicknesses[0], tuple(regions))

    @cached_property
    def _axes(self) -> Array:
        v = np.cross(self.normal, self.slabs[0].x_direction)
        v /= np.linalg.norm(v)
        return np.array([np.cross(v, self.normal), v, self.normal])


def level_of(deck: Deck, is_raft: bool, walls: Sequence[Member], tolerance: float) -> Level:
    slabs = tuple(sorted(deck.slabs, key=lambda slab: -round(slab.footprint.area, 3)))
    normal = plate_normal(slabs[0].core)
    middles, thicknesses = zip(*(_measured(slab) for slab in slabs), strict=True)
    origin = middles[0][np.argsort(middles[0] @ normal)[len(middles[0]) // 2]]
    for slab, middle in zip(slabs, middles, strict=True):
        off = np.abs((middle - origin) @ normal).max()
        if normal[2] < _STEEPEST or not off <= 0.6 * max(thicknesses):
            raise OutOfRange(say("'{}' is not flat enough for a buried box", slab.label))
    beside = [
        wall
        for wall in walls
        if _stands_beside(wall, deck, float(origin[2]), thicknesses[0], tolerance)
    ]
    near = grown(deck.outline, max((wall.thickness for wall in beside), default=0) + tolerance)
    strips = (wall.core.footprint.intersection(near) for wall in beside)
    outline, *others = polygons(joined([deck.outline, *strips], tolerance))
    if others:
        raise OutOfRange(say("the parts of the buried box do not join"))
    across = tuple(thickness * float(normal[2]) for thickness in thicknesses)
    return Level(slabs, is_raft, origin, normal, across, without_small_holes(outline))


def without_small_holes(shape: Polygon) -> Polygon:
    holes = [ring for ring in shape.interiors if Polygon(ring).area > SMALLEST_HOLE]
    return Polygon(shape.exterior, holes)


def _measured(slab: Member) -> tuple[Array, float]:
    """Points of its mid-surface, and its usual depth."""
    plan = grid_points(slab.core.footprint, 0.3, 200)
    low, high = slab.core.heights_at(plan)
    found = np.isfinite(low)
    return np.column_stack([plan, (low + high) / 2])[found], float(np.median((high - low)[found]))


def _stands_beside(wall: Member, deck: Deck, z: float, depth: float, tolerance: float) -> bool:
    """Whether the slab stops at the wall's face or axis, and does not run over it."""
    if not wall.core.bottom - depth < z < wall.core.top + depth:
        return False
    inside = grown(deck.filled_outline, -0.03)
    for run in wall.runs:
        near = run.axis.intersection(grown(deck.outline, run.width / 2 + tolerance))
        if near.difference(inside).length > max(0.5 * near.length, 2 * run.width + 0.2):
            return True
    return False
