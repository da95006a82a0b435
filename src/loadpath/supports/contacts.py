"""Finds the members that meet, and how they stand to each other where they do."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import Array, grown, sample_points
from loadpath.geometry.solid import Solid
from loadpath.model.bars import Mask
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.supports.members import Member
from loadpath.workers import Workers

WIDEST_GAP = 1.2
"""Members further apart in height than this have nothing to do with each other."""
NOISE = 0.003
_THICKEST_FINISH = 0.5
_PAIRS_A_TASK = 100
_FLOOR_BUILD_UP = 0.2
"""Stairs are drawn from the finished floor, which a structural model leaves out."""


@dataclass(frozen=True, eq=False)
class Contact:
    """Two members sampled at the same plan points, or at facing ones if side by side."""

    member: Member
    other: Member
    region: BaseGeometry
    points: Array
    low: Array
    high: Array
    other_low: Array
    other_high: Array
    touching: Mask
    """Where they meet, within the tolerance or through a finish."""
    beside: float | None
    """Their distance in plan if they do not overlap there."""
    through_finish: bool

    @cached_property
    def reversed(self) -> "Contact":
        return Contact(
            self.other, self.member, self.region, self.points, self.other_low, self.other_high,
            self.low, self.high, self.touching, self.beside, self.through_finish,
        )  # fmt: skip

    @property
    def gaps(self) -> Array:
        """From the other's top up to the member's underside; negative where they overlap."""
        return self.low - self.other_high

    @property
    def clearance(self) -> float:
        """The narrowest open gap under the member."""
        return float(self.gaps[self.gaps > 0].min())

    @property
    def shared_heights(self) -> Array:
        return np.minimum(self.high, self.other_high) - np.maximum(self.low, self.other_low)


def find_contacts(
    members: Sequence[Member],
    finishes: Sequence[Solid],
    tolerance: float,
    workers: Workers,
    wanted: Callable[[Member, Member], bool] = lambda *_: True,
) -> list[Contact]:
    """One contact for each pair that touches or that stands less than `WIDEST_GAP` apart."""
    filler = _Filler(finishes, tolerance)
    pairs = [pair for pair in _near_pairs(members, tolerance) if wanted(*pair)]

    def measure(first: int) -> list[dict[str, Any]]:
        """Without the members, which a worker could only send back as copies."""
        some = pairs[first : first + _PAIRS_A_TASK]
        found = (_contact(*pair, tolerance, filler) for pair in some)
        return [
            {k: v for k, v in vars(each).items() if not isinstance(v, Member)} if each else {}
            for each in found
        ]

    tasks = range(0, len(pairs), _PAIRS_A_TASK)
    measured = workers.for_steps(len(tasks), 2).map(measure, tasks)
    return [
        Contact(member, other, **fields)
        for (member, other), fields in zip(pairs, chain.from_iterable(measured), strict=True)
        if fields
    ]


def _near_pairs(members: Sequence[Member], tolerance: float) -> Iterator[tuple[Member, Member]]:
    if not members:
        return
    # Height is folded into x, so that the tree also separates the storeys of a tower.
    lows = np.array([member.solid.low for member in members])
    highs = np.array([member.solid.high for member in members])
    boxes = shapely.box(lows[:, 0], lows[:, 2], highs[:, 0] + tolerance, highs[:, 2] + WIDEST_GAP)
    first, second = shapely.STRtree(boxes).query(boxes)
    footprints = np.array([_envelope(member) for member in members])
    ordered = first < second
    first, second = first[ordered], second[ordered]
    near = shapely.dwithin(footprints[first], footprints[second], tolerance + 1e-6)
    for index, other in sorted(zip(first[near].tolist(), second[near].tolist(), strict=True)):
        yield members[index], members[other]


def _envelope(member: Member) -> BaseGeometry:
    """A beam is cut back from a steel column's flange tips, also where it is to meet the web."""
    is_steel = member.role is Role.COLUMN and member.material.family is Family.STEEL
    is_one = is_steel and isinstance(member.footprint, shapely.Polygon)
    return member.footprint.convex_hull if is_one else member.footprint


_grown = lru_cache(maxsize=256)(grown)  # a footprint meets many others


