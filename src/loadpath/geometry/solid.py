"""A triangle mesh and the measurements taken from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.frame import UP, Frame
from loadpath.geometry.plan import Array, grown, joined, sample_points
from loadpath.geometry.plumb import NUDGE, Plumb

_INTRICATE, _PLUMB_LINES = 200, 4000
_SCATTER = (0.7548776662, 0.5698402910)
"""Steps that cover a square evenly, without lining up (the R2 sequence)."""


@dataclass(frozen=True, eq=False)
class Solid:
    triangles: Array
    """Shape (n, 3, 3): world coordinates in metres."""

    @staticmethod
    def of(solids: Sequence["Solid"]) -> "Solid":
        return Solid(np.concatenate([solid.triangles for solid in solids]))

    @property
    def points(self) -> Array:
        return self.triangles.reshape(-1, 3)

    @cached_property
    def low(self) -> Array:
        return np.asarray(self.points.min(axis=0))

    @cached_property
    def high(self) -> Array:
        return np.asarray(self.points.max(axis=0))

    @property
    def bottom(self) -> float:
        return float(self.low[2])

    @property
    def top(self) -> float:
        return float(self.high[2])

    @property
    def centre(self) -> Array:
        return (self.low + self.high) / 2

    @cached_property
    def area_vectors(self) -> Array:
        a, b, c = self.triangles.transpose(1, 0, 2)
        return np.cross(b - a, c - a) / 2

    @cached_property
    def areas(self) -> Array:
        return np.asarray(np.linalg.norm(self.area_vectors, axis=1))

    @cached_property
    def is_closed(self) -> bool:
        """Whether the faces close up and all point the same way, in or out."""
        offsets = self.triangles.mean(axis=1) - self.centre
        moments = offsets.T @ self.area_vectors
        # For a closed surface this tensor is the volume times the identity.
        skew = np.abs(moments - np.eye(3) * np.trace(moments) / 3).max()
        leak = np.abs(self.area_vectors.sum(axis=0)).max()
        return bool(leak < 1e-4 * self.areas.sum() and skew <= 1e-3 * abs(np.trace(moments)))

    @cached_property
    def _signed_volume(self) -> float:
        return float(((self.triangles[:, 0] - self.centre) * self.area_vectors).sum()) / 3

    @property
    def faces_outward(self) -> bool:
        return self._signed_volume > 0

    @cached_property
    def volume(self) -> float:
        if self.is_closed:
            return abs(self._signed_volume)
        levels = self.bottom + (np.arange(12) + 0.5) / 12 * (self.top - self.bottom)
        return float(np.mean([self.cut_at(z).area for z in levels])) * (self.top - self.bottom)

    @cached_property
    def rough_volume(self) -> float:
        """Quicker for an intricate mesh that does not close: it is sampled by plumb lines."""
        if self.is_closed or len(self.triangles) < _INTRICATE:
            return self.volume
        size = (self.high - self.low)[:2]
        points = self.low[:2] + size * (np.outer(np.arange(_PLUMB_LINES) + 0.5, _SCATTER) % 1)
        hits = list(self._plumb.hits(points))
        point, z = (np.concatenate([each[n] for each in hits] or [np.empty(0)]) for n in (0, 2))
        order = np.lexsort((z, point))
        point, z = point[order], z[order]
        rank = np.arange(len(point)) - np.searchsorted(point, point)
        is_inside = (rank[:-1] % 2 == 0) & (point[1:] == point[:-1])
        return float(np.diff(z)[is_inside].sum() * size.prod() / _PLUMB_LINES)

    @cached_property
    def _lying(self) -> NDArray[np.bool_]:
        return np.abs(self.area_vectors[:, 2]) > 1e-4 * self.areas + 1e-12

    @cached_property
    def _lying_in_plan(self) -> NDArray[np.object_]:
        return np.asarray(shapely.polygons(self.triangles[self._lying][:, :, :2]))

    @cached_property
    def footprint(self) -> BaseGeometry:
        faces = self._lying_in_plan
        if self.is_closed:
            faces = faces[self.area_vectors[self._lying, 2] > 0]
        return joined([shapely.union_all(faces)])

    def levels_within(self, region: BaseGeometry) -> Array:
        """Heights of the corners of all upper and lower faces that reach into a plan region."""
        inside = shapely.intersects(self._lying_in_plan, grown(region, -0.01))
        faces = self.triangles[self._lying][inside]
        if len(np.unique(faces[:, :, 2].round(6))) > 2:  # the joint of stacked solids is no face
            middles = faces.mean(axis=1)
            sides = middles[:, 2] + np.array([[-0.001], [0.001]])
            faces = faces[~self.contains_over(middles, sides).all(axis=0)]
        return np.unique(faces[:, :, 2].round(6))

    @cached_property
    def _plumb(self) -> Plumb:
        return Plumb(self.triangles[self._lying], np.sign(self.area_vectors[self._lying, 2]))

    def heights_at(self, points: Array) -> tuple[Array, Array]:
        """The lowest and highest z above each plan point; NaN where the solid is absent."""
        low, high = np.full(len(points), np.nan), np.full(len(points), np.nan)
        for point, _, z in self._plumb.hits(points):
            np.fmin.at(low, point, z)
            np.fmax.at(high, point, z)
        return low, high

    def contains(self, points: Array) -> NDArray[np.bool_]:
        return np.asarray(self.contains_over(points, points[None, :, 2])[0])

    def contains_over(self, plan: Array, levels: Array) -> NDArray[np.bool_]:
        """Several heights over each plan point: `levels` has a column for each."""
        winding = np.zeros(levels.shape)
        for point, face, z in self._plumb.hits(plan):
            facing = self._plumb.facing[face]
            for row, level in zip(winding, levels, strict=True):
                row += np.bincount(point, facing * (z > level[point]), len(plan))
        return self._encloses(winding)

    def _encloses(self, winding: Array) -> NDArray[np.bool_]:
        return np.asarray(winding != 0 if self.is_closed else winding % 2 == 1)

    def inner_points(self) -> Array:
        """Points well inside: the middle, and some way from there to the edges."""
        plan = sample_points(self.footprint, most=8)
        if not len(plan):
            return np.empty((0, 3))
        plan = np.concatenate([plan[0] + share * (plan - plan[0]) for share in (0.35, 0.7)])
        low, high = self.heights_at(plan)
        levels = [
            np.column_stack([plan, low + share * (high - low)]) for share in (0.15, 0.5, 0.85)
        ]
        points = np.concatenate(levels)[np.tile(high - low > 0.01, 3)]
        return np.asarray(points[self.contains(points)])

    def cut_at(self, z: float) -> BaseGeometry:
        """The plan section at a height."""
        x, y, _ = self.low
        frame = Frame(np.array([x, y, z]), np.array([1.0, 0, 0]), np.array([0, 1.0, 0]), UP)
        return shapely.transform(self.section(frame), lambda points: points + self.low[:2])

    def section(self, frame: Frame) -> BaseGeometry:
        """The section with the frame's u-v plane, in its coordinates."""
        key = np.array([frame.origin, frame.u, frame.v, frame.w]).tobytes()
        if key not in self._sections:
            self._sections[key] = self._cut(frame)
        return self._sections[key]

    @cached_property
    def _sections(self) -> dict[bytes, BaseGeometry]:
        return {}

    def _cut(self, frame: Frame) -> BaseGeometry:
        starts, ends = _directed_cuts(frame.local(self.triangles))
        if not len(starts):
            return shapely.Polygon()
        lines = shapely.multilinestrings(np.stack([starts, ends], axis=1))
        noded = shapely.union_all(np.array([lines]), grid_size=1e-5)
        cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
        probes = shapely.get_coordinates(shapely.point_on_surface(cells)) + NUDGE
        return joined(cells[self._encloses(_winding(probes, starts, ends))])


