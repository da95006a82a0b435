"""Turns untidy lines into segments that meet only at their ends."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.plates.problem import PlateError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

SNAP = 0.005
"""Features closer than this, in m, are the same feature."""
_ROUNDING = 1e-6
_PASSES = 8


def node(outline: Polygon, features: Sequence[BaseGeometry]) -> tuple[Floats, Indices]:
    """The vertices and segments of the outline and of the features' parts on it."""
    near = outline.buffer(10 * SNAP, join_style="mitre")
    clipped = [line.intersection(near) for feature in features for line in _lines(feature)]
    ends = np.concatenate([_segments(shape) for shape in (outline, *clipped)])
    for _ in range(_PASSES):
        vertices = _vertices(outline, np.concatenate([ends.reshape(-1, 2), _crossings(ends)]))
        segments = _split(ends, vertices)
        settled = len(segments) == len(ends)
        ends = vertices[segments]
        if settled and not len(_crossings(ends)):
            break
    else:
        raise PlateError("The plate's edges and supports lie too close together to be meshed.")
    # Merging two of the outline's own corners can move an edge slightly off the plate.
    start, middle, end = (
        shapely.distance(outline, shapely.points(at))
        for at in (ends[:, 0], ends.mean(axis=1), ends[:, 1])
    )
    kept = (middle <= SNAP) & (np.maximum(start, end) <= _ROUNDING)
    used, renumbered = np.unique(segments[kept], return_inverse=True)
    return vertices[used], renumbered.reshape(-1, 2)


def _lines(shape: BaseGeometry) -> list[BaseGeometry]:
    if shape.is_empty:
        return []
    if isinstance(shape, Polygon):
        return [shape.exterior, *shape.interiors]
    if hasattr(shape, "geoms"):
        return [line for part in shape.geoms for line in _lines(part)]
    return [shape] if shape.length > 0 else []


def _segments(shape: BaseGeometry) -> Floats:
    paths = [shapely.get_coordinates(line) for line in _lines(shape)]
    pairs = [np.stack([path[:-1], path[1:]], axis=1) for path in paths]
    return np.concatenate([np.empty((0, 2, 2)), *pairs])


def _crossings(ends: Floats) -> Floats:
    lines = np.asarray(shapely.linestrings(ends))
    first, second = shapely.STRtree(lines).query(lines, predicate="crosses")
    points = shapely.get_coordinates(shapely.intersection(lines[first], lines[second]))
    return points[np.lexsort(points.round(6).T)]


def _vertices(outline: Polygon, points: Floats) -> Floats:
    """Pulls points onto a nearby edge of the plate, and keeps the first of each cluster."""
    points = points.copy()
    marks = np.asarray(shapely.points(points))
    gap = shapely.distance(outline.boundary, marks)
    close = (gap > 0) & (gap <= SNAP)
    links = shapely.shortest_line(outline.boundary, marks[close])
    points[close] = shapely.get_coordinates(links)[::2]
    corners = shapely.get_coordinates(outline)
    points = np.concatenate([corners, points[gap <= SNAP], points[gap > SNAP]])
    kept = np.ones(len(points), dtype=bool)
    for first, second in sorted(KDTree(points).query_pairs(SNAP)):
        if kept[first]:
            kept[second] = False
    return points[kept]


def _split(ends: Floats, vertices: Floats) -> Indices:
    """Leads each segment through every vertex that it passes closely."""
    _, tips = KDTree(vertices).query(ends)
    tips = np.asarray(tips)
    tips = tips[tips[:, 0] != tips[:, 1]]
    tree = shapely.STRtree(np.asarray(shapely.points(vertices)))
    lines = np.asarray(shapely.linestrings(vertices[tips]))
    owner, passed = tree.query(lines, predicate="dwithin", distance=0.99 * SNAP)
    start = vertices[tips[owner, 0]]
    span = vertices[tips[owner, 1]] - start
    along = ((vertices[passed] - start) * span).sum(axis=1) / (span * span).sum(axis=1)
    order = np.lexsort((along, owner))
    order = order[(along[order] > -1e-9) & (along[order] < 1 + 1e-9)]
    owner, passed = owner[order], passed[order]
    pairs = np.column_stack([passed[:-1], passed[1:]])[owner[:-1] == owner[1:]]
    return np.unique(np.sort(pairs, axis=1), axis=0)
