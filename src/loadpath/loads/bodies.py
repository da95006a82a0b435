"""A body that bears no load, as far as is needed to say where its weight goes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import Array, grid_points, grown, merged
from loadpath.geometry.solid import Solid
from loadpath.loads.parcels import CELL, MOST_CELLS
from loadpath.model.elements import Element
from loadpath.supports.decking import BUILD_UP, is_lying, walked_on

_MOST_TRIANGLES = 600
_LIGHT = 20.0
"""In kN. The outline of a lighter body with more triangles, such as a chair, is not worked out."""


@dataclass(frozen=True, eq=False)
class Body:
    element: Element
    solid: Solid
    weight: float
    is_floor: bool = False
    share: float = 1.0
    """Of its element, whose solids may stand on several storeys."""

    @cached_property
    def _is_sketched(self) -> bool:
        is_intricate = len(self.solid.triangles) > _MOST_TRIANGLES and self.weight < _LIGHT
        return (is_intricate and not self.is_floor) or self.solid.footprint.area < 1e-6

    @cached_property
    def plan(self) -> BaseGeometry:
        if not self._is_sketched:
            return walked_on(self.solid) if self.is_floor else self.solid.footprint
        corners = np.unique(self.solid.points[:, :2].round(3), axis=0)
        return grown(shapely.MultiPoint(corners).convex_hull, 0.002)

    @cached_property
    def is_lying(self) -> bool:
        return not self._is_sketched and is_lying(self.solid)

    def heights_at(self, points: Array) -> tuple[Array, Array]:
        """Of its underside and top; where it is absent, of the whole."""
        low, high = np.full(len(points), self.solid.bottom), np.full(len(points), self.solid.top)
        if self._is_sketched:
            return low, high
        under, over = self.solid.heights_at(points)
        return np.where(np.isnan(under), low, under), np.where(np.isnan(over), high, over)

    def sampled(self, fineness: int = 1) -> tuple[Array, Array]:
        """Points in plan, and the share of the weight that each stands for."""
        points = grid_points(self.plan, CELL / fineness, MOST_CELLS * fineness**2)
        low, high = self.heights_at(points)
        return points, (high - low + 1e-9) / (high - low + 1e-9).sum()


def bodies_of(element: Element, solid: Solid, weight: float, is_floor: bool) -> list[Body]:
    """One for each storey on which it has solids."""
    heights = solid.triangles[:, :, 2]
    spans = np.unique(np.column_stack([heights.min(axis=1), heights.max(axis=1)]).round(2), axis=0)
    levels = merged(map(tuple, spans.tolist()), BUILD_UP)
    if len(levels) < 2:
        return [Body(element, solid, weight, is_floor)]
    level = np.searchsorted([start - BUILD_UP / 2 for start, _ in levels], heights[:, 0])
    solids = [Solid(solid.triangles[level == each]) for each in np.unique(level)]
    volumes = np.array([each.rough_volume for each in solids]) + 1e-12
    shares = (volumes / volumes.sum()).tolist()
    return [Body(element, s, weight * n, is_floor, n) for s, n in zip(solids, shares, strict=True)]
