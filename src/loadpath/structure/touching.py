"""Where two pieces touch, across the gaps and overlaps of untidy solids."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.frame import spatial
from loadpath.geometry.plan import Array, grown, left_of, polygons
from loadpath.structure.pieces import Block, Piece, Plane, centre_of

_WELL_BELOW = 0.1
_BITE = 0.02
"""How far into a piece the patch reaches, where another only abuts it."""


@dataclass(frozen=True, eq=False)
class Touch:
    plan: BaseGeometry
    low: float
    high: float
    """Of the height that both share. It is below `low` across a gap."""
    is_under: bool = False
    """Whether the piece that sets out the joint reaches well below the other."""

    @property
    def centre(self) -> Array:
        return spatial(centre_of(self.plan), (self.low + self.high) / 2)


def touches(one: Piece, other: Piece, reach: float, gap: float) -> list[Touch]:
    """On the piece that sets out the joint. They may be `reach` apart in plan, `gap` in height."""
    leader, led = sorted((other, one), key=lambda piece: piece.form)
    if not _are_level(leader.heights, led.heights, gap):
        return []
    if (apart := leader.plan.distance(led.plan)) > reach:
        return []
    found = []
    for theirs in led.blocks:
        near = theirs.plan.intersection(grown(leader.plan.envelope, apart + 1))
        around = grown(near, apart + _BITE)
        for own in leader.blocks:
            if _are_level(own.heights, theirs.heights, gap):
                plan = _below(own.plan & around, own.bottom, theirs.top.raised(gap))
                plan = _below(plan, theirs.bottom, own.top.raised(gap))
                found += [_touch(part, own, theirs) for part in polygons(plan)]
    return found


def _are_level(one: tuple[float, float], other: tuple[float, float], gap: float) -> bool:
    return max(one[0], other[0]) <= min(one[1], other[1]) + gap


def _below(plan: BaseGeometry, lower: Plane, upper: Plane) -> BaseGeometry:
    """The part over which one plane is below the other."""
    corners = shapely.get_coordinates(plan)
    room = upper.at(corners) - lower.at(corners)
    if (room >= 0).all():
        return plan
    if (room <= 0).all():
        return shapely.Polygon()
    rise, size = upper.slope - lower.slope, 2 * float(np.ptp(corners, axis=0).sum())
    inward = size * rise / np.linalg.norm(rise)
    edge, along = corners[0] - rise * room[0] / (rise @ rise), left_of(inward)
    side = [edge - along, edge + along, edge + along + inward, edge - along + inward]
    return plan & shapely.Polygon(side)


def _touch(plan: BaseGeometry, own: Block, theirs: Block) -> Touch:
    at = centre_of(plan)
    low = max(float(own.bottom.at(at)), float(theirs.bottom.at(at)))
    high = min(float(own.top.at(at)), float(theirs.top.at(at)))
    return Touch(plan, low, high, bool(own.bottom.at(at) < low - _WELL_BELOW))
