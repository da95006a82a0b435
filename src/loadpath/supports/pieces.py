"""The separate solids of an element, each of which needs a path of its own."""

from collections.abc import Iterator
from dataclasses import replace

import networkx as nx
import numpy as np
import shapely
from numpy.typing import NDArray

from loadpath.geometry.plan import grown
from loadpath.geometry.solid import Solid
from loadpath.model.elements import Role
from loadpath.supports.members import Member

_CAVITY = 0.25
"""Ties bridge so much between a wall's leaves, and strings between a stair's treads."""
_CHIP = 0.25
"""What is smaller each way, or thinner than `_SLIVER`, is left over from cutting an opening."""
_SLIVER = 0.002


def pieces_of(member: Member, tolerance: float) -> list[Member]:
    """As members in their own right. The member itself, if it hangs together."""
    shells = _shells(member.solid)
    if len(shells) < 2:
        return [member]
    joins: nx.Graph[int] = nx.Graph()
    joins.add_nodes_from(range(len(shells)))
    joins.add_edges_from(_joined(shells, member.role, tolerance))
    groups = sorted(map(sorted, nx.connected_components(joins)))
    if len(groups) < 2:
        return [member]
    bodies = [Solid.of([shells[index] for index in group]) for group in groups]
    pieces = [replace(member, solid=b, core=b) for b in bodies if _is_substantial(b, member.core)]
    return pieces if len(pieces) > 1 else [member]


def _shells(solid: Solid) -> list[Solid]:
    """The triangles that share corners."""
    if len(solid.triangles) <= 12:
        return [solid]
    grid = np.rint((solid.points - solid.low) * 1e4).astype(np.int64)
    corners = np.unique(grid, axis=0, return_inverse=True)[1].reshape(-1, 3)
    labels = _components(corners)
    return [Solid(solid.triangles[labels == label]) for label in np.unique(labels)]


def _components(corners: NDArray[np.intp]) -> NDArray[np.intp]:
    """For each triangle, the lowest corner that it is connected to."""
    parents = np.arange(corners.max() + 1)
    while True:
        roots = parents[corners]
        lowest: NDArray[np.intp] = roots.min(axis=1)
        if (roots == lowest[:, None]).all():
            return lowest
        np.minimum.at(parents, roots.ravel(), lowest.repeat(3))
        while (parents != parents[parents]).any():
            parents = parents[parents]


def _joined(shells: list[Solid], role: Role, tolerance: float) -> Iterator[tuple[int, int]]:
    reach = max(tolerance, _CAVITY * (role is Role.STAIR)) + 1e-6
    # The faces of an open shell may all be upright, which leaves it no footprint.
    plans = np.array(
        [
            shapely.MultiPoint(s.points[:, :2]).convex_hull if s.footprint.is_empty else s.footprint
            for s in shells
        ]
    )
    near = shapely.STRtree(plans).query(plans, "dwithin", max(reach, _CAVITY))
    for a, b in near.T[near[0] < near[1]].tolist():
        apart = max(shells[a].bottom, shells[b].bottom) - min(shells[a].top, shells[b].top)
        if apart > reach:
            continue
        small, large = sorted((plans[a], plans[b]), key=lambda plan: plan.area)
        if small.dwithin(large, reach) or (
            role is Role.WALL and grown(large, _CAVITY).intersection(small).area > 0.75 * small.area
        ):
            yield a, b


def _is_substantial(body: Solid, core: Solid) -> bool:
    """Not a chip, nor a finish that lies apart from the structural layers."""
    if (body.high - body.low).max() < _CHIP or body.footprint.is_empty:
        return False
    is_of_the_core = (body.low < core.high).all() and (body.high > core.low).all()
    return bool(is_of_the_core and 2 * body.volume > _SLIVER * body.areas.sum())
