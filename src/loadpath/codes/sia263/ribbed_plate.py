"""The moment and deflection of a square plate on the radial ribs of a solid round column."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import shapely

from loadpath.analysis.plates.problem import AreaLoad, LineSupport, Plate
from loadpath.codes.sia263.base_plate import UnitResponse
from loadpath.geometry.plan import Array

if TYPE_CHECKING:
    from loadpath.analysis.plates.elastic import Solution

_SIDE = 8.0
"""The mesher's tolerances suit slabs, so the plate is solved at a slab's size."""
_DIVISIONS = 64
_SAMPLES = 120


@dataclass(frozen=True)
class RibbedPlate:
    side: float
    thickness: float
    diameter: float
    count: int
    angle: float
    """From a side of the plate to the first rib."""
    rib_length: float
    rib_thickness: float

    @property
    def directions(self) -> Array:
        angles = self.angle + 2 * np.pi * np.arange(self.count) / self.count
        return np.column_stack([np.cos(angles), np.sin(angles)])

    @property
    def reach(self) -> float:
        return self.diameter / 2 + self.rib_length

    @property
    def fits(self) -> bool:
        on_plate = self.reach * np.abs(self.directions).max() <= self.side / 2 + 1e-9
        return bool(on_plate and self.count * self.rib_thickness <= np.pi * self.diameter)

    @property
    def ribs_across(self) -> float:
        """The least number of ribs, by their components, that hold one half of the plate."""
        return float(np.abs(self.directions).sum(axis=0).min() / 2)


@lru_cache(maxsize=32)
def on_ribs(
    plate: RibbedPlate, poisson: float, spread: float, divisions: int = _DIVISIONS
) -> UnitResponse:
    """Under a unit force, with the ribs as line supports, as in ITC 2017 examples 4.6.3.

    The moment at a rib's tip grows without bound as the mesh is refined. It is averaged over a
    circle `spread` thicknesses wide, which converges where a mean along a line does not.
    """
    from loadpath.analysis.plates.elastic import solve
    from loadpath.analysis.plates.element import rigidity

    scale, half = _SIDE / plate.side, _SIDE / 2
    roots, tips = (plate.directions * scale * r for r in (plate.diameter / 2, plate.reach))
    outline = shapely.box(-half, -half, half, half)
    column = shapely.Point(0, 0).buffer(scale * plate.diameter / 2)
    ribs = tuple(LineSupport(tuple(a), tuple(b)) for a, b in zip(roots, tips, strict=True))
    model = Plate(outline, scale * plate.thickness, 1.0, poisson, lines=ribs)
    pressure = AreaLoad(1 / _SIDE**2, shapely.Polygon(outline.exterior, [column.exterior]))
    (solution,) = solve(model, [(pressure,)], _SIDE / divisions)
    width, nodes = spread * model.thickness, solution.mesh.points
    higher = nodes[_principal(solution.moments(nodes)) > _largest_mean(solution, tips, width)]
    deflection = solution.deflection(nodes).max() * rigidity(model.thickness, 1.0, poisson)
    return UnitResponse(
        _largest_mean(solution, np.concatenate([tips, higher]), width), float(deflection) / scale**2
    )


def _largest_mean(solution: "Solution", centres: Array, width: float) -> float:
    # A sunflower spiral covers the circle evenly.
    steps = np.arange(_SAMPLES) + 0.5
    spiral = width / 2 * np.sqrt(steps / _SAMPLES) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * steps)
    points = centres[:, None] + np.column_stack([spiral.real, spiral.imag])
    moments = solution.moments(np.clip(points, -_SIDE / 2, _SIDE / 2))
    return float(_principal(moments.reshape(-1, _SAMPLES, 3).mean(axis=1)).max())


def _principal(moments: Array) -> Array:
    m_x, m_y, m_xy = moments.T
    return np.asarray(np.abs(m_x + m_y) / 2 + np.hypot((m_x - m_y) / 2, m_xy))
