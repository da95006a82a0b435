"""The axis of a swept disk: the part of its directrix that its parameters name."""

import math
from collections.abc import Iterator

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.ifc.curves import Arc, Lines, Stretch, part_of, points_along, stretches_of
from loadpath.ifc.parser import Entity, read
from loadpath.model.bars import straight_legs
from loadpath.sentences import say

SAG = 0.0009
"""In metres: how far the chords that stand for an arc may stray from it."""
_ROUNDING = 1e-4


def axis_of(disk: Entity, radians_per_unit: float, sag: float) -> Array:
    """As a polyline. It and `sag` are in the file's units."""
    stretches, _ = swept_part(disk, radians_per_unit)
    if disk.is_a() == "IfcSweptDiskSolidPolygonal" and disk.FilletRadius:
        stretches = _filleted(points_along(stretches, sag), disk.FilletRadius)
    return points_along(stretches, sag)


def swept_part(disk: Entity, radians_per_unit: float) -> tuple[list[Stretch], bool]:
    """And whether that is less than the whole directrix."""
    curve, start, end = read(disk, "Directrix"), read(disk, "StartParam"), read(disk, "EndParam")
    if curve.is_a() == "IfcLine" and end is None:
        raise ValueError(say("its axis is an IfcLine without an end"))
    if curve.is_a() in ("IfcLine", "IfcCircle"):
        return [part_of(curve, start or 0.0, end or 0.0, radians_per_unit)], bool(start or end)
    stretches = stretches_of(curve, radians_per_unit)
    span = sum(each.span for each in stretches)
    start, end = start or 0.0, span if end is None else end
    is_cut = (
        0 <= start < end <= span * (1 + _ROUNDING)
        and (start > 0 or not any(abs(end - far) < _ROUNDING * end for far in _wholes(stretches)))
        and not _repeats_the_trims(curve, start, end)
    )
    return _between(stretches, start, end) if is_cut else stretches, is_cut


def _wholes(stretches: list[Stretch]) -> Iterator[float]:
    """What exporters write for the far end, the specification's parameter first."""
    yield sum(each.span for each in stretches)
    yield 1.0
    straight = sum(len(each.corners) - 1 for each in stretches if isinstance(each, Lines))
    sweeps = [each.sweep for each in stretches if isinstance(each, Arc)]
    yield from (straight + arcs for arcs in (len(sweeps), sum(sweeps), math.degrees(sum(sweeps))))
    yield sum(each.length for each in stretches)


def _repeats_the_trims(curve: Entity, start: float, end: float) -> bool:
    if not curve.is_a("IfcTrimmedCurve"):
        return False
    trims = [each[0] for each in (*curve.Trim1, *curve.Trim2) if each.is_a("IfcParameterValue")]
    return len(trims) == 2 and np.allclose(sorted(trims), [start, end])


def _between(stretches: list[Stretch], start: float, end: float) -> list[Stretch]:
    found, passed = [], 0.0
    for each in stretches:
        low, high = max(start - passed, 0.0), min(end - passed, each.span)
        if high > low:
            found.append(each.between(low / each.span, high / each.span))
        passed += each.span
    return found


def _filleted(points: Array, radius: float) -> list[Stretch]:
    """A fillet that has no room is made as much smaller as it must be."""
    legs = straight_legs(points)
    lengths = np.linalg.norm(legs[:, 1] - legs[:, 0], axis=1)
    ways = (legs[:, 1] - legs[:, 0]) / lengths[:, None]
    is_closed = len(legs) > 2 and np.linalg.norm(points[0] - points[-1]) < _ROUNDING * radius
    turns = np.arccos(np.clip((ways * np.roll(ways, -1, axis=0)).sum(axis=1), -1, 1))
    turns[-1] *= is_closed
    reach = radius * np.tan(turns / 2) * (np.sin(turns) > _ROUNDING)
    room = lengths / np.maximum(reach + np.roll(reach, 1), lengths)
    reach *= np.minimum(room, np.roll(room, -1))
    stretches: list[Stretch] = []
    for k, (leg, way, turn) in enumerate(zip(legs, ways, turns, strict=True)):
        ends = leg + np.outer([reach[k - 1], -reach[k]], way)
        stretches.append(Lines(ends, 1.0))
        if reach[k]:
            own = reach[k] / math.tan(turn / 2)
            inward = (ways[(k + 1) % len(ways)] - math.cos(turn) * way) / math.sin(turn)
            stretches.append(
                Arc(ends[1] + own * inward, own * np.array([-inward, way]), turn, turn)
            )
    return stretches
