"""How much of a beam's or column's section its holes take."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.frame import UP, Frame, spatial
from loadpath.geometry.plan import Interval, long_strip, merged, polygons
from loadpath.geometry.prisms import prism_of
from loadpath.geometry.solid import Solid
from loadpath.model.elements import Role
from loadpath.supports.members import Member

_CHORD = 0.15
"""Of a beam's depth. A hole that leaves so much over and under it is in the web."""
_WEB_HOLE_DEPTHS = (0.25, 0.5)
_WEB_HOLE_LENGTHS = (0.5, 2.0)
"""In depths of the beam: the largest slight hole, and the largest that is not severe."""
_AREA_SHARES = (0.05, 0.2)
"""The same for what any other cut takes of the section."""
_BESIDE = 0.005


class Harm(IntEnum):
    SLIGHT = 0
    OPEN = 1
    """It takes a calculation to tell."""
    SEVERE = 2


@dataclass(frozen=True)
class Hole:
    harm: Harm
    share: float
    """Of the section's area."""


def worst_hole(member: Member, voids: Sequence[Solid]) -> Hole | None:
    """The voids may have been cut from its body, or not. None if they take nothing of it."""
    is_beam = member.role is not Role.COLUMN
    roughly = spatial(long_strip(member.footprint).direction) if is_beam else UP
    frame = prism_of(member.core, roughly).frame
    extents = [_extent(void, frame) for void in voids]
    depth = float(np.ptp(frame.local(member.core.points)[:, 1]))
    # Holes with only a narrow post between them act as one.
    stretches = merged(extents, _WEB_HOLE_DEPTHS[0] * depth)
    holes = []
    for start, end in stretches:
        own = [v for v, (a, b) in zip(voids, extents, strict=True) if start <= a and b <= end]
        for whole, lost in _losses(member.core, own, frame, (start, end)):
            holes.append(Hole(_harm(whole, lost, end - start, is_beam), lost.area / whole.area))
    return max(holes, key=lambda hole: (hole.harm, hole.share), default=None)


def _extent(solid: Solid, frame: Frame) -> Interval:
    along = (solid.points - frame.origin) @ frame.w
    return float(along.min()), float(along.max())


def _losses(
    body: Solid, voids: Sequence[Solid], frame: Frame, stretch: Interval
) -> Iterator[tuple[BaseGeometry, BaseGeometry]]:
    """The section beside the stretch, and what the voids take of it at places within."""

    def cut(solid: Solid, place: float) -> BaseGeometry:
        return solid.section(replace(frame, origin=frame.origin + place * frame.w))

    first, last = _extent(body, frame)
    sides = np.clip([stretch[0] - _BESIDE, stretch[1] + _BESIDE], first + _BESIDE, last - _BESIDE)
    whole = max((cut(body, place) for place in sides), key=lambda section: section.area)
    for void in voids:
        start, end = np.clip(_extent(void, frame), first, last)
        for share in (0.1, 0.5, 0.9):
            place = start + share * (end - start)
            lost = whole.intersection(shapely.union_all([cut(each, place) for each in voids]))
            if lost.area > 1e-3 * whole.area:
                yield whole, lost


def _harm(whole: BaseGeometry, lost: BaseGeometry, length: float, is_beam: bool) -> Harm:
    (_, bottom, _, top), (_, low, _, high) = whole.bounds, lost.bounds
    depth = top - bottom
    if not is_beam or min(low - bottom, top - high) < _CHORD * depth:
        return _graded(lost.area / whole.area, _AREA_SHARES)
    height = sum(b - a for a, b in merged((p.bounds[1], p.bounds[3]) for p in polygons(lost)))
    by_depth = _graded(height / depth, _WEB_HOLE_DEPTHS)
    return max(
        by_depth, min(_graded(length / depth, _WEB_HOLE_LENGTHS), Harm(min(by_depth + 1, 2)))
    )


def _graded(value: float, limits: Interval) -> Harm:
    return Harm(sum(value > limit + 1e-3 for limit in limits))
