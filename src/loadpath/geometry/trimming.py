"""Takes layers off the two faces of a wall or slab."""

import numpy as np
import shapely

from loadpath.geometry.plan import Array, grown
from loadpath.geometry.solid import Solid
from loadpath.geometry.thickness import STEEPEST


def flat_without(solid: Solid, normal: Array, before: float, after: float) -> Solid:
    """Of a flat plate. `before` comes off the face that looks against the normal."""
    offsets = (solid.triangles - solid.centre) @ normal
    shift = np.clip(offsets, offsets.min() + before, offsets.max() - after) - offsets
    return Solid(solid.triangles + shift[:, :, None] * normal)


def folded_without(solid: Solid, under: float, over: float) -> Solid:
    """Of a slab that is folded or stepped, or has downstands: its corners move up or down."""
    corners, corner = np.unique(solid.points.round(6), axis=0, return_inverse=True)
    corner = corner.reshape(-1, 3)
    upward = np.abs(solid.area_vectors[:, 2])
    lying = upward > STEEPEST * solid.areas + 1e-12
    faces, cosines = solid.triangles[lying], np.repeat(upward[lying] / solid.areas[lying], 3)
    inwards = faces.mean(axis=1, keepdims=True) - faces
    probes = (faces + 1e-4 * inwards / np.linalg.norm(inwards, axis=2, keepdims=True)).reshape(
        -1, 3
    )
    low, high = solid.heights_at(probes)
    low, high = low + under / cosines, high - over / cosines
    kept = np.where(low < high, np.clip(probes[:, 2], low, high), (low + high) / 2)
    moves, at = np.nan_to_num(kept - probes[:, 2]), corner[lying].ravel()
    counts = np.bincount(at, minlength=len(corners))
    triangles = solid.triangles.copy()
    triangles[:, :, 2] += (np.bincount(at, moves, len(corners)) / np.maximum(counts, 1))[corner]
    return Solid(triangles)


def bent_without(solid: Solid, each_face: float) -> Solid:
    """Of a wall that is bent or curved in plan, and so has no one direction to trim in."""
    inner = grown(solid.footprint, -each_face)
    if inner.is_empty:
        return solid
    lines = shapely.shortest_line(inner, shapely.points(solid.points[:, :2]))
    triangles = solid.triangles.copy()
    triangles[:, :, :2] = shapely.get_coordinates(lines)[::2].reshape(-1, 3, 2)
    return Solid(triangles)
