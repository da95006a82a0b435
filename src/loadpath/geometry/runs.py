"""Splits the footprint of a wall or beam into straight runs."""

from itertools import combinations

from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import PARALLEL, Strip, grown, long_strip, polygons, sides

_WIDEST = 1.5


def straight_runs(footprint: BaseGeometry) -> tuple[Strip, ...]:
    """One strip for each straight stretch. Bent and curved members give several."""
    runs: list[Strip] = []
    for polygon in polygons(footprint):
        whole = long_strip(polygon)
        # Mitred or stepped ends may take up to one width from each end.
        trim = min(whole.width, whole.length / 3)
        middle = whole.part(trim, whole.length - trim).polygon
        slender = whole.width <= _WIDEST or polygon.area > 0.98 * whole.polygon.area
        if slender and polygon.intersection(middle).area > 0.99 * middle.area:
            runs.append(whole)
            continue
        between = (_between(*pair) for pair in combinations(sides(polygon), 2))
        outline = grown(polygon, 0.01)
        found = [run for run in between if run and outline.contains(run.polygon)]
        # The sides at a wall's two ends face each other too; the thinner reading is the wall.
        kept: list[Strip] = []
        for run in sorted(found, key=lambda run: run.width):
            shared = sum(run.polygon.intersection(other.polygon).area for other in kept)
            if shared < 0.2 * run.polygon.area:
                kept.append(run)
        runs += kept or [whole]
    return tuple(runs)


def _between(side: Strip, facing: Strip) -> Strip | None:
    if side.direction @ facing.direction > -PARALLEL:
        return None
    width = float((facing.point(facing.length / 2) - side.start) @ side.normal)
    if not 0.005 < width <= _WIDEST:
        return None
    start, end = side.extent_of(facing.axis)
    start, end = max(start, 0.0), min(end, side.length)
    if end - start < 0.02:
        return None
    return Strip(side.point(start, width / 2), side.direction, end - start, width)
