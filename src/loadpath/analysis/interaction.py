"""Axial force and bending of any concrete polygon with bars anywhere, by strain compatibility.

Compression is positive. Moments are about the polygon's centroid, and are written as the force
times its eccentricity in x and in y.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from loadpath.analysis.sections import ElasticPlastic, StressBlock

Array = NDArray[np.float64]

_DIRECTIONS = 96
_DEPTHS = np.concatenate([[1e-9], np.linspace(0, 1.25, 151)[1:], 1.25 * 1.25 ** np.arange(1, 25)])
"""Of the neutral axis, in depths of the section: from pure tension to nearly uniform strain."""
_ON_EDGE = 1e-7


def _edges(outline: shapely.Polygon) -> tuple[Array, Array]:
    """Seen from the centroid, with the material on their left."""
    centre = shapely.get_coordinates(outline.centroid)
    rings = shapely.get_rings(shapely.orient_polygons(outline))
    points = [shapely.get_coordinates(ring) - centre for ring in rings]
    return np.concatenate([p[:-1] for p in points]), np.concatenate([p[1:] for p in points])


def principal_axes(outline: shapely.Polygon) -> tuple[Array, Array]:
    """The radii of gyration, least first, and as rows the direction that each is measured in."""
    a, b = _edges(outline)
    twice_areas = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    moments = sum((p.T * twice_areas) @ p for p in (a, b, a + b)) / 24
    squares, directions = np.linalg.eigh(moments / outline.area)
    if squares[1] < 1.005 * squares[0]:
        # Every axis is principal; those along the longest side turn with the section.
        x, y = max(b - a, key=lambda side: round(float(np.hypot(*side)), 4))
        directions = np.array([[x, -y], [y, x]]) / np.hypot(x, y)
    return np.sqrt(squares), directions.T


@dataclass(frozen=True, eq=False)
class ReinforcedSection:
    outline: shapely.Polygon
    bars: Array
    """Shape (n, 2), in the outline's coordinates."""
    areas: Array
    concrete: StressBlock
    steel: ElasticPlastic

    @cached_property
    def _sides(self) -> tuple[Array, Array]:
        return _edges(self.outline)

    @cached_property
    def _offsets(self) -> Array:
        return np.asarray(self.bars - shapely.get_coordinates(self.outline.centroid))

    def depth(self, towards: Array) -> float:
        return float(np.ptp(self._sides[0] @ towards))

    def bar_depths(self, towards: Array) -> Array:
        """From the fibre that lies furthest along the unit vector `towards`."""
        return np.asarray((self._sides[0] @ towards).max() - self._offsets @ towards)

    def forces(self, towards: Array, neutral_axes: Array) -> Array:
        """For each depth of the neutral axis a row of N, N e_x and N e_y, as that fibre crushes."""
        x, depths = neutral_axes[:, None], self.bar_depths(towards)
        block = self.concrete.depth_share * x
        stresses = np.clip(
            self.steel.modulus * self.concrete.ultimate_strain * (1 - depths / x),
            -self.steel.strength,
            self.steel.strength,
        )
        # A bar displaces concrete gradually as the block passes it, so the surface has no steps.
        displaced = np.clip((block - depths) / np.sqrt(self.areas) + 0.5, 0, 1)
        in_bars = (stresses - displaced * self.concrete.strength) * self.areas
        arms = np.column_stack([np.ones(len(self.areas)), self._offsets])
        return np.asarray(self.concrete.strength * self._zone(towards, block) + in_bars @ arms)

    def _zone(self, towards: Array, depths: Array) -> Array:
        """Area and first moments down to each depth, by Green's theorem: the cut adds nothing."""
        across = np.array([towards[1], -towards[0]])
        (u_0, v_0), (u_1, v_1) = ((ends @ across, ends @ towards) for ends in self._sides)
        slope = np.divide(u_1 - u_0, v_1 - v_0, np.zeros(len(u_0)), where=abs(v_1 - v_0) > 1e-12)
        start, end = (np.maximum(v, v_0.max() - depths) for v in (v_0, v_1))
        area, about_u, about_v = np.zeros((3, len(depths)))
        for share, weight in ((0.0, 1 / 6), (0.5, 2 / 3), (1.0, 1 / 6)):
            v = start + share * (end - start)
            u = u_0 + slope * (v - v_0)
            strips = weight * u * (end - start)
            area += strips.sum(axis=1)
            about_u += (strips * v).sum(axis=1)
            about_v += (strips * u / 2).sum(axis=1)
        return np.column_stack([area, np.outer(about_u, towards) + np.outer(about_v, across)])

    @cached_property
    def _surface(self) -> Array:
        """The failure surface as triangles, shape (n, 3, 3)."""
        radii, axes = principal_axes(self.outline)
        angles = np.linspace(0, 2 * np.pi, _DIRECTIONS + 1)
        # Scaled by the radii, so that an oblong section is sampled as evenly as a square one.
        directions = np.column_stack([np.cos(angles), np.sin(angles)]) / radii @ axes
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        grid = np.array(
            [self.forces(each, np.append(_DEPTHS * self.depth(each), 1e12)) for each in directions]
        )
        a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
        return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)

    def load_factor(self, forces: Array) -> float:
        """How many times N, N e_x and N e_y fit into the failure surface. Zero if they miss it."""
        first = self._surface[:, 0]
        side, other = self._surface[:, 1] - first, self._surface[:, 2] - first
        normals = np.cross(side, other)
        facing = normals @ forces
        size, length = np.abs(self._surface).max(), np.linalg.norm(forces)
        facing[np.abs(facing) < 1e-16 * size**2 * length] = np.nan
        swept = np.cross(first, forces)
        s, t = (other * swept).sum(axis=1) / facing, -(side * swept).sum(axis=1) / facing
        factors = (normals * first).sum(axis=1) / facing
        hit = (s > -_ON_EDGE) & (t > -_ON_EDGE) & (s + t < 1 + _ON_EDGE)
        hit &= factors * length > 1e-6 * size  # without bars the surface touches the origin
        return float(factors[hit].min()) if hit.any() else 0.0

    def resistance(self, eccentricity: Array) -> float:
        """The compression that it carries at a point. The neutral axis turns as it must."""
        return self.load_factor(np.array([1.0, *eccentricity]))

    def diagram(self, towards: Array, points: int = 41) -> Array:
        """Rows of N and M, from pure tension to pure compression, with no moment across."""
        pull, push = (self.load_factor(np.array([sign, 0.0, 0.0])) for sign in (-1.0, 1.0))
        angles = np.linspace(np.pi, 0, points)
        rays = np.column_stack(
            [np.cos(angles) * (push + pull), np.sin(angles) * push * self.depth(towards) / 4]
        )
        return np.array(
            [ray * self.load_factor(np.array([ray[0], *(ray[1] * towards)])) for ray in rays]
        )
