"""Puts the parcels of load on the pieces, and hands on those of members that have none."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np

from loadpath.analysis.assembly.problem import Load, Part, PointLoad
from loadpath.geometry.frame import UP
from loadpath.geometry.plan import Array
from loadpath.loads.actions import Actions
from loadpath.loads.parcels import CASES, SELF_WEIGHT, Parcels
from loadpath.loads.takedown import shares, without_cycles
from loadpath.structure.joining import Pieces
from loadpath.structure.pieces import Form, Piece, nearest
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member

_LEVELS = 6
"""Over which the weight of an upright is spread."""
_WEIGHT = np.array([case == SELF_WEIGHT for case in CASES])


@dataclass(frozen=True, eq=False)
class Loads:
    cases: tuple[tuple[Load, ...], ...]
    """In the order of CASES."""
    handed: Mapping[Member, Mapping[Member | str, Array]]
    """By case: what each member that is not idealised hands to its supports, or to the ground."""
    past: Parcels
    """What reaches the ground without passing through the model."""
    lost: Parcels
    """What is on members with no path to the ground."""


def loads_of(
    structure: Structure, actions: Actions, pieces: Pieces, parts: Mapping[Piece, Part]
) -> Loads:
    cases: list[list[Load]] = [[] for _ in CASES]

    def put(member: Member, points: Array, forces: Array) -> None:
        for case, load in placed(pieces[member], parts, points, forces):
            cases[case].append(load)

    arriving: dict[Member, list[Parcels]] = defaultdict(list)
    for member, own in actions.own.items():
        others = [actions.fit_out[member]] if member in actions.fit_out else []
        if member not in pieces:
            arriving[member] += [own, *others]
            continue
        for points, forces in _own(member, pieces[member], own):
            put(member, points, forces)
        for each in others:
            put(member, on_top(member, each.points), each.forces)
    graph, past = without_cycles(structure), []
    handed: dict[Member, dict[Member | str, Array]] = defaultdict(dict)
    for source in nx.topological_sort(graph):
        if isinstance(source, str) or source in pieces:
            continue
        supports = [data["support"] for data in graph.succ[source].values() if data]
        lies, soil = source in structure.on_ground, structure.soil_under(source)
        for target, share in shares(source, Parcels.of(arriving[source]), supports, lies, soil):
            handed[source][target] = share.total
            if isinstance(target, str):
                past.append(share)
            elif target in pieces:
                put(target, on_top(target, share.points, source.solid.top), share.forces)
            else:
                arriving[target].append(share)
    lost = Parcels.of([each for member in structure.root_causes for each in arriving[member]])
    return Loads(tuple(map(tuple, cases)), dict(handed), Parcels.of(past), lost)


def placed(
    pieces: Sequence[Piece], parts: Mapping[Piece, Part], points: Array, forces: Array
) -> Iterator[tuple[int, Load]]:
    """Downward forces, a column for each case, at points in space. A rib gets them by its slab."""
    loaded = [piece for piece in pieces if not piece.is_rib]
    if not len(points):
        return
    owners = nearest(loaded, points) if len(loaded) > 1 else np.zeros(len(points))
    for number, piece in enumerate(loaded):
        at = points if piece.form.is_upright else piece.middle.over(points[:, :2])
        for case, column in enumerate(forces.T):
            if (chosen := (owners == number) & (column != 0)).any():
                yield case, PointLoad(parts[piece], at[chosen], np.outer(-column[chosen], UP))


def on_top(member: Member, plan: Array, highest: float = np.inf) -> Array:
    tops = member.solid.heights_at(plan)[1] if len(plan) else np.empty(0)
    return np.column_stack([plan, np.minimum(np.nan_to_num(tops, nan=member.solid.top), highest)])


def _own(member: Member, pieces: Sequence[Piece], own: Parcels) -> Iterator[tuple[Array, Array]]:
    """An upright's weight acts all the way up, and its other loads at its head."""
    heads = on_top(member, own.points)
    if not pieces[0].form.is_upright:
        yield heads, own.forces
        return
    feet = np.nan_to_num(member.solid.heights_at(own.points)[0], nan=member.solid.bottom)
    feet = np.column_stack([own.points, feet])
    if pieces[0].form is Form.POST:  # the parcels only sample a thin section
        ends = sorted((end for piece in pieces for end in piece.ends), key=lambda end: end[2])
        feet, heads = ends[0][None], ends[-1][None]
        own = Parcels(heads[:, :2], own.total[None])
    yield heads, own.forces * ~_WEIGHT
    steps = (np.arange(_LEVELS)[:, None, None] + 0.5) / _LEVELS
    points = (feet + steps * (heads - feet)).reshape(-1, 3)
    yield points, np.tile(own.forces * _WEIGHT / _LEVELS, (_LEVELS, 1))
