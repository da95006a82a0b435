"""Where a column's longitudinal bars lie in its section."""

import itertools
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from loadpath.geometry.plan import SNAP, Array, Interval, grown, polygons
from loadpath.model.bars import Legs
from loadpath.model.elements import Role
from loadpath.project.notation import BarRow
from loadpath.reinforcement.detailing import Detailing
from loadpath.supports.members import Member

_STEEP = float(np.cos(np.radians(15)))
"""Takes in the crank of a lapped bar."""
_CORNER = float(np.cos(np.radians(40)))
_END_ZONE = 0.1
"""Bars that are drawn within the column's body stop short of its ends."""


@dataclass(frozen=True, eq=False)
class Cage:
    places: Array
    """Shape (n, 2), in plan."""
    diameters: Array

    @property
    def areas(self) -> Array:
        return np.pi * self.diameters**2 / 4

    def spacings(self) -> Array:
        """From each bar to the nearest one before it, in the larger of their diameters."""
        distances = np.linalg.norm(self.places[:, None] - self.places, axis=2)
        distances /= np.maximum.outer(self.diameters, self.diameters)
        before = np.tri(len(distances), k=-1, dtype=bool)
        return np.asarray(distances.min(axis=1, where=before, initial=np.inf))


def spread(bars: BarRow, section: Polygon, cover: float) -> Cage | None:
    """One bar in each corner and the rest evenly between. None if they do not fit."""
    inner = polygons(grown(section, -cover - bars.diameter / 2))
    if len(inner) != 1:
        return None
    ring = shapely.orient_polygons(inner[0]).exterior
    corners = _corners(shapely.get_coordinates(ring))
    if not 0 < len(corners) <= bars.count:
        corners = corners[:1] if len(corners) else np.zeros(1)
    lengths = np.diff(corners, append=corners[0] + ring.length)
    gaps = np.ones(len(corners), dtype=int)
    side = 0
    for _ in range(bars.count - len(corners)):
        # Among equals the opposite side comes next, which keeps the cage symmetric.
        order = np.roll(np.arange(len(gaps)), -side - len(gaps) // 2)
        widths = (lengths / gaps)[order]
        side = int(order[np.argmax(widths > widths.max() - SNAP / 4)])
        gaps[side] += 1
    along = np.concatenate(
        [
            at + np.arange(n) * length / n
            for at, length, n in zip(corners, lengths, gaps, strict=True)
        ]
    )
    places = shapely.get_coordinates(shapely.line_interpolate_point(ring, along % ring.length))
    cage = Cage(places, np.full(bars.count, bars.diameter))
    return cage if cage.spacings().min() >= 2 else None


def _corners(ring: Array) -> Array:
    """Their distances along a closed line."""
    sides = np.diff(ring, axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    turns = (sides * np.roll(sides, 1, axis=0)).sum(axis=1) < _CORNER * lengths * np.roll(
        lengths, 1
    )
    return np.asarray((np.cumsum(lengths) - lengths)[turns])


def modelled_cages(
    column: Member, section: Polygon, heights: Interval, detailing: Detailing
) -> list[Cage]:
    """One for each stretch between bar ends. None at all if only a wall's mesh passes through."""
    legs = detailing.legs_near([column])
    legs = legs.where(legs.highs[:, 2] - legs.lows[:, 2] > _STEEP * legs.lengths)
    legs = legs.where(np.asarray(shapely.intersects_xy(section, legs.middles[:, :2])))
    columns = [member for member in detailing.members if member.role is Role.COLUMN]
    if not detailing.hosted_in(columns, legs).any():
        return []
    margin = min(_END_ZONE, (heights[1] - heights[0]) / 4)
    low, high = heights[0] + margin, heights[1] - margin
    ends = np.unique(np.clip([low, high, *legs.lows[:, 2], *legs.highs[:, 2]], low, high))
    return [_cut(legs, section, (a + b) / 2) for a, b in itertools.pairwise(ends) if b - a > SNAP]


def _cut(legs: Legs, section: Polygon, z: float) -> Cage:
    legs = legs.where((legs.lows[:, 2] < z) & (legs.highs[:, 2] > z))
    steps = legs.ends - legs.starts
    places = (legs.starts + steps * (z - legs.starts[:, 2:]) / steps[:, 2:])[:, :2]
    # A bar that is drawn twice counts once.
    kept = shapely.contains_xy(section, *places.T) & (Cage(places, legs.diameters).spacings() > 0.5)
    return Cage(places[kept], legs.diameters[kept])


def has_modelled_links(column: Member, heights: Interval, detailing: Detailing) -> bool:
    """Whether each third of the height has level bars that belong to the column."""
    legs = detailing.legs_of(column)
    level = legs.where(legs.highs[:, 2] - legs.lows[:, 2] < 0.5 * legs.lengths)
    return bool(np.histogram(level.middles[:, 2], bins=3, range=heights)[0].all())
