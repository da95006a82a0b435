"""One flat part of a shell."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from loadpath.analysis.plates.problem import Region

Floats = NDArray[np.float64]
"""Not imported from `noding`, which would load scipy at start-up."""


@dataclass(frozen=True)
class Factors:
    """On a facet's stiffness along u, along v, and in twisting or shear. All are above zero."""

    bending: tuple[float, float, float] = (1.0, 1.0, 1.0)
    membrane: tuple[float, float, float] = (1.0, 1.0, 1.0)


UNCRACKED = Factors()


@dataclass(frozen=True, eq=False)
class Facet:
    """A mid-surface. It is joined rigidly to each facet that it meets at an angle."""

    origin: Floats
    axes: Floats
    """Shape (3, 3): the unit vectors u, v and n = u x v."""
    outline: Polygon
    """In u and v."""
    thickness: float
    regions: tuple[Region, ...] = ()

    @property
    def normal(self) -> Floats:
        return np.asarray(self.axes[2])

    def local(self, points: Floats) -> Floats:
        """The u and v of points in space."""
        return np.asarray((points - self.origin) @ self.axes[:2].T)

    def world(self, points: Floats) -> Floats:
        return np.asarray(self.origin + points @ self.axes[:2])

    def thickness_at(self, points: Floats) -> Floats:
        thickness = np.full(len(points), float(self.thickness))
        for region in self.regions:
            thickness[shapely.intersects_xy(region.shape, *points.T)] = region.thickness
        return thickness
