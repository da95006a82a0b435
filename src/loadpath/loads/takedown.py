"""Carries every load down the support graph: by tributary areas, and along beams by levers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import Array, long_strip
from loadpath.loads.actions import Actions
from loadpath.loads.parcels import Parcels
from loadpath.loads.sharing import delivered, nearest_shares
from loadpath.model.elements import Role
from loadpath.supports.graph import GROUND, Graph, Structure
from loadpath.supports.members import Member
from loadpath.supports.resting import Support


@dataclass(frozen=True)
class Takedown:
    applied: dict[Member, Parcels]
    """Each member's own loads and the fit-out on it."""
    received: dict[Member, Parcels]
    """What other members bring to it, where they bring it."""
    reactions: dict[Member, dict[Member | str, Array]]
    """By support and load case. A member with no path to the ground has none."""

    def carried_by(self, member: Member) -> Parcels:
        return Parcels.of([self.applied[member], self.received[member]])


def take_down(structure: Structure, actions: Actions) -> Takedown:
    applied = {
        member: Parcels.of([own, actions.fit_out[member]]) if member in actions.fit_out else own
        for member, own in actions.own.items()
    }
    arriving: dict[Member, list[Parcels]] = defaultdict(list)
    received = dict.fromkeys(structure.members, Parcels.of([]))
    reactions: dict[Member, dict[Member | str, Array]] = {m: {} for m in structure.members}
    graph = without_cycles(structure)
    for member in nx.topological_sort(graph):
        if isinstance(member, str):
            continue
        received[member] = Parcels.of(arriving[member])
        load = Parcels.of([applied[member], received[member]])
        supports = [data["support"] for data in graph.succ[member].values() if data]
        lies, soil = member in structure.on_ground, structure.soil_under(member)
        for target, share in shares(member, load, supports, lies, soil):
            reactions[member][target] = share.total
            if isinstance(target, Member) and share.forces.any():
                arriving[target].append(
                    share.merged(target.solid.centre[:2], target.x_direction[:2])
                )
    return Takedown(applied, received, reactions)


def without_cycles(structure: Structure) -> Graph:
    """Among members that lean on each other, load goes to the one nearer the ground."""
    graph: Graph = structure.graph.copy()
    graph.remove_nodes_from(structure.root_causes)
    steps = dict(nx.single_target_shortest_path_length(graph, GROUND))

    def rank(node: Member | str) -> tuple[int, float, tuple[int, int]]:
        assert isinstance(node, Member)
        return steps[node], node.solid.bottom, node.element.key

    for group in list(nx.strongly_connected_components(graph)):
        if len(group) > 1:
            backward = [(a, b) for a, b in graph.subgraph(group).edges if rank(a) < rank(b)]
            graph.remove_edges_from(backward)
    return graph


def shares(
    member: Member,
    load: Parcels,
    supports: Sequence[Support],
    on_ground: bool,
    soil: BaseGeometry | None = None,
) -> Iterator[tuple[Member | str, Parcels]]:
    """`soil` is under that part of a member which does not span."""
    on_ground |= soil is not None
    if not supports:
        yield GROUND, load
        return
    seats = np.array([_seat(support) for support in supports])
    weights = np.ones((len(load.points), 1))
    if on_ground or len(seats) > 1:
        weights, distances = nearest_shares(load.points, seats)
        if on_ground:
            is_on_soil = soil is None or shapely.intersects_xy(soil, *load.points.T)
            direct = (distances > 0.05) & is_on_soil
            yield GROUND, load.where(direct)
            load, weights = load.where(~direct), weights[~direct]
        elif member.role is Role.BEAM:
            weights = _lever_shares(member, load.points, seats, weights)
    for support, share in zip(supports, delivered(load, seats, weights), strict=True):
        yield support.contact.other, share


def _seat(support: Support) -> BaseGeometry:
    """The part of the contact that bears: not the stretch of a wall's foot under a door."""
    region = support.contact.region
    if support.where.all():
        return region
    bearing = shapely.MultiPoint(support.points).buffer(0.35, quad_segs=2)
    return region.intersection(bearing)


def _lever_shares(beam: Member, points: Array, seats: Array, nearest: Array) -> Array:
    """Each load between two seats is shared as on a simple span; an overhang's goes to the last."""
    strip = long_strip(beam.footprint)
    x = (points - strip.start) @ strip.direction
    starts, ends = np.array([strip.extent_of(seat) for seat in seats]).T
    behind = np.where(ends <= x[:, None], x[:, None] - ends, np.inf)
    ahead = np.where(starts >= x[:, None], starts - x[:, None], np.inf)
    a, b = behind.min(axis=1), ahead.min(axis=1)
    over_a_seat = ((starts < x[:, None]) & (ends > x[:, None])).any(axis=1)
    between = np.isfinite(a + b) & ~over_a_seat & (a + b > 0)
    weights = nearest.copy()
    rows = np.flatnonzero(between)
    weights[rows] = 0.0
    weights[rows, behind.argmin(axis=1)[rows]] += b[rows] / (a + b)[rows]
    weights[rows, ahead.argmin(axis=1)[rows]] += a[rows] / (a + b)[rows]
    return np.asarray(weights)