def _contact(member: Member, other: Member, tolerance: float, filler: "_Filler") -> Contact | None:
    plans = member.footprint, other.footprint
    region, beside = plans[0].intersection(plans[1]), None
    # The wall of a hollow or open section may be no thicker than the noise.
    is_covered = any(
        m.role is Role.COLUMN and region.area > m.footprint.area / 2 for m in (member, other)
    )
    if not is_covered and (region.area < NOISE**2 or grown(region, -NOISE).is_empty):
        beside = float(plans[0].distance(plans[1]))
        if beside > tolerance + 1e-6:
            if Role.BEAM not in (member.role, other.role):
                return None
            plans = _envelope(member), _envelope(other)
            beside = float(plans[0].distance(plans[1]))
        if (facing := _facing_part(*plans, beside)) is None:
            return None
        region = facing
    points = sample_points(region)
    if not len(points):
        return None
    own = points if beside is None else _nearest_in(member, points)
    if plans[1] is not other.footprint:
        points = _nearest_in(other, points)
    for one, another in ((member, other), (other, member)) if beside is None else ():
        for more in (
            _in_its_shaft(one, region),
            _on_its_edges(one, another, region, tolerance),
            _under_its_ribs(one, another, region, points, tolerance),
        ):
            if len(more):
                own = np.concatenate([own, _nearest_in(member, more)])
                points = np.concatenate([points, _nearest_in(other, more)])
    low, high = member.solid.heights_at(own)
    other_low, other_high = other.solid.heights_at(points)
    valid = np.isfinite(low + other_low)
    points, low, high, other_low, other_high = (
        values[valid] for values in (points, low, high, other_low, other_high)
    )
    floor, ceiling = np.minimum(high, other_high), np.maximum(low, other_low)
    if not (ceiling - floor <= WIDEST_GAP).any():
        return None
    is_stair = Role.STAIR in (member.role, other.role) and Role.SLAB in (member.role, other.role)
    touching = ceiling - floor <= max(tolerance, _FLOOR_BUILD_UP * is_stair) + 1e-6
    through_finish = False
    if beside is None and not touching.any():
        touching = filler.fills(points, floor, ceiling)
        through_finish = bool(touching.any())
    return Contact(
        member, other, region, points, low, high, other_low, other_high, touching, beside,
        through_finish,
    )  # fmt: skip


def _facing_part(plan: BaseGeometry, other: BaseGeometry, gap: float) -> BaseGeometry | None:
    """Of the other's footprint, beside the member's. None if they only touch corner to corner."""
    reach = gap + 0.02
    around = _grown(plan, reach)
    shared = around.intersection(_grown(other, reach)).area
    if shared < 1.1 * (2 * reach - gap) * 2 * reach:
        return None
    return around.intersection(other)


def _in_its_shaft(member: Member, region: BaseGeometry) -> Array:
    """A plate at one end of a steel column hides its shaft from the other samples."""
    solid = member.solid
    is_steel = member.role is Role.COLUMN and member.material.family is Family.STEEL
    if not is_steel or solid.volume > 0.8 * solid.footprint.area * member.height:
        return np.empty((0, 2))
    return sample_points(solid.cut_at(float(solid.centre[2])).intersection(grown(region, 0.02)))


def _on_its_edges(beam: Member, other: Member, region: BaseGeometry, tolerance: float) -> Array:
    """A tee's stem or a flange's tip is too narrow for the other samples to find."""
    solid = beam.solid
    if beam.role is Role.BEAM and beam.material.family is Family.STEEL:
        faces = (solid.bottom + NOISE, other.solid.top), (solid.top - NOISE, other.solid.bottom)
        for level, facing in faces:
            if abs(level - facing) <= tolerance + NOISE:
                edges = solid.cut_at(level).intersection(region)
                if edges.area < region.area / 2:
                    return sample_points(edges)
    return np.empty((0, 2))


def _under_its_ribs(
    slab: Member, other: Member, region: BaseGeometry, samples: Array, tolerance: float
) -> Array:
    """A slab may rest with nothing but ribs, which lie between the other samples."""
    solid = slab.solid
    if slab.role is not Role.SLAB or abs(solid.bottom - other.solid.top) > tolerance + NOISE:
        return np.empty((0, 2))
    if len(solid.triangles) <= 12 or (solid.heights_at(samples)[0] < solid.bottom + NOISE).any():
        return np.empty((0, 2))
    return sample_points(solid.cut_at(solid.bottom + NOISE).intersection(region))


def _nearest_in(member: Member, points: Array) -> Array:
    inner = _grown(member.footprint, -NOISE)
    lines = shapely.shortest_line(
        member.footprint if inner.is_empty else inner, shapely.points(points)
    )
    return shapely.get_coordinates(lines)[::2]


class _Filler:
    """The finishes that may fill the gap between two members."""

    def __init__(self, finishes: Sequence[Solid], tolerance: float) -> None:
        self._finishes = [
            solid for solid in finishes if solid.top - solid.bottom <= _THICKEST_FINISH
        ]
        self._lows = np.array([solid.low for solid in self._finishes]).reshape(-1, 3)
        self._highs = np.array([solid.high for solid in self._finishes]).reshape(-1, 3)
        self._tolerance = tolerance

    def fills(self, points: Array, floor: Array, ceiling: Array) -> Mask:
        low, high = (*points.min(axis=0), floor.min()), (*points.max(axis=0), ceiling.max())
        near = np.flatnonzero(((self._lows < high) & (self._highs > low)).all(axis=1))
        reached, air = floor.copy(), np.zeros(len(points))
        for index in sorted(near, key=lambda index: self._lows[index, 2]):
            bottom, top = self._finishes[index].heights_at(points)
            useful = (top > reached) & (bottom < ceiling)
            air += np.where(useful, np.maximum(bottom - reached, 0), 0)
            reached = np.where(useful, top, reached)
        air += np.maximum(ceiling - reached, 0)
        return (air <= self._tolerance + 1e-6) & (ceiling - floor <= _THICKEST_FINISH)
