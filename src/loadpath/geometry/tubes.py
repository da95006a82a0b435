"""Recovers the axes and diameters of bars that were exported as faceted tubes."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from loadpath.geometry.plan import Array

Tube = tuple[Array, float]
"""A bar's straight legs, shape (n, 2, 3), and its diameter."""

_SHORTEST_LEG = 0.05
_THICKEST_BAR = 0.065
_THINNEST_BAR = 0.003


def tubes_in(triangles: Array) -> list[Tube]:
    origin = triangles[0, 0]
    rounded = (triangles - origin).reshape(-1, 3).round(6) + 0.0
    points, index = np.unique(rounded, axis=0, return_inverse=True)
    corners = index.reshape(-1, 3)
    edges = np.unique(np.sort(corners[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)
    is_long = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1) > _SHORTEST_LEG
    tubes = []
    for nodes in nx.connected_components(nx.Graph(edges.tolist())):
        own = np.isin(edges[:, 0], list(nodes))
        legs, diameters = _legs(points, edges[own & is_long])
        tubes.append((legs + origin, float(np.median(diameters))))
    return tubes


def each_once(drawings: Sequence[list[Tube]]) -> list[Tube]:
    """Without the bars that only draw one of an earlier drawing again."""
    kept = list(drawings[0])
    for tubes in drawings[1:]:
        earlier = np.concatenate([np.empty((0, 2, 3)), *(legs for legs, _ in kept)])
        kept += [tube for tube in tubes if not _runs_along(tube, earlier)]
    return kept


def _runs_along(tube: Tube, others: Array) -> bool:
    """Whether nearly all its length lies on these legs."""
    legs, diameter = tube
    starts, steps = others[:, 0], others[:, 1] - others[:, 0]
    lengths = np.linalg.norm(legs[:, 1] - legs[:, 0], axis=1)
    shared = 0.0
    for (start, end), length in zip(legs, lengths, strict=True):
        offsets = np.linspace(start, end, 12)[1:-1, None] - starts
        at = np.clip((offsets * steps).sum(axis=2) / np.square(steps).sum(axis=1), 0, 1)
        gaps = np.linalg.norm(offsets - at[:, :, None] * steps, axis=2)
        shared += length * (gaps < diameter / 2).any(axis=1).mean()
    return bool(shared > 0.8 * lengths.sum())


def _legs(points: Array, edges: Array) -> tuple[Array, list[float]]:
    """Long edges run down the straight stretches; those of one stretch lie side by side."""
    ends = points[edges.astype(int)]
    legs, diameters = [], []
    while len(ends):
        seed = ends[np.argmax(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))]
        straight = np.linalg.norm(ends - seed, axis=2).max(axis=1)
        crossed = np.linalg.norm(ends[:, ::-1] - seed, axis=2).max(axis=1)
        beside = np.minimum(straight, crossed) < _reach(seed)
        aligned = np.where((crossed < straight)[:, None, None], ends[:, ::-1], ends)[beside]
        rings = [np.unique(aligned[:, end], axis=0) for end in (0, 1)]
        ends = ends[~beside]
        leg = np.array([ring.mean(axis=0) for ring in rings])
        if min(map(len, rings)) >= 4:
            axis = (leg[1] - leg[0]) / np.linalg.norm(leg[1] - leg[0])
            offsets = rings[0] - leg[0]
            radii = np.linalg.norm(offsets - np.outer(offsets @ axis, axis), axis=1)
            if radii.std() < 0.1 * radii.mean():
                legs.append(leg)
                diameters.append(2 * float(radii.mean()))
    if not legs or not _THINNEST_BAR < np.median(diameters) < _THICKEST_BAR:
        raise ValueError("its body is not a round tube")
    return np.array(legs), diameters


def _reach(seed: Array) -> float:
    """Far enough to span the thickest bar, but not to the other end of a short leg."""
    return min(1.2 * _THICKEST_BAR, 0.7 * float(np.linalg.norm(seed[1] - seed[0])))