def _directed_cuts(triangles: Array) -> tuple[Array, Array]:
    """Where triangles cross w = 0: from the edge that goes down to the edge that comes up."""
    above = triangles[:, :, 2] > NUDGE[0]
    crossing = above.any(axis=1) & ~above.all(axis=1)
    triangles, above = triangles[crossing], above[crossing]
    rows, next_above = np.arange(len(triangles)), above[:, [1, 2, 0]]
    down, up = (above & ~next_above).argmax(axis=1), (~above & next_above).argmax(axis=1)

    def meet(over: Array, under: Array) -> Array:
        share = (over[:, 2:] - NUDGE[0]) / (over[:, 2:] - under[:, 2:])
        return np.asarray(over[:, :2] + share * (under[:, :2] - over[:, :2]))

    return (
        meet(triangles[rows, down], triangles[rows, (down + 1) % 3]),
        meet(triangles[rows, (up + 1) % 3], triangles[rows, up]),
    )


def _winding(points: Array, starts: Array, ends: Array) -> Array:
    x, y = points[:, :1], points[:, 1:]
    step = ends - starts
    side = step[:, 0] * (y - starts[:, 1]) - step[:, 1] * (x - starts[:, 0])
    rising = (starts[:, 1] <= y) & (ends[:, 1] > y) & (side > 0)
    falling = (starts[:, 1] > y) & (ends[:, 1] <= y) & (side < 0)
    return np.asarray(rising.sum(axis=1) - falling.sum(axis=1), dtype=float)
