"""Vertical loads as many small forces in plan, one column for each load case."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import Array, grid_points
from loadpath.geometry.solid import Solid
from loadpath.model.bars import Mask
from loadpath.sentences import say

SELF_WEIGHT, FINISHES, SNOW = "self weight", "finishes", "snow"
CATEGORIES = "ABCDEFGH"
CASES = (SELF_WEIGHT, FINISHES, SNOW, *(say("imposed {}", category) for category in CATEGORIES))

CELL = 0.2
MOST_CELLS = 4000


@dataclass(frozen=True, eq=False)
class Parcels:
    points: Array
    forces: Array

    @staticmethod
    def of(several: Sequence["Parcels"]) -> "Parcels":
        if not several:
            return Parcels(np.empty((0, 2)), np.empty((0, len(CASES))))
        points = np.concatenate([each.points for each in several])
        return Parcels(points, np.concatenate([each.forces for each in several]))

    @property
    def total(self) -> Array:
        return np.asarray(self.forces.sum(axis=0))

    def where(self, mask: Mask) -> "Parcels":
        return Parcels(self.points[mask], self.forces[mask])

    def within(self, region: BaseGeometry) -> "Parcels":
        return self.where(shapely.intersects_xy(region, self.points[:, 0], self.points[:, 1]))

    def merged(self, origin: Array, direction: Array) -> "Parcels":
        """Neighbours joined at their centre of force, so that their number stays bounded."""
        weights = np.abs(self.forces).sum(axis=1)
        points, forces, weights = (
            self.points[weights > 0],
            self.forces[weights > 0],
            weights[weights > 0],
        )
        local = (points - origin) @ np.array([direction, (-direction[1], direction[0])]).T
        cells = np.floor(local / CELL + 0.137).astype(np.int64)
        _, cell = np.unique(cells[:, 0] * 1_000_003 + cells[:, 1], return_inverse=True)
        moments = [np.bincount(cell, weights * axis) for axis in (points - origin).T]
        centres = np.column_stack(moments) / np.bincount(cell, weights)[:, None] + origin
        return Parcels(centres, np.column_stack([np.bincount(cell, case) for case in forces.T]))


def by_case(case: str, force: float) -> Array:
    return np.array([force if each == case else 0.0 for each in CASES], dtype=float)


def spread(solid: Solid, by_volume: Array, by_area: Array, fineness: int = 1) -> Parcels:
    """Total forces, by case, shared out over a body: with its height, or evenly in plan."""
    points = grid_points(solid.footprint, CELL / fineness, MOST_CELLS * fineness**2)
    low, high = solid.heights_at(points)
    heights = np.nan_to_num(high - low) + 1e-9
    forces = np.outer(heights / heights.sum(), by_volume) + by_area / len(points)
    return Parcels(points, forces)
