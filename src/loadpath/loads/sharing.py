"""Gives each parcel of a load to the nearest of several seats."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import Array, as_points, nearness_tree
from loadpath.loads.parcels import CELL, Parcels

_PARCELS_PER_BAY, _FINEST = 8, 4

Seats = NDArray[np.object_]
"""Shapes in plan."""


def nearest_shares(points: Array, seats: Seats) -> tuple[Array, Array]:
    """Each point's share for each seat, and its distance to the nearest.

    A parcel stands for a cell, so one on the ridge between two seats is shared by both.
    """
    shapes, tree = as_points(points), nearness_tree(seats)
    _, distances = tree.query_nearest(shapes, all_matches=False, return_distance=True)
    margin = np.where(distances > 0, CELL, 1e-3)
    rows, columns = tree.query(shapes, "dwithin", distances + margin)
    further = shapely.distance(shapes[rows], seats[columns]) - distances[rows]
    weights = np.zeros((len(points), len(seats)))
    weights[rows, columns] = np.maximum(1 - further / margin[rows], 0.0)
    return weights / weights.sum(axis=1, keepdims=True), distances


def delivered(load: Parcels, seats: Seats, shares: Array) -> Iterator[Parcels]:
    """Each seat's share, moved to its nearest points."""
    points = as_points(load.points)
    for seat, share in zip(seats, shares.T, strict=True):
        taken = share > 0
        landing = shapely.get_coordinates(shapely.shortest_line(seat, points[taken]))[::2]
        yield Parcels(landing, load.forces[taken] * share[taken, None])


def fineness_for(plan: BaseGeometry, seats: Sequence[BaseGeometry]) -> int:
    """Joists may stand closer than three of the usual parcels."""
    length = sum(seat.length / 2 for seat in seats)
    return int(np.clip(np.ceil(_PARCELS_PER_BAY * CELL * length / plan.area), 1, _FINEST))
