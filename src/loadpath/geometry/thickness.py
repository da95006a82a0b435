"""The direction and the thickness of a wall or slab, from the outside of its body."""

import numpy as np

from loadpath.geometry.frame import UP
from loadpath.geometry.plan import Array, Strip, grid_points
from loadpath.geometry.runs import straight_runs
from loadpath.geometry.solid import Solid

STEEPEST = 0.3
"""The cosine of the slope at which a plate stands rather than lies."""


def plate_normal(solid: Solid) -> Array:
    """The normal that most of the surface shares, to either side."""
    largest = np.argsort(-solid.areas, kind="stable")[:200]
    largest = largest[solid.areas[largest] > 1e-12]
    if not len(largest):
        return UP
    normals = solid.area_vectors[largest] / solid.areas[largest, None]
    shared = (np.abs(normals @ normals.T) > 0.9999) @ solid.areas[largest]
    normal: Array = normals[np.argmax(shared)]
    return normal if normal[2] >= 0 else -normal


def wall_thickness(runs: tuple[Strip, ...]) -> float:
    return max(runs, key=lambda run: run.length).width if runs else 0.0


def slope_cosine(solid: Solid) -> float:
    """Of the faces that look up or down, the median by their area in plan."""
    upward = np.abs(solid.area_vectors[:, 2])
    lying = upward > STEEPEST * solid.areas
    if not lying.any():
        return 1.0
    normals = solid.area_vectors[lying] / solid.areas[lying, None]
    order = np.argsort(np.abs(normals[:, 2]))
    middle = np.searchsorted(np.cumsum(upward[lying][order]), 0.5 * upward[lying].sum())
    return float(abs(normals[order[middle], 2]))


def depths(solid: Solid) -> Array:
    """From the underside to the top, square to the slope, at points spread evenly in plan."""
    low, high = solid.heights_at(grid_points(solid.footprint, 0.01, 400))
    found = (high - low)[high > low]
    return found * slope_cosine(solid) if len(found) else np.array([solid.top - solid.bottom])


def slab_thickness(solid: Solid) -> float:
    """Hollow cores and joints between stacked solids count. Where it varies, the median."""
    return round(float(np.quantile(depths(solid), 0.5, method="lower")), 9)


def is_hollow(solid: Solid) -> bool:
    """Whether there are cores or voids between its underside and its top."""
    points = grid_points(solid.footprint, 0.01, 2000)
    low, high = solid.heights_at(points)
    points, low, high = (each[high > low] for each in (points, low, high))
    levels = low + np.linspace(0.1, 0.9, 9)[:, None] * 0.9973 * (high - low)
    return bool(len(points) and solid.contains_over(points, levels).mean() < 0.99)


def thickness_of(solid: Solid, is_wall: bool) -> float:
    return wall_thickness(straight_runs(solid.footprint)) if is_wall else slab_thickness(solid)


def sizes_of(solid: Solid) -> Array:
    """Its extent along its three principal axes, the least first."""
    centres = solid.triangles.mean(axis=1)
    offsets = solid.points - np.average(centres, axis=0, weights=solid.areas + 1e-15)
    _, principal = np.linalg.eigh(offsets.T @ (offsets * np.repeat(solid.areas, 3)[:, None]))
    first = plate_normal(solid)
    along = principal[:, 2] - (principal[:, 2] @ first) * first
    frames = [principal.T, np.eye(3)]
    if (length := float(np.linalg.norm(along))) > 0.1:
        frames.append(np.array([first, along / length, np.cross(first, along / length)]))
    boxes = [np.ptp(offsets @ frame.T, axis=0) for frame in frames]
    return np.sort(min(boxes, key=lambda box: float(np.prod(box))))
