"""What lies above, under and beside a place in the building."""

from collections.abc import Sequence

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.model.bars import Mask
from loadpath.model.elements import Role, Space
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member


class Surroundings:
    def __init__(self, structure: Structure, spaces: Sequence[Space]) -> None:
        self.structure = structure
        self.spaces = [space for space in spaces if space.solid]
        self.slabs = structure.with_role(Role.SLAB)
        self.uprights = structure.with_role(Role.WALL, Role.COLUMN)

    def nearest_slabs(
        self, points: Array, z: float, sense: int, reach: float
    ) -> list[Member | None]:
        """For each plan point, the first slab above (sense 1) or below (-1) within `reach`."""
        distances = np.full((len(self.slabs) + 1, len(points)), np.inf)
        distances[-1] = reach
        for index, slab in enumerate(self.slabs):
            if _near(slab.solid, points):
                low, high = slab.solid.heights_at(points)
                distance = low - z if sense > 0 else z - high
                distances[index] = np.where(distance >= 0, distance, np.inf)
        choices = [*self.slabs, None]
        return [choices[index] for index in distances.argmin(axis=0)]

    def spaces_at(self, points: Array, z: float) -> list[Space | None]:
        found: list[Space | None] = [None] * len(points)
        for space in self.spaces:
            assert space.solid is not None
            for index in np.flatnonzero(_inside(space.solid, points, z)):
                found[index] = space
        return found

    def in_upright(self, points: Array, z: float) -> Mask:
        inside = np.zeros(len(points), dtype=bool)
        for member in self.uprights:
            inside |= _inside(member.solid, points, z)
        return inside


def _near(solid: Solid, points: Array) -> bool:
    return bool(((points >= solid.low[:2]) & (points <= solid.high[:2])).all(axis=1).any())


def _inside(solid: Solid, points: Array, z: float) -> Mask:
    if not (solid.bottom < z < solid.top and _near(solid, points)):
        return np.zeros(len(points), dtype=bool)
    return solid.contains(np.column_stack([points, np.full(len(points), z)]))
