"""A triangle mesh and the measurements taken from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.frame import UP, Frame
from loadpath.geometry.plan import Array, grown, joined, sample_points

# Probes are moved by this much so that they never hit an edge or a vertex exactly.
_NUDGE = np.array([1.3e-7, 2.9e-7])
_PAIRS_PER_BATCH = 2_000_000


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
        return np.unique(self.triangles[self._lying][inside][:, :, 2].round(6))

    def heights_at(self, points: Array) -> tuple[Array, Array]:
        """The lowest and highest z above each plan point; NaN where the solid is absent."""
        low, high = np.full(len(points), np.nan), np.full(len(points), np.nan)
        for batch, z in self._vertical_hits(points):
            low[batch], high[batch] = np.fmin.reduce(z, axis=1), np.fmax.reduce(z, axis=1)
        return low, high

    def contains(self, points: Array) -> NDArray[np.bool_]:
        inside = np.zeros(len(points), dtype=bool)
        facing = np.sign(self.area_vectors[self._lying, 2])
        for batch, z in self._vertical_hits(points[:, :2]):
            inside[batch] = self._encloses((z > points[batch, 2:]) @ facing)
        return inside

    def _encloses(self, winding: Array) -> NDArray[np.bool_]:
        return np.asarray(winding != 0 if self.is_closed else winding % 2 == 1)

    def _vertical_hits(self, points: Array) -> Iterator[tuple[slice, Array]]:
        a, b, c = self.triangles[self._lying].transpose(1, 0, 2)
        if not len(a):
            return
        ab, ac = b - a, c - a
        twice_area = ab[:, 0] * ac[:, 1] - ab[:, 1] * ac[:, 0]
        size = max(1, _PAIRS_PER_BATCH // len(a))
        for first in range(0, len(points), size):
            batch = slice(first, first + size)
            dx = points[batch, :1] + _NUDGE[0] - a[:, 0]
            dy = points[batch, 1:2] + _NUDGE[1] - a[:, 1]
            s = (dx * ac[:, 1] - dy * ac[:, 0]) / twice_area
            t = (dy * ab[:, 0] - dx * ab[:, 1]) / twice_area
            hit = (s >= 0) & (t >= 0) & (s + t <= 1)
            yield batch, np.where(hit, a[:, 2] + s * ab[:, 2] + t * ac[:, 2], np.nan)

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
        starts, ends = _directed_cuts(frame.local(self.triangles))
        if not len(starts):
            return shapely.Polygon()
        lines = shapely.multilinestrings(np.stack([starts, ends], axis=1))
        noded = shapely.union_all(np.array([lines]), grid_size=1e-5)
        cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
        probes = shapely.get_coordinates(shapely.point_on_surface(cells)) + _NUDGE
        return joined(cells[self._encloses(_winding(probes, starts, ends))])


def _directed_cuts(triangles: Array) -> tuple[Array, Array]:
    """Where triangles cross w = 0: from the edge that goes down to the edge that comes up."""
    above = triangles[:, :, 2] > _NUDGE[0]
    crossing = above.any(axis=1) & ~above.all(axis=1)
    triangles, above = triangles[crossing], above[crossing]
    rows, next_above = np.arange(len(triangles)), np.roll(above, -1, axis=1)
    down, up = (above & ~next_above).argmax(axis=1), (~above & next_above).argmax(axis=1)

    def meet(over: Array, under: Array) -> Array:
        share = (over[:, 2:] - _NUDGE[0]) / (over[:, 2:] - under[:, 2:])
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
